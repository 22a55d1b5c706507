//! What the encoding records say about the messages.

use std::fmt;

use super::content_type::ContentType;
use crate::Format;
use crate::gzip::Wrapping;

pub(super) const NBFSE: u8 = 8;

/// The content type that each known encoding stands for. Only WCF knows the last four.
pub(super) const KNOWN: [&str; 13] = [
    "text/xml; charset=utf-8",
    "text/xml; charset=utf-16",
    "text/xml; charset=utf-16",
    "application/soap+xml; charset=utf-8",
    "application/soap+xml; charset=utf-16",
    "application/soap+xml; charset=utf-16",
    "multipart/related",
    "application/soap+msbin1",
    "application/soap+msbinsession1",
    "application/soap+msbin1+gzip",
    "application/soap+msbinsession1+gzip",
    "application/soap+msbin1+deflate",
    "application/soap+msbinsession1+deflate",
];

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

/// An encoding that we can read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Encoding {
    pub(super) syntax: Syntax,
    /// It covers a whole message, with its string table.
    pub(super) compression: Option<Wrapping>,
}

impl Encoding {
    pub(super) fn of_content_type(text: &str) -> Option<Self> {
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
