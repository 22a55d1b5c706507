//! The strings in front of each message of a session: MC-NBFSE 2.1.

use super::fields::{INT31, utf8};
use crate::base::{Cursor, limits};
use crate::nbfx::rules;
use crate::{Options, Profile, Result};

#[derive(Clone)]
pub(in crate::nbfx) struct StringTable<'a> {
    strings: Cursor<'a>,
    profile: Profile,
}

impl<'a> StringTable<'a> {
    pub(in crate::nbfx) fn open(message: &'a [u8], profile: Profile) -> Result<Self> {
        let mut cursor = Cursor::new(message, &rules::TABLE_TRUNCATED);
        let size = INT31.read(&mut cursor, profile)? as usize;
        let start = cursor.offset();
        let strings = Cursor::starting_at(start, cursor.take(size)?, &rules::TABLE_OVERRUN);
        Ok(Self { strings, profile })
    }

    /// Opens the table of a session whose earlier tables took `used` bytes.
    pub(in crate::nbfx) fn open_next(
        message: &'a [u8],
        used: u64,
        options: &Options,
    ) -> Result<Self> {
        let (table, limit) = (Self::open(message, options.profile)?, options.limits.max_session);
        if used + table.size() as u64 > limit {
            return Err(limits::exceeded(&limits::SESSION, limit, 0));
        }
        Ok(table)
    }

    /// Where the message's records start.
    pub(in crate::nbfx) fn end(&self) -> usize {
        self.offset() + self.size()
    }

    /// Where the next string starts.
    pub(in crate::nbfx) fn offset(&self) -> usize {
        self.strings.offset()
    }

    /// The bytes of the strings not yet read.
    pub(in crate::nbfx) fn size(&self) -> usize {
        self.strings.rest().len()
    }

    pub(in crate::nbfx) fn next_string(&mut self) -> Result<Option<&'a str>> {
        if self.size() == 0 {
            return Ok(None);
        }
        let length = INT31.read(&mut self.strings, self.profile)?;
        utf8(&mut self.strings, length as usize).map(Some)
    }
}
