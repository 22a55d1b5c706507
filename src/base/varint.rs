//! Unsigned numbers in groups of seven bits, lowest first: NBFX's MultiByteInt31, NMF's sizes and
//! FastSerializer's varints.

use super::{Cursor, Profile, Result, Rule};

/// How wide one kind of varint may be, and the rules that a bad one breaks.
pub(crate) struct Varint {
    pub(crate) bits: u32,
    pub(crate) overflow: &'static Rule,
    pub(crate) padded: &'static Rule,
}

impl Varint {
    #[inline(always)]
    pub(crate) fn read(&self, cursor: &mut Cursor<'_>, profile: Profile) -> Result<u64> {
        let (value, length) = match *cursor.rest() {
            [low @ 0..0x80, ..] => (u64::from(low), 1),
            [low, high @ 1..0x80, ..] if self.bits >= 14 => {
                (u64::from(low & 0x7F) | u64::from(high) << 7, 2)
            }
            [low, middle @ 0x80..=0xFF, high @ 1..0x80, ..] if self.bits >= 21 => {
                (u64::from(low & 0x7F) | u64::from(middle & 0x7F) << 7 | u64::from(high) << 14, 3)
            }
            _ => self.read_long(cursor.clone(), profile)?,
        };
        cursor.take(length)?;
        Ok(value)
    }

    fn read_long(&self, mut cursor: Cursor<'_>, profile: Profile) -> Result<(u64, usize)> {
        let start = cursor.offset();
        let mut value = 0;
        for shift in (0..self.bits).step_by(7) {
            let byte = cursor.byte()?;
            if self.bits - shift <= 7 && byte >> (self.bits - shift) != 0 {
                break;
            }
            value |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                let length = cursor.offset() - start;
                if byte == 0 && self.padded.applies(profile) {
                    let cause = format!("{value} is written in {length} bytes and fits in fewer");
                    return Err(self.padded.at(start, cause));
                }
                return Ok((value, length));
            }
        }
        Err(self.overflow.at(start, format!("the number does not fit in {} bits", self.bits)))
    }
}

/// Appends the shortest form of `value`.
#[inline]
pub(crate) fn write(out: &mut Vec<u8>, mut value: u64) {
    while value >= 0x80 {
        out.push(value as u8 | 0x80);
        value >>= 7;
    }
    out.push(value as u8);
}

/// The length of the shortest form of `value`.
pub(crate) fn length(value: u64) -> usize {
    (value | 1).ilog2() as usize / 7 + 1
}
