//! Where in the stream each byte of a message sits.

use std::ops::Range;

use super::task::{Fields, Notes};
use crate::gzip::Wrapping;
use crate::{Annotation, Error};

/// One contiguous part of a message.
#[derive(Debug)]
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

#[derive(Debug, Default)]
pub(super) struct Pieces(Vec<Piece>);

impl Pieces {
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    /// Adds the last `size` bytes of `span` to the message. Any before them are their size field.
    pub(super) fn push(&mut self, span: Range<usize>, size: usize) {
        let start = self.message_size();
        self.0.push(Piece { head: span.start..span.end - size, body: start..start + size });
    }

    pub(super) fn message_size(&self) -> usize {
        self.0.last().map_or(0, |piece| piece.body.end)
    }

    fn in_stream(&self, offset: usize) -> usize {
        let offset = offset.min(self.message_size());
        let piece = self.0.iter().rfind(|piece| piece.body.start <= offset);
        piece.map_or(0, |piece| piece.in_stream(offset))
    }

    /// Moves an error's offset from the message to the stream.
    pub(super) fn locate(&self, error: Error) -> Error {
        let offset = self.in_stream(usize::try_from(error.offset()).unwrap_or(usize::MAX));
        error.with_offset(offset as u64)
    }

    pub(super) fn relay<'a>(&'a self, stream: &'a mut dyn Notes) -> Relay<'a> {
        Relay { pieces: self, opened: 0, is_inflated: false, stream }
    }
}

/// Takes notes of the message, in order, and passes on those of the stream: one level deeper, split
/// where a chunk ends, and with the chunks' size fields among them.
pub(super) struct Relay<'a> {
    pieces: &'a Pieces,
    /// How many pieces the notes so far have reached.
    opened: usize,
    is_inflated: bool,
    stream: &'a mut dyn Notes,
}

impl<'a> Relay<'a> {
    /// The piece that `span` starts in. A size field is noted as its chunk is reached.
    fn piece_for(&mut self, span: &Range<usize>, depth: usize) -> Option<&'a Piece> {
        let pieces = &self.pieces.0;
        let open = pieces.get(self.opened.wrapping_sub(1));
        if open.is_some_and(|piece| span.start < piece.body.end || span.is_empty()) {
            return open;
        }
        let piece = pieces.get(self.opened)?;
        self.opened += 1;
        if !piece.head.is_empty() {
            let size = piece.body.len();
            let head =
                Annotation::new(piece.head.clone(), depth, "DataChunk", format!("size {size}"));
            self.stream.note(head, Fields::ChunkSize(size));
        }
        Some(piece)
    }
}

impl Notes for Relay<'_> {
    fn note(&mut self, inner: Annotation, mut fields: Fields<'_>) {
        if self.is_inflated {
            return self.stream.note(inner, fields);
        }
        let (depth, record, mut rest) = (inner.depth + 1, inner.record, inner.span.clone());
        let mut part = Annotation { depth, ..inner };
        while let Some(piece) = self.piece_for(&rest, depth) {
            let cut = rest.end.min(piece.body.end);
            part.span = piece.in_stream(rest.start)..piece.in_stream(cut);
            self.stream.note(part, fields);
            rest.start = cut;
            if rest.is_empty() {
                return;
            }
            part = Annotation::new(rest.clone(), depth, record, "continued");
            fields = Fields::Continued;
        }
    }

    fn enter_inflated(&mut self, end: usize, compression: Wrapping) -> bool {
        self.is_inflated = self.stream.enter_inflated(self.pieces.in_stream(end), compression);
        self.is_inflated
    }

    fn leave_inflated(&mut self) {
        self.is_inflated = false;
        self.stream.leave_inflated();
    }
}
