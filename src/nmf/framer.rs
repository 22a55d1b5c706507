//! The one reader of records. It holds no bytes: each call is shown those not yet read.

use std::ops::Range;

use super::grammar::{Grammar, Sender};
use super::record::{HANDSHAKE_HEAD, Kind, MODES, Mode, Record};
use super::rules;
use crate::base::{Cursor, limits, varint::Varint};
use crate::{Options, Result};

pub(super) static SIZE: Varint =
    Varint { bits: 31, overflow: &rules::SIZE_OVERFLOW, padded: &rules::SIZE_PADDED };

pub(super) enum Step<'a> {
    Record(Range<usize>, Record<'a>),
    NeedMore,
    Ended,
}

#[derive(Clone, Debug)]
pub(super) struct Framer {
    options: Options,
    pub(super) grammar: Grammar,
    /// Where the next record starts.
    offset: usize,
    /// The size so far of the message that is coming in chunks.
    chunked_size: usize,
}

impl Framer {
    pub(super) fn new(options: Options, sender: Sender) -> Self {
        Self { options, grammar: Grammar::new(options.profile, sender), offset: 0, chunked_size: 0 }
    }

    pub(super) fn offset(&self) -> usize {
        self.offset
    }

    /// Reads the record at the start of `rest`. Until the input `has_ended`, running out is no fault
    /// and changes nothing, so no outcome depends on how the input is cut.
    pub(super) fn next<'a>(&mut self, rest: &'a [u8], has_ended: bool) -> Result<Step<'a>> {
        let start = self.offset;
        if rest.is_empty() && has_ended {
            return self.grammar.admit_end(start).map(|()| Step::Ended);
        }
        if rest.is_empty() {
            return Ok(Step::NeedMore);
        }
        if self.grammar.is_upgraded() {
            self.offset += rest.len();
            return Ok(Step::Record(start..self.offset, Record::UpgradeData(rest)));
        }
        let mut cursor = Cursor::starting_at(start, rest, &rules::TRUNCATED);
        let record = match self.record(&mut cursor, has_ended) {
            Err(error) if !has_ended && error.rule() == &rules::TRUNCATED => {
                return Ok(Step::NeedMore);
            }
            record => record?,
        };
        record.admit(self.options.profile, start, cursor.offset())?;
        self.grammar.advance(&record);
        self.offset = cursor.offset();
        self.chunked_size = match record {
            Record::DataChunk(chunk) => self.chunked_size + chunk.len(),
            _ => 0,
        };
        Ok(Step::Record(start..self.offset, record))
    }

    fn record<'a>(&self, cursor: &mut Cursor<'a>, has_ended: bool) -> Result<Record<'a>> {
        let kind = match self.grammar.expected().first() {
            Some(&untyped) if untyped.record_type().is_none() => untyped,
            _ => self.record_type(cursor)?,
        };
        let left = cursor.rest().len();
        Ok(match kind {
            Kind::Version => {
                let [major, minor] = cursor.array()?;
                Record::Version { major, minor }
            }
            Kind::Mode => Record::Mode(mode(cursor)?),
            Kind::Via => Record::Via(self.string(cursor, kind)?),
            Kind::KnownEncoding => Record::KnownEncoding(cursor.byte()?),
            Kind::ExtensibleEncoding => Record::ExtensibleEncoding(self.string(cursor, kind)?),
            Kind::UnsizedEnvelope => Record::UnsizedEnvelope,
            Kind::SizedEnvelope => Record::SizedEnvelope(self.sized(cursor, kind)?),
            Kind::End => Record::End,
            Kind::Fault => Record::Fault(self.string(cursor, kind)?),
            Kind::UpgradeRequest => Record::UpgradeRequest(self.string(cursor, kind)?),
            Kind::UpgradeResponse => Record::UpgradeResponse,
            Kind::PreambleAck => Record::PreambleAck,
            Kind::PreambleEnd => Record::PreambleEnd,
            Kind::DataChunk | Kind::Terminator => match self.sized(cursor, kind)? {
                [] => Record::Terminator,
                chunk => Record::DataChunk(chunk),
            },
            Kind::Message => {
                self.admit_held(left, cursor.offset())?;
                // It runs to the end of the input, so until then it lacks a byte.
                Record::Message(cursor.take(left + usize::from(!has_ended))?)
            }
            Kind::UpgradeData => {
                let least = if has_ended { 0 } else { HANDSHAKE_HEAD };
                Record::UpgradeData(cursor.take(left.max(least))?)
            }
        })
    }

    fn record_type(&self, cursor: &mut Cursor<'_>) -> Result<Kind> {
        let start = cursor.offset();
        let byte = cursor.byte()?;
        let Some(kind) = Kind::from_record_type(byte) else {
            return Err(rules::UNKNOWN_RECORD.at(start, format!("{byte:#04x} is no record type")));
        };
        self.grammar.admit(kind, start).map(|()| kind)
    }

    /// A size is judged at its own field, before any of its bytes are waited for.
    fn sized<'a>(&self, cursor: &mut Cursor<'a>, kind: Kind) -> Result<&'a [u8]> {
        let field = cursor.offset();
        let size = SIZE.read(cursor, self.options.profile)? as usize;
        if size > 0 || !self.grammar.expected().contains(&Kind::Terminator) {
            kind.admit_size(size, self.options.profile, field)?;
            self.admit_held(self.chunked_size.saturating_add(size), field)?;
        }
        cursor.take(size)
    }

    fn admit_held(&self, size: usize, offset: usize) -> Result<()> {
        let limit = self.options.limits.max_input;
        if size as u64 > limit {
            return Err(limits::exceeded(&limits::INPUT, limit, offset));
        }
        Ok(())
    }

    fn string<'a>(&self, cursor: &mut Cursor<'a>, kind: Kind) -> Result<&'a str> {
        let bytes = self.sized(cursor, kind)?;
        str::from_utf8(bytes).map_err(|error| {
            let at = cursor.offset() - bytes.len() + error.valid_up_to();
            let first = bytes[error.valid_up_to()];
            rules::STRING_UTF8.at(at, format!("{first:#04x} begins no UTF-8 character here"))
        })
    }
}

fn mode(cursor: &mut Cursor<'_>) -> Result<Mode> {
    let (start, number) = (cursor.offset(), cursor.byte()?);
    let mode = MODES.iter().map(|(mode, _)| *mode).find(|&mode| mode as u8 == number);
    mode.ok_or_else(|| rules::MODE.at(start, format!("the mode is {number}")))
}
