//! A bit array as it is stored.

use std::sync::Arc;

#[derive(Clone, Copy, Debug, Default, Hash)]
pub(super) struct Bits<'a> {
    pub(super) len: usize,
    pub(super) bytes: &'a [u8],
}

impl Bits<'_> {
    /// False beyond the end.
    pub(super) fn get(&self, index: usize) -> bool {
        self.bytes.get(index / 8).is_some_and(|byte| byte >> (index % 8) & 1 == 1)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = bool> {
        (0..self.len).map(|index| self.get(index))
    }

    pub(super) fn unpack(&self) -> Arc<[bool]> {
        self.iter().collect()
    }
}
