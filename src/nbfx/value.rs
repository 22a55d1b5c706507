//! The typed values of text records.

use std::fmt;

use super::read::Fields;
use super::{Dictionary, record_type, xml};
use crate::{DateTime, Decimal, Guid, TimeSpan};

/// The value of one text record. `Display` gives its characters, as .NET 9 does, without escaping.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value<'a> {
    /// Chars, Empty or Dictionary text.
    Text(&'a str),
    /// UnicodeChars text.
    Utf16(Utf16<'a>),
    /// Binary content, shown as base64.
    Bytes(&'a [u8]),
    /// True, False or Bool text.
    Bool(bool),
    /// Zero, One, or a signed integer of any width.
    Int(i64),
    /// UInt64 text.
    UInt(u64),
    /// Float text.
    Float(f32),
    /// Double text.
    Double(f64),
    /// Decimal text.
    Decimal(Decimal),
    /// DateTime text.
    DateTime(DateTime),
    /// TimeSpan text.
    TimeSpan(TimeSpan),
    /// Uuid text.
    Guid(Guid),
    /// UniqueId text, shown after `urn:uuid:`.
    UniqueId(Guid),
    /// QNameDictionary text: a prefix from `a` to `z`, and a name.
    QName(char, &'a str),
    /// A list, shown with a space between its items.
    List(Items<'a>),
}

impl Value<'_> {
    /// A lower bound on the length of the text, cheap enough to count expansion with.
    pub(super) fn least_text_length(&self) -> u64 {
        match self {
            Self::Text(text) | Self::QName(_, text) => text.len() as u64,
            Self::Utf16(text) => text.0.len() as u64,
            Self::Bytes(bytes) => bytes.len() as u64,
            Self::List(items) => {
                items.iter().map(|item| item.least_text_length() + 1).sum::<u64>().saturating_sub(1)
            }
            _ => 1,
        }
    }

    pub(super) fn is_white_space(&self) -> bool {
        match self {
            Self::Text(text) => text.chars().all(xml::is_white_space),
            Self::Utf16(text) => text.chars().all(xml::is_white_space),
            Self::Bytes(bytes) => bytes.is_empty(),
            Self::List(items) => items.iter().all(|item| item.is_white_space()),
            _ => false,
        }
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = Vec::new();
        xml::write_value(&mut text, self);
        f.pad(&String::from_utf8_lossy(&text))
    }
}

macro_rules! value_from {
    ($($variant:ident: $($source:ty),+;)*) => {$($(
        impl<'a> From<$source> for Value<'a> {
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )+)*};
}

value_from! {
    Text: &'a str;
    Bytes: &'a [u8];
    Bool: bool;
    Int: i8, i16, i32, i64, u8, u16, u32;
    UInt: u64;
    Float: f32;
    Double: f64;
    Decimal: Decimal;
    DateTime: DateTime;
    TimeSpan: TimeSpan;
    Guid: Guid;
}

/// Valid UTF-16 text, still in the input's bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Utf16<'a>(pub(super) &'a [[u8; 2]]);

impl<'a> Utf16<'a> {
    /// The characters.
    pub fn chars(self) -> impl Iterator<Item = char> + 'a {
        self.decoded().flatten()
    }

    pub(super) fn decoded(self) -> impl Iterator<Item = Option<char>> + 'a {
        char::decode_utf16(self.0.iter().map(|&unit| u16::from_le_bytes(unit))).map(Result::ok)
    }
}

/// The items of a list or an Array, validated and still in the input's bytes.
#[derive(Clone, Copy)]
pub struct Items<'a> {
    pub(super) bytes: &'a [u8],
    pub(super) dictionary: &'a Dictionary,
    /// An Array's item type. In a list each item has its own.
    pub(super) item_type: Option<std::num::NonZeroU8>,
}

impl<'a> Items<'a> {
    /// The values in order.
    pub fn iter(&self) -> impl Iterator<Item = Value<'a>> + use<'a> {
        let mut fields = Fields::over_validated(self.bytes, self.dictionary);
        let item_type = self.item_type.map(|code| code.get() & !record_type::WITH_END);
        std::iter::from_fn(move || {
            fields.cursor.peek()?;
            let code = item_type.or_else(|| fields.cursor.byte().ok())?;
            fields.scalar(code).ok()
        })
    }

    /// An Array's first item, and the others.
    pub(super) fn split_first(self) -> Option<(Value<'a>, Self)> {
        let size = record_type::array_item_size(self.item_type?.get())?;
        Some((self.iter().next()?, Self { bytes: self.bytes.get(size..)?, ..self }))
    }
}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.iter()).finish()
    }
}

impl PartialEq for Items<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}
