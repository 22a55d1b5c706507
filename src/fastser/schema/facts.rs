//! What the named fields have held so far, for conditions and counts.

use super::{Field, Place, Reference};
use crate::fastser::bits::Bits;
use crate::fastser::op::Op;

#[derive(Clone, Copy, Debug)]
pub(in crate::fastser) enum Fact<'a> {
    /// Null, or left out. It counts as zero.
    Absent,
    Number(i128),
    Text(&'a str),
    Bits(Bits<'a>),
    /// Bits as a document has them.
    Digits(&'a str),
}

impl Fact<'_> {
    pub(super) fn number(self) -> Option<i128> {
        match self {
            Self::Absent => Some(0),
            Self::Number(number) => Some(number),
            _ => None,
        }
    }
}

/// Where the facts of one layout start.
#[derive(Clone, Copy, Default)]
pub(in crate::fastser) struct Scope {
    slots: usize,
    shared: usize,
    /// The first shared fact of the layouts around it that it may see.
    visible: usize,
}

/// The facts of every layout that is open, innermost last.
#[derive(Default)]
pub(in crate::fastser) struct Facts<'a> {
    slots: Vec<Fact<'a>>,
    /// Those that other layouts refer to, by the number of their name.
    shared: Vec<(usize, Fact<'a>)>,
    scope: Scope,
    outer_scopes: Vec<Scope>,
}

impl<'a> Facts<'a> {
    /// Opens a type's layout.
    pub(in crate::fastser) fn enter(&mut self) {
        self.outer_scopes.push(self.scope);
        self.scope = Scope { slots: self.slots.len(), shared: self.shared.len(), ..self.scope };
    }

    /// Opens a tokenized object, which is stored once for all the places that use it.
    pub(in crate::fastser) fn enter_apart(&mut self) {
        self.enter();
        self.scope.visible = self.shared.len();
    }

    pub(in crate::fastser) fn leave(&mut self) {
        self.slots.truncate(self.scope.slots);
        self.shared.truncate(self.scope.shared);
        self.scope = self.outer_scopes.pop().unwrap_or_default();
    }

    #[inline]
    pub(in crate::fastser) fn set(&mut self, field: &Field, fact: impl FnOnce() -> Fact<'a>) {
        let Some(slot) = field.slot else { return };
        let (index, fact) = (self.scope.slots + slot, fact());
        self.slots.resize(self.slots.len().max(index + 1), Fact::Absent);
        self.slots[index] = fact;
        let Some(name) = field.shared else { return };
        match self.shared[self.scope.shared..].iter_mut().find(|entry| entry.0 == name) {
            Some(entry) => entry.1 = fact,
            None => self.shared.push((name, fact)),
        }
    }

    /// `field` is left out, and so are the fields of a block.
    pub(in crate::fastser) fn skip(&mut self, field: &Field) {
        self.set(field, || Fact::Absent);
        if field.op == Op::Block {
            field.group.iter().for_each(|inner| self.skip(inner));
        }
    }

    pub(super) fn get(&self, reference: &Reference) -> Fact<'a> {
        let found = match reference.place {
            Place::Slot(slot) => self.slots.get(self.scope.slots + slot).copied(),
            Place::Outside(name) => {
                let outside = &self.shared[self.scope.visible..self.scope.shared];
                outside.iter().rfind(|entry| entry.0 == name).map(|entry| entry.1)
            }
        };
        found.unwrap_or(Fact::Absent)
    }
}
