//! Whole streams, from memory.

use std::io::Write;

use super::grammar::Sender;
use super::payload::Settings;
use super::task::{Fields, Notes, Task};
use super::{Event, Incoming, Record, explain, rules};
use crate::base::WholeMessages;
use crate::nbfx::XmlStyle;
use crate::{Annotation, Format, Options, Result};

pub(crate) const READ_BYTES: usize = 32 << 10;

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
        Self(Settings { options, ..Settings::default() })
    }

    /// Sets how [`Self::decode`] prints.
    #[must_use]
    pub fn style(self, style: XmlStyle) -> Self {
        Self(Settings { style, ..self.0 })
    }

    /// For a capture that began in mid-session: the input can begin with an envelope, and unknown
    /// dictionary ids read as placeholders.
    #[must_use]
    pub fn placeholders(self, placeholders: bool) -> Self {
        Self(Settings { placeholders, ..self.0 })
    }

    /// Also reads, with a notice, a stream that stops between records, as WCF's often do. And one
    /// that begins at an envelope, with placeholders for the strings that went before.
    #[must_use]
    pub fn tolerant(self, tolerant: bool) -> Self {
        Self(Settings { tolerant, ..self.0 })
    }

    /// Says that messages are `nbfx`, `nbfs` or `nbfse` where the input does not state their
    /// encoding, as a receiver's stream never does. Compression is still worked out.
    #[must_use]
    pub fn payload_format(self, format: Format) -> Self {
        Self(Settings { format: Some(format), ..self.0 })
    }

    /// An [`Incoming`] with these settings, for whichever direction its first record shows.
    ///
    /// # Errors
    /// The format given to [`Self::payload_format`] is none of the three.
    pub fn incoming(&self) -> Result<Incoming> {
        if let Some(format) = self.0.format.filter(|format| !format.is_binary_xml()) {
            return Err(rules::UNSUPPORTED.at(0, format!("{format} is not a format of messages")));
        }
        Ok(Incoming::new(self.0.clone(), Sender::Unknown))
    }

    /// Validates the framing and every message. One in an encoding that we cannot read, such as
    /// MTOM, passes with a notice.
    ///
    /// # Errors
    /// The first rule that the input breaks, with its offset in the whole input.
    pub fn check(&self, input: &[u8]) -> Result<Summary> {
        summarized(|summary| self.read(input, None, summary))
    }

    /// Prints each message as XML and a newline. Those before a fault are printed.
    ///
    /// # Errors
    /// As [`Self::check`], a message that cannot be printed, or the failure of `out`.
    pub fn decode(&self, input: &[u8], out: &mut dyn Write) -> Result<Summary> {
        summarized(|summary| self.read(input, Some(out), summary))
    }

    /// [`Self::decode`] into a string.
    ///
    /// # Errors
    /// As [`Self::decode`].
    pub fn decode_to_string(&self, input: &[u8]) -> Result<String> {
        crate::base::printed(|out| self.decode(input, out).map(drop))
    }

    /// Describes every record, and those of binary XML messages, up to the first fault.
    ///
    /// # Errors
    /// As [`Self::check`].
    pub fn explain(&self, input: &[u8], note: &mut dyn FnMut(Annotation)) -> Result<Summary> {
        summarized(|summary| self.annotate(input, note, summary))
    }

    pub(crate) fn annotate(
        &self,
        input: &[u8],
        mut note: &mut dyn FnMut(Annotation),
        summary: &mut Summary,
    ) -> Result<()> {
        self.describe(input, &mut note, summary)
    }

    /// Checks `input`, and prints its messages if there is an `out`. `summary` is filled in whatever
    /// the outcome.
    pub(crate) fn read(
        &self,
        input: &[u8],
        out: Option<&mut dyn Write>,
        summary: &mut Summary,
    ) -> Result<()> {
        let mut lines = out.map(|out| WholeMessages::new(out, &self.0.options.limits));
        let outcome = self.with_incoming(summary, |incoming| {
            let mut pieces = input.chunks(READ_BYTES);
            loop {
                match (incoming.next_event()?, &mut lines) {
                    (Event::Message(message), Some(lines)) => {
                        message.perform(Task::Decode(lines))?;
                        lines.write_all(b"\n")?;
                        lines.end_message()?;
                    }
                    (Event::NeedMore, _) => match pieces.next() {
                        Some(piece) => incoming.push(piece),
                        None => incoming.close(),
                    },
                    (Event::Closed, _) => return Ok(()),
                    _ => {}
                }
            }
        });
        let flushed = lines.iter_mut().try_for_each(WholeMessages::flush);
        outcome.and(flushed.map_err(Into::into))
    }

    pub(super) fn describe(
        &self,
        input: &[u8],
        notes: &mut dyn Notes,
        summary: &mut Summary,
    ) -> Result<()> {
        self.with_incoming(summary, |incoming| {
            incoming.push(input);
            incoming.close();
            // A message's notes take in its chunks, so the record after those waits for them.
            let mut terminator = None;
            loop {
                match incoming.next_event() {
                    Ok(Event::Record(_, Record::DataChunk(_))) => {}
                    Ok(Event::Record(span, Record::Terminator)) => terminator = Some(span),
                    Ok(Event::Record(span, record)) => {
                        notes.note(explain::annotate(span, &record), Fields::Framing(record));
                    }
                    Ok(Event::Message(message)) => {
                        message.perform(Task::Explain(notes))?;
                        if let Some(span) = terminator.take() {
                            notes.note(explain::annotate(span, &Record::Terminator), Fields::None);
                        }
                    }
                    Ok(Event::NeedMore | Event::Closed) => return Ok(()),
                    Err(error) => {
                        incoming.note_interrupted(notes);
                        return Err(error);
                    }
                }
            }
        })
    }

    fn with_incoming(
        &self,
        summary: &mut Summary,
        work: impl FnOnce(&mut Incoming) -> Result<()>,
    ) -> Result<()> {
        let mut incoming = self.incoming()?;
        let outcome = work(&mut incoming);
        *summary = Summary { messages: incoming.message_count(), notices: incoming.take_notices() };
        outcome
    }
}

fn summarized(work: impl FnOnce(&mut Summary) -> Result<()>) -> Result<Summary> {
    let mut summary = Summary::default();
    work(&mut summary).map(|()| summary)
}
