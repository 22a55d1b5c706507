//! Bytes that were pasted or saved as text.

use std::{fmt, str::FromStr};

use super::{hex_text, rules, saved_text};
use crate::base::text_position;
use crate::{Result, UnrecognizedText};

/// A way of writing bytes as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ByteText {
    /// Plain, spaced or dashed hex, `0x40, 0x08`, `\x40\x08`, or an xxd or `hexdump -C` dump.
    Hex,
    /// Base64 in the standard or URL-safe alphabet, on any number of lines.
    Base64,
}

impl ByteText {
    /// The form and the bytes, if `input` is such text. Text that fits both forms is hex.
    ///
    /// # Errors
    /// The input is plainly meant as one of the forms, and is damaged.
    pub fn detect(input: &[u8]) -> Result<Option<(Self, Vec<u8>)>> {
        const SHORTEST: usize = 4;
        // Binary input nearly always shows itself at once, and is then not gone through.
        let head = &input[..input.len().min(64)];
        if head.iter().any(|byte| matches!(byte, 1..=8 | 14..32)) {
            return Ok(None);
        }
        let is_text = |text: &str| {
            text.trim().len() >= SHORTEST
                && text.chars().all(|c| !c.is_control() || c.is_whitespace())
        };
        let Some(text) = saved_text(input).ok().filter(|text| is_text(text)) else {
            return Ok(None);
        };
        match (hex_text::parse(&text), parse_base64(&text)) {
            (Ok(bytes), _) => Ok(Some((Self::Hex, bytes))),
            (Err(error), _) if hex_text::is_meant(&text) => Err(error),
            (_, Ok(bytes)) => Ok(Some((Self::Base64, bytes))),
            (_, Err(error)) if is_meant_as_base64(&text) => Err(error),
            _ => Ok(None),
        }
    }

    /// The bytes that `input` spells in this form. It may be saved in any way that
    /// [`saved_text`] reads.
    ///
    /// # Errors
    /// `input.hex`, `input.base64` or `input.encoding`, with a line and column.
    pub fn parse(self, input: &[u8]) -> Result<Vec<u8>> {
        let text = saved_text(input)?;
        match self {
            Self::Hex => hex_text::parse(&text),
            Self::Base64 => parse_base64(&text),
        }
    }

    /// `bytes` in this form, on one line.
    pub fn print(self, bytes: &[u8]) -> String {
        match self {
            Self::Hex => hex::encode(bytes),
            Self::Base64 => base64_simd::STANDARD.encode_to_string(bytes),
        }
    }

    /// The name that `--from` and `--to` take.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Hex => "hex",
            Self::Base64 => "base64",
        }
    }
}

fn is_base64_digit(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '+' | '/' | '-' | '_' | '=')
}

/// Lines may be indented and the whole may be quoted; a space inside a line marks prose.
fn parse_base64(text: &str) -> Result<Vec<u8>> {
    let refuse =
        |offset, cause| rules::BASE64.at(offset, cause).within(text_position(text, offset));
    let mut digits = String::new();
    for line in text.trim().trim_matches('"').split(['\r', '\n']).map(str::trim) {
        if let Some(index) = line.find(|character| !is_base64_digit(character)) {
            let offset = line.as_ptr().addr() - text.as_ptr().addr() + index;
            return Err(refuse(offset, "this is not a base64 digit"));
        }
        digits.push_str(&line.replace('-', "+").replace('_', "/"));
    }
    base64_simd::forgiving_decode_to_vec(digits.as_bytes())
        .map_err(|_| refuse(text.trim_end().len(), "the digits or padding do not make whole bytes"))
}

fn is_meant_as_base64(text: &str) -> bool {
    const LONG_RUN: usize = 40;
    text.trim_start().chars().take_while(|&character| is_base64_digit(character)).count()
        >= LONG_RUN
}

impl fmt::Display for ByteText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for ByteText {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = [Self::Hex, Self::Base64].into_iter().find(|form| form.name() == text);
        found.ok_or(UnrecognizedText { expected: "hex or base64" })
    }
}
