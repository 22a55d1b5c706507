use std::io::Write;

use super::framer::SIZE;
use super::grammar::{Grammar, Sender};
use super::record::{Kind, Record};
use super::rules;
use crate::base::varint;
use crate::{Profile, Result};

/// Writes one direction of a connection, and refuses any record that a strict [`Reader`] would.
///
/// Messages are taken as bytes, and are not inspected.
///
/// [`Reader`]: super::Reader
#[derive(Debug)]
pub struct Writer<W> {
    sink: W,
    offset: usize,
    grammar: Grammar,
    /// The sink failed, perhaps in mid-record, so nothing written after that could be valid.
    torn: bool,
}

impl<W: Write> Writer<W> {
    /// Nothing is written yet. The first record sets the direction.
    pub fn new(sink: W) -> Self {
        Self {
            sink,
            offset: 0,
            grammar: Grammar::new(Profile::Strict, Sender::Unknown),
            torn: false,
        }
    }

    /// Writes one record.
    ///
    /// # Errors
    /// The record is invalid or cannot come next: nothing is written, and the writer stays
    /// usable. Or the sink fails, now or earlier.
    pub fn write(&mut self, record: Record<'_>) -> Result<()> {
        self.still_whole()?;
        self.admit(record.kind())?;
        let (head, body) = (head(&record), record.body().unwrap_or_default());
        let is_sized = !matches!(record, Record::Message(_) | Record::UpgradeData(_));
        if is_sized && body.len() >> SIZE.bits != 0 {
            return Err(SIZE.overflow.at(self.offset, format!("the size is {}", body.len())));
        }
        let end = self.offset + head.len() + body.len();
        record.admit(Profile::Strict, self.offset, end)?;
        self.torn = true;
        self.sink.write_all(&head)?;
        self.sink.write_all(body)?;
        self.torn = false;
        self.offset = end;
        self.grammar.advance(&record);
        Ok(())
    }

    /// Flushes the sink and returns it.
    ///
    /// # Errors
    /// The stream is not complete, or the sink fails, now or earlier.
    pub fn finish(mut self) -> Result<W> {
        self.still_whole()?;
        if !self.grammar.is_complete() {
            return Err(
                rules::UNFINISHED.at(self.offset, "the records written make no whole stream")
            );
        }
        self.sink.flush()?;
        Ok(self.sink)
    }

    /// Checks that a record of this kind can come next.
    pub(super) fn admit(&self, kind: Kind) -> Result<()> {
        self.grammar.admit(kind, self.offset)
    }

    pub(super) fn sink(&mut self) -> &mut W {
        &mut self.sink
    }

    fn still_whole(&self) -> Result<()> {
        if self.torn {
            return Err(std::io::Error::other("an earlier record could not be written").into());
        }
        Ok(())
    }
}

/// Everything before the body.
pub(super) fn head(record: &Record<'_>) -> Vec<u8> {
    let mut head = Vec::from_iter(record.kind().record_type());
    match *record {
        Record::Version { major, minor } => head.extend([major, minor]),
        Record::Mode(mode) => head.push(mode as u8),
        Record::KnownEncoding(number) => head.push(number),
        Record::Terminator => head.push(0),
        Record::Message(_) | Record::UpgradeData(_) => {}
        _ => record.body().into_iter().for_each(|body| varint::write(&mut head, body.len() as u64)),
    }
    head
}
