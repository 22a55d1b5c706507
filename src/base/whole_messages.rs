//! Printing one message after another.

use std::io::{self, Write};

use super::{Budget, Limits};

/// A longer message is passed on as it is printed, so some of it can precede its error.
const MOST_HELD: usize = 4 << 20;
const PASSED_ON_FROM: usize = 64 << 10;

/// Gathers messages and passes on only whole ones, all within one output limit.
pub(crate) struct WholeMessages<'a> {
    out: &'a mut dyn Write,
    held: Vec<u8>,
    /// How much of `held` is whole messages.
    whole: usize,
    /// The message in hand has outgrown the room, and goes straight through.
    is_passing: bool,
    budget: Budget,
}

impl<'a> WholeMessages<'a> {
    pub(crate) fn new(out: &'a mut dyn Write, limits: &Limits) -> Self {
        Self { out, held: Vec::new(), whole: 0, is_passing: false, budget: Budget::new(limits) }
    }

    pub(crate) fn end_message(&mut self) -> io::Result<()> {
        (self.whole, self.is_passing) = (self.held.len(), false);
        if self.whole >= PASSED_ON_FROM { self.pass_on(self.whole) } else { Ok(()) }
    }

    /// Forgets the message in hand. One that has begun to go out gets a line end instead, so that
    /// the next does not run on from it.
    pub(crate) fn drop_message(&mut self) {
        self.held.truncate(self.whole);
        if std::mem::take(&mut self.is_passing) {
            self.held.push(b'\n');
        }
    }

    fn pass_on(&mut self, length: usize) -> io::Result<()> {
        self.whole = 0;
        let written = self.out.write_all(&self.held[..length]);
        self.held.drain(..length);
        written
    }
}

impl Write for WholeMessages<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.budget.spend(bytes.len() as u64, 0)?;
        if !self.is_passing && self.held.len() - self.whole + bytes.len() > MOST_HELD {
            self.is_passing = true;
            self.pass_on(self.held.len())?;
        }
        if self.is_passing {
            self.out.write_all(bytes)?;
        } else {
            self.held.extend_from_slice(bytes);
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on(self.whole)?;
        self.out.flush()
    }
}
