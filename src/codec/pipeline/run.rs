//! One pass over one input: the state that every stage shares.

use std::io;

use super::origin::Origin;
use super::printer::Printer;
use super::{Piece, Settings, Verdict};
use crate::codec::detect::{Checksum, strict_trial};
use crate::codec::{Codec, rules};
use crate::{Error, Format, Limits, Options, Result};

pub(super) enum Task<'a> {
    Check,
    Decode(Printer<'a>),
    /// Checks, and keeps the pieces.
    Keep,
}

pub(super) struct Run<'a, 'o> {
    pub(super) settings: &'a Settings,
    pub(super) task: Task<'o>,
    /// Only validity is wanted, so no fault is looked into.
    pub(super) is_trial: bool,
    bytes_kept: u64,
    report: &'a mut dyn FnMut(Verdict),
}

/// What goes with some bytes through the stages.
pub(super) struct Place<'p> {
    pub(super) verdict: &'p mut Verdict,
    pub(super) origin: Origin,
    /// The `nbfse` session that they go on from.
    pub(super) session: &'p mut Option<Codec>,
    /// The format that their surroundings speak for.
    pub(super) declared: Option<Format>,
}

impl<'p> Place<'p> {
    pub(super) fn new(verdict: &'p mut Verdict, session: &'p mut Option<Codec>) -> Self {
        Self { verdict, origin: Origin::default(), session, declared: None }
    }
}

/// A stage, to be tried on some bytes.
type Stage<'s> = dyn FnMut(&mut Run<'_, '_>, &mut Place<'_>) -> Result<()> + 's;

impl<'a, 'o> Run<'a, 'o> {
    pub(super) fn new(
        settings: &'a Settings,
        task: Task<'o>,
        report: &'a mut dyn FnMut(Verdict),
    ) -> Self {
        Self { settings, task, is_trial: false, bytes_kept: 0, report }
    }

    pub(super) fn options(&self) -> Options {
        self.settings.codec.options
    }

    pub(super) fn is_salvaging(&self) -> bool {
        self.settings.salvage && matches!(self.task, Task::Decode(_))
    }

    /// Passes on what has been printed, before more input is waited for.
    pub(super) fn flush(&mut self) -> io::Result<()> {
        match &mut self.task {
            Task::Decode(printer) => printer.flush(),
            _ => Ok(()),
        }
    }

    /// Whether `error` ends the whole input, and not just the part that it arose in.
    pub(super) fn is_fatal(&self, error: &Error) -> bool {
        error.as_io().is_some() || matches!(&self.task, Task::Decode(printer) if printer.is_full())
    }

    /// The most that all the parts of one input may hold at once. `max_input` bounds each message,
    /// so a lowered one must leave room for several.
    pub(super) fn admit_in_all(&self, bytes: u64) -> Result<()> {
        let mut limits = self.options().limits;
        limits.max_input = limits.max_input.max(Limits::default().max_input);
        limits
            .admit_input(bytes)
            .map_err(|fault| fault.with_offset(0).within("all the parts together"))
    }

    pub(super) fn keep(
        &mut self,
        place: &mut Place<'_>,
        bytes: &[u8],
        codec: Option<Codec>,
    ) -> Result<()> {
        if matches!(self.task, Task::Keep) {
            self.bytes_kept += bytes.len() as u64 + codec.as_ref().map_or(0, Codec::session_size);
            self.admit_in_all(self.bytes_kept)?;
            let origin = place.origin.to_string();
            place.verdict.pieces.push(Piece { origin, bytes: bytes.to_vec(), codec });
        }
        Ok(())
    }

    pub(super) fn report(&mut self, verdict: Verdict) -> io::Result<()> {
        // On a terminal, a fault then comes after the messages that were before it.
        if verdict.fault.is_some() {
            self.flush()?;
        }
        (self.report)(verdict);
        Ok(())
    }

    /// Whether `stage` finds its bytes valid, in one way or in several.
    pub(super) fn is_valid(&self, place: &Place<'_>, stage: &mut Stage<'_>) -> bool {
        self.trial(Task::Check, place, stage).is_none_or(|fault| fault.rule() == &rules::AMBIGUOUS)
    }

    /// Stands for all that `stage` prints.
    pub(super) fn output_of(&self, place: &Place<'_>, stage: &mut Stage<'_>) -> Checksum {
        let mut sum = Checksum::default();
        self.trial(Task::Decode(Printer::new(&mut sum, self.settings, None)), place, stage);
        sum
    }

    /// The first fault under the strict profile.
    fn trial(&self, task: Task<'_>, place: &Place<'_>, stage: &mut Stage<'_>) -> Option<Error> {
        let mut settings = Settings { salvage: false, ..self.settings.clone() };
        settings.codec.options = strict_trial(self.options().limits);
        settings.codec.tolerant = false;
        // Placeholders stand in for the session, which would be costly to copy for each message.
        settings.codec.placeholders |= place.session.is_some();
        let (mut verdict, mut session, mut in_part) = (Verdict::default(), None, None);
        let mut report = |part: Verdict| in_part = in_part.take().or(part.fault);
        let mut run = Run { is_trial: true, ..Run::new(&settings, task, &mut report) };
        let mut place =
            Place { declared: place.declared, ..Place::new(&mut verdict, &mut session) };
        let outcome = stage(&mut run, &mut place).and_then(|()| Ok(run.flush()?));
        outcome.err().or(verdict.fault).or(in_part)
    }
}
