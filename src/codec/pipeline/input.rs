//! What a pipeline reads from.

use std::fmt;
use std::io::{self, Read};
use std::ops::Deref;

use super::store::Store;

/// Bytes in memory, a file or a pipe.
pub struct Input<'a> {
    pub(super) source: Box<dyn Read + 'a>,
    pub(super) length: Option<u64>,
    pub(super) name: Option<String>,
    /// What has been read so far.
    pub(super) start: Store,
}

impl<'a> Input<'a> {
    /// `source` needs no buffer. Its `length`, if known, saves memory and time.
    pub fn new(source: impl Read + 'a, length: Option<u64>) -> Self {
        Self { source: Box::new(source), length, name: None, start: Store::Heap(Vec::new()) }
    }

    /// Sets the `path` of the JSON objects.
    #[must_use]
    pub fn named(self, name: impl Into<String>) -> Self {
        Self { name: Some(name.into()), ..self }
    }

    /// All its bytes or, if there are more than `most`, that many and one more.
    ///
    /// # Errors
    /// The source fails, or the system refuses the memory.
    pub fn into_bytes(mut self, most: u64) -> io::Result<impl Deref<Target = [u8]> + use<>> {
        self.fill(most).map(|_| self.start)
    }

    /// Reads on until more than `most` bytes are held, or the source ends. Returns whether it ended.
    pub(super) fn fill(&mut self, most: u64) -> io::Result<bool> {
        let wanted = most.saturating_add(1);
        self.start.reserve(self.length.unwrap_or(0).min(wanted))?;
        self.start
            .read_from((&mut self.source).take(wanted.saturating_sub(self.start.len() as u64)))?;
        Ok(self.start.len() as u64 <= most)
    }

    pub(super) fn whole(&mut self) -> impl Read {
        self.start[..].chain(&mut self.source)
    }
}

impl<'a> From<&'a [u8]> for Input<'a> {
    fn from(bytes: &'a [u8]) -> Self {
        Self::new(bytes, Some(bytes.len() as u64))
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Input").field("name", &self.name).finish_non_exhaustive()
    }
}
