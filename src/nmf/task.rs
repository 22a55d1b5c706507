//! What is wanted of a stream beyond a verdict.

use std::io::{self, Write};

use crate::base::Budget;
use crate::{Annotation, Limits};

pub(super) enum Task<'a> {
    Check,
    Decode(&'a mut dyn Write),
    Explain(&'a mut dyn FnMut(Annotation)),
}

/// Holds all the messages of a stream together to `max_output`.
pub(super) struct Capped<W> {
    pub(super) sink: W,
    pub(super) budget: Budget,
}

impl<W> Capped<W> {
    pub(super) fn new(sink: W, limits: &Limits) -> Self {
        Self { sink, budget: Budget::new(limits) }
    }
}

impl<W: Write> Write for Capped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.budget.spend(bytes.len() as u64, 0)?;
        self.sink.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
