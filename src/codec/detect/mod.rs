//! Working out what bytes are, by validating them.

pub(super) mod connection;
mod contents;
mod contest;
mod resemblance;

use std::fmt;

pub(super) use contents::{Promise, SAMPLE_BYTES};
pub(super) use contest::{Checksum, Standing, ambiguous, for_trials, strict_trial};
pub(super) use resemblance::{is_unmistakable, stated_length};

use super::foreign::unrecognized;
use super::text::starts_as_text;
use super::{Codec, Compression, rules};
use crate::{Format, Profile, Result, gzip};
use contest::Contest;

/// What some input is. `Display` gives, for example, `nbfs inside gzip`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The layer to take off first, if the content is in one of the formats too.
    pub compression: Option<Compression>,
    /// The format of the input, or of the layer's content.
    pub format: Format,
}

impl From<Format> for Reading {
    fn from(format: Format) -> Self {
        Self { compression: None, format }
    }
}

impl fmt::Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.format.fmt(f)?;
        self.compression.map_or(Ok(()), |layer| write!(f, " inside {layer}"))
    }
}

impl Codec {
    /// The valid reading of `input` under these settings or, if it is damaged, the likeliest. This
    /// codec's own format plays no part. [`Pipeline`](super::Pipeline) also takes off other layers.
    ///
    /// # Errors
    /// An `input.` rule: the input is something else, resembles nothing, or is ambiguous.
    pub fn detect(&self, input: &[u8]) -> Result<Reading> {
        self.options.limits.admit_input(input.len() as u64)?;
        let settings = self.clone().tolerant(true);
        let Found { format, inside, .. } = Detector::new(&settings).find(input)?;
        let Some(mut format) = format else {
            let container = inside.layer.and_then(Compression::format).map(Reading::from);
            return container.ok_or_else(|| unrecognized("its content is in none of the formats"));
        };
        let content = inside.content.and_then(Result::ok);
        if format == Format::Nbfs && (inside.layer.is_none() || content.is_some()) {
            let mut codec = self.with_format(format);
            codec.options.limits = for_trials(self.options.limits);
            let _ = codec.check(content.as_deref().unwrap_or(input));
            format = codec.narrowest_format();
        }
        Ok(Reading { compression: inside.layer, format })
    }
}

/// A reading, with the content if finding it has taken a layer off.
pub(super) struct Found {
    /// `None` for a layer's content that is in none of the formats.
    pub(super) format: Option<Format>,
    pub(super) standing: Standing,
    pub(super) inside: Inside,
}

#[derive(Default)]
pub(super) struct Inside {
    pub(super) layer: Option<Compression>,
    pub(super) content: Option<Result<Vec<u8>>>,
    pub(super) notice: Option<String>,
}

impl Found {
    pub(super) fn bare(format: Format, standing: Standing) -> Self {
        Self { format: Some(format), standing, inside: Inside::default() }
    }

    pub(super) fn plain(layer: Compression, standing: Standing) -> Self {
        Self { format: None, standing, inside: Inside { layer: Some(layer), ..Inside::default() } }
    }

    /// Whether there is a layer, and it has been read to its end without a fault.
    fn is_sound(&self) -> bool {
        matches!(self.inside.content, Some(Ok(_)))
    }
}

/// The settings under which readings are tried.
#[derive(Clone, Copy)]
pub(super) struct Detector<'a> {
    pub(super) settings: &'a Codec,
    /// What a content type says. It settles a tie, and takes the blame if nothing is valid.
    pub(super) declared: Option<Format>,
    /// The one format to look for, bare or in a layer.
    pub(super) only: Option<Format>,
}

impl<'a> Detector<'a> {
    pub(super) fn new(settings: &'a Codec) -> Self {
        Self { settings, declared: None, only: None }
    }

    /// `nbfs` also stands for `nbfx` with no dictionary, which means the same wherever it is valid.
    pub(super) fn find(&self, input: &[u8]) -> Result<Found> {
        let bare = self.contest().winner(input);
        let standing = match bare {
            Ok((Format::Gzip, Standing::Presumed | Standing::Valid)) => {
                return self.look_inside(Compression::Gzip, input);
            }
            Ok((Format::Minilzo, Standing::Valid)) => {
                return self.look_inside(Compression::Minilzo, input);
            }
            Ok((format, Standing::Valid)) => return Ok(Found::bare(format, Standing::Valid)),
            Err(error) if error.rule() == &rules::AMBIGUOUS => return Err(error),
            Ok((_, standing)) => standing,
            Err(_) => Standing::Doubtful,
        };
        let is_bare_valid = || {
            bare.as_ref().is_ok_and(|&(format, _)| {
                self.contest().fault(format, Profile::Strict, input).is_none()
            })
        };
        match self.find_deflated(input)? {
            Some(found)
                if standing == Standing::Doubtful || (found.is_sound() && !is_bare_valid()) =>
            {
                Ok(found)
            }
            _ => bare.map(|(format, standing)| Found::bare(format, standing)),
        }
    }

    /// The layer of input that is known to be compressed. Bare DEFLATE is the one with no sign.
    pub(super) fn likeliest_layer(&self, input: &[u8]) -> Compression {
        match input {
            _ if Compression::Minilzo.check(input, self.settings.options).is_ok() => {
                Compression::Minilzo
            }
            _ if is_unmistakable(Format::Gzip, input) => Compression::Gzip,
            _ if gzip::zlib::has_header(input) => Compression::Zlib,
            _ => Compression::Deflate,
        }
    }

    /// zlib has little of a signature and bare DEFLATE none, so their content must speak for them.
    fn find_deflated(&self, input: &[u8]) -> Result<Option<Found>> {
        const USUAL_ZLIB_START: u8 = 0x78;
        const SHORTEST_TEXT: usize = 16;
        if gzip::zlib::has_header(input) {
            let found = self.look_inside(Compression::Zlib, input)?;
            if found.is_sound() || (input[0] == USUAL_ZLIB_START && !starts_as_text(input)) {
                return Ok(Some(found));
            }
        }
        let options = self.settings.options;
        let (start, is_whole) =
            Compression::Deflate.start_of_content(input, options, SHORTEST_TEXT * 32);
        let is_text = start.len() >= SHORTEST_TEXT && starts_as_text(&start);
        if !is_whole && start.len() < SHORTEST_TEXT {
            return Ok(None);
        }
        let found = self.look_inside(Compression::Deflate, input)?;
        let is_spoken_for = match found.format {
            Some(format) => found.is_sound() || is_unmistakable(format, &start),
            None => is_text && !starts_as_text(input),
        };
        Ok(is_spoken_for.then_some(found))
    }

    fn expected(&self) -> Option<Format> {
        self.settings.schema.as_ref().map(|_| Format::Fastser).or(self.declared)
    }

    fn contest(&self) -> Contest<'a> {
        let mut formats = match (self.only, &self.settings.schema, &self.settings.dictionary) {
            (Some(format), ..) => vec![format],
            (_, Some(_), _) => vec![Format::Fastser],
            (.., Some(_)) => vec![Format::Nbfx, Format::Nmf],
            _ => vec![Format::Nmf, Format::Nbfs, Format::Nbfse, Format::Fastser],
        };
        formats.retain(|format| !matches!(format, Format::Gzip | Format::Minilzo));
        formats.extend([Format::Minilzo, Format::Gzip]);
        Contest { settings: self.settings, formats, expected: self.expected(), is_content: false }
    }
}
