//! Checks the syntax of JSON and finds its nodes, in one pass. `serde_json` undoes escapes, and
//! words the error when there is one.

use serde::de::IgnoredAny;

use crate::Result;
use crate::base::json_error_from;
use crate::base::words::{below, equal, first_flagged};
use crate::fastser::rules;

/// Stands for the first byte of a string that has escapes.
pub(super) const ESCAPED: u8 = b'\\';

pub(crate) struct Tape<'s> {
    pub(super) source: &'s str,
    pub(super) nodes: Vec<Node>,
    pub(super) unescaped: Vec<String>,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// Where it starts in the source, above the byte there, which says what it is.
    head: u64,
    /// For an array or object, the index of the first node that is not part of it. For a string
    /// with escapes, its index among those. Otherwise where its text ends in the source.
    pub(super) end: usize,
}

impl Node {
    #[inline(always)]
    pub(super) fn offset(self) -> usize {
        (self.head >> 8) as usize
    }

    #[inline(always)]
    pub(super) fn first_byte(self) -> u8 {
        self.head as u8
    }
}

impl<'s> Tape<'s> {
    pub(crate) fn parse(source: &'s str) -> Result<Self> {
        let start = if source.starts_with('\u{FEFF}') { 3 } else { 0 };
        let mut tape = Self { source, nodes: Vec::new(), unescaped: Vec::new() };
        let Err(at) = tape.scan(start) else { return Ok(tape) };
        // Skipping a string does not show a lone surrogate in it, so that takes a second try.
        let whole =
            serde_json::from_str::<IgnoredAny>(&source[start..]).err().map(|error| (start, error));
        let fault =
            whole.or_else(|| Some((at, serde_json::from_str::<String>(source.get(at..)?).err()?)));
        Err(fault.map_or_else(
            || rules::JSON_SYNTAX.at(at, "this is not JSON"),
            |(from, error)| json_error_from(from, &rules::JSON_SYNTAX, source, &error),
        ))
    }

    /// The error is the offset of the token at fault.
    fn scan(&mut self, mut at: usize) -> Result<(), usize> {
        let bytes = self.source.as_bytes();
        // The innermost open array or object and its closing bracket, and those around it.
        let (mut open, mut parents) = ((0, 0), Vec::new());
        loop {
            if open.1 == b'}' {
                expect(bytes, &mut at, b'"')?;
                at = self.string(at - 1)?;
                expect(bytes, &mut at, b':')?;
            }
            match next_token(bytes, &mut at) {
                b'"' => at = self.string(at)?,
                opener @ (b'[' | b'{') => {
                    // Each closing bracket is two codes after its opening one.
                    parents.push(std::mem::replace(&mut open, (self.nodes.len(), opener + 2)));
                    self.push(at, opener, 0);
                    at += 1;
                    if next_token(bytes, &mut at) != open.1 {
                        continue;
                    }
                }
                first => {
                    let end = at + bare_length(&bytes[at..]).ok_or(at)?;
                    self.push(std::mem::replace(&mut at, end), first, end);
                }
            }
            loop {
                let token = next_token(bytes, &mut at);
                if open.1 == 0 {
                    return if at == bytes.len() { Ok(()) } else { Err(at) };
                }
                at += 1;
                match token {
                    b',' => break,
                    _ if token != open.1 => return Err(at - 1),
                    _ => self.nodes[open.0].end = self.nodes.len(),
                }
                open = parents.pop().unwrap_or_default();
            }
        }
    }

    #[inline(always)]
    fn push(&mut self, offset: usize, first_byte: u8, end: usize) {
        self.nodes.push(Node { head: (offset as u64) << 8 | u64::from(first_byte), end });
    }

    /// Returns the offset after the string that opens at `start`.
    #[inline(always)]
    fn string(&mut self, start: usize) -> Result<usize, usize> {
        let (bytes, mut end) = (self.source.as_bytes(), start + 1);
        while let Some(word) = bytes.get(end..end + 8).and_then(<[u8]>::first_chunk) {
            let plain = plain_bytes(u64::from_le_bytes(*word));
            end += plain;
            if plain < word.len() {
                break;
            }
        }
        if bytes.get(end) != Some(&b'"') {
            return self.other_string(start);
        }
        self.push(start, b'"', end);
        Ok(end + 1)
    }

    /// One with escapes or a fault, or at the very end.
    #[cold]
    fn other_string(&mut self, start: usize) -> Result<usize, usize> {
        let mut strings = serde_json::Deserializer::from_str(&self.source[start..]).into_iter();
        let text = strings.next().and_then(Result::ok).ok_or(start)?;
        self.push(start, ESCAPED, self.unescaped.len());
        self.unescaped.push(text);
        Ok(start + strings.byte_offset())
    }
}

/// How many of eight bytes come before the first quote, backslash or control character.
#[inline(always)]
fn plain_bytes(word: u64) -> usize {
    first_flagged(below(word, b' ') | equal(word, b'"') | equal(word, b'\\'))
}

/// Moves `at` past white space, and returns the byte there, or zero at the end.
#[inline(always)]
fn next_token(bytes: &[u8], at: &mut usize) -> u8 {
    loop {
        match bytes.get(*at) {
            Some(&byte @ b'!'..) => return byte,
            Some(b' ' | b'\n' | b'\r' | b'\t') => *at += 1,
            _ => return 0,
        }
    }
}

#[inline(always)]
fn expect(bytes: &[u8], at: &mut usize, wanted: u8) -> Result<(), usize> {
    if bytes.get(*at) != Some(&wanted) && next_token(bytes, at) != wanted {
        return Err(*at);
    }
    *at += 1;
    Ok(())
}

/// The length of the keyword or number that `text` starts with.
fn bare_length(text: &[u8]) -> Option<usize> {
    fn after_digits(text: &[u8]) -> Option<&[u8]> {
        let count = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
        (count > 0).then(|| &text[count..])
    }
    let mut rest = match text {
        [b't', b'r', b'u', b'e', ..] | [b'n', b'u', b'l', b'l', ..] => return Some(4),
        [b'f', b'a', b'l', b's', b'e', ..] => return Some(5),
        [b'-', b'0', rest @ ..] | [b'0', rest @ ..] => rest,
        [b'-', digits @ ..] | digits => after_digits(digits)?,
    };
    if let [b'.', digits @ ..] = rest {
        rest = after_digits(digits)?;
    }
    if let [b'e' | b'E', b'+' | b'-', digits @ ..] | [b'e' | b'E', digits @ ..] = rest {
        rest = after_digits(digits)?;
    }
    Some(text.len() - rest.len())
}
