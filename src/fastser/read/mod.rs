//! The one reader. `Reader` holds a stream's state and reads single fields; `Walker` strings them
//! together into nested values without recursion.

mod arrays;
mod document;
mod lists;
mod notes;
mod ops;
mod scalars;
mod tagged;
mod tokens;
mod typed;
mod walker;

use std::fmt;

pub(super) use document::read_document;
pub(crate) use document::version_notice;
pub(super) use notes::UNTAGGED_RECORDS;

use super::{Framing, Schema, rules, text};
use crate::base::{Budget, Cursor};
use crate::{Options, Result};
use tokens::Tokens;
use walker::Walker;

/// Reads a stream op by op, like the original's `SerializationReader`. Text is borrowed from it.
///
/// After an error the position is unspecified. Call [`finish`](Self::finish) to learn whether the
/// ops read were all that the stream holds.
pub struct Reader<'a> {
    input: &'a [u8],
    /// Over the body, except while a table of version 2.1 is being read.
    cursor: Cursor<'a>,
    options: Options,
    framing: Framing,
    /// Whether bytes that are no part of the stream may follow it.
    embedded: bool,
    schema: Option<&'a Schema>,
    tokens: Tokens<'a>,
    /// The header's numbers of string and object tokens.
    declared: [usize; 2],
    /// Where the body ends, if the header says.
    body_end: usize,
    budget: Budget,
    depth: usize,
}

impl<'a> Reader<'a> {
    /// A reader for `input`, which is exactly one stream. Its framing is worked out from the header.
    ///
    /// # Errors
    /// If the header, or the string table of version 2.1, is invalid, or the input is over its limit.
    pub fn new(input: &'a [u8], options: Options) -> Result<Self> {
        Self::open(input, Framing::guess(input), false, options)?.with_string_table()
    }

    /// A reader for the stream at the start of `input`, which other data may follow.
    /// [`Framing::Full`] and [`Framing::Short`] each read both headers of version 2.2.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn embedded(input: &'a [u8], framing: Framing, options: Options) -> Result<Self> {
        Self::open(input, framing, true, options)?.with_string_table()
    }

    /// Lets tagged objects be of the enums and user types that `schema` declares.
    #[must_use]
    pub fn with_types(mut self, schema: &'a Schema) -> Self {
        self.schema = Some(schema);
        self
    }

    /// How the stream is framed.
    pub fn framing(&self) -> Framing {
        self.framing
    }

    /// The offset of the next op.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.cursor.offset()
    }

    /// Checks that the stream ends here and that its header is true, and returns its length.
    ///
    /// # Errors
    /// If bytes are left over, or the token counts or tables disagree with what was read.
    pub fn finish(mut self) -> Result<usize> {
        Walker::new(&mut self, None).finish()
    }

    fn open(input: &'a [u8], framing: Framing, embedded: bool, options: Options) -> Result<Self> {
        options.limits.admit_input(input.len() as u64)?;
        let mut reader = Self {
            input,
            cursor: Cursor::new(input, &rules::TRUNCATED),
            options,
            framing,
            embedded,
            schema: None,
            tokens: Tokens::default(),
            declared: [0; 2],
            body_end: input.len(),
            budget: Budget::new(&options.limits),
            depth: 0,
        };
        reader.header()?;
        reader.cursor = reader.cursor_over(reader.offset(), reader.body_end);
        Ok(reader)
    }

    fn with_string_table(mut self) -> Result<Self> {
        Walker::new(&mut self, None).string_table()?;
        Ok(self)
    }

    fn header(&mut self) -> Result<()> {
        let first = i32::from_le_bytes(self.cursor.array()?);
        let (stated, actual) = (usize::try_from(first).unwrap_or(usize::MAX), self.input.len());
        if self.framing == Framing::Version21 {
            if !(4..=actual).contains(&stated) {
                let cause = format!("the tables are said to start at {first} of {actual} bytes");
                return Err(rules::TABLE_OFFSET.at(0, cause));
            }
            self.body_end = stated;
            return Ok(());
        }
        self.framing = if first == 0 { Framing::Short } else { Framing::Full };
        if first == 0 {
            return Ok(());
        }
        self.declared = [self.token_count()?, self.token_count()?];
        if stated == actual || self.embedded && (12..actual).contains(&stated) {
            self.body_end = stated;
        } else {
            let cause = format_args!("the header says {first} bytes and the input has {actual}");
            rules::HEADER_LENGTH.broken(self.options.profile, 0, cause)?;
        }
        self.tokens.reserve_strings(self.declared[0], self.body_end);
        Ok(())
    }

    fn token_count(&mut self) -> Result<usize> {
        let (at, count) = (self.offset(), i32::from_le_bytes(self.cursor.array()?));
        count.try_into().map_err(|_| rules::HEADER_NEGATIVE.at(at, format!("a count of {count}")))
    }

    fn cursor_over(&self, start: usize, end: usize) -> Cursor<'a> {
        Cursor::starting_at(start, &self.input[start..end], &rules::TRUNCATED)
    }

    #[inline(always)]
    fn count(&mut self) -> Result<usize> {
        text::count(&mut self.cursor, self.options.profile)
    }

    #[inline]
    fn raw_string(&mut self) -> Result<&'a str> {
        text::raw_string(&mut self.cursor, self.options.profile)
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut outline = f.debug_struct("Reader");
        outline
            .field("framing", &self.framing)
            .field("offset", &self.offset())
            .finish_non_exhaustive()
    }
}
