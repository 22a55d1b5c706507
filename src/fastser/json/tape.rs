//! JSON as a flat list of nodes with their offsets.
//!
//! `serde_json` checks the syntax and undoes escapes, but its own tree recurses and forgets
//! offsets, and documents here nest thousands of levels deep.

use std::borrow::Cow;

use serde::de::IgnoredAny;

use crate::base::{json_error_from, quoted, text_position};
use crate::fastser::{Kind, Op, rules};
use crate::{Error, Result, Rule};

pub(crate) struct Tape<'s> {
    source: &'s str,
    nodes: Vec<Node<'s>>,
}

struct Node<'s> {
    /// Where the node starts in the source. The byte there says what it is.
    offset: usize,
    /// The index of the first node that is not part of this one.
    next: usize,
    /// A string's content, or the spelling of a number or keyword.
    text: Cow<'s, str>,
}

impl<'s> Tape<'s> {
    pub(crate) fn parse(source: &'s str) -> Result<Self> {
        let mut at = if source.starts_with('\u{FEFF}') { 3 } else { 0 };
        serde_json::from_str::<IgnoredAny>(&source[at..])
            .map_err(|error| syntax(source, at, &error))?;
        let (bytes, mut nodes, mut open) = (source.as_bytes(), Vec::<Node>::new(), Vec::new());
        while let Some(&byte) = bytes.get(at) {
            let (offset, next) = (at, nodes.len() + 1);
            at += 1;
            let text = match byte {
                b'[' | b'{' => {
                    open.push(nodes.len());
                    Cow::Borrowed("")
                }
                b']' | b'}' => {
                    open.pop().into_iter().for_each(|index| nodes[index].next = next - 1);
                    continue;
                }
                b'"' => string(source, &mut at)?,
                b',' | b':' | 0..=b' ' => continue,
                _ => {
                    at += bytes[at..]
                        .iter()
                        .take_while(|byte| !matches!(byte, b',' | b']' | b'}' | 0..=b' '))
                        .count();
                    Cow::Borrowed(&source[offset..at])
                }
            };
            nodes.push(Node { offset, next, text });
        }
        Ok(Self { source, nodes })
    }

    pub(crate) fn root(&self) -> Json<'_> {
        Json { tape: self, index: 0 }
    }
}

/// The string whose opening quote is just before `at`, which moves past its end.
fn string<'s>(source: &'s str, at: &mut usize) -> Result<Cow<'s, str>> {
    let (start, mut escaped) = (*at, false);
    while let Some(found) = memchr::memchr2(b'"', b'\\', &source.as_bytes()[*at..]) {
        *at += found + 1;
        if source.as_bytes()[*at - 1] == b'"' {
            break;
        }
        (escaped, *at) = (true, *at + 1);
    }
    if !escaped {
        return Ok(Cow::Borrowed(&source[start..*at - 1]));
    }
    let unescaped = serde_json::from_str(&source[start - 1..*at]);
    unescaped.map(Cow::Owned).map_err(|error| syntax(source, start - 1, &error))
}

/// `serde_json`'s error for the text that begins at `start`.
fn syntax(source: &str, start: usize, error: &serde_json::Error) -> Error {
    json_error_from(start, &rules::JSON_SYNTAX, source, error)
}

/// One value on a tape.
#[derive(Clone, Copy)]
pub(crate) struct Json<'t> {
    tape: &'t Tape<'t>,
    index: usize,
}

/// The values inside an array, or the keys and values inside an object.
#[derive(Clone)]
pub(crate) struct Children<'t> {
    next: Json<'t>,
    end: usize,
}

impl<'t> Iterator for Children<'t> {
    type Item = Json<'t>;

    fn next(&mut self) -> Option<Json<'t>> {
        let child = Some(self.next).filter(|child| child.index < self.end)?;
        self.next.index = child.node().next;
        Some(child)
    }
}

impl<'t> Json<'t> {
    fn node(self) -> &'t Node<'t> {
        &self.tape.nodes[self.index]
    }

    pub(crate) fn offset(self) -> usize {
        self.node().offset
    }

    fn first_byte(self) -> u8 {
        self.tape.source.as_bytes()[self.offset()]
    }

    pub(crate) fn is_null(self) -> bool {
        self.first_byte() == b'n'
    }

    pub(crate) fn boolean(self) -> Option<bool> {
        matches!(self.first_byte(), b't' | b'f').then(|| self.first_byte() == b't')
    }

    pub(crate) fn text(self) -> Option<&'t str> {
        (self.first_byte() == b'"').then_some(&self.node().text)
    }

    /// A number as it is spelled.
    pub(crate) fn number(self) -> Option<&'t str> {
        matches!(self.first_byte(), b'-' | b'0'..=b'9').then_some(&self.node().text)
    }

    fn children(self, opener: u8) -> Option<Children<'t>> {
        let next = Self { index: self.index + 1, ..self };
        (self.first_byte() == opener).then_some(Children { next, end: self.node().next })
    }

    pub(crate) fn elements(self) -> Option<Children<'t>> {
        self.children(b'[')
    }

    fn members(self) -> Option<impl Iterator<Item = (Self, Self)>> {
        let mut children = self.children(b'{')?;
        Some(std::iter::from_fn(move || children.next().zip(children.next())))
    }

    pub(crate) fn get(self, key: &str) -> Option<Self> {
        self.members()?.find(|member| member.0.node().text == key).map(|member| member.1)
    }

    /// Points `error` at this value.
    pub(crate) fn locate(self, error: Error) -> Error {
        error
            .with_offset(self.offset() as u64)
            .within(text_position(self.tape.source, self.offset()))
    }

    pub(crate) fn error(self, rule: &'static Rule, cause: impl Into<String>) -> Error {
        self.locate(rule.at(0, cause))
    }

    /// The error for a fault in a document's structure, which the methods below report.
    pub(crate) fn malformed(self, cause: impl Into<String>) -> Error {
        self.error(&rules::SCHEMA_INVALID, cause)
    }

    pub(crate) fn entries(self) -> Result<impl Iterator<Item = (Self, Self)>> {
        self.members().ok_or_else(|| self.malformed("expected an object"))
    }

    pub(crate) fn require(self, key: &str) -> Result<Self> {
        self.get(key)
            .ok_or_else(|| self.malformed(format!("expected an object with the key \"{key}\"")))
    }

    /// Checks that this is an object with none but the `allowed` keys, each at most once.
    pub(crate) fn allow_keys(self, allowed: &[&str]) -> Result<()> {
        let mut seen = 0u32;
        for (key, _) in self.entries()? {
            let name = key.word()?;
            let Some(index) = allowed.iter().position(|known| *known == name) else {
                let error = key.malformed(format!("unknown key {}", quoted(name)));
                return Err(error.with_hint(format!("the keys here are {}", allowed.join(", "))));
            };
            if seen >> index & 1 == 1 {
                return Err(key.malformed(format!("the key \"{name}\" is given twice")));
            }
            seen += 1 << index;
        }
        Ok(())
    }

    pub(crate) fn word(self) -> Result<&'t str> {
        self.text().ok_or_else(|| self.malformed("expected a string"))
    }

    pub(crate) fn flag(self) -> Result<bool> {
        self.boolean().ok_or_else(|| self.malformed("expected true or false"))
    }

    pub(crate) fn natural(self, most: u64) -> Result<u64> {
        let number =
            self.number().and_then(|digits| digits.parse().ok()).filter(|&number| number <= most);
        number.ok_or_else(|| self.malformed(format!("expected a whole number from 0 to {most}")))
    }

    pub(crate) fn op(self) -> Result<Op> {
        let name = self.word()?;
        name.parse()
            .map_err(|expected| self.malformed(format!("unknown op {}: {expected}", quoted(name))))
    }

    pub(crate) fn integer_kind(self) -> Result<Kind> {
        let kind = Kind::named(self.word()?).filter(|kind| kind.is_integer());
        kind.ok_or_else(|| self.malformed("expected an integer kind, such as \"int32\""))
    }
}
