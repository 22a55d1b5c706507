//! The places where a document asks for another valid spelling than the writer would choose.

use std::collections::BTreeMap;

/// By offset, the code or varint to write. It is only followed where it stands for the same value.
#[derive(Default)]
pub(super) struct Spelling(pub(super) BTreeMap<usize, usize>);

impl Spelling {
    /// The byte to write at `at`: `usual`, or another for which `is_valid` holds.
    #[inline(always)]
    pub(super) fn byte(&self, at: usize, usual: u8, is_valid: impl FnOnce(u8) -> bool) -> u8 {
        if self.0.is_empty() {
            return usual;
        }
        let wanted = self.number(at).and_then(|number| u8::try_from(number).ok());
        wanted.filter(|&byte| is_valid(byte)).unwrap_or(usual)
    }

    #[inline(never)]
    pub(super) fn number(&self, at: usize) -> Option<usize> {
        self.0.get(&at).copied()
    }
}
