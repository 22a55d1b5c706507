//! Values that hold other values. Runs stay unexpanded, and nothing here recurses.

use std::fmt;
use std::sync::{Arc, OnceLock};

use super::Value;
use crate::fastser::op::{Op, Shape};

/// A shared, immutable sequence of values. Any depth is safe to drop, clone, compare and print.
#[derive(Clone)]
pub struct Group<'a>(Arc<Node<'a>>);

/// A group's content, also while it is being built.
pub(in crate::fastser) struct Node<'a> {
    pub(in crate::fastser) shape: Shape,
    pub(in crate::fastser) name: Option<&'a str>,
    pub(in crate::fastser) values: Vec<Value<'a>>,
    /// How often each value occurs; once where this is too short to say.
    pub(in crate::fastser) times: Vec<u32>,
    /// The op behind each item of a record.
    pub(in crate::fastser) ops: Vec<Op>,
    /// The number of items, with runs expanded, once the group is complete.
    len: usize,
    /// A hash of the items, once one has been needed.
    pub(in crate::fastser) digest: OnceLock<u64>,
}

impl<'a> Node<'a> {
    #[inline]
    pub(in crate::fastser) fn new(shape: Shape, name: Option<&'a str>) -> Self {
        let (values, times, ops, digest) = Default::default();
        Self { shape, name, values, times, ops, len: 0, digest }
    }

    #[inline]
    pub(in crate::fastser) fn clear(&mut self) {
        self.values.clear();
        self.times.clear();
        self.ops.clear();
    }

    #[inline(always)]
    pub(in crate::fastser) fn push(&mut self, value: Value<'a>) {
        self.values.push(value);
    }

    /// Makes the value just pushed occur `extra` more times.
    pub(in crate::fastser) fn repeat_last(&mut self, extra: usize) {
        self.times.resize(self.values.len(), 1);
        if let Some(times) = self.times.last_mut() {
            *times += extra as u32;
        }
    }

    pub(in crate::fastser) fn items(&self) -> Items<'_, 'a> {
        Items { values: &self.values, times: &self.times, at: Position::default() }
    }

    /// How many items there are beyond those that are stored.
    #[inline]
    pub(in crate::fastser) fn repeats(&self) -> usize {
        self.times.iter().map(|&times| times as usize - 1).sum()
    }

    pub(in crate::fastser) fn into_group(mut self) -> Group<'a> {
        self.values.shrink_to_fit();
        self.ops.shrink_to_fit();
        self.len = self.values.len() + self.repeats();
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
    pub(in crate::fastser) fn of(
        shape: Shape,
        name: Option<&'a str>,
        values: Vec<Value<'a>>,
    ) -> Self {
        Node { values, ..Node::new(shape, name) }.into_group()
    }

    pub(in crate::fastser) fn of_ops(
        shape: Shape,
        name: Option<&'a str>,
        ops: impl IntoIterator<Item = (Op, Value<'a>)>,
    ) -> Self {
        let mut node = Node::new(shape, name);
        for (op, value) in ops {
            node.ops.push(op);
            node.push(value);
        }
        node.into_group()
    }

    pub(in crate::fastser) fn node(&self) -> &Node<'a> {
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
        self.0.ops.iter().copied()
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
pub(in crate::fastser) struct Position {
    index: usize,
    used: usize,
}

/// Steps through items one by one, or a run at a time.
#[derive(Clone)]
pub(in crate::fastser) struct Items<'v, 'a> {
    values: &'v [Value<'a>],
    times: &'v [u32],
    pub(in crate::fastser) at: Position,
}

impl<'v, 'a> Items<'v, 'a> {
    pub(in crate::fastser) fn of(values: &'v [Value<'a>]) -> Self {
        Self { values, times: &[], at: Position::default() }
    }

    #[inline(always)]
    pub(in crate::fastser) fn peek(&self) -> Option<&'v Value<'a>> {
        self.values.get(self.at.index)
    }

    /// How many times the next value is stored as occurring, from here on.
    #[inline(always)]
    pub(in crate::fastser) fn stretch(&self) -> usize {
        self.times.get(self.at.index).map_or(1, |&times| times as usize - self.at.used)
    }

    /// Passes over `count` items, at most one stretch.
    #[inline(always)]
    pub(in crate::fastser) fn pass(&mut self, count: usize) {
        if count == self.stretch() {
            self.at = Position { index: self.at.index + 1, used: 0 };
        } else {
            self.at.used += count;
        }
    }

    /// Passes over any number of items.
    pub(in crate::fastser) fn pass_all(&mut self, mut count: usize) {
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
