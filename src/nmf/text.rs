//! Messages that are XML text.

use std::borrow::Cow;

use super::{encoding::Charset, rules};
use crate::base::text_position;
use crate::nbfx::{Dictionary, Encoder, is_white_space, xml_tokens};
use crate::{Error, Limits, Options, Profile, Result, RuleKind};

pub(super) struct Text<'a> {
    characters: Cow<'a, str>,
    utf16: bool,
}

impl<'a> Text<'a> {
    /// Whether `bytes` begin as XML text does, in UTF-8 or UTF-16.
    pub(super) fn is_likely(bytes: &[u8]) -> bool {
        let first = bytes.iter().find(|byte| !b"\0 \t\r\n\xEF\xBB\xBF\xFE\xFF".contains(byte));
        first == Some(&b'<')
    }

    pub(super) fn read(bytes: &'a [u8], charset: Charset) -> Result<Self> {
        // A document begins with a byte order mark or an ASCII character, and either shows the order.
        let unit: fn([u8; 2]) -> u16 = match (charset, bytes) {
            (Charset::Utf8, _) => return Self::from_utf8(bytes),
            (_, [0xFE, 0xFF, ..] | [0, ..]) => u16::from_be_bytes,
            (Charset::Utf16, _) | (_, [0xFF, 0xFE, ..] | [_, 0, ..]) => u16::from_le_bytes,
            (Charset::Unstated, _) => return Self::from_utf8(bytes),
        };
        let (pairs, odd_byte) = bytes.as_chunks();
        let mut characters = String::new();
        for character in char::decode_utf16(pairs.iter().copied().map(unit)) {
            let lone =
                |_| rules::TEXT_ENCODING.at(utf16_size(&characters), "a lone UTF-16 surrogate");
            characters.push(character.map_err(lone)?);
        }
        if !odd_byte.is_empty() {
            return Err(rules::TEXT_ENCODING.at(bytes.len() - 1, "half a UTF-16 unit is left over"));
        }
        Ok(Self { characters: characters.into(), utf16: true })
    }

    fn from_utf8(bytes: &'a [u8]) -> Result<Self> {
        let characters = str::from_utf8(bytes).map_err(|error| {
            rules::TEXT_ENCODING.at(error.valid_up_to(), "the bytes here are not UTF-8")
        })?;
        Ok(Self { characters: characters.into(), utf16: false })
    }

    /// Validates the XML, by encoding it as `nbfs`. Text is held to XML's rules in every profile.
    pub(super) fn to_binary(&self, limits: Limits) -> Result<Vec<u8>> {
        let mut encoder = Encoder::new(Dictionary::soap(), Options::new(Profile::Strict, limits));
        let binary = encoder
            .encode(&self.characters)
            .and_then(|binary| require_one_root(&self.characters).map(|()| binary));
        binary.map_err(|error| {
            let offset = self.in_bytes(error.offset() as usize);
            if error.rule().kind() == RuleKind::Limit {
                return error.with_offset(offset as u64);
            }
            error
                .location()
                .into_iter()
                .fold(rules::TEXT_XML.at(offset, error.cause()), Error::within)
        })
    }

    /// The document without its declaration, which might name an encoding that no longer holds.
    pub(super) fn document(&self) -> &str {
        let text = self.without_mark().trim_matches(is_white_space);
        let declared = text.strip_prefix("<?xml").and_then(|rest| rest.split_once("?>"));
        declared.map_or(text, |(_, rest)| rest.trim_start_matches(is_white_space))
    }

    fn without_mark(&self) -> &str {
        self.characters.strip_prefix('\u{FEFF}').unwrap_or(&self.characters)
    }

    /// Turns an offset in `characters` into one in the message.
    fn in_bytes(&self, offset: usize) -> usize {
        let before = &self.characters[..self.characters.floor_char_boundary(offset)];
        if self.utf16 { utf16_size(before) } else { before.len() }
    }
}

/// The encoder also takes what only binary XML can hold: no root, or an Array of several.
fn require_one_root(xml: &str) -> Result<()> {
    let refuse =
        |offset, cause| rules::TEXT_XML.at(offset, cause).within(text_position(xml, offset));
    match xml_tokens::root_offsets(xml)?[..] {
        [] => Err(refuse(xml.len(), "there is no element")),
        [_] => Ok(()),
        [_, second, ..] => Err(refuse(second, "an element follows the end of the root")),
    }
}

fn utf16_size(text: &str) -> usize {
    2 * text.encode_utf16().count()
}
