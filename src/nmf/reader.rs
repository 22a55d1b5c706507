use std::iter::FusedIterator;
use std::ops::Range;

use super::framer::{Framer, Step};
use super::grammar::Sender;
use super::record::Record;
use crate::{Options, Result};

/// The records of one direction of a connection, each with its span in the input.
///
/// It validates the framing and leaves the messages as bytes; [`Decoder`](super::Decoder) reads
/// those too. The first record shows the direction. An error is the last item. For bytes that are
/// still arriving, use [`Incoming`](super::Incoming).
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    input: &'a [u8],
    framer: Framer,
    done: bool,
}

impl<'a> Reader<'a> {
    /// A reader at the start of `input`.
    pub fn new(input: &'a [u8], options: Options) -> Self {
        Self { input, framer: Framer::new(options, Sender::Unknown), done: false }
    }
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<(Range<usize>, Record<'a>)>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.done {
            return None;
        }
        let step = self.framer.next(&self.input[self.framer.offset()..], true);
        self.done = !matches!(step, Ok(Step::Record(..)));
        match step {
            Ok(Step::Record(span, record)) => Some(Ok((span, record))),
            Ok(Step::NeedMore | Step::Ended) => None,
            Err(error) => Some(Err(error)),
        }
    }
}

impl FusedIterator for Reader<'_> {}
