//! Whole streams: the reader's records, and the messages that they carry.

use std::io::Write;
use std::ops::Range;

use super::encoding::{Encoding, KNOWN};
use super::message::Message;
use super::payload::{Payloads, Settings};
use super::task::Task;
use super::{Reader, Record, explain, guess, rules};
use crate::base::{Budget, quoted};
use crate::nbfx::XmlStyle;
use crate::{Annotation, Error, Format, Options, Result};

const ENCRYPTING_UPGRADES: [&str; 2] = ["application/ssl-tls", "application/negotiate"];

/// What a valid input held, besides its messages' text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Summary {
    /// The number of messages.
    pub messages: usize,
    /// Sentences for the user, safe to print: faults, where encryption starts, what was guessed,
    /// and what could not be read.
    pub notices: Vec<String>,
}

/// Reads one direction of a connection with its messages. Each call starts afresh.
#[derive(Clone, Debug)]
pub struct Decoder(Settings);

impl Decoder {
    /// A decoder that prints XML exactly and works out a receiver's encoding.
    pub fn new(options: Options) -> Self {
        Self(Settings { options, style: XmlStyle::default(), placeholders: false, format: None })
    }

    /// Sets how [`Self::decode`] prints.
    #[must_use]
    pub fn style(self, style: XmlStyle) -> Self {
        Self(Settings { style, ..self.0 })
    }

    /// For a capture that began in mid-session: the input can begin with a sized envelope, and
    /// unknown dictionary ids read as placeholders.
    #[must_use]
    pub fn placeholders(self, placeholders: bool) -> Self {
        Self(Settings { placeholders, ..self.0 })
    }

    /// Says that messages are `nbfx`, `nbfs` or `nbfse` where the input does not state their
    /// encoding, as a receiver's stream never does. Compression is still worked out.
    #[must_use]
    pub fn payload_format(self, format: Format) -> Self {
        Self(Settings { format: Some(format), ..self.0 })
    }

    /// Validates the framing and every message. One in an encoding that we cannot read, such as
    /// MTOM, passes with a notice.
    ///
    /// # Errors
    /// The first rule that the input breaks, with its offset in the whole input.
    pub fn check(&self, input: &[u8]) -> Result<Summary> {
        self.walk(input, Task::Check)
    }

    /// Prints each message as XML and a newline. Those before a fault are printed.
    ///
    /// # Errors
    /// As [`Self::check`], a message that cannot be printed, or the failure of `out`.
    pub fn decode(&self, input: &[u8], out: &mut dyn Write) -> Result<Summary> {
        self.walk(input, Task::Decode(&mut self.0.options.limits.cap_output(out)))
    }

    /// Describes every record, and those of binary XML messages, up to the first fault.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn explain(&self, input: &[u8], note: &mut dyn FnMut(Annotation)) -> Result<Summary> {
        self.walk(input, Task::Explain(note))
    }

    fn walk(&self, input: &[u8], task: Task<'_>) -> Result<Summary> {
        let settings = &self.0;
        if let Some(format) = settings.format.filter(|format| !format.is_binary_xml()) {
            return Err(rules::UNSUPPORTED.at(0, format!("{format} is not a format of messages")));
        }
        let mut reader = Reader::new(input, settings.options);
        if settings.placeholders {
            reader.allow_mid_session();
        }
        let mut walk = Walk::new(settings, task);
        for item in &mut reader {
            let (span, record) = item.map_err(|error| walk.interrupted(error))?;
            walk.record(span, record)?;
        }
        if !reader.is_complete() {
            walk.notice("the capture stops before the stream's End record".into());
        }
        Ok(walk.summary)
    }
}

/// The kind of messages in the current stream.
enum Content<'a> {
    Readable(Box<Payloads>),
    Unreadable { content_type: &'a str },
}

struct Walk<'a, 't> {
    settings: &'a Settings,
    task: Task<'t>,
    /// None until an encoding record states it or a first message shows it.
    content: Option<Content<'a>>,
    /// The unsized envelope being read.
    chunks: Option<Message<'a>>,
    inflated: Budget,
    summary: Summary,
}

impl<'a, 't> Walk<'a, 't> {
    fn new(settings: &'a Settings, task: Task<'t>) -> Self {
        let inflated = Budget::new(&settings.options.limits);
        Self { settings, task, content: None, chunks: None, inflated, summary: Summary::default() }
    }

    fn record(&mut self, span: Range<usize>, record: Record<'a>) -> Result<()> {
        if let Some(mut message) = self.chunks.take() {
            if let Record::DataChunk(chunk) = record {
                message.push_chunk(span, chunk);
                self.chunks = Some(message);
                return Ok(());
            }
            self.message(&message, true)?;
        }
        if let Task::Explain(note) = &mut self.task {
            note(explain::annotate(span.clone(), &record));
        }
        match record {
            Record::KnownEncoding(number) => self.set_content_type(KNOWN[usize::from(number)]),
            Record::ExtensibleEncoding(content_type) => self.set_content_type(content_type),
            Record::PreambleAck => self.content = None,
            Record::UnsizedEnvelope => self.chunks = Some(Message::default()),
            Record::SizedEnvelope(bytes) | Record::Message(bytes) => {
                self.message(&Message::whole(bytes, span.end), false)?;
            }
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
        Ok(())
    }

    fn set_content_type(&mut self, content_type: &'a str) {
        self.content = Some(match Encoding::of_content_type(content_type) {
            Some(encoding) => Content::Readable(Box::new(Payloads::new(encoding, self.settings))),
            None => Content::Unreadable { content_type },
        });
    }

    fn message(&mut self, message: &Message<'_>, chunked: bool) -> Result<()> {
        self.summary.messages += 1;
        let number = self.summary.messages;
        let mut content = self.content.take().unwrap_or_else(|| self.work_out(message, chunked));
        let outcome = match &mut content {
            Content::Readable(payloads) => self.read(message, payloads),
            Content::Unreadable { content_type } => self.pass_over(message, content_type),
        };
        self.content = Some(content);
        outcome.map_err(|error| message.locate(error).within(format!("message {number}")))
    }

    fn work_out(&mut self, first: &Message<'_>, chunked: bool) -> Content<'a> {
        let encoding = guess::encoding(first.bytes(), chunked, self.settings);
        if self.settings.format.is_none() {
            self.notice(format!("the encoding is not stated; the messages read as {encoding}"));
        }
        Content::Readable(Box::new(Payloads::new(encoding, self.settings)))
    }

    fn read(&mut self, message: &Message<'_>, payloads: &mut Payloads) -> Result<()> {
        let mut read = |task: Task<'_>| {
            payloads.read(message.bytes(), self.settings, &mut self.inflated, task)
        };
        match &mut self.task {
            Task::Check => read(Task::Check)?,
            Task::Explain(note) => read(Task::Explain(&mut message.relay(note)))?,
            Task::Decode(out) => {
                read(Task::Decode(out))?;
                out.write_all(b"\n")?;
            }
        }
        if let count @ 1.. = payloads.placeholders_used() {
            let number = self.summary.messages;
            self.notice(format!("message {number} has placeholders for unknown ids: {count}"));
        }
        Ok(())
    }

    fn pass_over(&mut self, message: &Message<'_>, content_type: &str) -> Result<()> {
        let name = quoted(content_type);
        if matches!(self.task, Task::Decode(_)) {
            let error = rules::UNSUPPORTED.at(0, format!("the messages' content type is {name}"));
            return Err(error.with_hint("explain shows where each message's bytes are"));
        }
        self.note_unread(message, &name);
        self.notice(format!("messages of type {name} are not validated"));
        Ok(())
    }

    /// Accounts for the chunks that came before a fault in the framing.
    fn interrupted(&mut self, error: Error) -> Error {
        let Some(message) = self.chunks.take() else { return error };
        self.note_unread(&message, "the start of a message");
        error.within(format!("message {}", self.summary.messages + 1))
    }

    fn note_unread(&mut self, message: &Message<'_>, meaning: &str) {
        if let Task::Explain(note) = &mut self.task {
            message.relay(note)(Annotation::new(0..message.bytes().len(), 0, "Payload", meaning));
        }
    }

    fn notice(&mut self, sentence: String) {
        if self.summary.notices.last() != Some(&sentence) {
            self.summary.notices.push(sentence);
        }
    }
}
