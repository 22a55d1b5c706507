use std::cmp::Ordering;
use std::str::FromStr;

use crate::UnrecognizedText;

/// A `System.Guid`.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Guid([u8; 16]);

/// Where each wire byte's two digits stand in the text: the first three groups are little-endian.
const TEXT_POSITIONS: [usize; 16] = [6, 4, 2, 0, 11, 9, 16, 14, 19, 21, 24, 26, 28, 30, 32, 34];
const TEXT_LENGTH: usize = 36;

impl Guid {
    /// From the 16 bytes in .NET's order, as they are on the wire.
    pub const fn from_wire(bytes: [u8; 16]) -> Self {
        Self(bytes)
    }

    /// The 16 bytes in .NET's order.
    pub const fn to_wire(self) -> [u8; 16] {
        self.0
    }

    pub(crate) fn write_text(&self, out: &mut Vec<u8>) {
        const DIGITS: &[u8; 16] = b"0123456789abcdef";
        let mut text = [b'-'; TEXT_LENGTH];
        for (byte, at) in self.0.into_iter().zip(TEXT_POSITIONS) {
            text[at] = DIGITS[usize::from(byte >> 4)];
            text[at + 1] = DIGITS[usize::from(byte & 15)];
        }
        out.extend_from_slice(&text);
    }
}

super::text_forms!(Guid, write_text);

/// In the order of their text.
impl Ord for Guid {
    fn cmp(&self, other: &Self) -> Ordering {
        let in_text_order =
            |Self([a, b, c, d, e, f, g, h, rest @ ..])| ([d, c, b, a, f, e, h, g], rest);
        in_text_order(*self).cmp(&in_text_order(*other))
    }
}

impl PartialOrd for Guid {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl FromStr for Guid {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let unrecognized = UnrecognizedText { expected: "a GUID of 8-4-4-4-12 hex digits" };
        let text = text.as_bytes();
        if text.len() != TEXT_LENGTH || [8, 13, 18, 23].iter().any(|&at| text[at] != b'-') {
            return Err(unrecognized);
        }
        let mut bytes = [0; 16];
        let mut digits = [0; 32];
        for (pair, at) in digits.as_chunks_mut().0.iter_mut().zip(TEXT_POSITIONS) {
            *pair = [text[at], text[at + 1]];
        }
        hex::decode_to_slice(digits, &mut bytes).map_err(|_| unrecognized)?;
        Ok(Self(bytes))
    }
}
