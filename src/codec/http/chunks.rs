//! The chunked transfer coding (RFC 9112 7.1), from bytes in any pieces.

use super::Ending;
use crate::Result;
use crate::codec::rules;

const LONGEST_LINE: usize = 8 << 10;

#[derive(Clone, Copy, Default)]
enum Stage {
    #[default]
    Size,
    Data {
        left: u64,
    },
    /// The line end that the last chunk lacked may come now, before `size` bytes of data.
    LateLineEnd {
        size: u64,
        has_return: bool,
    },
    AfterData,
    Trailers,
}

pub(super) enum Step<'a> {
    Data(&'a [u8]),
    NeedMore,
    End(Ending),
}

#[derive(Default)]
pub(super) struct Chunks {
    stage: Stage,
    line: Vec<u8>,
    /// That of the next byte, in whatever errors count.
    offset: u64,
    is_untidy: bool,
}

impl Chunks {
    pub(super) fn starting_at(offset: u64) -> Self {
        Self { offset, ..Self::default() }
    }

    /// Takes what it uses off the front of `input`.
    pub(super) fn next<'a>(&mut self, input: &mut &'a [u8]) -> Result<Step<'a>> {
        while !input.is_empty() {
            match (self.stage, input[0]) {
                (Stage::Data { left }, _) => {
                    let data = self.take(input, left.min(input.len() as u64) as usize);
                    return Ok(self.data(data, left));
                }
                (Stage::LateLineEnd { size, has_return: false }, b'\r') => {
                    self.take(input, 1);
                    self.stage = Stage::LateLineEnd { size, has_return: true };
                    continue;
                }
                (Stage::LateLineEnd { size, has_return: true }, next) if next != b'\n' => {
                    return Ok(self.data(b"\r", size));
                }
                (Stage::LateLineEnd { size, has_return }, _) => {
                    self.take(input, has_return.into());
                    self.stage = Stage::Data { left: size };
                    continue;
                }
                _ => {}
            }
            let window = &input[..input.len().min(LONGEST_LINE)];
            let piece =
                self.take(input, memchr::memchr(b'\n', window).map_or(window.len(), |at| at + 1));
            self.line.extend_from_slice(piece);
            if (piece.ends_with(b"\n") || self.line.len() >= LONGEST_LINE) && self.end_line()? {
                return Ok(Step::End(self.whole()));
            }
        }
        Ok(Step::NeedMore)
    }

    /// What it means to stop here. People often leave off the blank line after the last chunk.
    pub(super) fn stop(&self) -> Ending {
        let cut = || rules::HTTP_CUT.at(self.offset, "the input ends before the last chunk");
        match self.stage {
            Stage::Trailers => self.whole(),
            Stage::Size if size(&self.line) == Some(0) => self.whole(),
            Stage::Size | Stage::AfterData if self.line.is_empty() => Ending::Unmarked(cut()),
            _ => Ending::Broken(cut()),
        }
    }

    fn whole(&self) -> Ending {
        if self.is_untidy { Ending::Untidy } else { Ending::Whole }
    }

    /// `data` is the start of the `left` bytes of a chunk.
    fn data<'a>(&mut self, data: &'a [u8], left: u64) -> Step<'a> {
        self.stage = match left - data.len() as u64 {
            0 => Stage::AfterData,
            left => Stage::Data { left },
        };
        Step::Data(data)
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
            Stage::AfterData => {
                let next = size(&self.line);
                let size =
                    next.ok_or_else(|| refuse("the chunk does not end where its size says"))?;
                self.is_untidy = true;
                if size == 0 {
                    Stage::Trailers
                } else {
                    Stage::LateLineEnd { size, has_return: false }
                }
            }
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
    pub(in crate::codec) ending: Ending,
}

/// Reads the body at the start of `input`, whose own offset is `offset`. `None` if it does not
/// begin with a chunk's size.
pub(in crate::codec) fn unchunk(input: &[u8], offset: u64) -> Option<Unchunked> {
    size(&input[..memchr::memchr(b'\n', &input[..input.len().min(LONGEST_LINE)])?])?;
    let (mut chunks, mut rest, mut content) = (Chunks::starting_at(offset), input, Vec::new());
    let ending = loop {
        match chunks.next(&mut rest) {
            Ok(Step::Data(data)) => content.extend_from_slice(data),
            Ok(Step::NeedMore) => break chunks.stop(),
            Ok(Step::End(ending)) => break ending,
            Err(fault) => break Ending::Broken(fault),
        }
    };
    Some(Unchunked { content, length: input.len() - rest.len(), ending })
}
