//! Searching eight bytes at once, as one little-endian word. A test flags a byte by its top bit. A
//! borrow can set a false flag, but only above a true one.

#[inline(always)]
pub(crate) fn each(byte: u8) -> u64 {
    u64::from_ne_bytes([byte; 8])
}

/// `bound` is at most 128.
#[inline(always)]
pub(crate) fn below(word: u64, bound: u8) -> u64 {
    word.wrapping_sub(each(bound)) & !word
}

#[inline(always)]
pub(crate) fn equal(word: u64, byte: u8) -> u64 {
    below(word ^ each(byte), 1)
}

/// The index of the first flagged byte, or 8.
#[inline(always)]
pub(crate) fn first_flagged(flags: u64) -> usize {
    (flags & each(0x80)).trailing_zeros() as usize / 8
}
