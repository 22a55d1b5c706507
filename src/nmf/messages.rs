//! From the records of one direction to its messages, and what its user should be told.

use std::io::Write;
use std::ops::Range;

use super::encoding::{Encoding, KNOWN, MTOM};
use super::framer::SIZE;
use super::payload::{Payloads, Settings};
use super::pieces::Pieces;
use super::record::Kind;
use super::task::{Fields, Notes, Task};
use super::{Mode, Record, guess, rules};
use crate::base::{Budget, Cursor, quoted};
use crate::{Annotation, Error, Profile, Result};

const ENCRYPTING_UPGRADES: [&str; 2] = ["application/ssl-tls", "application/negotiate"];
/// A connection can be endless, and what is kept of it must not be.
const MOST_NOTICES: usize = 100;

/// The kind of messages in the current stream.
#[derive(Debug)]
enum Content {
    Readable(Box<Payloads>),
    Unreadable { content_type: String },
}

/// A message that is whole and not yet read.
#[derive(Debug)]
pub(super) enum Whole {
    /// It is this stretch of the stream.
    At(Range<usize>),
    InChunks,
}

#[derive(Debug)]
pub(super) struct Messages {
    pub(super) settings: Settings,
    pub(super) mode: Option<Mode>,
    /// None until an encoding record states it or a first message shows it.
    content: Option<Content>,
    /// The current stream began before the input did.
    lacks_start: bool,
    /// The unsized envelope so far, if one is open or unread.
    chunks: Option<Vec<u8>>,
    pieces: Pieces,
    inflated: Budget,
    /// How many messages have been read.
    pub(super) count: usize,
    pub(super) notices: Vec<String>,
}

impl Messages {
    pub(super) fn new(settings: Settings) -> Self {
        Self {
            inflated: Budget::new(&settings.options.limits),
            settings,
            mode: None,
            content: None,
            lacks_start: false,
            chunks: None,
            pieces: Pieces::default(),
            count: 0,
            notices: Vec::new(),
        }
    }

    pub(super) fn encoding(&self) -> Option<Encoding> {
        match &self.content {
            Some(Content::Readable(payloads)) => Some(payloads.encoding),
            Some(Content::Unreadable { .. }) => None,
            None => self.settings.encoding,
        }
    }

    pub(super) fn chunked_size(&self) -> usize {
        self.chunks.as_ref().map_or(0, Vec::len)
    }

    /// The input begins at an envelope.
    pub(super) fn join_midway(&mut self) {
        self.lacks_start = true;
        if self.settings.tolerant {
            self.notice(
                "the stream has no start: its preamble is missing, and any earlier messages",
            );
        }
    }

    /// Takes the next record. Returns the message that it completes.
    pub(super) fn record(&mut self, span: Range<usize>, record: Record<'_>) -> Option<Whole> {
        match record {
            Record::Version { .. } | Record::PreambleAck => {
                (self.mode, self.content, self.lacks_start) = (None, None, false);
            }
            Record::Mode(mode) => self.mode = Some(mode),
            Record::KnownEncoding(number) => self.set_content_type(KNOWN[usize::from(number)]),
            Record::ExtensibleEncoding(content_type) => self.set_content_type(content_type),
            Record::SizedEnvelope(bytes) | Record::Message(bytes) => {
                let body = span.end - bytes.len()..span.end;
                self.pieces.clear();
                self.pieces.push(body.clone(), bytes.len());
                return Some(Whole::At(body));
            }
            Record::UnsizedEnvelope => {
                self.pieces.clear();
                self.chunks = Some(Vec::new());
            }
            Record::DataChunk(chunk) => {
                self.pieces.push(span, chunk.len());
                self.chunks.get_or_insert_default().extend_from_slice(chunk);
            }
            Record::Terminator => return Some(Whole::InChunks),
            Record::Fault(uri) => {
                self.notice(format!(
                    "the receiver sent the fault {uri:?} at offset {}",
                    span.start
                ));
            }
            Record::UpgradeRequest(protocol) => {
                let encrypts = ENCRYPTING_UPGRADES.contains(&protocol);
                let what = if encrypts { "encryption" } else { "another protocol" };
                self.notice(format!("{what} starts at offset {} ({})", span.end, quoted(protocol)));
            }
            Record::UpgradeResponse => {
                self.notice(format!("encryption starts at offset {}", span.end))
            }
            _ => {}
        }
        None
    }

    fn set_content_type(&mut self, content_type: &str) {
        self.content = Some(match Encoding::of_content_type(content_type) {
            Some(encoding) => Content::Readable(Box::new(Payloads::new(encoding, &self.settings))),
            None => Content::Unreadable { content_type: content_type.into() },
        });
    }

    /// Reads the message that the last record completed: `sized`, or else the chunks.
    pub(super) fn read(&mut self, sized: Option<&[u8]>, task: Task<'_>) -> Result<()> {
        self.count += 1;
        let (chunks, pieces) = (self.chunks.take(), std::mem::take(&mut self.pieces));
        let message = sized.or(chunks.as_deref()).unwrap_or_default();
        let mut content =
            self.content.take().unwrap_or_else(|| self.work_out(message, sized.is_none()));
        let mut read = |task: Task<'_>| match &mut content {
            Content::Readable(payloads) => self.read_payload(message, payloads, task),
            Content::Unreadable { content_type } => self.pass_over(message, content_type, task),
        };
        let outcome = match task {
            Task::Explain(notes) => read(Task::Explain(&mut pieces.relay(notes))),
            task => read(task),
        };
        (self.content, self.pieces) = (Some(content), pieces);
        outcome.map_err(|error| self.pieces.locate(error).within(format!("message {}", self.count)))
    }

    /// Prints what has arrived of the message in hand. `record` is the one that is cut short.
    pub(super) fn salvage(&mut self, record: &[u8], out: &mut dyn Write) -> Result<()> {
        let is_chunk = self.chunks.is_some();
        let mut cursor = Cursor::new(record, &rules::TRUNCATED);
        if !is_chunk && Some(cursor.byte()?) != Kind::SizedEnvelope.record_type() {
            return Err(rules::TRUNCATED.at(0, "no message has begun"));
        }
        let start = SIZE.read(&mut cursor, Profile::Dotnet).map_or(&[][..], |_| cursor.rest());
        self.chunks.iter_mut().for_each(|chunks| chunks.extend_from_slice(start));
        self.read((!is_chunk).then_some(start), Task::Salvage(out))
    }

    fn work_out(&mut self, first: &[u8], chunked: bool) -> Content {
        let mut settings = self.settings.clone();
        settings.placeholders |= self.lacks_start;
        let is_stated = settings.encoding.is_some() || settings.format.is_some();
        if !is_stated && guess::is_mtom(first) {
            self.notice("the encoding is not stated; the messages look like MTOM");
            return Content::Unreadable { content_type: MTOM.into() };
        }
        let encoding =
            settings.encoding.unwrap_or_else(|| guess::encoding(first, chunked, &settings));
        if !is_stated {
            self.notice(format!("the encoding is not stated; the messages read as {encoding}"));
        }
        Content::Readable(Box::new(Payloads::new(encoding, &settings)))
    }

    fn read_payload(
        &mut self,
        message: &[u8],
        payloads: &mut Payloads,
        task: Task<'_>,
    ) -> Result<()> {
        payloads.read(message, &self.settings, &mut self.inflated, task)?;
        if let count @ 1.. = payloads.placeholders_used() {
            self.notice(format!(
                "message {} has placeholders for unknown ids: {count}",
                self.count
            ));
        }
        if let Some(sentence) = payloads.printing_notice()
            && !self.notices.iter().any(|earlier| earlier == sentence)
        {
            self.notice(sentence);
        }
        Ok(())
    }

    fn pass_over(&mut self, message: &[u8], content_type: &str, task: Task<'_>) -> Result<()> {
        let is_mtom = content_type.to_ascii_lowercase().starts_with(MTOM);
        let name = quoted(content_type) + if is_mtom { " (MTOM)" } else { "" };
        match task {
            Task::Check => {}
            Task::Explain(notes) => {
                let payload = Annotation::new(0..message.len(), 0, "Payload", quoted(content_type));
                notes.note(payload, Fields::None);
            }
            Task::Decode(_) | Task::Salvage(_) | Task::Read(_) => {
                let error =
                    rules::UNSUPPORTED.at(0, format!("the messages' content type is {name}"));
                return Err(error.with_hint("explain shows where each message's bytes are"));
            }
        }
        self.notice(format!("messages of type {name} are not validated"));
        Ok(())
    }

    /// Says which message a fault in the framing interrupts, if any.
    pub(super) fn interrupted(&self, error: Error) -> Error {
        match self.chunks {
            Some(_) => error.within(format!("message {}", self.count + 1)),
            None => error,
        }
    }

    /// Accounts for the chunks that came before such a fault.
    pub(super) fn note_interrupted(&self, notes: &mut dyn Notes) {
        if let Some(chunks) = &self.chunks {
            let start = Annotation::new(0..chunks.len(), 0, "Payload", "the start of a message");
            self.pieces.relay(notes).note(start, Fields::None);
        }
    }

    fn notice(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        match self.notices.len() {
            MOST_NOTICES => {
                self.notices.push("further warnings about messages are left out".into())
            }
            ..MOST_NOTICES if self.notices.last() != Some(&sentence) => self.notices.push(sentence),
            _ => {}
        }
    }
}
