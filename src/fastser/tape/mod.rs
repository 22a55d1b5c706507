//! JSON as a flat list of nodes with their offsets.
//!
//! `serde_json`'s own tree recurses and forgets offsets, and documents here nest thousands of
//! levels deep.

mod scan;

use super::op::{Kind, Op};
use super::rules;
use crate::base::{quoted, text_position};
use crate::{Error, Result, Rule};
use scan::Node;
pub(super) use scan::Tape;

impl Tape<'_> {
    pub(crate) fn root(&self) -> Json<'_> {
        Json { tape: self, index: 0 }
    }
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

    #[inline]
    fn next(&mut self) -> Option<Json<'t>> {
        let child = Some(self.next).filter(|child| child.index < self.end)?;
        self.next = child.following();
        Some(child)
    }
}

impl<'t> Json<'t> {
    #[inline]
    fn node(self) -> Node {
        self.tape.nodes[self.index]
    }

    /// Whatever comes after this value and all that is in it.
    #[inline]
    fn following(self) -> Self {
        let is_container = matches!(self.first_byte(), b'[' | b'{');
        Self { index: if is_container { self.node().end } else { self.index + 1 }, ..self }
    }

    #[inline]
    pub(crate) fn offset(self) -> usize {
        self.node().offset()
    }

    #[inline]
    fn first_byte(self) -> u8 {
        self.node().first_byte()
    }

    /// Whether this string is `word`.
    #[inline(always)]
    pub(crate) fn is(self, word: &str) -> bool {
        match self.node() {
            node if node.first_byte() == b'"' => {
                self.tape.source.as_bytes().get(node.offset() + 1..node.end)
                    == Some(word.as_bytes())
            }
            _ => self.text() == Some(word),
        }
    }

    /// The two values, if this is an object of just these two keys in this order, as `decode` prints it.
    #[inline(always)]
    pub(crate) fn pair(self, first: &str, second: &str) -> Option<(Self, Self)> {
        let end = self.children(b'{')?.end;
        let (key, value) = self.member_at(self.index + 1, end)?;
        let (next_key, next_value) = self.member_at(value.following().index, end)?;
        let is_pair = key.is(first) && next_key.is(second) && next_value.following().index == end;
        is_pair.then_some((value, next_value))
    }

    /// The value, if this is an object of just this key.
    #[inline(always)]
    pub(crate) fn only(self, name: &str) -> Option<Self> {
        let end = self.children(b'{')?.end;
        let (key, value) = self.member_at(self.index + 1, end)?;
        (key.is(name) && value.following().index == end).then_some(value)
    }

    #[inline(always)]
    fn member_at(self, index: usize, end: usize) -> Option<(Self, Self)> {
        (index < end).then_some((Self { index, ..self }, Self { index: index + 1, ..self }))
    }

    pub(crate) fn is_null(self) -> bool {
        self.first_byte() == b'n'
    }

    pub(crate) fn boolean(self) -> Option<bool> {
        matches!(self.first_byte(), b't' | b'f').then(|| self.first_byte() == b't')
    }

    #[inline]
    pub(crate) fn text(self) -> Option<&'t str> {
        match self.first_byte() {
            b'"' => self.tape.source.get(self.offset() + 1..self.node().end),
            scan::ESCAPED => Some(&self.tape.unescaped[self.node().end]),
            _ => None,
        }
    }

    /// A number as it is spelled.
    #[inline]
    pub(crate) fn number(self) -> Option<&'t str> {
        matches!(self.first_byte(), b'-' | b'0'..=b'9')
            .then(|| &self.tape.source[self.offset()..self.node().end])
    }

    #[inline]
    fn children(self, opener: u8) -> Option<Children<'t>> {
        let next = Self { index: self.index + 1, ..self };
        (self.first_byte() == opener).then_some(Children { next, end: self.node().end })
    }

    pub(crate) fn elements(self) -> Option<Children<'t>> {
        self.children(b'[')
    }

    fn members(self) -> Option<impl Iterator<Item = (Self, Self)>> {
        let (mut index, end) = (self.index + 1, self.children(b'{')?.end);
        Some(std::iter::from_fn(move || {
            self.member_at(index, end).inspect(|(_, value)| index = value.following().index)
        }))
    }

    #[inline]
    pub(crate) fn get(self, key: &str) -> Option<Self> {
        self.members()?.find(|member| member.0.is(key)).map(|member| member.1)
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
