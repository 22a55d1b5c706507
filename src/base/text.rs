//! Putting users' text, and places in it, into messages.

use std::fmt::Display;
use std::io;

use super::{Error, Rule};

/// Text from the input, made fit for a message: quoted, escaped and cut short.
pub(crate) fn quoted(text: &str) -> String {
    const MOST_CHARS: usize = 80;
    match text.char_indices().nth(MOST_CHARS) {
        Some((cut, _)) => format!("{:?}... ({} bytes)", &text[..cut], text.len()),
        None => format!("{text:?}"),
    }
}

/// Another library's message, which may repeat input text: escaped and cut short.
pub(crate) fn printable(message: impl Display) -> String {
    const MOST_CHARS: usize = 300;
    escaped(message.to_string().chars().take(MOST_CHARS))
}

/// The characters on one line, with whatever could steer a terminal or hide in a page escaped.
pub(crate) fn escaped(characters: impl Iterator<Item = char>) -> String {
    let mut escaped = String::new();
    for character in characters {
        match character {
            '\\' | '\'' | '"' => escaped.push(character),
            _ => escaped.extend(character.escape_debug()),
        }
    }
    escaped
}

/// The line and column, counted from 1 in characters, of the byte at `offset`.
pub(crate) fn text_position(text: &str, offset: usize) -> String {
    let before = &text[..text.floor_char_boundary(offset)];
    let line_ends = before.matches(['\n', '\r']).count() - before.matches("\r\n").count();
    let line = before.rsplit(['\n', '\r']).next().unwrap_or_default();
    format!("line {}, column {}", line_ends + 1, line.chars().count() + 1)
}

/// A failure to parse the JSON in `text`, as a breach of `rule`.
pub(crate) fn json_error(rule: &'static Rule, text: &str, error: &serde_json::Error) -> Error {
    json_error_from(0, rule, text, error)
}

/// The same for JSON that begins at offset `start` of `text`.
pub(crate) fn json_error_from(
    start: usize,
    rule: &'static Rule,
    text: &str,
    error: &serde_json::Error,
) -> Error {
    let earlier_lines = text[start..].split_inclusive('\n').take(error.line().saturating_sub(1));
    let offset = earlier_lines.map(str::len).sum::<usize>() + error.column().saturating_sub(1);
    let offset = text.floor_char_boundary(start + offset);
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
    rule.at(offset, printable(cause)).within(text_position(text, offset))
}

/// The text that `print` writes.
pub(crate) fn printed(
    print: impl FnOnce(&mut dyn io::Write) -> Result<(), Error>,
) -> Result<String, Error> {
    let mut text = Vec::new();
    print(&mut text)?;
    String::from_utf8(text).map_err(|error| io::Error::other(error).into())
}
