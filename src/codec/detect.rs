//! Working out what input is, by validating it.

use std::fmt;
use std::io::{self, Write};

use super::foreign::{refuse_foreign, unrecognized};
use super::likelihood::{self, CERTAIN, CONVINCING};
use super::{Codec, Compression, rules};
use crate::{Format, Limits, Options, Profile, Result, gzip, minilzo, nbfx};

/// Content this long is judged by its start, so that a huge archive is not held in memory.
const SAMPLE_BYTES: usize = 1 << 16;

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

/// One way to read the input, and how it went.
struct Trial {
    format: Format,
    is_valid: bool,
    /// Binary XML that was sound for as far as it went.
    ran_out: bool,
    evidence: u64,
}

impl Codec {
    /// The valid reading of `input` under these settings or, if it is damaged, the likeliest. This
    /// codec's own format plays no part.
    ///
    /// # Errors
    /// An `input.` rule: the input is something else, resembles nothing, or is ambiguous.
    pub fn detect(&self, input: &[u8]) -> Result<Reading> {
        self.options.limits.admit_input(input.len() as u64)?;
        if likelihood::has_gzip_signature(input) {
            let around_nothing = Reading::from(Format::Gzip);
            return Ok(self.detect_inside(Compression::Gzip, input)?.unwrap_or(around_nothing));
        }
        let trial = self.best_trial(input, &self.candidates())?;
        let inside = match (trial.format, trial.is_valid) {
            (Format::Minilzo, true) => self.detect_inside(Compression::Minilzo, input)?,
            (_, true) => None,
            (_, false) => {
                refuse_foreign(input)?;
                self.detect_inside(Compression::Deflate, input)?
            }
        };
        if inside.is_none() && !trial.is_valid && trial.evidence == 0 {
            return Err(unrecognized("it starts like none of the formats"));
        }
        Ok(inside.unwrap_or(trial.format.into()))
    }

    fn candidates(&self) -> Vec<Format> {
        let mut formats = self.content_candidates();
        if self.schema.is_none() {
            formats.push(Format::Nmf);
        }
        formats.push(Format::Minilzo);
        formats
    }

    fn content_candidates(&self) -> Vec<Format> {
        match (&self.schema, &self.dictionary) {
            (Some(_), _) => vec![Format::Fastser],
            (_, Some(_)) => vec![Format::Nbfx],
            _ => vec![Format::Nbfx, Format::Nbfs, Format::Nbfse, Format::Fastser],
        }
    }

    /// The reading of a layer's content, if that is one of the formats, sound or damaged.
    fn detect_inside(&self, layer: Compression, input: &[u8]) -> Result<Option<Reading>> {
        let mut formats = self.content_candidates();
        if self.schema.is_none() {
            // Each container is known to carry only one family.
            formats.retain(|format| format.is_binary_xml() != (layer == Compression::Minilzo));
        }
        let is_credible = |trial: &Trial| {
            let was_named = self.schema.is_some() && layer != Compression::Deflate;
            trial.is_valid || trial.evidence >= CONVINCING || was_named
        };
        let (sample, is_whole) = sample(
            layer,
            input,
            Options::new(self.options.profile, for_trials(self.options.limits)),
        );
        if formats.is_empty() || (sample.is_empty() && self.schema.is_none()) {
            return Ok(None);
        }
        let mut trial = self.best_trial(&sample, &formats)?;
        let is_promising = is_credible(&trial) || trial.ran_out || layer == Compression::Minilzo;
        if !is_whole
            && is_promising
            && let Ok((content, _)) = self.clone().tolerant(true).decompress(layer, input)
        {
            trial = self.best_trial(&content, &formats)?;
        }
        // A MiniLZO container is valid by itself, whether or not a schema is at hand for its content.
        let needs_schema =
            layer == Compression::Minilzo && self.schema.is_none() && !trial.is_valid;
        let reading = Reading { compression: Some(layer), format: trial.format };
        Ok((is_credible(&trial) && !needs_schema).then_some(reading))
    }

    fn best_trial(&self, input: &[u8], formats: &[Format]) -> Result<Trial> {
        let mut trials = self.trials(input, formats, Profile::Strict);
        // The lenient profiles take so much, even no bytes at all, that they only get to settle
        // what already resembles a format.
        let is_settled = |trial: &Trial| trial.is_valid || trial.evidence >= CONVINCING;
        if self.options.profile != Profile::Strict && !trials.iter().any(is_settled) {
            let resembling = trials.iter().filter(|trial| trial.evidence > 0);
            let resembling: Vec<Format> = resembling.map(|trial| trial.format).collect();
            if !resembling.is_empty() && refuse_foreign(input).is_ok() {
                trials = self.trials(input, &resembling, self.options.profile);
            }
        }
        let (valid, invalid): (Vec<_>, Vec<_>) = trials.into_iter().partition(|t| t.is_valid);
        // Of equals, the earlier candidate wins.
        let likeliest = invalid.into_iter().rev().max_by_key(|trial| trial.evidence);
        if let [first, others @ ..] = &valid[..]
            && let Some(other) = others.iter().find(|o| self.differ(first.format, o.format, input))
        {
            let cause = format!("it is valid both as {} and as {}", first.format, other.format);
            return Err(rules::AMBIGUOUS.at(0, cause).with_hint("choose one with -f"));
        }
        let is_coincidence = |valid: &Trial| {
            valid.evidence == 0 && likeliest.as_ref().is_some_and(|t| t.evidence >= CONVINCING)
        };
        let chosen = valid.into_iter().next().filter(|valid| !is_coincidence(valid));
        chosen.or(likeliest).ok_or_else(|| unrecognized("no format was tried"))
    }

    fn trials(&self, input: &[u8], formats: &[Format], profile: Profile) -> Vec<Trial> {
        let mut trials: Vec<Trial> = Vec::new();
        for &format in formats {
            // Valid `nbfx` uses no id, so it means the same as `nbfs`.
            if format == Format::Nbfs && trials.last().is_some_and(|nbfx| nbfx.is_valid) {
                continue;
            }
            let mut codec = self.with_format(format);
            codec.options = Options::new(profile, for_trials(self.options.limits));
            codec.tolerant = false;
            // Standing in for every id, `nbfx` would hide the static dictionary.
            if format == Format::Nbfx && self.dictionary.is_none() {
                codec = codec.placeholders(false);
            }
            let fault = codec.check(input).err();
            let named =
                u64::from(formats.len() == 1 || self.schema.is_some() && format == Format::Fastser);
            let mut evidence = likelihood::evidence(format, input, fault.as_ref()).max(named);
            // A connection can lack its start or its end, and a whole message in it is no chance.
            if format == Format::Nmf && fault.is_some() && codec.is_connection(input) {
                evidence = evidence.max(CERTAIN);
            }
            let endings = [&nbfx::rules::TRUNCATED, &nbfx::rules::UNCLOSED];
            let ran_out = fault.as_ref().is_some_and(|fault| endings.contains(&fault.rule()));
            trials.push(Trial { format, is_valid: fault.is_none(), ran_out, evidence });
        }
        trials
    }

    fn is_connection(&self, mut input: &[u8]) -> bool {
        let unnamed = self.with_format(Format::Nbfx);
        unnamed.starts_connection(&mut input, &mut Vec::new()).unwrap_or(false)
    }

    fn differ(&self, first: Format, second: Format, input: &[u8]) -> bool {
        let checksum = |format| {
            let mut sum = Checksum::default();
            self.with_format(format).decode(input, &mut sum).ok().map(|()| sum.0.finalize())
        };
        checksum(first) != checksum(second)
    }
}

/// A lowered quota must not make input pass as something else, such as a mere gzip file. So trials
/// go by the defaults at least, and may hold a sample; the reading that follows enforces the user's.
fn for_trials(limits: Limits) -> Limits {
    let usual = Limits::default();
    Limits {
        max_depth: limits.max_depth.max(usual.max_depth),
        max_attributes: limits.max_attributes.max(usual.max_attributes),
        max_session: limits.max_session.max(usual.max_session),
        max_input: limits.max_input.max(SAMPLE_BYTES as u64),
        max_output: limits.max_output.max(SAMPLE_BYTES as u64),
        ..usual
    }
}

/// The start of a layer's content, and whether that is all of it and the layer is sound.
fn sample(layer: Compression, input: &[u8], options: Options) -> (Vec<u8>, bool) {
    let mut sample = io::Cursor::new(vec![0; SAMPLE_BYTES].into_boxed_slice());
    let result = match layer {
        Compression::Gzip => gzip::decode(input, options, &mut sample),
        Compression::Deflate => gzip::inflate_raw(input, options, &mut sample),
        Compression::Minilzo => minilzo::decode(input, options, &mut sample),
    };
    let length = sample.position() as usize;
    (sample.into_inner()[..length].to_vec(), result.is_ok())
}

#[derive(Default)]
struct Checksum(crc32fast::Hasher);

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
