//! The record types of MC-NBFX 2.1.1.

use crate::Format;

pub(super) const END_ELEMENT: u8 = 0x01;
pub(super) const COMMENT: u8 = 0x02;
pub(super) const ARRAY: u8 = 0x03;
pub(super) const FIRST_ATTRIBUTE: u8 = 0x04;
pub(super) const FIRST_XMLNS: u8 = 0x08;
pub(super) const LAST_XMLNS: u8 = 0x0B;
pub(super) const LAST_ATTRIBUTE: u8 = 0x3F;
pub(super) const FIRST_ELEMENT: u8 = 0x40;
pub(super) const LAST_ELEMENT: u8 = 0x77;
/// Added to a text record's type to make it close its element too.
pub(super) const WITH_END: u8 = 1;

/// Text records come in pairs: the constant is the plain one.
macro_rules! text_records {
    ($($constant:ident = $code:literal $name:literal,)*) => {
        $(pub(super) const $constant: u8 = $code;)*

        fn text_name(code: u8) -> Option<&'static str> {
            let (plain, with_end) = match code & !WITH_END {
                $($constant => (concat!($name, "Text"), concat!($name, "TextWithEndElement")),)*
                _ => return None,
            };
            let can_end = !matches!(code & !WITH_END, START_LIST | END_LIST);
            if code & WITH_END == 0 { Some(plain) } else { can_end.then_some(with_end) }
        }
    };
}

text_records! {
    ZERO = 0x80 "Zero",
    ONE = 0x82 "One",
    FALSE = 0x84 "False",
    TRUE = 0x86 "True",
    INT8 = 0x88 "Int8",
    INT16 = 0x8A "Int16",
    INT32 = 0x8C "Int32",
    INT64 = 0x8E "Int64",
    FLOAT = 0x90 "Float",
    DOUBLE = 0x92 "Double",
    DECIMAL = 0x94 "Decimal",
    DATE_TIME = 0x96 "DateTime",
    CHARS8 = 0x98 "Chars8",
    CHARS16 = 0x9A "Chars16",
    CHARS32 = 0x9C "Chars32",
    BYTES8 = 0x9E "Bytes8",
    BYTES16 = 0xA0 "Bytes16",
    BYTES32 = 0xA2 "Bytes32",
    START_LIST = 0xA4 "StartList",
    END_LIST = 0xA6 "EndList",
    EMPTY = 0xA8 "Empty",
    DICTIONARY = 0xAA "Dictionary",
    UNIQUE_ID = 0xAC "UniqueId",
    TIME_SPAN = 0xAE "TimeSpan",
    UUID = 0xB0 "Uuid",
    UINT64 = 0xB2 "UInt64",
    BOOL = 0xB4 "Bool",
    UNICODE8 = 0xB6 "UnicodeChars8",
    UNICODE16 = 0xB8 "UnicodeChars16",
    UNICODE32 = 0xBA "UnicodeChars32",
    QNAME = 0xBC "QNameDictionary",
}

/// Parts of the format that have no type byte, as `explain` names them.
pub(super) const STRING_TABLE: &str = "StringTable";
pub(super) const TABLE_STRING: &str = "String";
pub(super) const ARRAY_ITEMS: &str = "ArrayItems";
pub(super) const ARRAY_ITEM: &str = "ArrayItem";

macro_rules! lettered {
    ($stem:literal) => {
        lettered!($stem: A B C D E F G H I J K L M N O P Q R S T U V W X Y Z)
    };
    ($stem:literal: $($letter:ident)*) => { [$(concat!($stem, stringify!($letter))),*] };
}

/// The specification's name for a record type; `None` if the type is reserved.
pub(super) fn name(code: u8) -> Option<&'static str> {
    let pick = |names: &[&'static str], first: u8| Some(names[usize::from(code - first)]);
    match code {
        0x01..=0x0B => pick(&FIRST_NAMES, 0x01),
        0x0C..=0x25 => pick(&lettered!("PrefixDictionaryAttribute"), 0x0C),
        0x26..=0x3F => pick(&lettered!("PrefixAttribute"), 0x26),
        0x40..=0x43 => pick(&ELEMENT_NAMES, 0x40),
        0x44..=0x5D => pick(&lettered!("PrefixDictionaryElement"), 0x44),
        0x5E..=0x77 => pick(&lettered!("PrefixElement"), 0x5E),
        _ => text_name(code),
    }
}

const FIRST_NAMES: [&str; 11] = [
    "EndElement",
    "Comment",
    "Array",
    "ShortAttribute",
    "Attribute",
    "ShortDictionaryAttribute",
    "DictionaryAttribute",
    "ShortXmlnsAttribute",
    "XmlnsAttribute",
    "ShortDictionaryXmlnsAttribute",
    "DictionaryXmlnsAttribute",
];
const ELEMENT_NAMES: [&str; 4] =
    ["ShortElement", "Element", "ShortDictionaryElement", "DictionaryElement"];

pub(super) fn from_name(wanted: &str) -> Option<u8> {
    (0..=u8::MAX).find(|&code| name(code) == Some(wanted))
}

/// A record type as messages show it.
pub(super) fn describe(code: u8) -> String {
    format!("{} (0x{code:02X})", name(code).unwrap_or("a reserved type"))
}

/// Everything that `explain` can name in `format`.
pub(crate) fn records(format: Format) -> Vec<&'static str> {
    let table = if format == Format::Nbfse { &[STRING_TABLE, TABLE_STRING][..] } else { &[] };
    let typed = (0..=u8::MAX).filter_map(name);
    typed.chain([ARRAY_ITEMS, ARRAY_ITEM]).chain(table.iter().copied()).collect()
}

/// The bytes in each item of an Array of this type, if an Array may have the type.
pub(super) fn array_item_size(code: u8) -> Option<usize> {
    match code.wrapping_sub(WITH_END) {
        BOOL => Some(1),
        INT16 => Some(2),
        INT32 | FLOAT => Some(4),
        INT64 | DOUBLE | DATE_TIME | TIME_SPAN => Some(8),
        DECIMAL | UUID => Some(16),
        _ => None,
    }
}

/// How an element, attribute or declaration spells its prefix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum PrefixForm {
    Absent,
    Spelled,
    /// 0 for `a`, up to 25; part of the record type.
    Letter(u8),
}

impl PrefixForm {
    /// The shortest form of `prefix`.
    #[inline]
    pub(super) fn of(prefix: &str) -> Self {
        match prefix.as_bytes() {
            [] => Self::Absent,
            [letter @ b'a'..=b'z'] => Self::Letter(letter - b'a'),
            _ => Self::Spelled,
        }
    }
}

/// The three families of named records, each laid out in the same order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Family {
    Element,
    Attribute,
    Xmlns,
}

impl Family {
    /// The first type of the family, and the first with a lettered prefix.
    const fn first_codes(self) -> (u8, u8) {
        match self {
            Self::Element => (FIRST_ELEMENT, 0x44),
            Self::Attribute => (FIRST_ATTRIBUTE, 0x0C),
            Self::Xmlns => (FIRST_XMLNS, LAST_XMLNS + 1),
        }
    }

    /// Splits a type of this family into its prefix form and whether its string is a dictionary id.
    #[inline(always)]
    pub(super) fn split(self, code: u8) -> (PrefixForm, bool) {
        let (first, lettered) = self.first_codes();
        match code.checked_sub(lettered) {
            Some(letter @ 0..26) => (PrefixForm::Letter(letter), true),
            Some(letter) => (PrefixForm::Letter(letter - 26), false),
            None if code & 1 == 0 => (PrefixForm::Absent, code - first >= 2),
            None => (PrefixForm::Spelled, code - first >= 2),
        }
    }

    /// The reverse of [`Self::split`]. A declaration has no lettered form.
    #[inline(always)]
    pub(super) fn join(self, form: PrefixForm, from_dictionary: bool) -> u8 {
        let (first, lettered) = self.first_codes();
        match form {
            PrefixForm::Absent => first + 2 * u8::from(from_dictionary),
            PrefixForm::Spelled => first + 2 * u8::from(from_dictionary) + 1,
            PrefixForm::Letter(letter) => lettered + letter + 26 * u8::from(!from_dictionary),
        }
    }
}

/// The prefix numbered `index`, from `a` to `z`.
#[inline(always)]
pub(super) fn letter(index: u8) -> Option<&'static str> {
    const LETTERS: [&str; 26] = [
        "a", "b", "c", "d", "e", "f", "g", "h", "i", "j", "k", "l", "m", "n", "o", "p", "q", "r",
        "s", "t", "u", "v", "w", "x", "y", "z",
    ];
    LETTERS.get(usize::from(index)).copied()
}
