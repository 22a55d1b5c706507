//! XML text as tokens, with references and line ends resolved.
//!
//! quick-xml finds the markup. Names, namespaces and the number of roots are left to the caller.
//! Unlike XML 1.0, a reference may name any character, so that `&#0;` reads back.

use std::borrow::Cow;

use quick_xml::events::{BytesStart, Event};

use super::characters::{is_allowed, is_white_space};
use super::escape::{Context, plain_length};
use crate::base::{printable, quoted, text_position};
use crate::nbfx::rules;
use crate::{Error, Result, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Token<'a> {
    /// A start tag's name, with its prefix. Its attributes follow.
    Start(&'a str),
    Attribute(&'a str, &'a str),
    End,
    /// All the text, references and CDATA between two pieces of markup.
    Text(&'a str),
    Comment(&'a str),
}

/// Calls `visit` with each token of a document or fragment, and the token's offset.
pub(crate) fn read(xml: &str, mut visit: impl FnMut(Token<'_>, usize) -> Result<()>) -> Result<()> {
    // quick-xml would skip a byte-order mark without counting it.
    let body = xml.trim_start_matches('\u{FEFF}');
    let mut tokenizer = Tokenizer { xml, text: Cow::Borrowed(""), text_offset: 0, depth: 0 };
    let skipped = xml.len() - body.len();
    let mut reader = quick_xml::Reader::from_str(body);
    loop {
        let offset = skipped + reader.buffer_position() as usize;
        let event = reader.read_event().map_err(|error| {
            tokenizer.syntax(skipped + reader.error_position() as usize, printable(error))
        })?;
        match event {
            Event::Text(text) => tokenizer.literal_text(text.into_inner(), offset)?,
            Event::CData(text) => tokenizer.cdata(&text, offset)?,
            Event::GeneralRef(name) => {
                let character = tokenizer.reference(&name, offset)?;
                tokenizer.pending_text(offset).push(character);
            }
            Event::Decl(_) if offset == skipped => {}
            markup => {
                if !tokenizer.text.is_empty() {
                    visit(
                        Token::Text(&std::mem::take(&mut tokenizer.text)),
                        tokenizer.text_offset,
                    )?;
                }
                tokenizer.markup(&markup, offset, &mut visit)?;
                if matches!(markup, Event::Eof) {
                    return Ok(());
                }
            }
        }
    }
}

struct Tokenizer<'a> {
    xml: &'a str,
    text: Cow<'a, str>,
    text_offset: usize,
    depth: usize,
}

impl<'a> Tokenizer<'a> {
    #[inline(always)]
    fn markup(
        &mut self,
        event: &Event<'_>,
        offset: usize,
        visit: &mut impl FnMut(Token<'_>, usize) -> Result<()>,
    ) -> Result<()> {
        match event {
            Event::Start(tag) => {
                self.depth += 1;
                self.start_tag(tag, offset, visit)
            }
            Event::Empty(tag) => {
                self.start_tag(tag, offset, visit)?;
                visit(Token::End, offset)
            }
            Event::End(_) => {
                self.depth -= 1;
                visit(Token::End, offset)
            }
            Event::Comment(text) => visit(Token::Comment(&text.xml10_content()), offset),
            Event::Eof if self.depth == 0 => Ok(()),
            Event::Eof => Err(self.syntax(offset, "the text ends inside an element")),
            Event::DocType(_) => Err(self.refuse(&rules::XML_DOCTYPE, offset, "found a DOCTYPE")),
            Event::PI(_) => {
                Err(self.refuse(&rules::XML_INSTRUCTION, offset, "found a processing instruction"))
            }
            _ => Err(self.syntax(offset, "an XML declaration must come before everything else")),
        }
    }

    #[inline(always)]
    fn start_tag(
        &self,
        tag: &BytesStart<'_>,
        offset: usize,
        visit: &mut impl FnMut(Token<'_>, usize) -> Result<()>,
    ) -> Result<()> {
        visit(Token::Start(tag.name().0), offset)?;
        if tag.attributes_raw().is_empty() {
            return Ok(());
        }
        let offset_of = |part: &str| offset + 1 + (part.as_ptr().addr() - tag.as_ptr().addr());
        // quick-xml's own search for duplicates is left off: the caller knows the namespaces.
        for attribute in tag.attributes().with_checks(false) {
            let attribute = attribute.map_err(|error| self.syntax(offset, printable(error)))?;
            let name_offset = offset_of(attribute.key.0);
            if !self.xml[..name_offset].ends_with(is_white_space) {
                return Err(self.syntax(name_offset, "white space must come before an attribute"));
            }
            let value_offset = offset_of(&attribute.value);
            let value = self.resolve(&attribute.value, value_offset, Context::Attribute)?;
            visit(Token::Attribute(attribute.key.0, &value), name_offset)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn literal_text(&mut self, text: Cow<'a, str>, offset: usize) -> Result<()> {
        if self.text.is_empty() && plain_length(text.as_bytes()) == text.len() {
            (self.text, self.text_offset) = (text, offset);
            return Ok(());
        }
        let resolved = self.resolve(&text, offset, Context::Content)?;
        self.pending_text(offset).push_str(&resolved);
        Ok(())
    }

    fn cdata(&mut self, text: &str, offset: usize) -> Result<()> {
        if let Some(index) = text.find(|character| !is_allowed(character)) {
            return Err(self.forbidden_character(offset + "<![CDATA[".len() + index));
        }
        self.pending_text(offset).push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
        Ok(())
    }

    fn pending_text(&mut self, offset: usize) -> &mut String {
        if self.text.is_empty() {
            self.text_offset = offset;
        }
        self.text.to_mut()
    }

    /// Applies XML's rules for references and line ends to `raw`, which starts at `offset`.
    fn resolve<'r>(&self, raw: &'r str, offset: usize, context: Context) -> Result<Cow<'r, str>> {
        let mut resolved = String::new();
        let (mut copied, mut index) = (0, 0);
        loop {
            index += plain_length(&raw.as_bytes()[index..]);
            let Some(found) = raw[index..].chars().next() else { break };
            let (character, length) = self.special(found, raw, index, offset, context)?;
            if (character, length) != (found, found.len_utf8()) {
                resolved.push_str(&raw[copied..index]);
                resolved.push(character);
                copied = index + length;
            }
            index += length;
        }
        Ok(if copied == 0 { Cow::Borrowed(raw) } else { Cow::Owned(resolved + &raw[copied..]) })
    }

    /// What the character `found` at `index` of `raw` stands for, and how many bytes that takes.
    fn special(
        &self,
        found: char,
        raw: &str,
        index: usize,
        offset: usize,
        context: Context,
    ) -> Result<(char, usize)> {
        let (before, rest) = raw.split_at(index);
        let offset = offset + index;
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

    fn reference(&self, name: &str, offset: usize) -> Result<char> {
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

    fn forbidden_character(&self, offset: usize) -> Error {
        self.syntax(offset, "XML forbids this character; write it as a reference, such as &#27;")
    }

    #[cold]
    fn syntax(&self, offset: usize, cause: impl Into<String>) -> Error {
        self.refuse(&rules::XML_SYNTAX, offset, cause)
    }

    #[cold]
    fn refuse(&self, rule: &'static Rule, offset: usize, cause: impl Into<String>) -> Error {
        rule.at(offset, cause).within(text_position(self.xml, offset))
    }
}
