//! Messages that are XML text.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::{encoding::Charset, rules};
use crate::base::text_position;
use crate::nbfx::{Dictionary, Encoder, xml_tokens};
use crate::{Error, Limits, Options, Profile, Result, RuleKind};

/// How characters are written as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Units {
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "utf-16le")]
    Utf16Little,
    #[serde(rename = "utf-16be")]
    Utf16Big,
}

impl Units {
    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        match self {
            Self::Utf8 => text.into(),
            Self::Utf16Little => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Self::Utf16Big => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        }
    }
}

pub(super) struct Text<'a> {
    /// All of them, a byte-order mark too.
    pub(super) characters: Cow<'a, str>,
    pub(super) units: Units,
}

impl<'a> Text<'a> {
    /// Whether `bytes` begin as XML text does, in UTF-8 or UTF-16.
    pub(super) fn is_likely(bytes: &[u8]) -> bool {
        let first = bytes.iter().find(|byte| !b"\0 \t\r\n\xEF\xBB\xBF\xFE\xFF".contains(byte));
        first == Some(&b'<')
    }

    pub(super) fn read(bytes: &'a [u8], charset: Charset) -> Result<Self> {
        // A document begins with a byte order mark or an ASCII character, and either shows the order.
        let (units, unit): (_, fn([u8; 2]) -> u16) = match (charset, bytes) {
            (Charset::Utf8, _) => return Self::from_utf8(bytes),
            (_, [0xFE, 0xFF, ..] | [0, ..]) => (Units::Utf16Big, u16::from_be_bytes),
            (Charset::Utf16, _) | (_, [0xFF, 0xFE, ..] | [_, 0, ..]) => {
                (Units::Utf16Little, u16::from_le_bytes)
            }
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
        Ok(Self { characters: characters.into(), units })
    }

    fn from_utf8(bytes: &'a [u8]) -> Result<Self> {
        let characters = str::from_utf8(bytes).map_err(|error| {
            rules::TEXT_ENCODING.at(error.valid_up_to(), "the bytes here are not UTF-8")
        })?;
        Ok(Self { characters: characters.into(), units: Units::Utf8 })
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

    /// Turns an offset in `characters` into one in the message.
    fn in_bytes(&self, offset: usize) -> usize {
        let before = &self.characters[..self.characters.floor_char_boundary(offset)];
        if self.units == Units::Utf8 { before.len() } else { utf16_size(before) }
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
