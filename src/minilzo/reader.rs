//! The one reader. It validates and counts; a sink makes content or annotations of what it finds.

use std::ops::Range;

use super::instruction::{END_MARKER, Form, MIDDLE, Match, NEAR, OPENING_BASE, SHORTEST_RUN};
use super::rules;
use crate::base::{Cursor, limits};
use crate::{Error, Options, Profile, Result};

/// A stretch of input that has been read and found sound.
pub(super) enum Part {
    OpeningRun(usize),
    Run(usize),
    Match(Match),
    RidingLiterals(usize),
    EndMarker,
    Length(usize),
}

/// `at` is the length of the content so far. Nothing handed over passes `max_output`.
pub(super) trait Sink {
    /// The next `count` bytes of content are the first of `input`.
    fn literals(&mut self, _at: usize, _input: &[u8], _count: usize) {}
    /// The next `length` bytes of content repeat those from `distance` back.
    fn repeat(&mut self, _at: usize, _distance: usize, _length: usize) {}
    fn note(&mut self, _span: Range<usize>, _part: Part) {}
}

impl Sink for () {}

pub(super) fn read(input: &[u8], options: Options, sink: &mut impl Sink) -> Result<()> {
    options.limits.admit_input(input.len() as u64)?;
    let mut reader = Reader {
        cursor: Cursor::new(input, &rules::TRUNCATED),
        produced: 0,
        max_output: usize::try_from(options.limits.max_output).unwrap_or(usize::MAX),
        sink,
    };
    let marker_start = reader.instructions()?;
    let Reader { cursor, produced, .. } = reader;
    let marker = marker_start..cursor.offset();
    check_marker(&input[marker.clone()], marker_start, options.profile)?;
    sink.note(marker, Part::EndMarker);
    read_length(cursor, produced, sink)
}

struct Reader<'a, 's, S> {
    cursor: Cursor<'a>,
    produced: usize,
    max_output: usize,
    sink: &'s mut S,
}

// Everything is inlined into one loop, so that the reader's fields live in registers.
impl<S: Sink> Reader<'_, '_, S> {
    /// Reads through the end marker, and returns where that begins.
    #[inline(always)]
    fn instructions(&mut self) -> Result<usize> {
        // How many literals the previous instruction copied: it decides what codes 0..=15 mean.
        let mut state = self.opening_run()?;
        loop {
            let start = self.cursor.offset();
            let code = usize::from(self.cursor.byte()?);
            let (found, low_bits) = if code >= 64 {
                let distance = (code >> 2 & 7) + 8 * usize::from(self.cursor.byte()?) + 1;
                (Match { form: Form::Near, length: (code >> 5) + 1, distance }, code)
            } else if code >= 32 {
                let (length, word) = self.length_and_word(code, 31)?;
                (Match { form: Form::Middle, length, distance: (word >> 2) + 1 }, word)
            } else if code >= 16 {
                let (length, word) = self.length_and_word(code, 7)?;
                let distance = MIDDLE + ((code & 8) << 11) + (word >> 2);
                if distance == MIDDLE {
                    return Ok(start);
                }
                (Match { form: Form::Far, length, distance }, word)
            } else if state == 0 {
                state = self.count(code, 15)?.saturating_add(3);
                self.literals(state, start)?;
                self.sink.note(start..self.cursor.offset(), Part::Run(state));
                continue;
            } else {
                (self.short_match(code, state)?, code)
            };
            self.repeat(found, start)?;
            state = low_bits & 3;
            let start = self.cursor.offset();
            self.literals(state, start)?;
            self.sink.note(start..self.cursor.offset(), Part::RidingLiterals(state));
        }
    }

    /// Returns the number of literals, 0 if the stream has no opening run.
    #[inline(always)]
    fn opening_run(&mut self) -> Result<usize> {
        let count = usize::from(self.cursor.peek().unwrap_or(0).saturating_sub(OPENING_BASE));
        if count != 0 {
            self.cursor.byte()?;
            self.literals(count, 0)?;
            self.sink.note(0..self.cursor.offset(), Part::OpeningRun(count));
        }
        Ok(count)
    }

    #[inline(always)]
    fn short_match(&mut self, code: usize, state: usize) -> Result<Match> {
        let distance = (code >> 2) + 4 * usize::from(self.cursor.byte()?) + 1;
        Ok(if state < SHORTEST_RUN {
            Match { form: Form::Pair, length: 2, distance }
        } else {
            Match { form: Form::Triple, length: 3, distance: NEAR + distance }
        })
    }

    #[inline(always)]
    fn length_and_word(&mut self, code: usize, mask: usize) -> Result<(usize, usize)> {
        let length = self.count(code, mask)?.saturating_add(2);
        Ok((length, u16::from_le_bytes(self.cursor.array()?).into()))
    }

    /// The count in the bits of `mask` or, if they are zero, in the bytes that follow.
    #[inline(always)]
    fn count(&mut self, code: usize, mask: usize) -> Result<usize> {
        if code & mask != 0 {
            return Ok(code & mask);
        }
        let mut count = mask;
        loop {
            match self.cursor.byte()? {
                0 => count = count.saturating_add(255),
                last => return Ok(count.saturating_add(last.into())),
            }
        }
    }

    #[inline(always)]
    fn literals(&mut self, count: usize, start: usize) -> Result<()> {
        let input = self.cursor.rest();
        self.cursor.take(count)?;
        let at = self.produce(count, start)?;
        self.sink.literals(at, input, count);
        Ok(())
    }

    #[inline(always)]
    fn repeat(&mut self, found: Match, start: usize) -> Result<()> {
        if found.distance > self.produced {
            return Err(before_start(start, found.distance, self.produced));
        }
        let at = self.produce(found.length, start)?;
        self.sink.repeat(at, found.distance, found.length);
        self.sink.note(start..self.cursor.offset(), Part::Match(found));
        Ok(())
    }

    /// Counts `length` more bytes of content, and returns where they go.
    #[inline(always)]
    fn produce(&mut self, length: usize, start: usize) -> Result<usize> {
        let at = self.produced;
        if length > self.max_output - at {
            return Err(limits::exceeded(&limits::OUTPUT, self.max_output as u64, start));
        }
        self.produced += length;
        Ok(at)
    }
}

#[cold]
fn before_start(offset: usize, distance: usize, produced: usize) -> Error {
    let cause = format!("the distance is {distance}, and the content so far has length {produced}");
    rules::DISTANCE.at(offset, cause)
}

fn check_marker(marker: &[u8], offset: usize, profile: Profile) -> Result<()> {
    if marker == END_MARKER {
        return Ok(());
    }
    let fault = if marker[0] == END_MARKER[0] { "counts literals" } else { "has another length" };
    rules::MARKER.broken(profile, offset, format_args!("the marker {fault}; it must be 11 00 00"))
}

fn read_length(mut cursor: Cursor<'_>, produced: usize, sink: &mut impl Sink) -> Result<()> {
    let start = cursor.offset();
    let stored = i32::from_le_bytes(cursor.array()?);
    if !cursor.rest().is_empty() {
        let after_marker = cursor.rest().len() + 4;
        let cause = format!("{after_marker} bytes follow the end marker, and the length takes 4");
        return Err(rules::TRAILING.at(start, cause));
    }
    let Ok(length) = usize::try_from(stored) else {
        return Err(rules::NEGATIVE.at(start, format!("{stored} is stored")));
    };
    if length != produced {
        let cause = format!("{stored} is stored, and the content's length is {produced}");
        return Err(rules::LENGTH.at(start, cause));
    }
    sink.note(start..cursor.offset(), Part::Length(length));
    Ok(())
}
