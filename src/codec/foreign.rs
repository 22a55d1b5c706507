//! Files that people mistake for one of the formats.

use super::{rules, saved_text};
use crate::{Error, Result};

/// Says what `input` is, if it is empty, text, an HTTP message, a capture or BinaryFormatter data.
/// It is meant for input that has already failed to validate.
///
/// # Errors
/// The `input.` rule that names it.
pub fn refuse_foreign(input: &[u8]) -> Result<()> {
    const NRBF_HEADER: [u8; 9] = [0, 1, 0, 0, 0, 0xFF, 0xFF, 0xFF, 0xFF];
    const CAPTURES: [[u8; 4]; 3] =
        [[0xD4, 0xC3, 0xB2, 0xA1], [0xA1, 0xB2, 0xC3, 0xD4], [0x0A, 0x0D, 0x0D, 0x0A]];
    if input.is_empty() {
        return Err(rules::EMPTY.at(0, "the input is empty"));
    }
    if input.starts_with(&NRBF_HEADER) {
        return Err(rules::BINARY_FORMATTER.at(0, "this is BinaryFormatter data (MS-NRBF)"));
    }
    if CAPTURES.iter().any(|magic| input.starts_with(magic)) {
        let error = rules::CAPTURE.at(0, "this is a packet capture");
        return Err(error.with_hint("docs/nmf.md shows how to get a stream out of it"));
    }
    if let Some(body) = http_body_offset(input) {
        let hint =
            format!("keep only the body, which starts at offset {body}: tail -c +{}", body + 1);
        return Err(rules::HTTP.at(0, "this is an HTTP message with its headers").with_hint(hint));
    }
    let lossy = || String::from_utf8_lossy(&input[..input.len().min(1 << 16)]);
    let text = saved_text(input).unwrap_or_else(|_| lossy());
    if text.contains(|character: char| character.is_control() && !character.is_whitespace()) {
        return Ok(());
    }
    match text.trim_start().chars().next() {
        None => Err(rules::EMPTY.at(0, "the input is empty but for white space")),
        Some('<') if text.contains('>') => {
            let error = rules::TEXT_XML.at(0, "this is text XML, not binary XML");
            Err(error.with_hint("`wireproof encode` turns it into bytes"))
        }
        _ if text.len() >= 8 && !text.contains('\u{FFFD}') => {
            Err(unrecognized("it is text, but neither hex nor base64"))
        }
        _ => Ok(()),
    }
}

fn http_body_offset(input: &[u8]) -> Option<usize> {
    let first_line = input.split(|&byte| byte == b'\n').next()?;
    let words: Vec<&str> = str::from_utf8(first_line)
        .ok()?
        .trim_start_matches('\u{FEFF}')
        .split(' ')
        .take(4)
        .collect();
    let is_version = |index| words.get(index).is_some_and(|word: &&str| word.starts_with("HTTP/"));
    let end_of = |blank: &[u8]| memchr::memmem::find(input, blank).map(|at| at + blank.len());
    let body = [end_of(b"\r\n\r\n"), end_of(b"\n\n")].into_iter().flatten().min();
    (is_version(0) || is_version(2)).then(|| body.unwrap_or(input.len()))
}

pub(super) fn unrecognized(why: &str) -> Error {
    let error = rules::UNRECOGNIZED.at(0, format!("the format is not recognized: {why}"));
    error.with_hint("name one with -f to see why it does not fit")
}
