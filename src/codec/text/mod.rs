//! Bytes that were pasted or saved as text.

mod base64;
mod cells;
mod dump;
mod numbers;
mod strings;

use std::borrow::Cow;
use std::fmt::{self, Write};
use std::str::FromStr;

pub(super) use dump::{Turn, turns};

use super::saved_text;
use crate::base::text_position;
use crate::{Error, Result, Rule, UnrecognizedText};

/// A way of writing bytes as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteText {
    /// Plain, spaced or dashed hex, an array such as `{ 0x40, 0x08 }`, or a dump with offsets.
    Hex,
    /// Base64 in the standard or URL-safe alphabet, on any number of lines.
    Base64,
    /// Numbers from -128 to 255, such as `[64, 8, -104]`.
    Decimal,
    /// A string with escapes, such as Python's `b'@\x08'` or JSON's `"@\b"`.
    String,
}

impl ByteText {
    /// Every form.
    pub const ALL: &[Self] = &[Self::Hex, Self::Base64, Self::Decimal, Self::String];

    /// The bytes that `input` spells in this form. It may be saved in any way that
    /// [`saved_text`] reads.
    ///
    /// # Errors
    /// `input.hex`, `input.base64`, `input.literal` or `input.encoding`, with a line and column.
    pub fn parse(self, input: &[u8]) -> Result<Vec<u8>> {
        self.read(&saved_text(input)?, &|_| true).map(|mut readings| readings.swap_remove(0))
    }

    /// All that `text` can stand for in this form, the usual meaning first. There is at least one.
    pub(super) fn read(self, text: &str, is_enough: Enough<'_>) -> Result<Vec<Vec<u8>>> {
        match self {
            Self::Hex if dump::is_dump(text) => dump::parse(text, is_enough),
            Self::Hex => Ok(vec![numbers::parse_hex(text)?]),
            Self::Base64 => Ok(vec![base64::parse(text)?]),
            Self::Decimal => Ok(vec![numbers::parse_decimal(text)?]),
            Self::String => strings::parse(text),
        }
    }

    /// Whether text that does not parse is still too much like this form to be anything else.
    fn is_meant(self, text: &str) -> bool {
        match self {
            _ if strings::is_meant(text) => self == Self::String,
            Self::Hex => dump::is_dump(text) || numbers::meant_form(text) == Some(self),
            Self::Base64 => base64::is_meant(text),
            Self::Decimal => numbers::meant_form(text) == Some(self),
            Self::String => false,
        }
    }

    /// `bytes` in this form, on one line.
    pub fn print(self, bytes: &[u8]) -> String {
        match self {
            Self::Hex => hex::encode(bytes),
            Self::Base64 => base64_simd::STANDARD.encode_to_string(bytes),
            Self::Decimal => format!("{bytes:?}"),
            Self::String => {
                let mut literal = String::from("b'");
                let _ = write!(literal, "{}'", bytes.escape_ascii());
                literal
            }
        }
    }

    /// The name that `--from` and `--to` take.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Base64 => "base64",
            Self::Decimal => "decimal",
            Self::String => "string",
        }
    }
}

/// Whether bytes are so plainly what a text means that no other meaning need be looked for.
pub(super) type Enough<'a> = &'a dyn Fn(&[u8]) -> bool;

/// One meaning of a text.
pub(super) struct Spelling {
    pub(super) form: ByteText,
    pub(super) bytes: Vec<u8>,
}

/// All that `text` can stand for, the usual first. A form that is plainly meant, and damaged, gives
/// its error instead.
pub(super) fn spellings(text: &str, is_enough: Enough<'_>) -> Vec<Result<Spelling>> {
    /// As for base64 in Python's `b'...'` in a JSON string.
    const MOST_QUOTINGS: usize = 2;
    spellings_within(text, is_enough, MOST_QUOTINGS)
}

fn spellings_within(
    text: &str,
    is_enough: Enough<'_>,
    quotings_left: usize,
) -> Vec<Result<Spelling>> {
    let mut found: Vec<Result<Spelling>> = Vec::new();
    let is_dump = dump::is_dump(text);
    for &form in ByteText::ALL.iter().filter(|&&form| form == ByteText::Hex || !is_dump) {
        let readings = form.read(text, is_enough).unwrap_or_else(|error| {
            found.extend(form.is_meant(head(text)).then_some(Err(error)));
            Vec::new()
        });
        for bytes in readings {
            let mut meanings = match as_text(&bytes) {
                Some(inner) if form == ByteText::String && quotings_left > 0 => {
                    spellings_within(&inner, is_enough, quotings_left - 1)
                        .into_iter()
                        .flatten()
                        .collect()
                }
                _ => Vec::new(),
            };
            meanings.push(Spelling { form, bytes });
            meanings.retain(|meaning| !meaning.bytes.is_empty());
            for meaning in meanings {
                if !found.iter().flatten().any(|earlier| earlier.bytes == meaning.bytes) {
                    found.push(Ok(meaning));
                }
            }
        }
        if found.iter().flatten().any(|meaning| is_enough(&meaning.bytes)) {
            break;
        }
    }
    found
}

/// Enough of `text` to tell what it is meant as.
fn head(text: &str) -> &str {
    &text[..text.floor_char_boundary(4 << 10)]
}

/// `input` as text, if it is that in an encoding which [`saved_text`] reads.
pub(super) fn as_text(input: &[u8]) -> Option<Cow<'_, str>> {
    let could_be_wide = input.iter().take(4).any(|&byte| byte == 0 || byte >= 0xFE);
    // Binary input nearly always shows itself at once, and is then not gone through.
    if !could_be_wide && input.iter().take(64).any(is_control) {
        return None;
    }
    let text = saved_text(input).ok().filter(|text| !text.as_bytes().iter().any(is_control))?;
    // Nearly any bytes are valid UTF-16, so without a mark it must be mostly ASCII.
    let is_unmarked_wide = input.iter().take(2).any(|&byte| byte == 0);
    let head = || text.chars().take(64);
    (!is_unmarked_wide || 2 * head().filter(char::is_ascii).count() > head().count())
        .then_some(text)
}

/// Whether `input` begins as text does, in any encoding and perhaps with a terminal's colours.
/// Binary XML cannot do without small numbers for long.
pub(super) fn starts_as_text(input: &[u8]) -> bool {
    const ENOUGH: usize = 64 << 10;
    const ESCAPE: u8 = 0x1B;
    let head = &input[..input.len().min(ENOUGH)];
    if head.iter().any(|byte| is_control(byte) && *byte != ESCAPE) {
        // It could be UTF-16, and the head could end inside a character.
        return as_text(head).is_some()
            || (head.len() == ENOUGH && as_text(&head[..ENOUGH - 2]).is_some());
    }
    let is_utf8 = str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none());
    is_utf8 || 8 * head.iter().filter(|byte| !byte.is_ascii()).count() <= head.len()
}

/// White space is not counted.
fn is_control(byte: &u8) -> bool {
    matches!(byte, 0..=8 | 14..32)
}

/// The error for `part`, which is a slice of `text`.
fn refuse(rule: &'static Rule, text: &str, part: &str, cause: impl Into<String>) -> Error {
    let offset = part.as_ptr().addr() - text.as_ptr().addr();
    rule.at(offset, cause).within(text_position(text, offset))
}

impl fmt::Display for ByteText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for ByteText {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().copied().find(|form| form.name() == text);
        found.ok_or(UnrecognizedText { expected: "hex, base64, decimal or string" })
    }
}
