//! JSON on its way out. Text that will be needed again is held back, and kept when it leaves.

use std::io::Write;
use std::ops::Range;

use crate::base::Budget;
use crate::{Limits, Result};

const CHUNK: usize = 1 << 16;

pub(super) struct Output<'o> {
    pub(super) text: Vec<u8>,
    out: &'o mut dyn Write,
    budget: Budget,
    /// How many values are being held, and where in `text` the outermost starts.
    holds: usize,
    held_from: usize,
    /// Whether any of the held text is to be kept.
    is_wanted: bool,
    /// Ranges count through this, and on through the held text.
    kept: Vec<u8>,
}

impl<'o> Output<'o> {
    pub(super) fn new(out: &'o mut dyn Write, limits: &Limits) -> Self {
        let (text, holds, held_from, is_wanted, kept) = Default::default();
        Self { text, out, budget: Budget::new(limits), holds, held_from, is_wanted, kept }
    }

    /// Writes the text so far if there is much of it. Unless it is held, offsets into it are void.
    #[inline(always)]
    pub(super) fn make_room(&mut self) -> Result<()> {
        if self.text.len() < CHUNK { Ok(()) } else { self.flush() }
    }

    #[cold]
    pub(super) fn flush(&mut self) -> Result<()> {
        if self.holds > 0 {
            return self.budget.clone().spend(self.text.len() as u64, 0);
        }
        self.budget.spend(self.text.len() as u64, 0)?;
        self.out.write_all(&self.text)?;
        self.text.clear();
        Ok(())
    }

    pub(super) fn hold(&mut self) {
        if self.holds == 0 {
            self.held_from = self.text.len();
        }
        self.holds += 1;
    }

    pub(super) fn release(&mut self) {
        self.holds -= 1;
        if self.holds == 0 && std::mem::take(&mut self.is_wanted) {
            self.kept.extend_from_slice(&self.text[self.held_from..]);
        }
    }

    /// Keeps the held item that begins at `start`, for [`Self::again`]. Its comma is left out, since
    /// that may yet become a bracket.
    pub(super) fn keep(&mut self, start: usize) -> Range<usize> {
        self.is_wanted = true;
        let place = |index| self.kept.len() + index - self.held_from;
        place(start)..place(self.text.len() - 1)
    }

    pub(super) fn again(&mut self, range: Range<usize>) {
        match range.start.checked_sub(self.kept.len()) {
            Some(start) => self
                .text
                .extend_from_within(self.held_from + start..self.held_from + start + range.len()),
            None => self.text.extend_from_slice(&self.kept[range]),
        }
        self.text.push(b',');
    }

    /// Drops what is kept beyond `end`.
    pub(super) fn forget(&mut self, end: usize) {
        if self.holds == 0 {
            self.kept.truncate(end);
        }
    }
}
