//! The messages inside the framing: inflating and reading them.

use super::encoding::{Encoding, Syntax};
use super::task::Task;
use super::text::Text;
use crate::base::Budget;
use crate::nbfx::{self, Dictionary, XmlStyle};
use crate::{Annotation, Format, Options, Result, gzip};

/// How to read messages.
#[derive(Clone, Debug)]
pub(super) struct Settings {
    pub(super) options: Options,
    pub(super) style: XmlStyle,
    pub(super) placeholders: bool,
    pub(super) format: Option<Format>,
}

/// Reads the messages of one stream, which share an encoding and a session dictionary.
pub(super) struct Payloads {
    encoding: Encoding,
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

    /// Offsets, in errors and annotations, are within `message`. `inflated` spans all messages.
    pub(super) fn read(
        &mut self,
        message: &[u8],
        settings: &Settings,
        inflated: &mut Budget,
        task: Task<'_>,
    ) -> Result<()> {
        let is_plain_binary =
            matches!(self.encoding, Encoding { syntax: Syntax::Binary(_), compression: None });
        match (task, self.encoding.compression) {
            (Task::Explain(note), _) if !is_plain_binary => {
                let outcome = self.read(message, settings, inflated, Task::Check);
                let sound = outcome
                    .as_ref()
                    .map_or_else(|error| error.offset() as usize, |()| message.len());
                if sound != 0 {
                    note(Annotation::new(0..sound, 0, "Payload", self.encoding.to_string()));
                }
                outcome
            }
            (task, None) => self.read_plain(message, settings, task),
            (task, Some(compression)) => {
                let plain = gzip::inflate_held(compression, message, settings.options, inflated)?;
                self.read_plain(&plain, settings, task).map_err(|error| {
                    let place = format!("offset {} once inflated", error.offset());
                    error.with_offset(0).within(place)
                })
            }
        }
    }

    pub(super) fn read_plain(
        &mut self,
        plain: &[u8],
        settings: &Settings,
        task: Task<'_>,
    ) -> Result<()> {
        let Syntax::Text(charset) = self.encoding.syntax else {
            return match task {
                Task::Check => self.binary.check(plain),
                Task::Decode(out) => self.binary.decode(plain, out),
                Task::Explain(note) => self.binary.explain(plain, note),
            };
        };
        let text = Text::read(plain, charset)?;
        let binary = text.to_binary(settings.options.limits)?;
        match task {
            Task::Decode(out) if settings.style.pretty => {
                self.binary.decode(&binary, out).map_err(|error| error.with_offset(0))
            }
            Task::Decode(out) => Ok(out.write_all(text.document().as_bytes())?),
            _ => Ok(()),
        }
    }
}
