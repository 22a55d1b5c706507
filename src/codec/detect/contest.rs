//! Choosing among formats for one stretch of bytes. Validity decides.

use std::io::{self, Write};

use super::connection::{self, Answer};
use super::resemblance::{is_unmistakable, likeness};
use crate::codec::foreign::{refuse_foreign, unrecognized};
use crate::codec::{Codec, rules};
use crate::{Error, Format, Limits, Options, Profile, Result, gzip};

/// What speaks for a reading, weakest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::codec) enum Standing {
    /// No reading is valid, and this one got furthest.
    Doubtful,
    /// No other reading is valid, and this one is unmistakable or was expected. It may be untried.
    Presumed,
    Valid,
}

pub(super) struct Contest<'a> {
    pub(super) settings: &'a Codec,
    /// Of two that are equally good, the earlier wins.
    pub(super) formats: Vec<Format>,
    /// What a schema or a content type says.
    pub(super) expected: Option<Format>,
    /// The bytes are a container's content, which is often in none of the formats.
    pub(super) is_content: bool,
}

impl Contest<'_> {
    pub(super) fn winner(&self, input: &[u8]) -> Result<(Format, Standing)> {
        let leader = self.leader(input);
        let (mut valid, mut faults) = (Vec::new(), Vec::new());
        for &format in self.formats.iter().filter(|&&format| Some(format) != leader) {
            match self.fault(format, Profile::Strict, input) {
                None => valid.push(format),
                Some(fault) => faults.push((format, likeness(format, input, &fault))),
            }
        }
        if let Some(leader) = leader {
            // It would be chosen whether it is valid or not, so it need not be read twice.
            if valid.is_empty() {
                return Ok((leader, Standing::Presumed));
            }
            if self.fault(leader, Profile::Strict, input).is_none() {
                valid.insert(0, leader);
            }
        }
        if valid.is_empty() {
            refuse_foreign(input)?;
            faults.retain(|&(format, likeness)| likeness > 0 || Some(format) == self.expected);
            valid = self.valid_if_lenient(&faults, input);
        }
        if !valid.is_empty() {
            return Ok((self.sole_meaning(&valid, input)?, Standing::Valid));
        }
        if let Some(expected) = self.expected {
            return Ok((expected, Standing::Presumed));
        }
        let likeliest = faults.into_iter().rev().max_by_key(|&(_, likeness)| likeness);
        let (format, _) =
            likeliest.ok_or_else(|| unrecognized("it starts like none of the formats"))?;
        Ok((format, Standing::Doubtful))
    }

    pub(super) fn leader(&self, input: &[u8]) -> Option<Format> {
        self.formats.iter().copied().find(|&format| match format {
            // These signatures are too short to condemn content by, and a stream may need a schema.
            Format::Gzip | Format::Fastser if self.is_content => false,
            Format::Nmf if connection::starts(self.settings, input) == Answer::Yes => true,
            _ => is_unmistakable(format, input),
        })
    }

    /// The lenient profiles take so much, even no bytes at all, that they only get to settle the
    /// format that input resembles most.
    fn valid_if_lenient(&self, resembling: &[(Format, u64)], input: &[u8]) -> Vec<Format> {
        let profile = self.settings.options.profile;
        if profile == Profile::Strict {
            return Vec::new();
        }
        let most = resembling.iter().map(|&(_, likeness)| likeness).max();
        let likeliest =
            resembling.iter().filter(|it| Some(it.1) == most || Some(it.0) == self.expected);
        let passes = |&format: &Format| self.fault(format, profile, input).is_none();
        likeliest.map(|&(format, _)| format).filter(passes).collect()
    }

    fn sole_meaning(&self, valid: &[Format], input: &[u8]) -> Result<Format> {
        if let Some(expected) = self.expected.filter(|expected| valid.contains(expected)) {
            return Ok(expected);
        }
        let text_of = |format| {
            let mut sum = Checksum::default();
            self.settings.with_format(format).decode(input, &mut sum).ok().map(|()| sum)
        };
        match valid[1..].iter().find(|&&other| text_of(other) != text_of(valid[0])) {
            Some(other) => Err(ambiguous(valid[0].name(), other.name(), "-f")),
            None => Ok(valid[0]),
        }
    }

    pub(super) fn fault(&self, format: Format, profile: Profile, input: &[u8]) -> Option<Error> {
        // Setting up an inflater costs more than reading a short message.
        if format == Format::Gzip && !is_unmistakable(format, input) {
            return Some(gzip::rules::MAGIC.at(0, "there is no magic number"));
        }
        let mut codec = self.settings.with_format(format).tolerant(false);
        codec.options = Options::new(profile, for_trials(codec.options.limits));
        codec.check(input).err()
    }
}

pub(in crate::codec) fn ambiguous(first: &str, second: &str, flag: &str) -> Error {
    let error = rules::AMBIGUOUS.at(0, format!("it is valid both as {first} and as {second}"));
    error.with_hint(format!("choose one with {flag}"))
}

/// A lowered quota must not make input pass as something else, such as a mere gzip file. So trials
/// go by the defaults at least, and may hold a sample; the reading that follows enforces the user's.
pub(in crate::codec) fn for_trials(limits: Limits) -> Limits {
    let (usual, sample) = (Limits::default(), super::contents::SAMPLE_BYTES as u64);
    Limits {
        max_depth: limits.max_depth.max(usual.max_depth),
        max_attributes: limits.max_attributes.max(usual.max_attributes),
        max_session: limits.max_session.max(usual.max_session),
        max_input: limits.max_input.max(sample),
        max_output: limits.max_output.max(sample),
        ..usual
    }
}

/// The lenient profiles take too much to tell readings apart.
pub(in crate::codec) fn strict_trial(limits: Limits) -> Options {
    Options::new(Profile::Strict, for_trials(limits))
}

/// Stands for output, to tell whether two readings give the same.
#[derive(Default)]
pub(in crate::codec) struct Checksum(crc32fast::Hasher);

impl PartialEq for Checksum {
    fn eq(&self, other: &Self) -> bool {
        self.0.clone().finalize() == other.0.clone().finalize()
    }
}

impl Write for Checksum {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.update(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
