//! XML text as tokens, with references and line ends resolved.
//!
//! quick-xml reads attributes, comments, CDATA and declarations. Bare tags and text, which are
//! nearly all of a message, are read here at a third of the cost. Names, namespaces and the number
//! of roots are left to the caller.

use quick_xml::events::Event;
use quick_xml::events::attributes::Attributes;
use quick_xml::parser::{ElementParser, Parser};

use super::characters::{is_allowed, is_white_space};
use super::declaration;
use super::escape::{Context, plain_length};
use super::unescape::Source;
use crate::Result;
use crate::base::words::{below, equal, first_flagged};
use crate::base::{printable, quoted};
use crate::nbfx::recent_names::is_same;
use crate::nbfx::rules;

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

const CDATA_START: &str = "<![CDATA[";

/// Calls `visit` with each token of a document or fragment, and the token's offset.
pub(crate) fn read(xml: &str, visit: impl FnMut(Token<'_>, usize) -> Result<()>) -> Result<()> {
    let first = xml.len() - xml.strip_prefix('\u{FEFF}').unwrap_or(xml).len();
    let (open, scratch) = (Vec::with_capacity(16), String::new());
    let mut tokenizer = Tokenizer { xml, source: Source(xml), first, open, scratch, visit };
    let mut at = first;
    loop {
        at = match xml.as_bytes()[at..] {
            [] if tokenizer.open.is_empty() => return Ok(()),
            [] => return Err(Source(xml).syntax(at, "the text ends inside an element")),
            [b'<', b'/', ..] => tokenizer.end_tag(at)?,
            [b'<', b'!' | b'?', ..] => tokenizer.rare_markup(at)?,
            [b'<', ..] => tokenizer.start_tag(at)?,
            _ => tokenizer.text(at)?,
        };
    }
}

/// Where each element at the top level starts.
pub(crate) fn root_offsets(xml: &str) -> Result<Vec<usize>> {
    let (mut offsets, mut depth) = (Vec::new(), 0usize);
    read(xml, |token, offset| {
        match token {
            Token::Start(_) => {
                offsets.extend((depth == 0).then_some(offset));
                depth += 1;
            }
            Token::End => depth -= 1,
            _ => {}
        }
        Ok(())
    })?;
    Ok(offsets)
}

/// Each method takes the offset where its token starts, and returns the one where it ends.
struct Tokenizer<'a, V> {
    xml: &'a str,
    source: Source<'a>,
    /// Where an XML declaration may stand.
    first: usize,
    open: Vec<&'a str>,
    scratch: String,
    visit: V,
}

impl<'a, V: FnMut(Token<'_>, usize) -> Result<()>> Tokenizer<'a, V> {
    #[inline(always)]
    fn start_tag(&mut self, at: usize) -> Result<usize> {
        let tag = &self.xml[at + 1..];
        let (name, rest) = tag.split_at(name_length(tag.as_bytes()));
        (self.visit)(Token::Start(name), at)?;
        self.open.push(name);
        let after_name = at + 1 + name.len();
        if rest.starts_with('>') { Ok(after_name + 1) } else { self.rest_of_tag(at, after_name) }
    }

    fn rest_of_tag(&mut self, at: usize, after_name: usize) -> Result<usize> {
        let (source, rest) = (self.source, &self.xml[after_name..]);
        let length = ElementParser::default().feed(rest.as_bytes());
        let length = length.ok_or_else(|| source.syntax(at, "the tag has no closing >"))?;
        let attributes = rest[..length].strip_suffix('/').unwrap_or(&rest[..length]);
        // quick-xml's own search for duplicates is left off: the caller knows the namespaces.
        for attribute in Attributes::new(attributes, 0).with_checks(false) {
            let attribute = attribute.map_err(|error| source.syntax(at, printable(error)))?;
            let (name, raw) = (attribute.key.0, &*attribute.value);
            let name_offset = source.offset_of(name);
            if !self.xml[..name_offset].ends_with(is_white_space) {
                return Err(source.syntax(name_offset, "white space must come before an attribute"));
            }
            let value = if plain_length(raw.as_bytes()) == raw.len() {
                raw
            } else {
                self.scratch.clear();
                source.resolve(raw, Context::Attribute, &mut self.scratch)?;
                &self.scratch
            };
            (self.visit)(Token::Attribute(name, value), name_offset)?;
        }
        if attributes.len() < length {
            self.open.pop();
            (self.visit)(Token::End, at)?;
        }
        Ok(after_name + length + 1)
    }

    #[inline(always)]
    fn end_tag(&mut self, at: usize) -> Result<usize> {
        let open = self.open.pop();
        if let (Some(name), [b'<', b'/', tag @ ..]) = (open, &self.xml.as_bytes()[at..])
            && let Some((spelled, [b'>', ..])) = tag.split_at_checked(name.len())
            && is_same(spelled, name.as_bytes())
        {
            return (self.visit)(Token::End, at).map(|()| at + name.len() + "</>".len());
        }
        self.other_end_tag(at, open)
    }

    /// One with white space in it, or a wrong one.
    #[cold]
    fn other_end_tag(&mut self, at: usize, open: Option<&str>) -> Result<usize> {
        let after_name = open.and_then(|name| self.xml[at + 2..].strip_prefix(name));
        let rest =
            after_name.and_then(|rest| rest.trim_start_matches(is_white_space).strip_prefix('>'));
        let Some(rest) = rest else {
            let expected = |name| format!("expected the end tag of {}", quoted(name));
            return Err(self.source.syntax(at, open.map_or("no element is open".into(), expected)));
        };
        (self.visit)(Token::End, at)?;
        Ok(self.xml.len() - rest.len())
    }

    #[inline(always)]
    fn text(&mut self, at: usize) -> Result<usize> {
        let end = at + plain_length(&self.xml.as_bytes()[at..]);
        match self.xml.as_bytes()[end..] {
            [b'<', next, ..] if next != b'!' => {
                (self.visit)(Token::Text(&self.xml[at..end]), at).map(|()| end)
            }
            _ => self.pieced_text(at),
        }
    }

    /// Text with references, line ends or CDATA in it.
    fn pieced_text(&mut self, start: usize) -> Result<usize> {
        self.scratch.clear();
        let mut at = start;
        loop {
            let rest = &self.xml[at..];
            let raw = &rest[..memchr::memchr(b'<', rest.as_bytes()).unwrap_or(rest.len())];
            self.source.resolve(raw, Context::Content, &mut self.scratch)?;
            at += raw.len();
            if !self.xml[at..].starts_with(CDATA_START) {
                break;
            }
            at = self.cdata(at)?;
        }
        // Outside the root, callers drop white space and judge other text, as part of a fragment.
        if self.open.is_empty()
            && self.scratch.chars().all(is_white_space)
            && let Some(index) = self.xml[start..at].find(['&', '<'])
        {
            let cause = "a reference or CDATA section stands outside the root element";
            return Err(self.source.syntax(start + index, cause));
        }
        if !self.scratch.is_empty() {
            (self.visit)(Token::Text(&self.scratch), start)?;
        }
        Ok(at)
    }

    fn cdata(&mut self, at: usize) -> Result<usize> {
        let end = self.parse_markup(at)?.1;
        let text = &self.xml[at + CDATA_START.len()..end - "]]>".len()];
        if let Some(index) = text.find(|character| !is_allowed(character)) {
            return Err(self.source.forbidden_character(self.source.offset_of(text) + index));
        }
        self.scratch.push_str(&text.replace("\r\n", "\n").replace('\r', "\n"));
        Ok(end)
    }

    #[inline(never)]
    fn rare_markup(&mut self, at: usize) -> Result<usize> {
        if self.xml[at..].starts_with(CDATA_START) {
            return self.pieced_text(at);
        }
        let (event, end) = self.parse_markup(at)?;
        let (rule, cause) = match event {
            Event::Comment(text) => {
                return (self.visit)(Token::Comment(&text.xml10_content()), at).map(|()| end);
            }
            Event::Decl(_) if at == self.first => {
                return declaration::check(self.source, &self.xml[at..end]).map(|()| end);
            }
            Event::DocType(_) => (&rules::XML_DOCTYPE, "found a DOCTYPE"),
            Event::PI(_) => (&rules::XML_INSTRUCTION, "found a processing instruction"),
            _ => (&rules::XML_SYNTAX, "an XML declaration must come before everything else"),
        };
        Err(self.source.refuse(rule, at, cause))
    }

    fn parse_markup(&self, at: usize) -> Result<(Event<'a>, usize)> {
        let mut reader = quick_xml::Reader::from_str(&self.xml[at..]);
        match reader.read_event() {
            Ok(event) => Ok((event, at + reader.buffer_position() as usize)),
            Err(error) => {
                Err(self.source.syntax(at + reader.error_position() as usize, printable(error)))
            }
        }
    }
}

/// A name ends at white space, `/` or `>`.
#[inline(always)]
fn name_length(tag: &[u8]) -> usize {
    let mut length = 0;
    while let Some(&word) = tag[length..].first_chunk() {
        let word = u64::from_le_bytes(word);
        match first_flagged(below(word, b'!') | equal(word, b'/') | equal(word, b'>')) {
            8 => length += 8,
            rest => return length + rest,
        }
    }
    length + tag[length..].iter().take_while(|byte| !matches!(byte, 0..=b' ' | b'/' | b'>')).count()
}
