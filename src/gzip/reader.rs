use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use super::{Header, members::Members};
use crate::{Error, Options, Result};

const INPUT_BUFFER: usize = 64 << 10;

/// Reads the content of every member in turn, in constant memory.
///
/// A member's checksum follows its content, so the input is known to be valid only once a read
/// returns 0. A refusal travels inside `io::Error`; `wireproof::Error::from` takes it out. After
/// any error, every later read fails in the same way.
pub struct Reader<R> {
    members: Members<BufReader<R>>,
    /// How much of the end of `members.content()` is still to be handed out.
    unread: usize,
    failure: Option<Error>,
}

impl<R: Read> Reader<R> {
    /// Nothing is read yet. `source` needs no buffer, and `max_input` does not apply to it.
    pub fn new(source: R, options: Options) -> Self {
        let members = Members::new(BufReader::with_capacity(INPUT_BUFFER, source), options);
        Self { members, unread: 0, failure: None }
    }

    /// The header of the member that the last read was from; before any read, of the first.
    ///
    /// # Errors
    /// The first header is invalid, or an earlier call failed.
    pub fn header(&mut self) -> Result<&Header> {
        self.attempt(|members| members.start(&mut |_, _| {}))?;
        Ok(self.members.header())
    }

    /// The source. It is read in pieces, so before the end it may have been read further than the
    /// content shows.
    pub fn into_inner(self) -> R {
        self.members.into_inner().into_inner()
    }

    fn attempt<T>(
        &mut self,
        step: impl FnOnce(&mut Members<BufReader<R>>) -> Result<T>,
    ) -> Result<T> {
        if let Some(failure) = &self.failure {
            return Err(failure.duplicate());
        }
        step(&mut self.members).inspect_err(|error| self.failure = Some(error.duplicate()))
    }
}

impl<R: Read> BufRead for Reader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.unread == 0 && self.attempt(|members| members.advance(&mut |_, _| {}))? {
            self.unread = self.members.content().len();
        }
        let content = self.members.content();
        Ok(&content[content.len() - self.unread..])
    }

    fn consume(&mut self, count: usize) {
        self.unread = self.unread.saturating_sub(count);
    }
}

impl<R: Read> Read for Reader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> fmt::Debug for Reader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader").field("failure", &self.failure).finish_non_exhaustive()
    }
}
