//! Text that others wrote, on its way in and on its way to a reader.

use std::{fmt, io};

use serde::de::DeserializeOwned;
use serde_json::Value;

/// A greeting, a reply or one of the suite's files cannot be read. The message is safe to print.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unreadable(String);

impl Unreadable {
    pub(super) fn new(why: impl fmt::Display) -> Self {
        Self(excerpt(why.to_string().as_bytes(), 0))
    }
}

impl fmt::Display for Unreadable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Unreadable {}

impl From<Unreadable> for io::Error {
    fn from(error: Unreadable) -> Self {
        Self::new(io::ErrorKind::InvalidData, error)
    }
}

/// Drops the byte order mark that some editors and runtimes put in front of UTF-8.
pub(super) fn without_bom(text: &[u8]) -> &[u8] {
    text.strip_prefix("\u{feff}".as_bytes()).unwrap_or(text)
}

/// Reads a JSON object, first checking that the number under `key` is `version`.
pub(super) fn from_versioned_json<T: DeserializeOwned>(
    json: &[u8],
    key: &str,
    version: u32,
) -> Result<T, Unreadable> {
    let value: Value = serde_json::from_slice(without_bom(json)).map_err(Unreadable::new)?;
    match value.get(key) {
        Some(found) if *found == version => serde_json::from_value(value).map_err(Unreadable::new),
        Some(found) => Err(Unreadable::new(format_args!(
            "its \"{key}\" is {found}, and this wireproof reads only {version}"
        ))),
        None => Err(Unreadable::new(format_args!("it has no \"{key}\" field"))),
    }
}

/// `text` on one line, with whatever could steer a terminal or hide in a page escaped.
pub(super) fn printable(text: &[u8]) -> String {
    let mut shown = String::new();
    for chunk in text.utf8_chunks() {
        shown += &crate::base::escaped(chunk.valid().chars());
        shown.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    shown
}

/// A printable stretch of `text` that includes the byte at `focus`.
pub(super) fn excerpt(text: &[u8], focus: usize) -> String {
    window(text, focus, 320, printable)
}

/// A stretch of `bytes` that includes the one at `focus`, in hex.
pub(super) fn hex_excerpt(bytes: &[u8], focus: usize) -> String {
    window(bytes, focus, 48, |part| hex::encode(part))
}

fn window(bytes: &[u8], focus: usize, width: usize, show: fn(&[u8]) -> String) -> String {
    let start = focus.saturating_sub(width / 2).min(bytes.len().saturating_sub(width));
    let end = bytes.len().min(start + width);
    let before = if start > 0 { "..." } else { "" };
    let after = if end < bytes.len() { "..." } else { "" };
    format!("{before}{}{after}", show(&bytes[start..end]))
}

/// The length of the longest common prefix.
pub(super) fn first_difference(left: &[u8], right: &[u8]) -> usize {
    left.iter().zip(right).take_while(|(left, right)| left == right).count()
}
