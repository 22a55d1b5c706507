//! A message's bytes, and where in the stream each of them sits.

use std::borrow::Cow;
use std::ops::Range;

use crate::{Annotation, Error};

/// One contiguous part of a message.
struct Piece {
    /// The chunk's size field. It is empty for a message that is not in chunks.
    head: Range<usize>,
    /// The part's range in the message. In the stream it follows `head`.
    body: Range<usize>,
}

impl Piece {
    fn in_stream(&self, offset: usize) -> usize {
        self.head.end + (offset - self.body.start)
    }
}

#[derive(Default)]
pub(super) struct Message<'a> {
    bytes: Cow<'a, [u8]>,
    pieces: Vec<Piece>,
}

impl<'a> Message<'a> {
    /// A message in one piece that ends at `end` of the stream.
    pub(super) fn whole(bytes: &'a [u8], end: usize) -> Self {
        let mut message = Self::default();
        message.push_chunk(end - bytes.len()..end, bytes);
        message
    }

    /// `span` covers the chunk with its size field.
    pub(super) fn push_chunk(&mut self, span: Range<usize>, chunk: &'a [u8]) {
        let start = self.bytes.len();
        match start {
            0 => self.bytes = chunk.into(),
            _ => self.bytes.to_mut().extend_from_slice(chunk),
        }
        let head = span.start..span.end - chunk.len();
        self.pieces.push(Piece { head, body: start..self.bytes.len() });
    }

    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// Moves an error's offset from the message to the stream.
    pub(super) fn locate(&self, error: Error) -> Error {
        let offset = error.offset().min(self.bytes.len() as u64) as usize;
        let piece = self.pieces.iter().rfind(|piece| piece.body.start <= offset);
        error.with_offset(piece.map_or(0, |piece| piece.in_stream(offset)) as u64)
    }

    /// Takes annotations of the message, in order, and gives `note` those of the stream: one level
    /// deeper, split where a chunk ends, and with the chunks' size fields among them.
    pub(super) fn relay(&self, note: &mut dyn FnMut(Annotation)) -> impl FnMut(Annotation) {
        let mut unopened = self.pieces.iter();
        let mut open: Option<&Piece> = None;
        move |inner| {
            let depth = inner.depth + 1;
            let mut part = Annotation { depth, ..inner };
            let Range { mut start, end } = part.span;
            loop {
                if open.is_none_or(|piece| piece.body.end == start && start < end) {
                    open = unopened.next();
                    if let Some(Piece { head, body }) = open.filter(|piece| !piece.head.is_empty())
                    {
                        let size = format!("size {}", body.len());
                        note(Annotation::new(head.clone(), depth, "DataChunk", size));
                    }
                }
                let Some(piece) = open else { return };
                let cut = end.min(piece.body.end);
                part.span = piece.in_stream(start)..piece.in_stream(cut);
                let rest = Annotation::new(cut..end, depth, part.record, "continued");
                note(std::mem::replace(&mut part, rest));
                if cut == end {
                    return;
                }
                start = cut;
            }
        }
    }
}
