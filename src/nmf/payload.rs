//! The messages inside the framing: inflating them, reading them, and working out their encoding.

use std::io::{self, Write};

use super::encoding::{Charset, Compression, Encoding, Syntax};
use super::task::{Capped, Task};
use super::text::Text;
use crate::base::Budget;
use crate::nbfx::{self, Dictionary, XmlStyle};
use crate::{Annotation, Error, Format, Options, Profile, Result, gzip};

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

    fn read_plain(&mut self, plain: &[u8], settings: &Settings, task: Task<'_>) -> Result<()> {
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

fn inflate(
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

/// The encoding under which `first`, a receiver's first message, is valid; failing that, the one
/// under which most of it is.
pub(super) fn work_out(first: &[u8], chunked: bool, settings: &Settings) -> Encoding {
    let unpacked = |compression| {
        inflate(first, compression, settings.options, &mut Budget::new(&settings.options.limits))
    };
    let (compression, (syntax, _)) = if first.starts_with(&[0x1F, 0x8B]) {
        let plain = unpacked(Compression::Gzip).unwrap_or_default();
        (Some(Compression::Gzip), likeliest_syntax(&plain, chunked, settings))
    } else {
        let bare = likeliest_syntax(first, chunked, settings);
        let inflated =
            (bare.1 != Fit::Strict).then(|| unpacked(Compression::Deflate).ok()).flatten();
        match inflated.map(|plain| likeliest_syntax(&plain, chunked, settings)) {
            Some(packed) if packed.1 > bare.1 => (Some(Compression::Deflate), packed),
            _ => (None, bare),
        }
    };
    Encoding { syntax, compression }
}

/// How well bytes read under one syntax, worst first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    FailsAt(u64),
    /// It ranks below `Strict`, so that every profile reads alike whatever `strict` accepts.
    Lenient,
    Strict,
}

fn likeliest_syntax(plain: &[u8], chunked: bool, settings: &Settings) -> (Syntax, Fit) {
    let [nbfs, nbfse] = [Format::Nbfs, Format::Nbfse].map(Syntax::Binary);
    let text = Text::is_likely(plain).then_some(Syntax::Text(Charset::Unstated));
    // WCF has a session exactly when it does not send in chunks.
    let (usual, others) = match settings.format {
        Some(format) => (Syntax::Binary(format), [None, None]),
        None if chunked => (nbfs, [Some(nbfse), text]),
        None => (nbfse, [Some(nbfs), text]),
    };
    let mut best = (usual, fit(usual, plain, settings));
    for syntax in others.into_iter().flatten() {
        if best.1 != Fit::Strict {
            best = Some((syntax, fit(syntax, plain, settings)))
                .filter(|next| next.1 > best.1)
                .unwrap_or(best);
        }
    }
    best
}

fn fit(syntax: Syntax, plain: &[u8], settings: &Settings) -> Fit {
    let check = |profile| {
        let settings = Settings {
            options: Options::new(profile, settings.options.limits),
            ..settings.clone()
        };
        Payloads::new(Encoding { syntax, compression: None }, &settings).read_plain(
            plain,
            &settings,
            Task::Check,
        )
    };
    let lenient = |_: Error| check(settings.options.profile).map(|()| Fit::Lenient);
    let outcome = check(Profile::Strict).map(|()| Fit::Strict).or_else(lenient);
    outcome.unwrap_or_else(|error| Fit::FailsAt(error.offset()))
}
