//! From events to a [`Value`].

use crate::Result;
use crate::fastser::op::Shape;
use crate::fastser::read::{Consumer, Head, Packed, Site, TokenUse};
use crate::fastser::schema::Field;
use crate::fastser::value::{Node, Value};

/// The most items that a count alone earns room for.
const ROOM_AHEAD: usize = 32;
/// Storing a run this short in full costs less than keeping counts for its whole list.
const SHORT_RUN: usize = 3;

/// It lasts as long as its stream, whose later ops can refer to the tokens of earlier ones.
pub(in crate::fastser) struct Tree<'a> {
    /// The innermost open group. With none open, it holds the value that has been read.
    current: Node<'a>,
    parents: Vec<Node<'a>>,
    tokens: Vec<Value<'a>>,
    /// Set to take the items of the next value as they are, without a group around them.
    wants_items: bool,
}

impl<'a> Tree<'a> {
    pub(in crate::fastser) fn new() -> Self {
        Self {
            current: Node::new(Shape::Ops, None),
            parents: Vec::new(),
            tokens: Vec::new(),
            wants_items: false,
        }
    }

    /// Prepares for one op, whatever became of the last.
    #[inline]
    pub(in crate::fastser) fn start(&mut self, wants_items: bool) {
        self.parents.clear();
        self.current.clear();
        self.wants_items = wants_items;
    }

    pub(in crate::fastser) fn take_value(&mut self) -> Value<'a> {
        self.current.values.pop().unwrap_or(Value::Null)
    }

    /// The group whose items were wanted.
    #[inline]
    pub(in crate::fastser) fn items(&mut self) -> &mut Node<'a> {
        &mut self.current
    }

    fn is_original(&self) -> bool {
        self.parents
            .last()
            .is_some_and(|parent| parent.shape == Shape::Pair && parent.values.is_empty())
    }
}

impl<'a> Consumer<'a> for Tree<'a> {
    fn op(&mut self, field: Option<&'a Field>) {
        self.current.ops.extend(field.map(|field| field.op));
    }

    #[inline(always)]
    fn scalar(&mut self, value: Value<'a>, _: Site) -> Result<()> {
        self.current.push(value);
        Ok(())
    }

    fn packed(&mut self, value: Packed<'a>, site: Site) -> Result<()> {
        self.scalar(value.to_value(), site)
    }

    #[inline(always)]
    fn open(&mut self, head: Head<'a>, _: Site) -> Result<()> {
        if !std::mem::take(&mut self.wants_items) {
            self.parents
                .push(std::mem::replace(&mut self.current, Node::new(head.shape, head.name)));
        }
        self.current.values = Vec::with_capacity(head.count.unwrap_or(0).min(ROOM_AHEAD));
        Ok(())
    }

    #[inline]
    fn close(&mut self) {
        if let Some(parent) = self.parents.pop() {
            let group = std::mem::replace(&mut self.current, parent).into_group();
            self.current.push(Value::Group(group));
        }
    }

    #[inline]
    fn repeat(&mut self, extra: usize, _: Site) -> Result<()> {
        // Copies find their originals by where those are stored.
        if extra > SHORT_RUN || self.is_original() {
            self.current.repeat_last(extra);
        } else if let Some(last) = self.current.values.last().cloned() {
            self.current.values.extend(std::iter::repeat_n(last, extra));
        }
        Ok(())
    }

    fn copy(&mut self, original: usize, times: usize) -> Result<()> {
        if let Some([Value::Group(first)]) = self.parents.last().map(|pair| &pair.values[..]) {
            self.current.push(first.node().values[original].clone());
            self.current.repeat_last(times - 1);
        }
        Ok(())
    }

    fn token(&mut self, token: usize, token_use: TokenUse, _: Site) -> Result<()> {
        if token_use == TokenUse::Known {
            self.current.push(self.tokens[token].clone());
        }
        Ok(())
    }

    fn token_end(&mut self, token: usize) {
        self.tokens.resize(self.tokens.len().max(token + 1), Value::Null);
        self.tokens[token] = self.current.values.last().cloned().unwrap_or(Value::Null);
    }
}
