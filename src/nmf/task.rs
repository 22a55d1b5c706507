//! What is wanted of a message beyond a verdict.

use std::io::Write;

use super::Record;
use super::text::Text;
use crate::gzip::Wrapping;
use crate::nbfx::{self, lossless::Entry};
use crate::{Annotation, Result};

pub(super) enum Task<'a> {
    Check,
    Decode(&'a mut dyn Write),
    /// Prints what there is of a message that is cut short.
    Salvage(&'a mut dyn Write),
    Read(&'a mut dyn FnMut(&mut nbfx::Reader<'_>) -> Result<()>),
    Explain(&'a mut dyn Notes),
}

/// Takes the annotations of `explain`, each with what `explain --json` adds to it.
pub(super) trait Notes {
    fn note(&mut self, annotation: Annotation, fields: Fields<'_>);

    /// Announces the content of a compressed message, which ends at `end`. If this answers true,
    /// the notes up to [`Self::leave_inflated`] are of that content, and their spans count in it.
    fn enter_inflated(&mut self, _end: usize, _compression: Wrapping) -> bool {
        false
    }

    fn leave_inflated(&mut self) {}
}

/// What can be edited in a stretch of bytes.
#[derive(Clone, Copy)]
pub(super) enum Fields<'a> {
    /// Nothing but the bytes themselves.
    None,
    /// The bytes are more of the last note's, after a chunk's size field.
    Continued,
    Framing(Record<'a>),
    ChunkSize(usize),
    Text(&'a Text<'a>),
    Xml(&'a dyn Fn() -> Entry),
}

impl<F: FnMut(Annotation)> Notes for F {
    fn note(&mut self, annotation: Annotation, _: Fields<'_>) {
        self(annotation);
    }
}
