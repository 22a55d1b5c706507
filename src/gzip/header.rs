use std::borrow::Cow;

use super::rules;
use crate::base::quoted;
use crate::{Result, Rule};

pub(super) const MAGIC: [u8; 2] = [0x1F, 0x8B];
pub(super) const DEFLATE: u8 = 8;

pub(super) const FTEXT: u8 = 0x01;
pub(super) const FHCRC: u8 = 0x02;
pub(super) const FEXTRA: u8 = 0x04;
pub(super) const FNAME: u8 = 0x08;
pub(super) const FCOMMENT: u8 = 0x10;
pub(super) const RESERVED_FLAGS: u8 = 0xE0;

/// XLEN sets this bound for the extra field. Names and comments get the same, to bound memory.
pub(super) const LONGEST_FIELD: usize = u16::MAX as usize;
/// SI1, SI2 and LEN.
pub(super) const SUBFIELD_HEAD: usize = 4;

/// A zero-terminated header field, and the rules that a bad one breaks.
pub(super) struct TextField {
    pub(super) noun: &'static str,
    pub(super) unterminated: &'static Rule,
    too_long: &'static Rule,
    nul: &'static Rule,
}

pub(super) static NAME: TextField = TextField {
    noun: "name",
    unterminated: &rules::NAME_UNTERMINATED,
    too_long: &rules::NAME_TOO_LONG,
    nul: &rules::NAME_NUL,
};

pub(super) static COMMENT: TextField = TextField {
    noun: "comment",
    unterminated: &rules::COMMENT_UNTERMINATED,
    too_long: &rules::COMMENT_TOO_LONG,
    nul: &rules::COMMENT_NUL,
};

impl TextField {
    pub(super) fn admit_length(&self, length: usize, offset: u64) -> Result<()> {
        if length > LONGEST_FIELD {
            let cause = format!("the {} is longer than {LONGEST_FIELD} bytes", self.noun);
            return Err(self.too_long.at(offset, cause));
        }
        Ok(())
    }

    fn admit(&self, text: &[u8]) -> Result<()> {
        if let Some(at) = memchr::memchr(0, text) {
            let cause = format!("a zero byte would end the {} {}", self.noun, printable(text));
            return Err(self.nul.at(at, cause));
        }
        self.admit_length(text.len(), 0)
    }
}

/// Every field of a member's header. The default has no name, no time and an unknown system.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// FTEXT: the content is probably text.
    pub text: bool,
    /// FHCRC: the header ends with a checksum of itself.
    pub header_crc: bool,
    /// MTIME: seconds since 1970 in UTC, or 0 for no time.
    pub mtime: u32,
    /// XFL: 2 for the best compression, 4 for the fastest. It is written as given.
    pub extra_flags: u8,
    /// OS: 0 for FAT, 3 for Unix, 11 for NTFS, 255 for unknown.
    pub os: u8,
    /// The extra field, without its length. See [`Self::subfields`] and [`Self::add_subfield`].
    pub raw_extra: Option<Vec<u8>>,
    /// The name as stored, without its terminator. Anyone can choose it: it is not a safe path.
    pub raw_name: Option<Vec<u8>>,
    /// The comment as stored, without its terminator.
    pub raw_comment: Option<Vec<u8>>,
}

impl Default for Header {
    fn default() -> Self {
        Self {
            text: false,
            header_crc: false,
            mtime: 0,
            extra_flags: 0,
            os: 255,
            raw_extra: None,
            raw_name: None,
            raw_comment: None,
        }
    }
}

impl Header {
    /// What the NamedGZipStream class writes: `1f 8b 08 08 00 00 00 00 04 00`, then `name` in UTF-8.
    ///
    /// # Errors
    /// The name is empty, contains NUL or is longer than 65,535 bytes.
    pub fn named_gzip_stream(name: &str) -> Result<Self> {
        if name.is_empty() {
            return Err(rules::NAME_EMPTY.at(0, "the name is empty"));
        }
        NAME.admit(name.as_bytes())?;
        Ok(Self { extra_flags: 4, os: 0, raw_name: Some(name.into()), ..Self::default() })
    }

    /// The name: UTF-8 if it is valid as that, which .NET programs write, else the RFC's Latin-1.
    pub fn name(&self) -> Option<Cow<'_, str>> {
        self.raw_name.as_deref().map(to_text)
    }

    /// The comment, read as [`Self::name`] is.
    pub fn comment(&self) -> Option<Cow<'_, str>> {
        self.raw_comment.as_deref().map(to_text)
    }

    /// The id and data of each subfield of the extra field, up to the first that is not whole.
    pub fn subfields(&self) -> impl Iterator<Item = ([u8; 2], &[u8])> {
        let mut rest = self.raw_extra.as_deref().unwrap_or_default();
        std::iter::from_fn(move || {
            let (&[si1, si2, low, high], after_head) = rest.split_first_chunk()?;
            let (data, after) =
                after_head.split_at_checked(u16::from_le_bytes([low, high]).into())?;
            rest = after;
            Some(([si1, si2], data))
        })
    }

    /// Appends a subfield to the extra field.
    ///
    /// # Errors
    /// The extra field would be longer than 65,535 bytes. The header is then unchanged.
    pub fn add_subfield(&mut self, id: [u8; 2], data: &[u8]) -> Result<()> {
        let before = self.raw_extra.as_ref().map_or(0, Vec::len);
        admit_extra_length(before + SUBFIELD_HEAD + data.len())?;
        let extra = self.raw_extra.get_or_insert_default();
        extra.extend(id);
        extra.extend((data.len() as u16).to_le_bytes());
        extra.extend(data);
        Ok(())
    }

    /// Checks that the header can be written so that a strict reader gets the same one back.
    pub(super) fn admit(&self) -> Result<()> {
        if let Some(extra) = &self.raw_extra {
            admit_extra_length(extra.len())?;
            let whole: usize = self.subfields().map(|(_, data)| SUBFIELD_HEAD + data.len()).sum();
            if whole != extra.len() {
                return Err(rules::EXTRA.at(whole, broken_subfield(&extra[whole..])));
            }
        }
        self.raw_name.iter().try_for_each(|name| NAME.admit(name))?;
        self.raw_comment.iter().try_for_each(|comment| COMMENT.admit(comment))
    }

    /// The header as stored, up to its checksum.
    pub(super) fn checked_bytes(&self) -> Vec<u8> {
        let flags = [
            (self.text, FTEXT),
            (self.header_crc, FHCRC),
            (self.raw_extra.is_some(), FEXTRA),
            (self.raw_name.is_some(), FNAME),
            (self.raw_comment.is_some(), FCOMMENT),
        ];
        let flags = flags.iter().filter(|(set, _)| *set).map(|(_, bit)| bit).sum();
        let mut bytes = vec![MAGIC[0], MAGIC[1], DEFLATE, flags];
        bytes.extend(self.mtime.to_le_bytes());
        bytes.extend([self.extra_flags, self.os]);
        if let Some(extra) = &self.raw_extra {
            bytes.extend((extra.len() as u16).to_le_bytes());
            bytes.extend(extra);
        }
        for text in [&self.raw_name, &self.raw_comment].into_iter().flatten() {
            bytes.extend(text);
            bytes.push(0);
        }
        bytes
    }

    pub(super) fn crc16(&self) -> u16 {
        crc32fast::hash(&self.checked_bytes()) as u16
    }
}

fn admit_extra_length(length: usize) -> Result<()> {
    if length > LONGEST_FIELD {
        let cause = format!("an extra field of {length} bytes is longer than {LONGEST_FIELD}");
        return Err(rules::EXTRA.at(0, cause));
    }
    Ok(())
}

/// Why `rest`, the end of an extra field, is not a subfield.
pub(super) fn broken_subfield(rest: &[u8]) -> String {
    match rest {
        [_, _, low, high, data @ ..] => {
            let claimed = u16::from_le_bytes([*low, *high]);
            format!("a subfield's LEN is {claimed}, and the extra field has {} left", data.len())
        }
        _ => format!("the extra field ends after {} of a subfield's first 4 bytes", rest.len()),
    }
}

fn to_text(raw: &[u8]) -> Cow<'_, str> {
    str::from_utf8(raw).map_or_else(|_| encoding_rs::mem::decode_latin1(raw), Cow::Borrowed)
}

pub(super) fn printable(raw: &[u8]) -> String {
    quoted(&to_text(raw))
}
