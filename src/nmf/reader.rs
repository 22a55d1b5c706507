use std::iter::FusedIterator;
use std::ops::Range;

use super::grammar::Grammar;
use super::record::{Kind, Mode, Record};
use super::rules;
use crate::base::{Cursor, varint::Varint};
use crate::{Options, Result};

pub(super) static SIZE: Varint =
    Varint { bits: 31, overflow: &rules::SIZE_OVERFLOW, padded: &rules::SIZE_PADDED };

/// The records of one direction of a connection, each with its span in the input.
///
/// It validates the framing and leaves the messages as bytes; [`Decoder`](super::Decoder) reads
/// those too. The first record shows the direction. An error is the last item.
#[derive(Clone, Debug)]
pub struct Reader<'a> {
    cursor: Cursor<'a>,
    options: Options,
    grammar: Grammar,
    done: bool,
}

impl<'a> Reader<'a> {
    /// A reader at the start of `input`.
    pub fn new(input: &'a [u8], options: Options) -> Self {
        let cursor = Cursor::new(input, &rules::TRUNCATED);
        Self { cursor, options, grammar: Grammar::new(), done: false }
    }

    /// Lets the input begin with a sized envelope.
    pub(super) fn allow_mid_session(&mut self) {
        if self.cursor.peek() == Kind::SizedEnvelope.record_type() {
            self.grammar = Grammar::mid_session();
        }
    }

    /// Whether the records so far end as the grammar demands.
    pub(super) fn is_complete(&self) -> bool {
        self.grammar.is_complete()
    }

    fn next_record(&mut self) -> Result<Option<(Range<usize>, Record<'a>)>> {
        let start = self.cursor.offset();
        self.options.limits.admit_input((start + self.cursor.rest().len()) as u64)?;
        if self.cursor.rest().is_empty() {
            return self.grammar.admit_end(self.options.profile, start).map(|()| None);
        }
        let kind = match self.grammar.expected().first() {
            Some(&untyped) if untyped.record_type().is_none() => untyped,
            _ => self.record_type()?,
        };
        let record = self.contents(kind)?;
        record.admit(self.options.profile, start, self.cursor.offset())?;
        self.grammar.advance(&record);
        Ok(Some((start..self.cursor.offset(), record)))
    }

    fn record_type(&mut self) -> Result<Kind> {
        let start = self.cursor.offset();
        let byte = self.cursor.byte()?;
        let Some(kind) = Kind::from_record_type(byte) else {
            return Err(rules::UNKNOWN_RECORD.at(start, format!("{byte:#04x} is no record type")));
        };
        self.grammar.admit(kind, start).map(|()| kind)
    }

    fn contents(&mut self, kind: Kind) -> Result<Record<'a>> {
        Ok(match kind {
            Kind::Version => {
                let [major, minor] = self.cursor.array()?;
                Record::Version { major, minor }
            }
            Kind::Mode => Record::Mode(self.mode()?),
            Kind::Via => Record::Via(self.string()?),
            Kind::KnownEncoding => Record::KnownEncoding(self.cursor.byte()?),
            Kind::ExtensibleEncoding => Record::ExtensibleEncoding(self.string()?),
            Kind::UnsizedEnvelope => Record::UnsizedEnvelope,
            Kind::SizedEnvelope => Record::SizedEnvelope(self.sized()?),
            Kind::End => Record::End,
            Kind::Fault => Record::Fault(self.string()?),
            Kind::UpgradeRequest => Record::UpgradeRequest(self.string()?),
            Kind::UpgradeResponse => Record::UpgradeResponse,
            Kind::PreambleAck => Record::PreambleAck,
            Kind::PreambleEnd => Record::PreambleEnd,
            Kind::DataChunk | Kind::Terminator => match self.sized()? {
                [] if self.grammar.expected().contains(&Kind::Terminator) => Record::Terminator,
                chunk => Record::DataChunk(chunk),
            },
            Kind::Message => Record::Message(self.cursor.take(self.cursor.rest().len())?),
            Kind::UpgradeData => Record::UpgradeData(self.cursor.take(self.cursor.rest().len())?),
        })
    }

    fn mode(&mut self) -> Result<Mode> {
        let start = self.cursor.offset();
        match self.cursor.byte()? {
            1 => Ok(Mode::SingletonUnsized),
            2 => Ok(Mode::Duplex),
            3 => Ok(Mode::Simplex),
            4 => Ok(Mode::SingletonSized),
            other => Err(rules::MODE.at(start, format!("the mode is {other}"))),
        }
    }

    fn sized(&mut self) -> Result<&'a [u8]> {
        let size = SIZE.read(&mut self.cursor, self.options.profile)?;
        self.cursor.take(size as usize)
    }

    fn string(&mut self) -> Result<&'a str> {
        let bytes = self.sized()?;
        str::from_utf8(bytes).map_err(|error| {
            let at = self.cursor.offset() - bytes.len() + error.valid_up_to();
            let first = bytes[error.valid_up_to()];
            rules::STRING_UTF8.at(at, format!("{first:#04x} begins no UTF-8 character here"))
        })
    }
}

impl<'a> Iterator for Reader<'a> {
    type Item = Result<(Range<usize>, Record<'a>)>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.done {
            return None;
        }
        let item = self.next_record().transpose();
        self.done = !matches!(item, Some(Ok(_)));
        item
    }
}

impl FusedIterator for Reader<'_> {}
