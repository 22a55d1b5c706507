//! DEFLATE through miniz_oxide, a piece of content at a time.

use std::io::BufRead;
use std::ops::Range;

use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::inflate_flags::{
    TINFL_FLAG_HAS_MORE_INPUT, TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF,
};
use miniz_oxide::inflate::core::{DecompressorOxide, decompress_with_limit};

use super::{rules, source::Source};
use crate::base::Budget;
use crate::{Error, Limits, Result};

/// The farthest that a match reaches back.
const HISTORY: usize = 32 << 10;
/// The window starts small, so that small inputs stay cheap, and grows as it fills.
const FIRST_WINDOW: usize = 4 << 10;
const LARGEST_WINDOW: usize = 256 << 10;
/// In a wrapping window, a match that reaches before the start would read stale bytes unnoticed.
/// Ours slides instead, and holds nothing but the current member's content.
const FLAGS: u32 = TINFL_FLAG_HAS_MORE_INPUT | TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;

pub(super) struct Inflater {
    decompressor: Box<DecompressorOxide>,
    status: TINFLStatus,
    window: Vec<u8>,
    /// The newest content in `window`.
    fresh: Range<usize>,
    /// The offset of the first block in the input.
    start: u64,
    budget: Budget,
}

impl Inflater {
    pub(super) fn new(limits: &Limits) -> Self {
        Self {
            decompressor: Box::default(),
            status: TINFLStatus::NeedsMoreInput,
            window: vec![0; FIRST_WINDOW],
            fresh: 0..0,
            start: 0,
            budget: Budget::new(limits),
        }
    }

    /// Prepares for new blocks at `start`. The memory and the budget carry over.
    pub(super) fn restart(&mut self, start: u64) {
        self.decompressor.init();
        self.status = TINFLStatus::NeedsMoreInput;
        self.fresh = 0..0;
        self.start = start;
    }

    pub(super) fn start(&self) -> u64 {
        self.start
    }

    /// What the last successful `advance` inflated.
    pub(super) fn content(&self) -> &[u8] {
        &self.window[self.fresh.clone()]
    }

    /// Inflates at least one more byte; false after the final block. All the content before a
    /// fault or the limit comes out first, so the outcome does not depend on how input is cut.
    pub(super) fn advance(&mut self, source: &mut Source<impl BufRead>) -> Result<bool> {
        loop {
            match self.status {
                TINFLStatus::Done => return Ok(false),
                TINFLStatus::NeedsMoreInput if source.peek()?.is_none() => {
                    let cause = "the input ends before the final DEFLATE block does";
                    return Err(rules::TRUNCATED.at(source.offset(), cause));
                }
                TINFLStatus::NeedsMoreInput | TINFLStatus::HasMoreOutput => self.inflate(source)?,
                _ => return Err(self.invalid(source.offset() - 1)),
            }
            if !self.fresh.is_empty() {
                return Ok(true);
            }
        }
    }

    fn inflate(&mut self, source: &mut Source<impl BufRead>) -> Result<()> {
        let at = self.make_room();
        // With the budget spent, one more byte shows whether the content goes on.
        let most = usize::try_from(self.budget.left()).unwrap_or(usize::MAX).max(1);
        let (status, produced) = source.offer(|input| {
            let (status, used, produced) = decompress_with_limit(
                &mut self.decompressor,
                input,
                &mut self.window,
                at,
                most,
                FLAGS,
            );
            (used, (status, produced))
        })?;
        self.budget.spend(produced as u64, self.start)?;
        self.status = status;
        self.fresh = at..at + produced;
        Ok(())
    }

    /// Returns where in the window the next content goes.
    fn make_room(&mut self) -> usize {
        let end = self.fresh.end;
        if end == LARGEST_WINDOW {
            self.window.copy_within(end - HISTORY.., 0);
            return HISTORY;
        }
        if end == self.window.len() {
            self.window.resize(end * 2, 0);
        }
        end
    }

    /// `offset` is the byte that holds the last bit read.
    fn invalid(&self, offset: u64) -> Error {
        let cause =
            "a bad block type, length or Huffman code, or a match before the content's start";
        rules::DEFLATE.at(offset, cause)
    }
}
