//! A small cache by name, since the same few names make up most of a message.

use super::dictionary::sketch;

/// Slots that a name may take, from the one that its sketch gives.
const PLACES: usize = 4;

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
        let first = sketch(name);
        for place in first..first + PLACES {
            let slot = &self.0[place % SLOTS];
            if slot.0.is_empty() {
                break;
            }
            if is_same(slot.0.as_bytes(), name) {
                return Some(slot);
            }
        }
        None
    }

    pub(super) fn insert(&mut self, name: &'a str, value: T) {
        let first = sketch(name.as_bytes());
        let free = (first..first + PLACES).find(|place| self.0[place % SLOTS].0.is_empty());
        self.0[free.unwrap_or(first) % SLOTS] = (name, value);
    }
}

/// `==`, which for most names is two words that may overlap, and no call.
#[inline(always)]
pub(super) fn is_same(left: &[u8], right: &[u8]) -> bool {
    #[inline(always)]
    fn ends_match<const N: usize>(left: &[u8], right: &[u8]) -> bool {
        left.first_chunk::<N>() == right.first_chunk()
            && left.last_chunk::<N>() == right.last_chunk()
    }
    match left.len() {
        length if length != right.len() => false,
        4..=8 => ends_match::<4>(left, right),
        9..=16 => ends_match::<8>(left, right),
        2..=3 => ends_match::<2>(left, right),
        _ => left == right,
    }
}
