//! String literals with backslash escapes, as Python, JSON, C, Go and JavaScript write them.

use super::{head, refuse};
use crate::codec::rules;
use crate::{Error, Result};

const QUOTES: [char; 2] = ['"', '\''];

/// The bytes with one for each character, if every character fits in one; then with the characters
/// in UTF-8. A `\x` or octal escape is a byte in both.
pub(super) fn parse(text: &str) -> Result<Vec<Vec<u8>>> {
    let mut literal = Literal { text, rest: text, narrow: Some(Vec::new()), utf8: Vec::new() };
    match opening(text) {
        Some(start) => literal.quoted_parts(&text[start..])?,
        None if has_byte_escape(text) => {
            literal.rest = text.trim();
            literal.characters(None)?;
        }
        None => return Err(literal.fault(text, "this is not a string in quotes")),
    }
    let Literal { narrow, utf8, .. } = literal;
    Ok(narrow.filter(|narrow| *narrow != utf8).into_iter().chain([utf8]).collect())
}

pub(super) fn is_meant(text: &str) -> bool {
    opening(text).is_some() && has_byte_escape(text)
}

fn has_byte_escape(text: &str) -> bool {
    let is_hex_next = |rest: &str| rest.starts_with(|it: char| it.is_ascii_hexdigit());
    text.contains("\\u00") || text.split("\\x").skip(1).any(is_hex_next)
}

/// Where the first quote is, if only code such as `body = bytearray(b` stands before it.
fn opening(text: &str) -> Option<usize> {
    let is_code =
        |it: char| it.is_ascii_alphanumeric() || it.is_whitespace() || "_=().[]*:&".contains(it);
    let start = head(text).find(|it| !is_code(it))?;
    text[start..].starts_with(QUOTES).then_some(start)
}

struct Literal<'a> {
    text: &'a str,
    rest: &'a str,
    narrow: Option<Vec<u8>>,
    utf8: Vec<u8>,
}

impl<'a> Literal<'a> {
    /// Strings side by side, or joined by `+`, make one.
    fn quoted_parts(&mut self, mut next: &'a str) -> Result<()> {
        while let Some(quote) = next.chars().next().filter(|it| QUOTES.contains(it)) {
            self.rest = &next[1..];
            self.characters(Some(quote))?;
            next =
                self.rest.trim_start_matches(|it: char| it.is_whitespace() || "+\\bB".contains(it));
        }
        match self.rest.trim_start_matches(|it: char| it.is_whitespace() || ")];,".contains(it)) {
            "" => Ok(()),
            stray => Err(self.fault(stray, "this follows the end of the string")),
        }
    }

    fn characters(&mut self, closing: Option<char>) -> Result<()> {
        loop {
            let here = self.rest;
            match self.next_character() {
                found if found == closing => return Ok(()),
                None => return Err(self.fault(here, "the string has no closing quote")),
                Some('\\') => {
                    self.escape().ok_or_else(|| self.fault(here, "this is no known escape"))?
                }
                // A printed string escapes its own line ends. These come from wrapping it.
                Some('\r' | '\n') => {}
                Some(character) => self.push_character(character),
            }
        }
    }

    fn escape(&mut self) -> Option<()> {
        if self.rest.starts_with(|it: char| it.is_digit(8)) {
            let length = self.rest.chars().take(3).take_while(|it| it.is_digit(8)).count();
            let byte = self.number(length, 8)?.try_into().ok()?;
            self.push_byte(byte);
            return Some(());
        }
        let byte = match self.next_character()? {
            'x' => self.number(2, 16)? as u8,
            'u' => return self.utf16_escape(),
            'U' => return self.code_point(8).map(|it| self.push_character(it)),
            '\r' | '\n' => return Some(()),
            'a' => 0x07,
            'b' => 0x08,
            't' => b'\t',
            'n' => b'\n',
            'v' => 0x0B,
            'f' => 0x0C,
            'r' => b'\r',
            'e' => 0x1B,
            itself @ ('\\' | '"' | '\'' | '/' | '?') => itself as u8,
            _ => return None,
        };
        self.push_byte(byte);
        Some(())
    }

    fn utf16_escape(&mut self) -> Option<()> {
        match self.number(4, 16)? as u16 {
            high @ 0xD800..0xDC00 => {
                self.rest = self.rest.strip_prefix("\\u")?;
                let low = self.number(4, 16)? as u16;
                self.push_character(char::decode_utf16([high, low]).next()?.ok()?);
            }
            // Python's `surrogateescape` keeps a byte that is not UTF-8 in this way.
            escaped @ 0xDC80..=0xDCFF => self.push_byte(escaped as u8),
            unit => self.push_character(char::from_u32(unit.into())?),
        }
        Some(())
    }

    fn code_point(&mut self, length: usize) -> Option<char> {
        char::from_u32(self.number(length, 16)?)
    }

    fn number(&mut self, length: usize, radix: u32) -> Option<u32> {
        (0..length)
            .try_fold(0, |value, _| Some(value * radix + self.next_character()?.to_digit(radix)?))
    }

    fn next_character(&mut self) -> Option<char> {
        let mut characters = self.rest.chars();
        let next = characters.next();
        self.rest = characters.as_str();
        next
    }

    fn push_byte(&mut self, byte: u8) {
        self.narrow.iter_mut().for_each(|narrow| narrow.push(byte));
        self.utf8.push(byte);
    }

    fn push_character(&mut self, character: char) {
        match (&mut self.narrow, u8::try_from(character)) {
            (Some(narrow), Ok(byte)) => narrow.push(byte),
            _ => self.narrow = None,
        }
        self.utf8.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
    }

    fn fault(&self, part: &str, cause: &str) -> Error {
        refuse(&rules::LITERAL, self.text, part, cause)
    }
}
