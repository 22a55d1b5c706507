//! The streaming counterpart of the cursor: what it reads does not depend on how input is cut.

use std::io::{BufRead, ErrorKind};

use super::rules;
use crate::Result;

pub(super) struct Source<B> {
    input: B,
    offset: u64,
}

impl<B: BufRead> Source<B> {
    pub(super) fn new(input: B) -> Self {
        Self { input, offset: 0 }
    }

    pub(super) fn into_inner(self) -> B {
        self.input
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    /// Shows `take` the bytes at hand, which are none only at the end of input. It answers with
    /// the number that it used, and its result.
    pub(super) fn offer<T>(&mut self, take: impl FnOnce(&[u8]) -> (usize, T)) -> Result<T> {
        let (used, result) = loop {
            match self.input.fill_buf() {
                Ok(at_hand) => break take(at_hand),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(error.into()),
            }
        };
        self.input.consume(used);
        self.offset += used as u64;
        Ok(result)
    }

    pub(super) fn peek(&mut self) -> Result<Option<u8>> {
        self.offer(|at_hand| (0, at_hand.first().copied()))
    }

    pub(super) fn next_byte(&mut self) -> Result<Option<u8>> {
        self.offer(|at_hand| (at_hand.len().min(1), at_hand.first().copied()))
    }

    pub(super) fn array<const N: usize>(&mut self, field: &str) -> Result<[u8; N]> {
        let mut bytes = [0; N];
        self.in_pieces(N, field, |at, piece| bytes[at..][..piece.len()].copy_from_slice(piece))?;
        Ok(bytes)
    }

    pub(super) fn take(&mut self, count: usize, field: &str) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        self.in_pieces(count, field, |_, piece| bytes.extend_from_slice(piece))?;
        Ok(bytes)
    }

    /// Hands `count` bytes to `store`, each piece with its position among them.
    fn in_pieces(
        &mut self,
        count: usize,
        field: &str,
        mut store: impl FnMut(usize, &[u8]),
    ) -> Result<()> {
        let start = self.offset;
        let mut done = 0;
        while done < count {
            let length = self.offer(|at_hand| {
                let length = at_hand.len().min(count - done);
                store(done, &at_hand[..length]);
                (length, length)
            })?;
            if length == 0 {
                let cause = match done {
                    0 => format!("the input ends before {field}"),
                    _ => format!("the input ends in {field}, after {done} of {count} bytes"),
                };
                return Err(rules::TRUNCATED.at(start, cause));
            }
            done += length;
        }
        Ok(())
    }
}
