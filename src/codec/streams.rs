//! Input that is read as it arrives, and need not fit in memory.

use std::io::{self, Read, Write};

use super::{Codec, likelihood};
use crate::nmf::{self, Event, Record};
use crate::{Format, Profile, Result, gzip};

impl Codec {
    /// As [`Self::check`]. `gzip` and `nmf` are read as they arrive; any other format is held whole.
    ///
    /// # Errors
    /// As [`Self::check`], or the failure of `source`.
    pub fn check_stream(&mut self, source: &mut dyn Read) -> Result<()> {
        match self.format {
            Format::Nmf => self.read_framing(|nmf, summary| nmf.read(source, None, summary)),
            Format::Gzip => self.decode_stream(source, &mut io::sink()),
            _ => self.check(&self.read_whole(source)?),
        }
    }

    /// As [`Self::decode`], and as [`Self::check_stream`] reads. Each whole `nmf` message is flushed
    /// before more input is waited for.
    ///
    /// # Errors
    /// As [`Self::decode`], or the failure of `source`.
    pub fn decode_stream(&mut self, source: &mut dyn Read, out: &mut dyn Write) -> Result<()> {
        match self.format {
            Format::Nmf => self.read_framing(|nmf, summary| nmf.read(source, Some(out), summary)),
            Format::Gzip => {
                Ok(io::copy(&mut gzip::Reader::new(source, self.options), out).map(drop)?)
            }
            _ => self.decode(&self.read_whole(source)?, out),
        }
    }

    /// Reads no more of `source` than it takes to tell whether it is a net.tcp connection, and adds
    /// that to `start`. If this codec's format is `nmf`, it only has to tell bytes from hex or base64.
    ///
    /// # Errors
    /// The failure of `source`.
    pub fn starts_connection(
        &self,
        source: &mut dyn Read,
        start: &mut Vec<u8>,
    ) -> io::Result<bool> {
        let is_named = self.format == Format::Nmf;
        // The lenient profiles take too much to tell formats apart.
        let mut strict = self.with_format(Format::Nmf).tolerant(true);
        strict.options.profile = Profile::Strict;
        let framing = strict.framing().incoming();
        let Some(mut incoming) = framing.ok().filter(|_| self.schema.is_none()) else {
            return Ok(false);
        };
        // A message within the limit has at most a size byte for each of its own.
        let most_held = self.options.limits.max_input.saturating_mul(2).max(nmf::READ_BYTES as u64);
        let mut piece = [0; nmf::READ_BYTES];
        loop {
            if is_named && likelihood::starts_like_framing(start) {
                return Ok(true);
            }
            match incoming.next_event() {
                Ok(Event::Message(message)) => return Ok(message.check().is_ok()),
                Ok(Event::Record(_, Record::Via(_) | Record::UpgradeData(_))) => return Ok(true),
                Ok(Event::Record(..)) => {}
                Ok(Event::NeedMore) if start.len() as u64 <= most_held => {
                    let read = nmf::feed(&mut incoming, source, &mut piece)?;
                    start.try_reserve(read.len())?;
                    start.extend_from_slice(read);
                }
                _ => return Ok(false),
            }
        }
    }

    fn read_whole(&self, source: &mut dyn Read) -> Result<Vec<u8>> {
        let (mut input, limits) = (Vec::new(), self.options.limits);
        source.take(limits.max_input.saturating_add(1)).read_to_end(&mut input)?;
        limits.admit_input(input.len() as u64).map(|()| input)
    }
}
