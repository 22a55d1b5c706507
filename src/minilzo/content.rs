//! The sink that produces content.
//!
//! Most copies are short. Each moves a whole block, which takes one load and one store, and
//! whatever comes next overwrites the excess.

use super::reader::Sink;
use crate::Result;
use crate::base::limits;

const BLOCK: usize = 16;

pub(super) struct Content {
    /// One block longer than the content, to take the last copy's excess.
    bytes: Vec<u8>,
}

impl Content {
    /// The reader must be given `length` as its `max_output`.
    pub(super) fn new(length: usize) -> Result<Self> {
        let mut bytes = limits::reserved(length + BLOCK)?;
        bytes.resize(length + BLOCK, 0);
        Ok(Self { bytes })
    }

    pub(super) fn into_bytes(mut self) -> Vec<u8> {
        self.bytes.truncate(self.bytes.len() - BLOCK);
        self.bytes
    }
}

impl Sink for Content {
    #[inline(always)]
    fn literals(&mut self, at: usize, input: &[u8], count: usize) {
        match input.first_chunk::<BLOCK>() {
            Some(block) if count <= BLOCK => self.bytes[at..at + BLOCK].copy_from_slice(block),
            _ => copy_long(&mut self.bytes[at..at + count], input),
        }
    }

    #[inline(always)]
    fn repeat(&mut self, at: usize, distance: usize, length: usize) {
        let from = at - distance;
        if length <= BLOCK && length <= distance {
            self.bytes.copy_within(from..from + BLOCK, at);
        } else {
            repeat_long(&mut self.bytes[from..at + length], distance);
        }
    }
}

/// Out of line, or the compiler merges it with the block copy into one call to `memcpy`.
#[inline(never)]
fn copy_long(target: &mut [u8], input: &[u8]) {
    target.copy_from_slice(&input[..target.len()]);
}

/// Fills `bytes` with repeats of its first `period` bytes, doubling what is there at each step.
#[inline(never)]
fn repeat_long(bytes: &mut [u8], period: usize) {
    let mut filled = period;
    while filled < bytes.len() {
        let count = filled.min(bytes.len() - filled);
        bytes.copy_within(..count, filled);
        filled += count;
    }
}
