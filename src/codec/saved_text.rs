//! Text files as editors and Windows tools save them.

use std::borrow::Cow;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::rules;
use crate::base::{quoted, text_position};
use crate::{Error, Result};

/// Reads text in UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or in the encoding that
/// its XML declaration names. The mark is left out.
///
/// # Errors
/// `input.encoding` if the bytes are not valid in that encoding. Nothing is guessed or replaced.
pub fn saved_text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    match bytes {
        [0xFF, 0xFE, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xFE, 0xFF, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xEF, 0xBB, 0xBF, rest @ ..] => decode(rest, UTF_8),
        [0xFF, 0xFE, rest @ ..] => decode(rest, UTF_16LE),
        [0xFE, 0xFF, rest @ ..] => decode(rest, UTF_16BE),
        // Every kind of text read here starts with an ASCII character.
        [1..0x80, 0, 0, 0, ..] => utf32(bytes, u32::from_le_bytes),
        [0, 0, 0, 1..0x80, ..] => utf32(bytes, u32::from_be_bytes),
        [1..0x80, 0, ..] => decode(bytes, UTF_16LE),
        [0, 1..0x80, ..] => decode(bytes, UTF_16BE),
        _ => declared_label(bytes)
            .map_or_else(|| decode(bytes, UTF_8), |label| declared(bytes, &label)),
    }
}

fn declared_label(bytes: &[u8]) -> Option<String> {
    const LONGEST_DECLARATION: usize = 1024;
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(LONGEST_DECLARATION)]);
    match quick_xml::Reader::from_str(&head).read_event() {
        Ok(quick_xml::events::Event::Decl(declaration)) => {
            Some(declaration.encoding()?.ok()?.to_ascii_lowercase())
        }
        _ => None,
    }
}

fn declared<'a>(bytes: &'a [u8], label: &str) -> Result<Cow<'a, str>> {
    match (label, Encoding::for_label_no_replacement(label.as_bytes())) {
        // The web's table, which encoding_rs follows, takes these names for windows-1252.
        ("iso-8859-1" | "latin1", _) => Ok(encoding_rs::mem::decode_latin1(bytes)),
        ("us-ascii" | "ascii", _) if !bytes.is_ascii() => {
            let valid = &bytes[..Encoding::ascii_valid_up_to(bytes)];
            Err(malformed(&String::from_utf8_lossy(valid), "ASCII"))
        }
        // .NET's StringWriter declares UTF-16 in text that is then saved as UTF-8.
        (_, Some(encoding)) => decode(bytes, encoding.output_encoding()),
        (_, None) => {
            let cause = format!("the declared encoding {} is not known", quoted(label));
            Err(rules::ENCODING.at(0, cause).with_hint(RESAVE))
        }
    }
}

fn decode<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> Result<Cow<'a, str>> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).ok_or_else(|| {
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let mut valid = String::new();
        let mut rest = bytes;
        loop {
            valid.reserve(rest.len() + 4);
            match decoder.decode_to_string_without_replacement(rest, &mut valid, true) {
                (DecoderResult::OutputFull, read) => rest = &rest[read..],
                _ => break malformed(&valid, encoding.name()),
            }
        }
    })
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<Cow<'static, str>> {
    let (units, odd_bytes) = bytes.as_chunks();
    let text: String = units.iter().map_while(|&each| char::from_u32(unit(each))).collect();
    if text.chars().count() < units.len() || !odd_bytes.is_empty() {
        return Err(malformed(&text, "UTF-32"));
    }
    Ok(text.into())
}

const RESAVE: &str = "save the file as UTF-8, or name its encoding in an XML declaration";

/// The error for the bytes that follow `valid`. Like all offsets in text, its own counts UTF-8.
fn malformed(valid: &str, encoding: &str) -> Error {
    let error = rules::ENCODING.at(valid.len(), format!("the bytes here are not {encoding}"));
    error.within(text_position(valid, valid.len())).with_hint(RESAVE)
}
