//! Compressed layers around content that is held in memory.

use std::cell::Cell;
use std::io::{self, Write};

use super::{rules, zlib};
use crate::base::{Budget, limits};
use crate::{Options, Result};

/// Where no length is stated, content is expected to be at most this many times as long.
const USUAL_RATIO: usize = 16;
const ALWAYS_KEPT: usize = 64 << 10;

/// What stands around DEFLATE blocks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrapping {
    Gzip,
    Bare,
}

impl Wrapping {
    /// `content`, compressed at the usual level.
    pub(crate) fn compress(self, content: &[u8]) -> Result<Vec<u8>> {
        const LEVEL: u8 = 6;
        match self {
            Self::Gzip => super::encode(content, &super::Header::default(), LEVEL),
            Self::Bare => Ok(miniz_oxide::deflate::compress_to_vec(content, LEVEL)),
        }
    }
}

/// The content of `input`, which is charged to `budget`.
pub(crate) fn inflate_held(
    wrapping: Wrapping,
    input: &[u8],
    options: Options,
    budget: &mut Budget,
) -> Result<Vec<u8>> {
    let expected = match (wrapping, input.last_chunk()) {
        (Wrapping::Gzip, Some(&size)) => u32::from_le_bytes(size) as usize,
        _ => usual_length(input),
    };
    hold(expected, options, budget, |options, out| match wrapping {
        Wrapping::Gzip => super::decode(input, options, out),
        Wrapping::Bare => super::inflate_raw(input, options, out),
    })
}

pub(crate) fn inflate_zlib(input: &[u8], options: Options, budget: &mut Budget) -> Result<Vec<u8>> {
    hold(usual_length(input), options, budget, |options, out| zlib::inflate(input, options, out))
}

/// The content of gzip that stops after a flush, with no final block and no trailer. `None` if
/// `input` is not such. Nothing vouches for the content being whole, so the caller must.
pub(crate) fn inflate_flushed(input: &[u8], options: Options) -> Option<Result<Vec<u8>>> {
    const EMPTY_STORED_BLOCK_END: [u8; 4] = [0, 0, 0xFF, 0xFF];
    if !input.ends_with(&EMPTY_STORED_BLOCK_END) {
        return None;
    }
    let has_run_out = Cell::new(false);
    let inflate = |options, out: &mut dyn Write| match super::decode(input, options, out) {
        Err(error) if error.rule() == &rules::TRUNCATED && error.offset() == input.len() as u64 => {
            has_run_out.set(true);
            Ok(())
        }
        other => other,
    };
    let content = hold(usual_length(input), options, &mut Budget::new(&options.limits), inflate);
    has_run_out.get().then_some(content)
}

fn usual_length(input: &[u8]) -> usize {
    input.len().saturating_mul(USUAL_RATIO)
}

/// Content that outgrows its `expected` length is only counted, and inflated again if it fits.
fn hold(
    expected: usize,
    options: Options,
    budget: &mut Budget,
    inflate: impl Fn(Options, &mut dyn Write) -> Result<()>,
) -> Result<Vec<u8>> {
    limits::hold_content(options, budget, |options| {
        let fits = expected as u64 <= options.limits.max_output;
        let most_kept = ALWAYS_KEPT.max(if fits { expected } else { 0 });
        let mut first_pass = Counted { kept: Some(Vec::new()), length: 0, most_kept };
        inflate(options, &mut first_pass)?;
        if let Some(content) = first_pass.kept {
            return Ok(content);
        }
        let mut content = limits::reserved(first_pass.length)?;
        inflate(options, &mut content).map(|()| content)
    })
}

/// Counts content, and keeps it for as long as it is short and memory is to be had.
struct Counted {
    kept: Option<Vec<u8>>,
    length: usize,
    most_kept: usize,
}

impl Write for Counted {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.length = self.length.saturating_add(bytes.len());
        if let Some(kept) = &mut self.kept
            && self.length <= self.most_kept
            && kept.try_reserve(bytes.len()).is_ok()
        {
            kept.extend_from_slice(bytes);
        } else {
            self.kept = None;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
