//! A small cache by name, since the same few names make up most of a message.

use super::dictionary::sketch;

/// Up to `SLOTS` names, each with what was worked out for it. A new name may push out an old one.
#[derive(Debug)]
pub(super) struct RecentNames<'a, T, const SLOTS: usize>([(&'a str, T); SLOTS]);

impl<'a, T: Default, const SLOTS: usize> RecentNames<'a, T, SLOTS> {
    #[inline(always)]
    pub(super) fn new() -> Self {
        Self(std::array::from_fn(|_| Default::default()))
    }

    /// The empty name marks a free slot, so it is never found.
    #[inline(always)]
    pub(super) fn get(&self, name: &[u8]) -> Option<&(&'a str, T)> {
        let slot = &self.0[sketch(name) % SLOTS];
        (slot.0.as_bytes() == name && !name.is_empty()).then_some(slot)
    }

    #[inline(always)]
    pub(super) fn insert(&mut self, name: &'a str, value: T) {
        self.0[sketch(name.as_bytes()) % SLOTS] = (name, value);
    }
}
