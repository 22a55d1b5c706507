//! Base64, as programs and certutil print it.

use super::refuse;
use crate::Result;
use crate::codec::rules;

/// Lines may be indented and the whole may be quoted; a space inside a line marks prose.
pub(super) fn parse(text: &str) -> Result<Vec<u8>> {
    let mut digits = Vec::new();
    for line in lines(text) {
        if let Some(index) = line.find(|character| !is_digit(character)) {
            return Err(refuse(&rules::BASE64, text, &line[index..], "this is not a base64 digit"));
        }
        digits.extend(line.bytes().map(|digit| match digit {
            b'-' => b'+',
            b'_' => b'/',
            _ => digit,
        }));
    }
    base64_simd::forgiving_decode_to_vec(&digits).map_err(|_| {
        let end = &text[text.trim_end().len()..];
        refuse(&rules::BASE64, text, end, "the digits or padding do not make whole bytes")
    })
}

pub(super) fn is_meant(text: &str) -> bool {
    const LONG_RUN: usize = 40;
    let first = lines(text).next().unwrap_or_default();
    first.chars().take(LONG_RUN).filter(|&character| is_digit(character)).count() == LONG_RUN
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    let is_fence = |line: &str| line.starts_with("-----BEGIN ") || line.starts_with("-----END ");
    let lines = text.trim().trim_matches('"').split(['\r', '\n']).map(str::trim);
    lines.filter(move |line| !line.is_empty() && !is_fence(line))
}

fn is_digit(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '+' | '/' | '-' | '_' | '=')
}
