//! The first line and the headers, as far as they tell where the body is and what it is.

use crate::base::printable;
use crate::codec::rules;
use crate::{Format, Result, nmf};

pub(super) const LONGEST_HEAD: usize = 256 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::codec) enum Kind {
    Request,
    Response { status: u16 },
}

#[derive(Clone, Debug)]
pub(in crate::codec) struct Head {
    pub(in crate::codec) kind: Kind,
    /// Such as `POST /orders` or `200 OK`. It is safe to print.
    pub(in crate::codec) summary: String,
    pub(super) content_type: String,
    /// In lower case, in the order in which they were applied.
    pub(super) codings: Vec<String>,
    pub(super) length: Option<u64>,
    pub(super) is_chunked: bool,
}

/// What `line` starts, and its words without the version. Tools also print `HTTP/2`.
pub(in crate::codec) fn start_line(line: &[u8]) -> Option<(Kind, &[u8])> {
    let is_version = |word: &[u8]| {
        matches!(word.strip_prefix(b"HTTP/"), Some([b'0'..=b'9'] | [b'0'..=b'9', b'.', _]))
    };
    let line = line.trim_ascii_end();
    let (first, rest) = line.split_at(line.iter().take(32).position(|&byte| byte == b' ')?);
    if is_version(first) {
        let status = str::from_utf8(rest.get(1..4)?).ok()?.parse().ok()?;
        return Some((Kind::Response { status }, &rest[1..]));
    }
    let (words, version) = line.split_at(memchr::memrchr(b' ', line)?);
    let is_method =
        first.len() >= 3 && first.iter().all(|it| it.is_ascii_uppercase() || *it == b'-');
    (is_method && words.len() > first.len() && is_version(&version[1..]))
        .then_some((Kind::Request, words))
}

/// The first line of `input`, if it is not too long to begin a message.
pub(super) fn first_line(input: &[u8]) -> &[u8] {
    let head = &input[..input.len().min(LONGEST_HEAD)];
    &head[..memchr::memchr(b'\n', head).unwrap_or(head.len())]
}

impl Head {
    pub(super) fn new(kind: Kind, summary: &str) -> Self {
        let (content_type, codings, length, is_chunked) = Default::default();
        Self { kind, summary: printable(summary), content_type, codings, length, is_chunked }
    }

    /// The head at the start of `input`, and its length. `offset` is that of `input`, for errors.
    pub(super) fn parse(input: &[u8], offset: u64) -> Result<(Self, usize)> {
        const MOST_HEADERS: usize = 256;
        let refuse = |cause: String| rules::HTTP_SYNTAX.at(offset, cause);
        let line = first_line(input);
        let (kind, words) =
            start_line(line).ok_or_else(|| refuse("no request or response starts here".into()))?;
        let mut head = Self::new(kind, &String::from_utf8_lossy(words));
        let mut room = [httparse::EMPTY_HEADER; MOST_HEADERS];
        let after_line = input.get(line.len() + 1..).unwrap_or_default();
        let (length, headers) = match httparse::parse_headers(after_line, &mut room) {
            Ok(httparse::Status::Complete(parsed)) => parsed,
            Ok(httparse::Status::Partial) => return Err(refuse("the headers have no end".into())),
            Err(error) => return Err(refuse(format!("the headers are malformed: {error}"))),
        };
        for header in headers {
            head.take(header.name, header.value).map_err(|cause| refuse(cause.into()))?;
        }
        Ok((head, line.len() + 1 + length))
    }

    fn take(&mut self, name: &str, value: &[u8]) -> Result<(), &'static str> {
        let is = |known: &str| name.eq_ignore_ascii_case(known);
        let text = || String::from_utf8_lossy(value).trim().to_ascii_lowercase();
        if is("content-type") {
            self.content_type = text();
        } else if is("content-length") {
            let length = text().parse().map_err(|_| "Content-Length is not a number")?;
            if *self.length.get_or_insert(length) != length {
                return Err("there are two different values of Content-Length");
            }
        } else if is("content-encoding") || is("transfer-encoding") {
            for coding in text().split(',').map(str::trim) {
                match coding {
                    "chunked" => self.is_chunked = true,
                    "identity" | "" => {}
                    _ => self.codings.push(coding.into()),
                }
            }
        }
        Ok(())
    }

    /// Such as `response 2, 200 OK`.
    pub(in crate::codec) fn describe(&self, number: usize) -> String {
        let kind = if self.kind == Kind::Request { "request" } else { "response" };
        format!("{kind} {number}, {}", self.summary)
    }

    /// Whether a response only says that the real one is yet to come.
    pub(in crate::codec) fn is_interim(&self) -> bool {
        matches!(self.kind, Kind::Response { status: 100..200 })
    }

    /// Whether it can have a body at all. A reply to `HEAD` cannot either.
    pub(super) fn allows_body(&self) -> bool {
        !matches!(self.kind, Kind::Response { status: 100..200 | 204 | 304 })
    }

    /// The format that the content type names.
    pub(in crate::codec) fn declared_format(&self) -> Option<Format> {
        nmf::Encoding::of_content_type(&self.content_type)?.format()
    }

    /// The names of the compressed layers, outermost first. WCF puts its own in the content type.
    pub(in crate::codec) fn codings(&self) -> impl Iterator<Item = &str> {
        let media_type = self.content_type.split(';').next().unwrap_or_default().trim_end();
        let suffix = media_type.rsplit_once('+').map(|(_, suffix)| suffix);
        let own = suffix.filter(|suffix| matches!(*suffix, "gzip" | "deflate"));
        self.codings.iter().rev().map(String::as_str).chain(own)
    }
}
