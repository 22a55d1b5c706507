//! References and line ends in XML text. Unlike in XML 1.0, a reference may name any character, so
//! that `&#0;` reads back.

use super::characters::is_allowed;
use super::escape::{Context, plain_length};
use crate::base::{quoted, text_position};
use crate::nbfx::rules;
use crate::{Error, Result, Rule};

/// The whole text, which errors point into.
#[derive(Clone, Copy)]
pub(super) struct Source<'a>(pub(super) &'a str);

impl Source<'_> {
    /// `part` is a slice of the text.
    pub(super) fn offset_of(self, part: &str) -> usize {
        part.as_ptr().addr() - self.0.as_ptr().addr()
    }

    /// Appends what `raw`, a slice of the text, stands for.
    pub(super) fn resolve(self, raw: &str, context: Context, out: &mut String) -> Result<()> {
        let mut index = 0;
        loop {
            let plain = plain_length(&raw.as_bytes()[index..]);
            out.push_str(&raw[index..index + plain]);
            index += plain;
            let Some(found) = raw[index..].chars().next() else { return Ok(()) };
            let (character, length) = self.special(found, raw, index, context)?;
            out.push(character);
            index += length;
        }
    }

    /// What the character `found` at `index` of `raw` stands for, and how many bytes that takes.
    fn special(
        self,
        found: char,
        raw: &str,
        index: usize,
        context: Context,
    ) -> Result<(char, usize)> {
        let (before, rest) = raw.split_at(index);
        let offset = self.offset_of(rest);
        let line_end = if context == Context::Attribute { ' ' } else { '\n' };
        Ok(match found {
            '\r' if rest.starts_with("\r\n") => (line_end, 2),
            '\r' | '\n' => (line_end, 1),
            '\t' if context == Context::Attribute => (' ', 1),
            '&' => {
                let end = rest.find(';').ok_or_else(|| self.syntax(offset, "write & as &amp;"))?;
                (self.reference(&rest[1..end], offset)?, end + 1)
            }
            '<' => return Err(self.syntax(offset, "write < as &lt;")),
            '>' if context == Context::Content && before.ends_with("]]") => {
                return Err(self.syntax(offset, "write ]]> as ]]&gt;"));
            }
            _ if is_allowed(found) => (found, found.len_utf8()),
            _ => return Err(self.forbidden_character(offset)),
        })
    }

    fn reference(self, name: &str, offset: usize) -> Result<char> {
        let number = |digits: &str, radix| {
            let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'));
            code.and_then(char::from_u32)
        };
        let character = match name.strip_prefix('#') {
            Some(code) => {
                code.strip_prefix('x').map_or_else(|| number(code, 10), |x| number(x, 16))
            }
            None => quick_xml::escape::resolve_xml_entity(name).and_then(|s| s.chars().next()),
        };
        character.ok_or_else(|| {
            let cause = format!("{} names no character", quoted(&format!("&{name};")));
            self.syntax(offset, cause)
        })
    }

    pub(super) fn forbidden_character(self, offset: usize) -> Error {
        self.syntax(offset, "XML forbids this character; write it as a reference, such as &#27;")
    }

    #[cold]
    pub(super) fn syntax(self, offset: usize, cause: impl Into<String>) -> Error {
        self.refuse(&rules::XML_SYNTAX, offset, cause)
    }

    #[cold]
    pub(super) fn refuse(
        self,
        rule: &'static Rule,
        offset: usize,
        cause: impl Into<String>,
    ) -> Error {
        rule.at(offset, cause).within(text_position(self.0, offset))
    }
}
