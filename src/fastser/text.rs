//! Counts and UTF-8, as both FastSerializer and BinaryFormatter store them.

use super::rules;
use crate::base::{Cursor, varint::Varint};
use crate::{Error, Profile, Result};

pub(super) const MAX_COUNT: usize = i32::MAX as usize;

/// A varint of at most `bits` bits.
#[inline(always)]
pub(super) fn varint(cursor: &mut Cursor<'_>, bits: u32, profile: Profile) -> Result<u64> {
    Varint { bits, overflow: &rules::VARINT_OVERFLOW, padded: &rules::VARINT_PADDED }
        .read(cursor, profile)
}

#[inline(always)]
pub(super) fn count(cursor: &mut Cursor<'_>, profile: Profile) -> Result<usize> {
    varint(cursor, 31, profile).map(|count| count as usize)
}

/// A byte count, then that much UTF-8.
#[inline]
pub(super) fn raw_string<'a>(cursor: &mut Cursor<'a>, profile: Profile) -> Result<&'a str> {
    let length = count(cursor, profile)?;
    utf8(cursor, length)
}

/// As much UTF-8 as makes `units` UTF-16 units.
pub(super) fn chars<'a>(cursor: &mut Cursor<'a>, units: usize) -> Result<&'a str> {
    let (mut length, mut found, mut last) = (0, 0, 0);
    while found < units {
        let lead =
            cursor.rest().get(length).ok_or_else(|| cursor.too_short(length + units - found))?;
        last = length;
        length += match lead.leading_ones() {
            width @ 2..=4 => width as usize,
            _ => 1,
        };
        found += 1 + usize::from(length - last == 4);
    }
    let last = cursor.offset() + last;
    let text = utf8(cursor, length)?;
    if found > units {
        return Err(
            rules::CHAR_WIDTH.at(last, "the character takes two UTF-16 units and one is left")
        );
    }
    Ok(text)
}

#[inline]
fn utf8<'a>(cursor: &mut Cursor<'a>, length: usize) -> Result<&'a str> {
    let start = cursor.offset();
    let bytes = cursor.take(length)?;
    simdutf8::basic::from_utf8(bytes).map_err(|_| invalid_utf8(bytes, start))
}

#[cold]
fn invalid_utf8(bytes: &[u8], start: usize) -> Error {
    let valid = bytes.utf8_chunks().next().map_or(0, |chunk| chunk.valid().len());
    rules::STRING_UTF8.at(start + valid, "the bytes here are not UTF-8")
}

/// Whether a string is long enough for a token: two UTF-16 units.
#[inline(always)]
pub(super) fn is_tokenized(text: &str) -> bool {
    text.len() > 3 || text.chars().nth(1).is_some()
}

/// Spreads 32 bits of a string's hash over the 64 that a table takes its bits from.
#[inline]
pub(super) fn widen(hash: u32) -> u64 {
    u64::from(hash) * 0x1_0000_0001
}
