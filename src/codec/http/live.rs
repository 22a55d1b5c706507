//! One direction of an HTTP connection, from bytes in any pieces. It keeps no body.

use super::chunks::{Chunks, Step};
use super::head::LONGEST_HEAD;
use super::{Ending, Head, Kind, start_line};
use crate::Result;
use crate::codec::rules;

pub(in crate::codec) enum Event<'a> {
    Head(Head),
    Body(&'a [u8]),
    End(Ending),
    NeedMore,
}

#[derive(Default)]
enum Stage {
    #[default]
    Head,
    Sized {
        left: u64,
    },
    Chunked(Chunks),
    UntilClosed,
}

#[derive(Default)]
pub(in crate::codec) struct Reader {
    stage: Stage,
    head: Vec<u8>,
    offset: u64,
}

/// Whether `start` can begin a message. `None` while there is too little of it to tell.
pub(in crate::codec) fn starts(start: &[u8]) -> Option<bool> {
    let method =
        start.iter().take(32).take_while(|it| it.is_ascii_uppercase() || **it == b'-').count();
    if method == 0 || !matches!(start.get(method), None | Some(b' ' | b'/')) {
        return Some(false);
    }
    let end = start.iter().position(|byte| !matches!(byte, b' '..=b'~'))?;
    Some(matches!(start[end], b'\r' | b'\n') && start_line(&start[..end]).is_some())
}

impl Reader {
    pub(in crate::codec) fn starting_at(offset: u64) -> Self {
        Self { offset, ..Self::default() }
    }

    pub(in crate::codec) fn bytes_held(&self) -> usize {
        self.head.capacity()
    }

    /// Takes what it uses off the front of `input`.
    pub(in crate::codec) fn next<'a>(&mut self, input: &mut &'a [u8]) -> Result<Event<'a>> {
        let before = input.len();
        let event = self.step(input);
        self.offset += (before - input.len()) as u64;
        event
    }

    /// Says that the response whose head has just come is to a `HEAD` request.
    pub(in crate::codec) fn expect_no_body(&mut self) {
        self.stage = Stage::Sized { left: 0 };
    }

    /// What it means for the direction to end here.
    pub(in crate::codec) fn stop(&self) -> Ending {
        let cause = match &self.stage {
            Stage::Head if self.head.len() > b"0\r\n".len() => {
                "the bytes end inside the headers".into()
            }
            Stage::Head | Stage::UntilClosed => return Ending::Whole,
            Stage::Chunked(chunks) => return chunks.stop(),
            Stage::Sized { left } => format!("the last {left} bytes of the body are missing"),
        };
        Ending::Broken(rules::HTTP_CUT.at(self.offset, cause))
    }

    fn step<'a>(&mut self, input: &mut &'a [u8]) -> Result<Event<'a>> {
        let step = match &mut self.stage {
            Stage::Head => return self.read_head(input),
            Stage::Sized { left: 0 } => Step::End(Ending::Whole),
            _ if input.is_empty() => Step::NeedMore,
            Stage::Sized { left } => {
                let (data, rest) = input.split_at((*left).min(input.len() as u64) as usize);
                (*input, *left) = (rest, *left - data.len() as u64);
                Step::Data(data)
            }
            Stage::Chunked(chunks) => chunks.next(input)?,
            Stage::UntilClosed => Step::Data(std::mem::take(input)),
        };
        Ok(match step {
            Step::Data(data) => Event::Body(data),
            Step::NeedMore => Event::NeedMore,
            Step::End(ending) => {
                self.stage = Stage::Head;
                Event::End(ending)
            }
        })
    }

    fn read_head<'a>(&mut self, input: &mut &'a [u8]) -> Result<Event<'a>> {
        let mut end = self.offset;
        while !input.is_empty() {
            let (line, rest) =
                input.split_at(memchr::memchr(b'\n', input).map_or(input.len(), |at| at + 1));
            self.head.extend_from_slice(line);
            (*input, end) = (rest, end + line.len() as u64);
            // Some servers send the last chunk twice.
            if matches!(&self.head[..], b"\r\n" | b"\n" | b"0\r\n") {
                self.head.clear();
            }
            let is_whole = self.head.ends_with(b"\n\r\n") || self.head.ends_with(b"\n\n");
            if is_whole || self.head.len() > LONGEST_HEAD {
                let bytes = std::mem::take(&mut self.head);
                let (head, _) = Head::parse(&bytes, end - bytes.len() as u64)?;
                self.stage = body_stage(&head, end);
                return Ok(Event::Head(head));
            }
        }
        Ok(Event::NeedMore)
    }
}

/// RFC 9112 6.3.
fn body_stage(head: &Head, offset: u64) -> Stage {
    match (head.length, head.kind) {
        _ if !head.allows_body() => Stage::Sized { left: 0 },
        _ if head.is_chunked => Stage::Chunked(Chunks::starting_at(offset)),
        (Some(left), _) => Stage::Sized { left },
        (None, Kind::Request) => Stage::Sized { left: 0 },
        (None, Kind::Response { .. }) => Stage::UntilClosed,
    }
}
