//! Exact equality, and .NET's `Equals`, which decides runs, pairs, tokens and dictionary keys.

use std::borrow::Borrow;
use std::hash::{BuildHasher, Hash, Hasher};
use std::mem::discriminant;
use std::sync::LazyLock;

use super::Value;
use super::group::{Items, Node};
use crate::fastser::op::Shape;
use crate::fastser::packed::without_trailing_zeros;
use crate::{Decimal, Guid};

/// What a value holds itself, apart from nested values.
#[derive(PartialEq, Eq, Hash)]
enum Content<'v> {
    Number(i128),
    Decimal(Decimal),
    Guid(Guid),
    Text(&'v str),
    Bytes(&'v [u8]),
    Bits(&'v [bool]),
    Outline(Shape, Option<&'v str>, usize),
}

fn content<'v>(value: &'v Value<'_>) -> Content<'v> {
    match value {
        Value::Char(char) => Content::Number(u32::from(*char).into()),
        Value::Single(number) => Content::Number(number.to_bits().into()),
        Value::Double(number) => Content::Number(number.to_bits().into()),
        Value::DateTime(time) => Content::Number(time.to_binary().into()),
        Value::TimeSpan(span) => Content::Number(span.ticks().into()),
        Value::Decimal(number) => Content::Decimal(*number),
        Value::Guid(guid) => Content::Guid(*guid),
        Value::String(text)
        | Value::Type(text)
        | Value::SingleInstance(text)
        | Value::EmptyArray(text) => Content::Text(text),
        Value::CharArray(text) => Content::Text(text),
        Value::BitArray(bits) | Value::BoolArray(bits) => Content::Bits(bits),
        Value::ByteArray(bytes) | Value::Other(bytes) => Content::Bytes(bytes),
        Value::Enum(group) | Value::Group(group) => {
            Content::Outline(group.shape(), group.name(), group.len())
        }
        _ => Content::Number(value.integer().unwrap_or(0)),
    }
}

/// The content with the differences that `Equals` ignores taken out.
fn loose_content<'v>(value: &'v Value<'_>) -> Content<'v> {
    let float = |number: f64| if number.is_nan() { -1 } else { (number + 0.0).to_bits().into() };
    match *value {
        Value::Single(number) => Content::Number(float(number.into())),
        Value::Double(number) => Content::Number(float(number)),
        Value::DateTime(time) => Content::Number(time.ticks().into()),
        Value::Decimal(number) if number.magnitude() == 0 => Content::Number(0),
        Value::Decimal(number) => Content::Decimal(without_trailing_zeros(number)),
        _ => content(value),
    }
}

fn node<'v, 'a>(value: &'v Value<'a>) -> Option<&'v Node<'a>> {
    match value {
        Value::Enum(group) | Value::Group(group) => Some(group.node()),
        _ => None,
    }
}

fn same_head(left: &Value<'_>, right: &Value<'_>) -> bool {
    discriminant(left) == discriminant(right)
        && content(left) == content(right)
        && match (left, right) {
            (Value::Group(left), Value::Group(right)) => left.ops().eq(right.ops()),
            _ => true,
        }
}

/// The items of two groups, unless the groups are one and the same.
fn both_children<'v, 'a>(left: &'v Value<'a>, right: &'v Value<'a>) -> Option<[Items<'v, 'a>; 2]> {
    let (left, right) = (node(left)?, node(right)?);
    (!std::ptr::eq(left, right)).then(|| [left.items(), right.items()])
}

impl PartialEq for Value<'_> {
    fn eq(&self, other: &Self) -> bool {
        if !same_head(self, other) {
            return false;
        }
        let mut stack = Vec::from_iter(both_children(self, other));
        while let Some([lefts, rights]) = stack.last_mut() {
            let Some((left, right)) = lefts.peek().zip(rights.peek()) else {
                stack.pop();
                continue;
            };
            if !same_head(left, right) {
                return false;
            }
            let stretch = lefts.stretch().min(rights.stretch());
            lefts.pass(stretch);
            rights.pass(stretch);
            stack.extend(both_children(left, right));
        }
        true
    }
}

impl Eq for Value<'_> {}

/// .NET's `Equals`. Values of reference types count as one instance when they are identical.
#[inline(always)]
pub(in crate::fastser) fn equals<'a>(left: &Value<'a>, right: &Value<'a>) -> bool {
    discriminant(left) == discriminant(right)
        && match (left, right) {
            (Value::String(left), Value::String(right)) => left == right,
            (Value::DateTime(left), Value::DateTime(right)) => left.ticks() == right.ticks(),
            (Value::Null | Value::DbNull, _) => true,
            _ => same_kind_equals(left, right),
        }
}

fn same_kind_equals<'a>(left: &Value<'a>, right: &Value<'a>) -> bool {
    match left {
        Value::Enum(_) | Value::Group(_) => left == right,
        _ => loose_content(left) == loose_content(right),
    }
}

/// A value as a hash key under [`equals`].
pub(in crate::fastser) struct Key<T>(pub(in crate::fastser) T);

impl<'a, T: Borrow<Value<'a>>> PartialEq for Key<T> {
    fn eq(&self, other: &Self) -> bool {
        equals(self.0.borrow(), other.0.borrow())
    }
}

impl<'a, T: Borrow<Value<'a>>> Eq for Key<T> {}

impl<'a, T: Borrow<Value<'a>>> Hash for Key<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        let value = self.0.borrow();
        (discriminant(value), loose_content(value)).hash(state);
        node(value).map(digest).hash(state);
    }
}

/// A scalar as a hash key under `==`.
pub(in crate::fastser) struct Exact<'v, 'a>(pub(in crate::fastser) &'v Value<'a>);

impl Hash for Exact<'_, '_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (discriminant(self.0), content(self.0)).hash(state);
    }
}

/// A hash of everything in a group. Each group keeps its own, so nested tokens are hashed once.
fn digest(root: &Node<'_>) -> u64 {
    let mut stack = vec![(root, root.values.iter())];
    while let Some((parent, children)) = stack.last_mut().filter(|_| root.digest.get().is_none()) {
        match children.filter_map(node).find(|child| child.digest.get().is_none()) {
            Some(child) => stack.push((child, child.values.iter())),
            None => {
                parent.digest.get_or_init(|| digest_of_items(parent));
                stack.pop();
            }
        }
    }
    *root.digest.get_or_init(|| digest_of_items(root))
}

/// Hashes where each item differs from the last, so that it is no matter how runs are stored.
fn digest_of_items(parent: &Node<'_>) -> u64 {
    static STATE: LazyLock<foldhash::quality::RandomState> = LazyLock::new(Default::default);
    let (mut hasher, mut items) = (STATE.build_hasher(), parent.items());
    let (mut index, mut last) = (0, None);
    parent.ops.hash(&mut hasher);
    while let Some(item) = items.peek() {
        let nested = node(item).and_then(|child| child.digest.get());
        let hash = STATE.hash_one((discriminant(item), content(item), nested));
        if last.replace(hash) != Some(hash) {
            (index, hash).hash(&mut hasher);
        }
        index += items.stretch();
        items.pass(items.stretch());
    }
    hasher.finish()
}
