//! A Service Bus body that was taken for text. Its record types and lengths are not text, so they
//! were replaced, dropped or widened, while the payload usually came through.

use std::borrow::Cow;

use crate::codec::{Codec, rules, saved_text};
use crate::nbfx::Payload;
use crate::{Error, Format, Options};

const NAMESPACE: &str = "http://schemas.microsoft.com/2003/10/Serialization/";
const INTACT_STARTS: [&[u8]; 2] = [b"@\x06string\x083", b"@\x0cbase64Binary\x083"];
const LONGEST_LENGTH_FIELD: usize = 5;

pub(in crate::codec) struct Mangled<'a> {
    text: Cow<'a, str>,
    /// Where in the text the namespace ends.
    content: usize,
    is_binary: bool,
    /// Whether control characters came through, as those around the name show.
    has_controls: bool,
}

pub(in crate::codec) struct Recovered {
    /// A valid body.
    pub(in crate::codec) body: Vec<u8>,
    pub(in crate::codec) account: &'static str,
}

impl<'a> Mangled<'a> {
    pub(in crate::codec) fn recognize(input: &'a [u8]) -> Option<Self> {
        const LONGEST_START: usize = 24;
        if !input.iter().take(LONGEST_START).any(|&byte| byte == b'@') || is_intact(input) {
            return None;
        }
        let text = saved_text(input).unwrap_or_else(|_| String::from_utf8_lossy(input));
        let head = &text[..text.floor_char_boundary(2 * LONGEST_START + NAMESPACE.len())];
        let (start, _) = head.split_once(NAMESPACE)?;
        let name = start.trim_start().strip_prefix('@').filter(|name| !name.contains('\\'))?;
        // A console carries out the backspace that follows the name.
        let is_binary = name.contains("base64Binar");
        let content = start.len() + NAMESPACE.len();
        let has_controls = name.contains('\x08');
        (is_binary || name.contains("strin")).then_some(Self {
            text,
            content,
            is_binary,
            has_controls,
        })
    }

    pub(in crate::codec) fn fault(&self) -> Error {
        let cause = "this Service Bus body has been through a string, which changed or dropped its length bytes";
        let hint = "decode --unwrap --salvage prints the payload; to keep a body whole, handle it as bytes";
        rules::MANGLED.at(self.content, cause).with_hint(hint)
    }

    pub(in crate::codec) fn recover(&self) -> Option<Recovered> {
        let mut codec = Codec::new(Format::Nbfx, Options::default());
        if let Some(body) = self.narrowed().filter(|body| codec.check(body).is_ok()) {
            return Some(Recovered {
                body,
                account: "each character stood for one byte, so nothing is lost",
            });
        }
        let rest = &self.text[self.content..];
        let (payload, account) = match self.confirmed_payload(rest) {
            Some(payload) if !payload.contains('\u{FFFD}') => {
                (payload, "the length bytes are lost; what is left of them fits the payload")
            }
            // Bytes that have been through a string cannot be told from what replaced them.
            _ if self.is_binary => return None,
            _ => (
                guessed_payload(rest),
                "the length bytes are lost, and nothing confirms the payload's start, end or text",
            ),
        };
        let payload = if self.is_binary {
            Payload::Bytes(payload.as_bytes())
        } else {
            Payload::Text(payload)
        };
        Some(Recovered { body: codec.wrap_payload(payload).ok()?, account })
    }

    /// The bytes, if they were read as Latin-1 or Windows-1252.
    fn narrowed(&self) -> Option<Vec<u8>> {
        let text = self.text.trim_start();
        let text = text
            .trim_end_matches(['\r', '\n'])
            .strip_suffix('\x01')
            .map_or(text, |it| &text[..=it.len()]);
        text.chars().map(narrow).collect()
    }

    /// The shortest payload whose record head, as a writer makes it, could have become what stands
    /// before it.
    fn confirmed_payload<'t>(&self, rest: &'t str) -> Option<&'t str> {
        let one_less = rest.strip_suffix('\n').map(|it| it.strip_suffix('\r').unwrap_or(it));
        let starts = rest.char_indices().take(LONGEST_LENGTH_FIELD + 1).map(|(at, _)| at);
        let starts: Vec<usize> =
            starts.chain([rest.len()]).take(LONGEST_LENGTH_FIELD + 1).collect();
        let endings = [without_ending(rest), one_less.unwrap_or(rest), rest];
        endings.into_iter().find_map(|record| {
            let mut splits = starts.iter().rev().filter_map(|&at| record.split_at_checked(at));
            let fits = |(left, payload): &(&str, &str)| {
                [0, 1]
                    .iter()
                    .any(|with_end| self.could_become(&self.head(payload.len(), *with_end), left))
            };
            splits.find(fits).map(|(_, payload)| payload)
        })
    }

    /// Text bytes stay. Any other may be dropped, or be replaced by a character that stands in.
    fn could_become(&self, head: &[u8], left: &str) -> bool {
        let Some((&byte, later)) = head.split_first() else { return left.is_empty() };
        let must_stay = matches!(byte, b' '..=b'~') || (byte.is_ascii() && self.has_controls);
        let stands_in = |it: char| {
            matches!(it, '?' | '\u{FFFD}' | '\u{2400}'..='\u{2421}')
                || (byte.is_ascii() && matches!(it, ' ' | '.'))
        };
        let mut characters = left.chars();
        let is_there = characters
            .next()
            .is_some_and(|it| narrow(it) == Some(byte) || (!must_stay && stands_in(it)));
        String::from_utf8_lossy(head) == left
            || (is_there && self.could_become(later, characters.as_str()))
            || (!must_stay && self.could_become(later, left))
    }

    /// The type and length of a Chars or Bytes record.
    fn head(&self, length: usize, with_end: u8) -> Vec<u8> {
        let (step, size) = match length {
            ..0x100 => (0, 1),
            0x100..0x1_0000 => (2, 2),
            _ => (4, 4),
        };
        let first = if self.is_binary { 0x9E } else { 0x98 };
        [&[first + step + with_end], &length.to_le_bytes()[..size]].concat()
    }
}

/// Whether the wrapper is as a writer left it, so that any damage is of another kind.
fn is_intact(input: &[u8]) -> bool {
    let rest = INTACT_STARTS.iter().find_map(|start| input.strip_prefix(*start));
    let next = rest.and_then(|rest| rest.strip_prefix(NAMESPACE.as_bytes()));
    matches!(next, Some([] | [0x01] | [0x09, 0x01, b'i', b')', ..] | [0x80..=0xBD, ..]))
}

/// JSON or XML if one opens where a length could end, and else all that is printable.
fn guessed_payload(rest: &str) -> &str {
    let record = without_ending(rest);
    let mut near = record.char_indices().take(LONGEST_LENGTH_FIELD + 1);
    match near.find(|(_, it)| matches!(it, '{' | '[' | '<')) {
        Some((start, _)) => &record[start..],
        None => record.trim_start_matches(|it: char| it.is_control() || it == '\u{FFFD}'),
    }
}

/// Without the EndElement record, or what stands for it, and the line end after that.
fn without_ending(rest: &str) -> &str {
    let line = rest.trim_end_matches(['\r', '\n']);
    line.strip_suffix(['\x01', '\u{2401}', '\u{263A}']).unwrap_or(line)
}

/// The byte that Latin-1 or Windows-1252 reads as `character`.
fn narrow(character: char) -> Option<u8> {
    u8::try_from(character).ok().or_else(|| {
        let mut room = [0; 4];
        match encoding_rs::WINDOWS_1252.encode(character.encode_utf8(&mut room)) {
            (bytes, _, false) => bytes.first().copied(),
            _ => None,
        }
    })
}
