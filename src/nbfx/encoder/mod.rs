//! Whole messages from XML text or typed calls, and the session that spans them.

mod adopt;

use std::ops::Range;

use super::read::StringTable;
use super::recent_names::RecentNames;
use super::record_type::Family;
use super::write::{Emitter, Spelling, merge_roots};
use super::xml::is_white_space;
use super::xml::tokens::{self, Token};
use super::{Dictionary, Event, Reader, Word, Writer};
use crate::base::{text_position, varint};
use crate::{Error, Format, Options, Result};

/// Longer text is not looked up: no static string is this long.
const LONGEST_DICTIONARY_TEXT: usize = 128;
const REMEMBERED_ELEMENTS: usize = 128;

/// Writes messages one after another. Each is validated under the encoder's options, and one that
/// fails leaves the session as it was.
#[derive(Clone, Debug)]
pub struct Encoder {
    dictionary: Dictionary,
    options: Options,
    /// The strings that the message in hand adds to the session.
    table: Vec<u8>,
    /// The bytes that string tables may still take.
    room: u64,
    sent: Sent,
    numbering: Numbering,
}

/// Where the session stood after the last finished message.
#[derive(Clone, Copy, Debug, Default)]
struct Sent {
    strings: usize,
    room: u64,
    table_bytes: u64,
}

/// Which id the session's next string gets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Numbering {
    /// No message has been written. Records from the middle of a session may yet come first.
    Unstarted,
    /// The dictionary holds the whole session, so it knows.
    FromStart,
    /// Earlier messages were not seen. The id is known if records stated it.
    Midway(Option<u32>),
}

impl Encoder {
    /// For messages with no string table: `nbfx`, or `nbfs` with [`Dictionary::soap`].
    pub fn new(dictionary: Dictionary, options: Options) -> Self {
        let (sent, numbering) = (Sent::default(), Numbering::Unstarted);
        Self { dictionary, options, table: Vec::new(), room: 0, sent, numbering }
    }

    /// For one direction of an `nbfse` session. Once a string does not fit in
    /// [`Limits::max_session`](crate::Limits::max_session), it and all later ones go inline.
    pub fn session(options: Options) -> Self {
        let sent = Sent { room: options.limits.max_session, ..Sent::default() };
        Self { sent, ..Self::new(Dictionary::session(), options) }
    }

    /// Stops adding to the string tables at `bytes`, which unlike `max_session` refuses nothing.
    pub(crate) fn table_quota(mut self, bytes: u64) -> Self {
        self.sent.room = self.sent.room.min(bytes);
        self
    }

    /// What WCF would have against `message`, the last one written.
    pub(crate) fn warning(&self, message: &[u8]) -> Option<&'static str> {
        const SOAP_11: &str = "http://schemas.xmlsoap.org/soap/envelope/";
        let body = match self.dictionary.format() {
            Format::Nbfs => 0,
            Format::Nbfse => StringTable::open(message, self.options.profile).ok()?.end(),
            _ => return None,
        };
        let mut reader = Reader::starting_at(body, message, &self.dictionary, &self.options);
        loop {
            if let Event::Start(root) = reader.next_event().ok()?? {
                let is_soap_11 = (root.local, reader.namespace()) == ("Envelope", SOAP_11);
                return is_soap_11.then_some(
                    "this is a SOAP 1.1 envelope, and WCF's binary encoding takes only SOAP 1.2",
                );
            }
        }
    }

    /// Starts a message made of typed calls.
    pub fn writer(&mut self) -> Writer<'_> {
        self.begin();
        Writer::new(self)
    }

    /// Encodes one XML document. Text stays characters, attributes keep their order, and white
    /// space outside the root is dropped.
    ///
    /// # Errors
    /// The rule that the text breaks, with its line and column.
    pub fn encode(&mut self, xml: &str) -> Result<Vec<u8>> {
        self.options.limits.admit_input(xml.len() as u64)?;
        let (body, roots) = self.records(xml, |_, _| {})?;
        if roots > 1
            && let Some(merged) = merge_roots(&body, &self.dictionary)
            && self.validate(&merged).is_ok()
        {
            return Ok(self.send(merged));
        }
        match self.validate(&body) {
            Ok(()) => Ok(self.send(body)),
            Err(error) => Err(self.locate(error, xml)),
        }
    }

    /// Also counts the roots. After each token, `written` is told the length of the output and the
    /// token's offset.
    fn records(
        &mut self,
        xml: &str,
        mut written: impl FnMut(usize, usize),
    ) -> Result<(Vec<u8>, usize)> {
        self.begin();
        let mut emitter = Emitter::with_capacity(xml.len());
        let (mut depth, mut roots) = (0usize, 0);
        // Within a message, a name always gives the same record.
        let mut elements = RecentNames::<Range<usize>, REMEMBERED_ELEMENTS>::new();
        tokens::read(
            xml,
            #[inline(always)]
            |token, offset| {
                match token {
                    Token::Start(name) => {
                        roots += usize::from(depth == 0);
                        depth += 1;
                        if let Some((_, record)) = elements.get(name.as_bytes()) {
                            emitter.repeat(record.clone());
                        } else {
                            let name = &xml[offset + 1..][..name.len()];
                            elements.insert(name, self.element(&mut emitter, name));
                        }
                    }
                    Token::Attribute(name, value) => self.attribute(&mut emitter, name, value),
                    Token::End => {
                        depth -= 1;
                        emitter.end_element();
                    }
                    Token::Text(text) if depth == 0 && text.chars().all(is_white_space) => {}
                    Token::Text(text) => {
                        emitter.content(|emitter| emitter.text(self.spell_text(text)))
                    }
                    Token::Comment(text) => emitter.comment(text),
                }
                written(emitter.out.len(), offset);
                Ok(())
            },
        )?;
        Ok((emitter.out, roots))
    }

    /// Returns the span of the record.
    fn element(&mut self, emitter: &mut Emitter, name: &str) -> Range<usize> {
        let (start, (prefix, local)) = (emitter.out.len(), split_name(name));
        emitter.named(Family::Element, prefix, self.spell(Word::Dictionary(local)));
        start..emitter.out.len()
    }

    fn attribute(&mut self, emitter: &mut Emitter, name: &str, value: &str) {
        match split_name(name) {
            (prefix @ "", "xmlns") | ("xmlns", prefix) => {
                emitter.named(Family::Xmlns, prefix, self.spell(Word::Dictionary(value)));
            }
            (prefix, local) => {
                emitter.named(Family::Attribute, prefix, self.spell(Word::Dictionary(local)));
                emitter.text(self.spell_text(value));
            }
        }
    }

    /// Moves an error from the records to the place in the text that they came from.
    #[cold]
    fn locate(&mut self, error: Error, xml: &str) -> Error {
        let mut source = None;
        let _ = self.records(xml, |length, offset| {
            source = source.or((length as u64 > error.offset()).then_some(offset));
        });
        let offset = source.unwrap_or(xml.len());
        error.with_offset(offset as u64).within(text_position(xml, offset))
    }

    #[inline]
    pub(super) fn spell<'a>(&mut self, word: Word<'a>) -> Spelling<'a> {
        let text = word.text();
        let known = match word {
            Word::Inline(_) => return Spelling::Inline(text),
            Word::Dictionary(_) => self.dictionary.any_id(text),
            Word::Session(_) => self.dictionary.indexed_id(text),
        };
        known.or_else(|| self.add_to_session(text)).map_or(Spelling::Inline(text), Spelling::Id)
    }

    /// Values would swell a session, so only the strings agreed in advance replace them.
    #[inline(always)]
    fn spell_text<'a>(&self, text: &'a str) -> Spelling<'a> {
        let worth_finding = (2..LONGEST_DICTIONARY_TEXT).contains(&text.len());
        let id = worth_finding.then(|| self.dictionary.fixed_id(text)).flatten();
        id.map_or(Spelling::Inline(text), Spelling::Id)
    }

    #[inline]
    fn add_to_session(&mut self, text: &str) -> Option<u32> {
        let size = (varint::length(text.len() as u64) + text.len()) as u64;
        self.room = std::mem::take(&mut self.room).checked_sub(size)?;
        varint::write(&mut self.table, text.len() as u64);
        self.table.extend_from_slice(text.as_bytes());
        Some(self.dictionary.add_to_session(text))
    }

    /// Drops whatever an unfinished or failed message added.
    fn begin(&mut self) {
        self.dictionary.truncate_session(self.sent.strings);
        self.room = self.sent.room;
        self.table.clear();
    }

    fn validate(&self, body: &[u8]) -> Result<()> {
        Reader::starting_at(0, body, &self.dictionary, &self.options).for_printing().finish()
    }

    pub(super) fn seal(&mut self, body: Vec<u8>) -> Result<Vec<u8>> {
        self.validate(&body).map(|()| self.send(body))
    }

    fn send(&mut self, mut body: Vec<u8>) -> Vec<u8> {
        if self.dictionary.format() == Format::Nbfse {
            self.close_table(self.table.len());
            let mut head = Vec::new();
            varint::write(&mut head, self.table.len() as u64);
            head.extend_from_slice(&self.table);
            body.splice(..0, head);
        }
        body
    }

    /// Makes the strings of the message in hand a part of the session.
    fn close_table(&mut self, size: usize) {
        let table_bytes = self.sent.table_bytes + size as u64;
        self.sent =
            Sent { strings: self.dictionary.session_length(), room: self.room, table_bytes };
        if self.numbering == Numbering::Unstarted {
            self.numbering = Numbering::FromStart;
        }
    }
}

/// A colon at either end stays in the name, which validation then refuses.
#[inline]
fn split_name(name: &str) -> (&str, &str) {
    match name.bytes().position(|byte| byte == b':') {
        Some(colon) if colon > 0 && colon + 1 < name.len() => (&name[..colon], &name[colon + 1..]),
        _ => ("", name),
    }
}
