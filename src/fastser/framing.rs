//! What stands around a stream's body.

/// The version of a stream, and what stands around its body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// Version 2.2 with the 12-byte header: the length and the token counts.
    #[default]
    Full,
    /// Version 2.2 with the header of four zeros, as written to a destination that cannot seek.
    Short,
    /// Version 2.1: the offset of the token tables, which follow the body.
    Version21,
}

impl Framing {
    /// The framing that the first four bytes of exactly one stream suggest.
    pub(super) fn guess(input: &[u8]) -> Self {
        let first = input.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes) as usize);
        if first >= 4 && first <= input.len() - 2 { Self::Version21 } else { Self::Full }
    }
}
