//! The messages inside the framing: inflating and reading them.

use std::io::{self, Write};

use super::encoding::{Compression, Encoding, Syntax};
use super::task::{Capped, Task};
use super::text::Text;
use crate::base::Budget;
use crate::nbfx::{self, Dictionary, XmlStyle};
use crate::{Annotation, Format, Options, Result, gzip};

/// DEFLATE expands about a thousandfold at most. A longer message is measured before it gets memory.
const LONGEST_UNMEASURED: usize = 16 << 10;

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
                let plain = inflate(message, compression, settings.options, inflated)?;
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
        let binary = text.to_binary(settings.options)?;
        match task {
            Task::Decode(out) if settings.style.pretty => {
                self.binary.decode(&binary, out).map_err(|error| error.with_offset(0))
            }
            Task::Decode(out) => Ok(out.write_all(text.document().as_bytes())?),
            _ => Ok(()),
        }
    }
}

pub(super) fn inflate(
    message: &[u8],
    compression: Compression,
    options: Options,
    inflated: &mut Budget,
) -> Result<Vec<u8>> {
    let inflate_into = |out: &mut dyn Write| match compression {
        Compression::Gzip => gzip::decode(message, options, out),
        Compression::Deflate => gzip::inflate_raw(message, options, out),
    };
    if message.len() > LONGEST_UNMEASURED {
        inflate_into(&mut Capped { sink: io::sink(), budget: inflated.clone() })?;
    }
    let mut plain = Capped { sink: Vec::new(), budget: inflated.clone() };
    inflate_into(&mut plain)?;
    *inflated = plain.budget;
    Ok(plain.sink)
}
