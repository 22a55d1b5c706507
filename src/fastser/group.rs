//! Values that hold other values. Runs stay unexpanded, and nothing here recurses.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::schema::Field;
use super::{Kind, Op, Value};

/// What a [`Group`] stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// An array or list. Those of bool, byte and char have their own [`Value`] variants.
    Array(Kind),
    /// An `ArrayList`.
    ArrayList,
    /// An enum; its one item is the number.
    Enum,
    /// The ops of an owned-data type, as a tagged object.
    Owned,
    /// The ops of a type surrogate, as a tagged object.
    Surrogate,
    /// Ops with no tag: an `owned` op, an element of an owned-data array, or one round of a repeat.
    Ops,
    /// Two object arrays of one length.
    Pair,
    /// An array of keys, then an array of values.
    Dictionary,
    /// The rounds of a schema's `repeat`.
    Repeat,
}

impl Shape {
    pub(super) fn word(self) -> &'static str {
        match self {
            Self::Array(_) => "array",
            Self::ArrayList => "arraylist",
            Self::Enum => "enum",
            Self::Owned => "owned",
            Self::Surrogate => "surrogate",
            Self::Ops => "ops",
            Self::Pair => "pair",
            Self::Dictionary => "dictionary",
            Self::Repeat => "repeat",
        }
    }

    /// Whether the items are tagged objects of any type.
    pub(super) fn has_tagged_items(self) -> bool {
        matches!(self, Self::ArrayList | Self::Array(Kind::Object | Kind::Struct | Kind::Class))
    }
}

/// A shared, immutable sequence of values. Any depth is safe to drop, clone, compare and print.
#[derive(Clone)]
pub struct Group<'a>(Arc<Node<'a>>);

/// The op behind one item of a record, and the schema's field if one was read by.
#[derive(Clone, Copy)]
pub(super) struct Call<'a> {
    pub(super) op: Op,
    pub(super) field: Option<&'a Field>,
}

/// A group's content, also while it is being built.
pub(super) struct Node<'a> {
    pub(super) shape: Shape,
    pub(super) name: Option<&'a str>,
    pub(super) values: Vec<Value<'a>>,
    /// How often each value occurs; once where this is too short to say.
    pub(super) times: Vec<u32>,
    pub(super) calls: Vec<Call<'a>>,
    /// The number of items, with runs expanded.
    pub(super) len: usize,
    /// What the reader charged for the group against the output limit.
    pub(super) weight: u64,
    pub(super) height: usize,
    /// A hash of the items, once one has been needed.
    pub(super) digest: OnceLock<u64>,
}

impl<'a> Node<'a> {
    #[inline]
    pub(super) fn new(shape: Shape, name: Option<&'a str>) -> Self {
        let (values, times, calls, digest) = Default::default();
        Self { shape, name, values, times, calls, len: 0, weight: 0, height: 1, digest }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, value: Value<'a>) {
        self.values.push(value);
        self.len += 1;
    }

    /// Makes the value just pushed occur `extra` more times.
    pub(super) fn repeat_last(&mut self, extra: usize) {
        self.times.resize(self.values.len(), 1);
        if let Some(times) = self.times.last_mut() {
            *times += extra as u32;
            self.len += extra;
        }
    }

    pub(super) fn items(&self) -> Items<'_, 'a> {
        Items { values: &self.values, times: &self.times, at: Position::default() }
    }

    pub(super) fn into_group(mut self) -> Group<'a> {
        self.values.shrink_to_fit();
        self.calls.shrink_to_fit();
        Group(Arc::new(self))
    }
}

impl Drop for Group<'_> {
    fn drop(&mut self) {
        let Some(node) = Arc::get_mut(&mut self.0) else { return };
        let nested = |value: &Value| matches!(value, Value::Group(_) | Value::Enum(_));
        if !node.values.iter().any(nested) {
            return;
        }
        let mut pending = std::mem::take(&mut node.values);
        while let Some(value) = pending.pop() {
            if let Value::Group(mut group) | Value::Enum(mut group) = value
                && let Some(node) = Arc::get_mut(&mut group.0)
            {
                pending.extend(node.values.drain(..).filter(nested));
            }
        }
    }
}

impl<'a> Group<'a> {
    pub(super) fn of(shape: Shape, name: Option<&'a str>, values: Vec<Value<'a>>) -> Self {
        let weight = name.map_or(0, str::len) as u64;
        Node { len: values.len(), values, weight, ..Node::new(shape, name) }.into_group()
    }

    pub(super) fn of_ops(
        shape: Shape,
        name: Option<&'a str>,
        ops: impl IntoIterator<Item = (Op, Value<'a>)>,
    ) -> Self {
        let mut node = Node::new(shape, name);
        for (op, value) in ops {
            node.calls.push(Call { op, field: None });
            node.push(value);
        }
        node.into_group()
    }

    pub(super) fn node(&self) -> &Node<'a> {
        &self.0
    }

    /// What the group stands for.
    pub fn shape(&self) -> Shape {
        self.0.shape
    }

    /// The name of the user type, or of an array's element type, where the stream has one.
    pub fn name(&self) -> Option<&'a str> {
        self.0.name
    }

    /// The number of items.
    pub fn len(&self) -> usize {
        self.0.len
    }

    /// Whether there are no items.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The items in order, with runs expanded as the iterator advances.
    pub fn iter(&self) -> impl Iterator<Item = &Value<'a>> + Clone {
        self.0.items()
    }

    /// The op of each item of a user type; nothing for other groups.
    pub fn ops(&self) -> impl Iterator<Item = Op> {
        self.0.calls.iter().map(|call| call.op)
    }
}

/// Shows the outline only, so that printing cannot recurse.
impl fmt::Debug for Group<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut outline = f.debug_struct("Group");
        outline.field("shape", &self.shape()).field("name", &self.name()).field("len", &self.len());
        outline.finish_non_exhaustive()
    }
}

/// A place among the expanded items of a group.
#[derive(Clone, Copy, Default)]
pub(super) struct Position {
    index: usize,
    used: usize,
}

/// Steps through items one by one, or a run at a time.
#[derive(Clone)]
pub(super) struct Items<'v, 'a> {
    values: &'v [Value<'a>],
    times: &'v [u32],
    pub(super) at: Position,
}

impl<'v, 'a> Items<'v, 'a> {
    pub(super) fn of(values: &'v [Value<'a>]) -> Self {
        Self { values, times: &[], at: Position::default() }
    }

    #[inline(always)]
    pub(super) fn peek(&self) -> Option<&'v Value<'a>> {
        self.values.get(self.at.index)
    }

    /// How many times the next value is stored as occurring, from here on.
    #[inline(always)]
    pub(super) fn stretch(&self) -> usize {
        self.times.get(self.at.index).map_or(1, |&times| times as usize - self.at.used)
    }

    /// Passes over `count` items, at most one stretch.
    #[inline(always)]
    pub(super) fn pass(&mut self, count: usize) {
        if count == self.stretch() {
            self.at = Position { index: self.at.index + 1, used: 0 };
        } else {
            self.at.used += count;
        }
    }

    /// Passes over any number of items.
    pub(super) fn pass_all(&mut self, mut count: usize) {
        while count > 0 {
            let step = count.min(self.stretch());
            self.pass(step);
            count -= step;
        }
    }
}

impl<'v, 'a> Iterator for Items<'v, 'a> {
    type Item = &'v Value<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let value = self.peek()?;
        self.pass(1);
        Some(value)
    }
}
