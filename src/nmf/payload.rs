//! The messages inside the framing: inflating and reading them.

use super::encoding::{Encoding, Syntax};
use super::task::{Fields, Notes, Task};
use super::text::Text;
use crate::base::Budget;
use crate::nbfx::{self, Dictionary, XmlStyle, lossless};
use crate::{Annotation, Error, Format, Options, Result, gzip};

/// How to read messages.
#[derive(Clone, Debug, Default)]
pub(super) struct Settings {
    pub(super) options: Options,
    pub(super) style: XmlStyle,
    pub(super) placeholders: bool,
    pub(super) tolerant: bool,
    /// What the caller knows of a receiver's messages: all of their encoding, or their format.
    pub(super) encoding: Option<Encoding>,
    pub(super) format: Option<Format>,
}

/// Reads the messages of one stream, which share an encoding and a session dictionary.
#[derive(Debug)]
pub(super) struct Payloads {
    pub(super) encoding: Encoding,
    binary: nbfx::Decoder,
}

impl Payloads {
    pub(super) fn new(encoding: Encoding, settings: &Settings) -> Self {
        let binary = match encoding.syntax {
            Syntax::Binary(Format::Nbfse) => nbfx::Decoder::session(settings.options),
            Syntax::Binary(Format::Nbfx) => {
                nbfx::Decoder::new(Dictionary::empty(), settings.options)
            }
            _ => nbfx::Decoder::new(Dictionary::soap(), settings.options),
        };
        let binary = binary.style(settings.style.clone()).placeholders(settings.placeholders);
        Self { encoding, binary }
    }

    pub(super) fn placeholders_used(&self) -> usize {
        self.binary.placeholders_used()
    }

    pub(super) fn printing_notice(&self) -> Option<&'static str> {
        self.binary.printing_notice()
    }

    /// Offsets, in errors and annotations, are within `message`. `inflated` spans all messages.
    pub(super) fn read(
        &mut self,
        message: &[u8],
        settings: &Settings,
        inflated: &mut Budget,
        task: Task<'_>,
    ) -> Result<()> {
        let Some(compression) = self.encoding.compression else {
            return self.read_plain(message, settings, task);
        };
        let plain = gzip::inflate_held(compression, message, settings.options, inflated);
        let Task::Explain(notes) = task else {
            return self.read_plain(&plain?, settings, task).map_err(from_inflated);
        };
        self.note_payload(notes, message, plain.as_ref().err(), Fields::None);
        let plain = plain?;
        if !notes.enter_inflated(message.len(), compression) {
            return self.read_plain(&plain, settings, Task::Check).map_err(from_inflated);
        }
        let outcome = self.read_plain(&plain, settings, Task::Explain(notes));
        notes.leave_inflated();
        outcome.map_err(from_inflated)
    }

    pub(super) fn read_plain(
        &mut self,
        plain: &[u8],
        settings: &Settings,
        task: Task<'_>,
    ) -> Result<()> {
        let Syntax::Text(charset) = self.encoding.syntax else {
            return self.read_binary(plain, task);
        };
        let text = Text::read(plain, charset).and_then(|text| {
            let binary = text.to_binary(settings.options.limits)?;
            Ok((text, binary))
        });
        match task {
            Task::Check => text.map(drop),
            Task::Explain(notes) => {
                let fields = text.as_ref().map_or(Fields::None, |(text, _)| Fields::Text(text));
                self.note_payload(notes, plain, text.as_ref().err(), fields);
                text.map(drop)
            }
            // As binary XML, text prints and reads just as any other message does.
            task => self.read_binary(&text?.1, task).map_err(|error| error.with_offset(0)),
        }
    }

    fn read_binary(&mut self, message: &[u8], task: Task<'_>) -> Result<()> {
        match task {
            Task::Check => self.binary.check(message),
            Task::Decode(out) => self.binary.decode(message, out),
            Task::Salvage(out) => match self.binary.mend(message) {
                Some(mended) => self.binary.decode(&mended.message, out),
                None => self.binary.decode(message, out),
            },
            Task::Read(visit) => self.binary.read(message, visit),
            Task::Explain(notes) => {
                lossless::explain(&mut self.binary, message, &mut |annotation, entry| {
                    notes.note(annotation, Fields::Xml(entry));
                })
            }
        }
    }

    /// Notes `bytes` as one stretch, up to the fault if there is one.
    fn note_payload(
        &self,
        notes: &mut dyn Notes,
        bytes: &[u8],
        fault: Option<&Error>,
        fields: Fields<'_>,
    ) {
        let sound = fault.map_or(bytes.len(), |error| error.offset() as usize);
        if sound != 0 {
            notes.note(Annotation::new(0..sound, 0, "Payload", self.encoding.to_string()), fields);
        }
    }
}

fn from_inflated(error: Error) -> Error {
    let place = format!("offset {} once inflated", error.offset());
    error.with_offset(0).within(place)
}
