//! The terms that conditions are made of.

use std::cmp::Ordering;

use super::facts::{Fact, Facts};
use super::{Holds, Reference};

#[derive(Clone, Debug)]
pub(super) enum Term {
    Field(Reference),
    Null,
    /// True and false are 1 and 0.
    Number(i128),
    Text(String),
    Bit(Reference, usize),
    Masked(Box<Self>, i128),
    /// True if the two sides are in one of these orders.
    Compare(Box<[Self; 2]>, &'static [Ordering]),
    Not(Box<Self>),
    All(Vec<Self>),
    Any(Vec<Self>),
}

impl Term {
    pub(super) fn equal(left: Self, right: Self) -> Self {
        Self::Compare(Box::new([left, right]), &[Ordering::Equal])
    }

    pub(super) fn holds(&self) -> Holds {
        match self {
            Self::Field(reference) => reference.holds,
            Self::Null => Holds::Anything,
            Self::Text(_) => Holds::Text,
            _ => Holds::Number,
        }
    }

    /// A number is true unless it is zero, and anything else unless it is null.
    pub(super) fn is_true(&self, facts: &Facts<'_>) -> bool {
        self.value(facts).number() != Some(0)
    }

    fn value<'a>(&'a self, facts: &Facts<'a>) -> Fact<'a> {
        let is_true = match self {
            Self::Field(reference) => return facts.get(reference),
            Self::Null => return Fact::Absent,
            Self::Number(number) => return Fact::Number(*number),
            Self::Text(text) => return Fact::Text(text),
            Self::Masked(term, mask) => {
                return Fact::Number(term.value(facts).number().unwrap_or(0) & mask);
            }
            Self::Bit(reference, index) => match facts.get(reference) {
                Fact::Number(number) => *index < 64 && number >> index & 1 == 1,
                Fact::Bits(bits) => *index < bits.len && bits.get(*index),
                Fact::Digits(digits) => digits.as_bytes().get(*index) == Some(&b'1'),
                Fact::Absent | Fact::Text(_) => false,
            },
            Self::Compare(sides, orders) => {
                let order = match (sides[0].value(facts), sides[1].value(facts)) {
                    (Fact::Text(left), Fact::Text(right)) => Some(left.cmp(right)),
                    (left, right) => {
                        left.number().zip(right.number()).map(|(left, right)| left.cmp(&right))
                    }
                };
                order.is_some_and(|order| orders.contains(&order))
            }
            Self::Not(term) => !term.is_true(facts),
            Self::All(terms) => terms.iter().all(|term| term.is_true(facts)),
            Self::Any(terms) => terms.iter().any(|term| term.is_true(facts)),
        };
        Fact::Number(is_true.into())
    }
}
