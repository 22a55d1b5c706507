//! One direction of a connection, read as its bytes arrive.

use std::io::Write;
use std::ops::Range;

use super::framer::{Framer, Step};
use super::grammar::Sender;
use super::messages::{Messages, Whole};
use super::payload::Settings;
use super::record::Kind;
use super::task::{Notes, Task};
use super::{Encoding, Mode, Record, rules};
use crate::{Error, Format, Options, Result, nbfx};

/// Decodes one direction of a connection from bytes in any pieces. It does no I/O.
///
/// It holds only the record in hand and what was pushed after it. `max_input` bounds each message,
/// which is refused at its size field. After an error, every call fails in the same way.
///
/// ```
/// use wireproof::Options;
/// use wireproof::nmf::{Encoding, Event, Incoming};
///
/// let mut pieces = [&b"\x0b\x06\x04\x00\x42"[..], b"\x02\x01\x07"].into_iter();
/// let mut incoming = Incoming::from_receiver(Encoding::NBFSE, Options::default());
/// let mut xml = Vec::new();
/// loop {
///     match incoming.next_event()? {
///         Event::NeedMore => match pieces.next() {
///             Some(bytes) => incoming.push(bytes),
///             None => incoming.close(),
///         },
///         Event::Message(message) => message.decode(&mut xml)?,
///         Event::Closed => break,
///         _ => {}
///     }
/// }
/// assert_eq!(xml, b"<Envelope></Envelope>");
/// # Ok::<(), wireproof::Error>(())
/// ```
#[derive(Debug)]
pub struct Incoming {
    buffer: Vec<u8>,
    /// The offset in the stream of the buffer's first byte.
    buffer_start: usize,
    is_closed: bool,
    framer: Framer,
    messages: Messages,
    unread: Option<Whole>,
    /// Whether the caller has been given its chance at `unread`.
    is_announced: bool,
    /// A stream with no End record is reported once.
    has_noticed_end: bool,
    failure: Option<Error>,
}

/// What [`Incoming::next_event`] found.
#[derive(Debug)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A record, with its span in the stream. The bytes after an upgrade come as they arrive, in
    /// any number of [`Record::UpgradeData`].
    Record(Range<usize>, Record<'a>),
    /// The last record completed a message.
    Message(Message<'a>),
    /// Call [`Incoming::push`] with more bytes, or [`Incoming::close`] if there are none.
    NeedMore,
    /// The input was closed where it may end.
    Closed,
}

/// A whole message, which is validated as it is read. One that is dropped unread is validated by
/// the next call for an event, since later messages can depend on its strings.
#[derive(Debug)]
pub struct Message<'a>(&'a mut Incoming);

impl Incoming {
    /// For a server: what a client sends, from its preamble on.
    pub fn from_initiator(options: Options) -> Self {
        Self::new(Settings { options, ..Settings::default() }, Sender::Initiator)
    }

    /// For a client: the replies, which are in the `encoding` that it asked for.
    pub fn from_receiver(encoding: Encoding, options: Options) -> Self {
        let settings = Settings { options, encoding: Some(encoding), ..Settings::default() };
        Self::new(settings, Sender::Receiver)
    }

    pub(super) fn new(settings: Settings, sender: Sender) -> Self {
        Self {
            buffer: Vec::new(),
            buffer_start: 0,
            is_closed: false,
            framer: Framer::new(settings.options, sender),
            messages: Messages::new(settings),
            unread: None,
            is_announced: false,
            has_noticed_end: false,
            failure: None,
        }
    }

    /// Adds the next bytes of the stream. After an error they are dropped.
    pub fn push(&mut self, bytes: &[u8]) {
        if self.is_closed && !bytes.is_empty() && self.failure.is_none() {
            let error = std::io::Error::other("bytes were pushed after the input was closed");
            self.failure = Some(error.into());
        }
        if self.failure.is_some() {
            return;
        }
        let needed_from = match &self.unread {
            Some(Whole::At(span)) => span.start,
            _ => self.framer.offset(),
        };
        // Waiting until half is done with keeps the copying in proportion to the input.
        let done_with = needed_from - self.buffer_start;
        if 2 * done_with >= self.buffer.len() {
            self.buffer.drain(..done_with);
            self.buffer_start = needed_from;
        }
        match self.buffer.try_reserve(bytes.len()) {
            Ok(()) => self.buffer.extend_from_slice(bytes),
            Err(error) => self.failure = Some(std::io::Error::from(error).into()),
        }
    }

    /// Says that no more bytes will come.
    pub fn close(&mut self) {
        self.is_closed = true;
    }

    /// The next record or message.
    ///
    /// # Errors
    /// The first rule that the stream breaks, with its offset in the whole stream.
    pub fn next_event(&mut self) -> Result<Event<'_>> {
        self.still_sound()?;
        if self.unread.is_some() {
            if !std::mem::replace(&mut self.is_announced, true) {
                return Ok(Event::Message(Message(self)));
            }
            self.read_message(Task::Check)?;
        }
        self.join_if_midway();
        let rest = &self.buffer[self.framer.offset() - self.buffer_start..];
        match self.framer.next(rest, self.is_closed) {
            Ok(Step::Record(span, record)) => {
                (self.unread, self.is_announced) =
                    (self.messages.record(span.clone(), record), false);
                return Ok(Event::Record(span, record));
            }
            Ok(Step::NeedMore) => return Ok(Event::NeedMore),
            Ok(Step::Ended) => {}
            Err(error) if self.messages.settings.tolerant && error.rule() == &rules::UNFINISHED => {
            }
            Err(error) => {
                let error = self.messages.interrupted(error);
                self.failure = Some(error.duplicate());
                return Err(error);
            }
        }
        if !self.framer.grammar.is_complete() && !std::mem::replace(&mut self.has_noticed_end, true)
        {
            self.messages.notices.push("the capture stops before the stream's End record".into());
        }
        Ok(Event::Closed)
    }

    /// The mode that the initiator's current stream states.
    pub fn mode(&self) -> Option<Mode> {
        self.messages.mode
    }

    /// The encoding of the current stream, once it is known and if it is one that we read.
    pub fn encoding(&self) -> Option<Encoding> {
        self.messages.encoding()
    }

    /// The sentences for the user since the last call, as in [`Summary`](super::Summary).
    pub fn take_notices(&mut self) -> Vec<String> {
        std::mem::take(&mut self.messages.notices)
    }

    pub(crate) fn message_count(&self) -> usize {
        self.messages.count
    }

    /// Tells a receiver's direction what the initiator has asked for.
    pub(crate) fn expect(&mut self, encoding: Option<Encoding>) {
        self.messages.settings.encoding = encoding;
    }

    /// How many bytes have been pushed that are not yet part of a message that was read.
    pub(crate) fn bytes_held(&self) -> usize {
        self.buffer_start + self.buffer.len() - self.framer.offset() + self.messages.chunked_size()
    }

    /// Prints what there is of the message at which the bytes stop. Nothing can be read after it.
    pub(crate) fn salvage(&mut self, out: &mut dyn Write) -> Result<()> {
        self.messages.salvage(&self.buffer[self.framer.offset() - self.buffer_start..], out)
    }

    pub(super) fn note_interrupted(&self, notes: &mut dyn Notes) {
        self.messages.note_interrupted(notes);
    }

    fn still_sound(&self) -> Result<()> {
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.duplicate()))
    }

    fn join_if_midway(&mut self) {
        let settings = &self.messages.settings;
        if self.framer.offset() == 0
            && (settings.placeholders || settings.tolerant)
            && let Some(first) = self.buffer.first().copied().and_then(Kind::from_record_type)
            && !self.framer.grammar.expected().contains(&first)
            && self.framer.grammar.join_at(first)
        {
            self.messages.join_midway();
        }
    }

    fn read_message(&mut self, task: Task<'_>) -> Result<()> {
        let sized = match self.unread.take() {
            Some(Whole::At(span)) => {
                Some(&self.buffer[span.start - self.buffer_start..][..span.len()])
            }
            _ => None,
        };
        let outcome = self.messages.read(sized, task);
        outcome.inspect_err(|error| self.failure = Some(error.duplicate()))
    }
}

impl Message<'_> {
    /// As [`Self::decode`]. Returns the format that it was read in, unless it is text.
    pub(crate) fn decode_as_found(self, out: &mut dyn Write) -> Result<Option<Format>> {
        self.0.read_message(Task::Decode(out))?;
        Ok(self.0.encoding().and_then(Encoding::format))
    }

    /// Validates the message. One in an encoding that we cannot read, such as MTOM, passes with a
    /// notice.
    ///
    /// # Errors
    /// The first rule that it breaks, with its offset in the whole stream.
    pub fn check(self) -> Result<()> {
        self.perform(Task::Check)
    }

    /// Prints the message as XML, with no newline after it.
    ///
    /// # Errors
    /// As [`Self::check`], a message that cannot be printed, or the failure of `out`.
    pub fn decode(self, out: &mut dyn Write) -> Result<()> {
        self.perform(Task::Decode(out))
    }

    /// Hands the message's reader to `visit`, then validates whatever it left unread. A text
    /// message is read as if it were binary XML.
    ///
    /// # Errors
    /// As [`Self::check`], an encoding that we cannot read, or the error from `visit`.
    pub fn read<T>(self, visit: impl FnOnce(&mut nbfx::Reader<'_>) -> Result<T>) -> Result<T> {
        let (mut visit, mut value) = (Some(visit), None);
        self.perform(Task::Read(&mut |reader| {
            value = visit.take().map(|visit| visit(reader)).transpose()?;
            Ok(())
        }))?;
        Ok(value.expect("a message that is read is visited"))
    }

    pub(super) fn perform(self, task: Task<'_>) -> Result<()> {
        self.0.read_message(task)
    }
}
