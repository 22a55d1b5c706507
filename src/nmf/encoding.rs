//! What the encoding records say about the messages.

use std::fmt;

use super::content_type::ContentType;
use super::{Record, known_encoding};
use crate::Format;
use crate::gzip::Wrapping;

/// The content type that each known encoding stands for.
pub(super) const KNOWN: [&str; 9] = [
    "text/xml; charset=utf-8",
    "text/xml; charset=utf-16",
    "text/xml; charset=utf-16",
    "application/soap+xml; charset=utf-8",
    "application/soap+xml; charset=utf-16",
    "application/soap+xml; charset=utf-16",
    "multipart/related",
    "application/soap+msbin1",
    "application/soap+msbinsession1",
];

/// WCF's compressed encodings, which have no number.
pub(super) const COMPRESSED: [&str; 4] = [
    "application/soap+msbin1+gzip",
    "application/soap+msbinsession1+gzip",
    "application/soap+msbin1+deflate",
    "application/soap+msbinsession1+deflate",
];
pub(super) const MTOM: &str = KNOWN[known_encoding::MTOM as usize];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Charset {
    Utf8,
    /// Either byte order: the specification and WCF name them the other way round.
    Utf16,
    Unstated,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Syntax {
    /// `nbfx`, `nbfs` or `nbfse`.
    Binary(Format),
    Text(Charset),
}

/// How the messages of a stream are written: binary XML or text, and perhaps compressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding {
    pub(super) syntax: Syntax,
    /// It covers a whole message, with its string table.
    pub(super) compression: Option<Wrapping>,
}

impl Encoding {
    /// Binary XML with a session: what WCF uses for buffered transfer.
    pub const NBFSE: Self = Self { syntax: Syntax::Binary(Format::Nbfse), compression: None };
    /// Binary XML with the static dictionary alone: what WCF uses for streamed transfer.
    pub const NBFS: Self = Self { syntax: Syntax::Binary(Format::Nbfs), compression: None };

    /// The same with each message in gzip, as for WCF's `CompressionFormat.GZip`.
    #[must_use]
    pub const fn gzip(self) -> Self {
        Self { compression: Some(Wrapping::Gzip), ..self }
    }

    /// The same with each message in bare DEFLATE, as for WCF's `CompressionFormat.Deflate`.
    #[must_use]
    pub const fn deflate(self) -> Self {
        Self { compression: Some(Wrapping::Bare), ..self }
    }

    /// The record with which WCF declares this encoding, if it is one that we write.
    pub(super) fn record(self) -> Option<Record<'static>> {
        let content_type = match (self.syntax, self.compression) {
            (Syntax::Binary(Format::Nbfs), None) => {
                return Some(Record::KnownEncoding(known_encoding::NBFS));
            }
            (Syntax::Binary(Format::Nbfse), None) => {
                return Some(Record::KnownEncoding(known_encoding::NBFSE));
            }
            _ => COMPRESSED.iter().find(|name| Self::of_content_type(name) == Some(self))?,
        };
        Some(Record::ExtensibleEncoding(content_type))
    }

    /// `None` for XML text.
    pub(crate) fn format(self) -> Option<Format> {
        match self.syntax {
            Syntax::Binary(format) => Some(format),
            Syntax::Text(_) => None,
        }
    }

    pub(crate) fn of_content_type(text: &str) -> Option<Self> {
        let content_type = ContentType::parse(text)?;
        let media_type = content_type.media_type.to_ascii_lowercase();
        let (inner, compression) = match media_type.rsplit_once('+') {
            Some((inner, "gzip")) => (inner, Some(Wrapping::Gzip)),
            Some((inner, "deflate")) => (inner, Some(Wrapping::Bare)),
            _ => (&*media_type, None),
        };
        let syntax = match inner {
            "application/soap+msbin1" => Syntax::Binary(Format::Nbfs),
            "application/soap+msbinsession1" => Syntax::Binary(Format::Nbfse),
            "text/xml" | "application/xml" | "application/soap+xml" => {
                Syntax::Text(content_type.charset.map_or(Some(Charset::Unstated), charset)?)
            }
            _ => return None,
        };
        Some(Self { syntax, compression })
    }
}

fn charset(label: &str) -> Option<Charset> {
    match &*label.to_ascii_lowercase() {
        "utf-8" | "utf8" => Some(Charset::Utf8),
        "utf-16" | "utf16" | "utf-16le" | "utf-16be" | "unicode" | "unicodefffe" => {
            Some(Charset::Utf16)
        }
        _ => None,
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.syntax {
            Syntax::Binary(format) => format.name(),
            Syntax::Text(_) => "text XML",
        })?;
        f.write_str(match self.compression {
            None => "",
            Some(Wrapping::Gzip) => " in gzip",
            Some(Wrapping::Bare) => " in raw deflate",
        })
    }
}
