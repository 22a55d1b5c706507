//! Telling whether two values were equal, without keeping either.

use std::hash::{BuildHasher, Hash};
use std::mem::ManuallyDrop;

use foldhash::quality::RandomState;

use crate::fastser::code;
use crate::fastser::style::run_code;
use crate::fastser::value::{self, Exact, Key, Value};

/// A value that has gone by.
#[derive(Clone)]
pub(super) enum Seen<'a> {
    /// A scalar owns nothing, so there is nothing to drop.
    Scalar(ManuallyDrop<Value<'a>>),
    /// A hash of all of it. Two that differ and hash alike would only gain a needless spelling.
    Digest(u64),
}

impl<'a> Seen<'a> {
    /// .NET's `Equals`.
    #[inline(always)]
    pub(super) fn equals(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Scalar(left), Self::Scalar(right)) => value::equals(left, right),
            (Self::Digest(left), Self::Digest(right)) => left == right,
            _ => false,
        }
    }

    pub(super) fn run_code(&self) -> u8 {
        match self {
            Self::Scalar(value) => run_code(value),
            Self::Digest(_) => code::DuplicateValueSequence,
        }
    }

    /// A hash that values share if they are exactly the same.
    pub(super) fn exact(&self, state: &RandomState) -> u64 {
        match self {
            Self::Scalar(value) => state.hash_one(Exact(value)),
            Self::Digest(digest) => *digest,
        }
    }

    /// A hash that values share if they are equal.
    pub(super) fn loose(&self, state: &RandomState) -> u64 {
        match self {
            Self::Scalar(value) => state.hash_one(Key(&**value)),
            Self::Digest(digest) => *digest,
        }
    }
}

/// The hash of a group so far. It takes in where each item differs from the last, so that it is no
/// matter how runs were written.
pub(super) struct Digest {
    hash: u64,
    count: usize,
    last: Option<u64>,
}

impl Digest {
    pub(super) fn new(state: &RandomState, head: impl Hash) -> Self {
        Self { hash: state.hash_one(head), count: 0, last: None }
    }

    pub(super) fn add(&mut self, state: &RandomState, item: u64, times: usize) {
        if self.last.replace(item) != Some(item) {
            self.hash = state.hash_one((self.hash, self.count, item));
        }
        self.count += times;
    }

    pub(super) fn repeat(&mut self, extra: usize) {
        self.count += extra;
    }

    pub(super) fn finish(&self, state: &RandomState) -> u64 {
        state.hash_one((self.hash, self.count))
    }
}
