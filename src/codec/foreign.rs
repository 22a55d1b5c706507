//! Files that people mistake for one of the formats.

use super::text::as_text;
use super::{capture, http, rules};
use crate::fastser::nrbf;
use crate::{Error, Result};

/// Says what `input` is, if it is empty, text, an HTTP message, a capture or BinaryFormatter data.
/// It is meant for input that has already failed to validate.
///
/// # Errors
/// The `input.` rule that names it.
pub fn refuse_foreign(input: &[u8]) -> Result<()> {
    const LAYER_HINT: &str = "it is read where it is the input itself, or is inside a text form";
    if input.is_empty() {
        return Err(rules::EMPTY.at(0, "the input is empty"));
    }
    if nrbf::starts(input) {
        return Err(rules::BINARY_FORMATTER.at(0, "this is BinaryFormatter data (MS-NRBF)"));
    }
    if capture::has_magic(input) {
        return Err(rules::CAPTURE.at(0, "this is a packet capture").with_hint(LAYER_HINT));
    }
    if http::saved::starts(input) {
        return Err(rules::HTTP
            .at(0, "this is an HTTP message with its headers")
            .with_hint(LAYER_HINT));
    }
    let Some(text) = as_text(input) else { return Ok(()) };
    match text.trim_start().chars().next() {
        None => Err(rules::EMPTY.at(0, "the input is empty but for white space")),
        Some('<') if text.contains('>') => {
            let error = rules::TEXT_XML.at(0, "this is text XML, not binary XML");
            Err(error.with_hint("`wireproof encode` turns it into bytes"))
        }
        _ => match plain_text_kind(input) {
            Some(kind) => Err(unrecognized(&format!("it is {kind}, which spells no bytes"))),
            None => Ok(()),
        },
    }
}

/// `plain JSON` or `plain text`, if `input` is that.
pub(super) fn plain_text_kind(input: &[u8]) -> Option<&'static str> {
    const ENOUGH_TO_TELL: usize = 8;
    match as_text(input)? {
        text if text.trim_start().starts_with(['{', '[']) && is_json(&text) => Some("plain JSON"),
        text => (text.trim().len() >= ENOUGH_TO_TELL).then_some("plain text"),
    }
}

pub(super) fn is_json(text: &str) -> bool {
    serde_json::from_str::<serde::de::IgnoredAny>(text).is_ok()
}

pub(super) fn unrecognized(why: &str) -> Error {
    let error = rules::UNRECOGNIZED.at(0, format!("the format is not recognized: {why}"));
    error.with_hint("name one with -f to see why it does not fit")
}
