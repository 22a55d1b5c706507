//! Printing the messages of a stream.

use std::io::{self, Write};

use crate::Limits;
use crate::base::Budget;

/// A longer message is passed on as it is printed, so some of it can precede its error.
const MOST_HELD: usize = 4 << 20;

/// Gathers messages and passes on only whole ones, all within one output limit.
pub(super) struct WholeLines<'a> {
    out: &'a mut dyn Write,
    held: Vec<u8>,
    /// How much of `held` is whole messages.
    whole: usize,
    budget: Budget,
}

impl<'a> WholeLines<'a> {
    pub(super) fn new(out: &'a mut dyn Write, limits: &Limits) -> Self {
        Self { out, held: Vec::new(), whole: 0, budget: Budget::new(limits) }
    }

    pub(super) fn end_line(&mut self) -> io::Result<()> {
        self.write_all(b"\n")?;
        self.whole = self.held.len();
        if self.whole > MOST_HELD { self.pass_on(self.whole) } else { Ok(()) }
    }

    fn pass_on(&mut self, length: usize) -> io::Result<()> {
        self.whole = 0;
        let written = self.out.write_all(&self.held[..length]);
        self.held.drain(..length);
        written
    }
}

impl Write for WholeLines<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.budget.spend(bytes.len() as u64, 0)?;
        self.held.extend_from_slice(bytes);
        if self.held.len() - self.whole > MOST_HELD {
            self.pass_on(self.held.len())?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.pass_on(self.whole)?;
        self.out.flush()
    }
}
