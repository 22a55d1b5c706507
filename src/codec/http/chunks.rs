//! The chunked transfer coding (RFC 9112 7.1), from bytes in any pieces.

use crate::codec::rules;
use crate::{Error, Result};

const LONGEST_LINE: usize = 8 << 10;

#[derive(Clone, Copy, Default)]
enum Stage {
    #[default]
    Size,
    Data {
        left: u64,
    },
    AfterData,
    Trailers,
}

pub(super) enum Step<'a> {
    Data(&'a [u8]),
    NeedMore,
    End,
}

#[derive(Default)]
pub(super) struct Chunks {
    stage: Stage,
    line: Vec<u8>,
    /// That of the next byte, in whatever errors count.
    offset: u64,
}

impl Chunks {
    pub(super) fn starting_at(offset: u64) -> Self {
        Self { offset, ..Self::default() }
    }

    /// Takes what it uses off the front of `input`.
    pub(super) fn next<'a>(&mut self, input: &mut &'a [u8]) -> Result<Step<'a>> {
        while !input.is_empty() {
            if let Stage::Data { left } = self.stage {
                let data = self.take(input, left.min(input.len() as u64) as usize);
                self.stage = match left - data.len() as u64 {
                    0 => Stage::AfterData,
                    left => Stage::Data { left },
                };
                return Ok(Step::Data(data));
            }
            let window = &input[..input.len().min(LONGEST_LINE)];
            let piece =
                self.take(input, memchr::memchr(b'\n', window).map_or(window.len(), |at| at + 1));
            self.line.extend_from_slice(piece);
            if (piece.ends_with(b"\n") || self.line.len() >= LONGEST_LINE) && self.end_line()? {
                return Ok(Step::End);
            }
        }
        Ok(Step::NeedMore)
    }

    /// The fault in stopping here. People often leave off the blank line after the last chunk.
    pub(super) fn stop(&self) -> Option<Error> {
        let is_whole = match self.stage {
            Stage::Trailers => true,
            Stage::Size => size(&self.line) == Some(0),
            _ => false,
        };
        (!is_whole).then(|| rules::HTTP_CUT.at(self.offset, "the input ends before the last chunk"))
    }

    fn take<'a>(&mut self, input: &mut &'a [u8], count: usize) -> &'a [u8] {
        let (taken, rest) = input.split_at(count);
        (*input, self.offset) = (rest, self.offset + count as u64);
        taken
    }

    /// Returns whether the line ends the body.
    fn end_line(&mut self) -> Result<bool> {
        let refuse = |cause| rules::HTTP_SYNTAX.at(self.offset - self.line.len() as u64, cause);
        let is_blank = matches!(self.line[..], [b'\r', b'\n'] | [b'\n']);
        self.stage = match self.stage {
            _ if !self.line.ends_with(b"\n") => {
                return Err(refuse("this line of a chunked body has no end"));
            }
            Stage::Trailers if is_blank => return Ok(true),
            Stage::Trailers => Stage::Trailers,
            Stage::AfterData if is_blank => Stage::Size,
            Stage::AfterData => return Err(refuse("the chunk does not end where its size says")),
            _ => match size(&self.line).ok_or_else(|| refuse("this is not the size of a chunk"))? {
                0 => Stage::Trailers,
                left => Stage::Data { left },
            },
        };
        self.line.clear();
        Ok(false)
    }
}

fn size(line: &[u8]) -> Option<u64> {
    let digits = line.split(|&byte| byte == b';').next()?.trim_ascii_end();
    let digits = str::from_utf8(digits).ok().filter(|it| !it.starts_with('+'))?;
    u64::from_str_radix(digits, 16).ok()
}

/// What a chunked body holds.
pub(in crate::codec) struct Unchunked {
    pub(in crate::codec) content: Vec<u8>,
    /// How much of the input it takes up.
    pub(in crate::codec) length: usize,
    pub(in crate::codec) fault: Option<Error>,
}

/// Reads the body at the start of `input`, whose own offset is `offset`. `None` if it does not
/// begin with a chunk's size.
pub(in crate::codec) fn unchunk(input: &[u8], offset: u64) -> Option<Unchunked> {
    size(&input[..memchr::memchr(b'\n', &input[..input.len().min(LONGEST_LINE)])?])?;
    let (mut chunks, mut rest, mut content) = (Chunks::starting_at(offset), input, Vec::new());
    let fault = loop {
        match chunks.next(&mut rest) {
            Ok(Step::Data(data)) => content.extend_from_slice(data),
            Ok(Step::NeedMore) => break chunks.stop(),
            Ok(Step::End) => break None,
            Err(fault) => break Some(fault),
        }
    };
    Some(Unchunked { content, length: input.len() - rest.len(), fault })
}
