//! A stream's state, its header, and the fields that hold no other value.

use std::hash::BuildHasher;

use hashbrown::HashTable;

use crate::base::{Budget, Cursor, quoted};
use crate::fastser::bits::Bits;
use crate::fastser::framing::Framing;
use crate::fastser::schema::Schema;
use crate::fastser::value::Value;
use crate::fastser::{code, rules, text};
use crate::{Error, Options, Result};

pub(super) const STRINGS: usize = 0;
pub(super) const OBJECTS: usize = 1;
pub(super) const TABLE_NAMES: [&str; 2] = ["string", "object"];

/// What is known of an object token.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    /// An entry of the object table, at this offset, that no op has asked for yet.
    Unread(usize),
    Open,
    /// What each use costs against the limits.
    Ready {
        weight: u64,
        height: usize,
    },
}

#[derive(Default)]
pub(super) struct Tokens<'a> {
    pub(super) strings: Vec<&'a str>,
    /// Each string's token with its hash, so that growing the table reads no text.
    pub(super) distinct: HashTable<(u32, u32)>,
    hasher: foldhash::fast::RandomState,
    pub(super) objects: Vec<Slot>,
    /// How many string and object tokens the body of a version 2.1 stream has used.
    pub(super) used: [usize; 2],
    pub(super) object_table_start: usize,
    /// Known once the object table has been scanned.
    pub(super) stream_end: Option<usize>,
    /// The size of the object table, while it is scanned for where its entries start.
    pub(super) scanning: Option<usize>,
    /// How many entries of the object table are being read on behalf of the body.
    pub(super) detours: usize,
}

pub(in crate::fastser) struct Source<'a> {
    pub(super) input: &'a [u8],
    /// Over the body, except while a table of version 2.1 is being read.
    pub(in crate::fastser) cursor: Cursor<'a>,
    pub(in crate::fastser) options: Options,
    pub(in crate::fastser) framing: Framing,
    /// Whether bytes that are no part of the stream may follow it.
    pub(super) embedded: bool,
    pub(in crate::fastser) schema: Option<&'a Schema>,
    pub(super) tokens: Tokens<'a>,
    /// The header's numbers of string and object tokens.
    pub(super) declared: [usize; 2],
    /// Where the body ends, if the header says.
    pub(super) body_end: usize,
    pub(in crate::fastser) budget: Budget,
    pub(in crate::fastser) depth: usize,
}

impl<'a> Source<'a> {
    pub(in crate::fastser) fn open(
        input: &'a [u8],
        framing: Framing,
        embedded: bool,
        options: Options,
    ) -> Result<Self> {
        options.limits.admit_input(input.len() as u64)?;
        let mut source = Self {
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
        source.header()?;
        source.cursor = source.cursor_over(source.offset(), source.body_end);
        Ok(source)
    }

    #[inline(always)]
    pub(in crate::fastser) fn offset(&self) -> usize {
        self.cursor.offset()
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
        self.reserve_strings(self.declared[STRINGS], self.body_end);
        Ok(())
    }

    fn token_count(&mut self) -> Result<usize> {
        let (at, count) = (self.offset(), i32::from_le_bytes(self.cursor.array()?));
        count.try_into().map_err(|_| rules::HEADER_NEGATIVE.at(at, format!("a count of {count}")))
    }

    pub(super) fn cursor_over(&self, start: usize, end: usize) -> Cursor<'a> {
        Cursor::starting_at(start, &self.input[start..end], &rules::TRUNCATED)
    }

    #[inline(always)]
    pub(super) fn count(&mut self) -> Result<usize> {
        text::count(&mut self.cursor, self.options.profile)
    }

    #[inline]
    pub(in crate::fastser) fn raw_string(&mut self) -> Result<&'a str> {
        text::raw_string(&mut self.cursor, self.options.profile)
    }

    /// A string or null.
    #[inline]
    pub(in crate::fastser) fn optional_string(&mut self) -> Result<Option<&'a str>> {
        let (at, code) = (self.offset(), self.cursor.byte()?);
        if !code::is_string(code) {
            return Err(unexpected(code, at, "a string"));
        }
        Ok(if let Value::String(text) = self.scalar(code)? { Some(text) } else { None })
    }

    pub(in crate::fastser) fn type_name(&mut self) -> Result<&'a str> {
        let at = self.offset();
        self.optional_string()?
            .ok_or_else(|| rules::TYPE_NULL.at(at, "null in place of a type name"))
    }

    /// The string of the token whose first byte, `low`, has been read.
    #[inline(always)]
    pub(super) fn string_token(&mut self, low: u8) -> Result<&'a str> {
        let at = self.offset() - 1;
        let token = self.count()?.saturating_mul(128).saturating_add(low.into());
        let (known, has_tables) = (self.tokens.strings.len(), self.framing == Framing::Version21);
        match self.tokens.strings.get(token) {
            Some(&text) if has_tables => self.use_in_order(STRINGS, token, at).map(|()| text),
            Some(text) => Ok(text),
            None if token == known && !has_tables => self.define_string(),
            None => Err(undefined(STRINGS, token, known, at)),
        }
    }

    /// Makes room for as many of `count` strings as `bytes` of input could hold.
    pub(super) fn reserve_strings(&mut self, count: usize, bytes: usize) {
        let backed = count.min(bytes / 3);
        self.tokens.strings.reserve(backed);
        if rules::STRING_DUPLICATE.applies(self.options.profile) {
            self.tokens.distinct.reserve(backed, |entry| text::widen(entry.1));
        }
    }

    pub(super) fn define_string(&mut self) -> Result<&'a str> {
        let (at, text, profile) = (self.offset(), self.raw_string()?, self.options.profile);
        if !text::is_tokenized(text) {
            let cause = format_args!("{} is too short for a token", quoted(text));
            rules::STRING_SHORT.broken(profile, at, cause)?;
        }
        let Tokens { strings, distinct, hasher, .. } = &mut self.tokens;
        if rules::STRING_DUPLICATE.applies(profile) {
            let hash = hasher.hash_one(text.as_bytes()) as u32;
            let is_same = |entry: &(u32, u32)| entry.1 == hash && strings[entry.0 as usize] == text;
            match distinct.entry(text::widen(hash), is_same, |entry| text::widen(entry.1)) {
                hashbrown::hash_table::Entry::Vacant(room) => {
                    room.insert((strings.len() as u32, hash));
                }
                _ => {
                    return Err(rules::STRING_DUPLICATE
                        .at(at, format!("{} has a token already", quoted(text))));
                }
            }
        }
        strings.push(text);
        Ok(text)
    }

    #[inline]
    pub(super) fn use_in_order(&mut self, table: usize, token: usize, at: usize) -> Result<()> {
        let next = self.tokens.used[table];
        if token < next || self.tokens.detours > 0 || self.tokens.scanning.is_some() {
            return Ok(());
        }
        if token > next {
            let cause = format!("{} token {token} is used before {next}", TABLE_NAMES[table]);
            rules::TOKEN_ORDER.broken(self.options.profile, at, cause)?;
        }
        self.tokens.used[table] = token + 1;
        Ok(())
    }

    pub(super) fn bits(&mut self) -> Result<Bits<'a>> {
        let len = self.count()?;
        let bytes = self.cursor.take(len.div_ceil(8))?;
        if len % 8 != 0 && bytes.last().is_some_and(|last| last >> (len % 8) != 0) {
            let cause = format_args!("bits are set beyond the {len} of the array");
            rules::BITS_SPARE.broken(self.options.profile, self.offset() - 1, cause)?;
        }
        Ok(Bits { len, bytes })
    }

    /// The mask, if `frame` has one, and the element count.
    pub(in crate::fastser) fn mask_and_count(
        &mut self,
        frame: u8,
    ) -> Result<(Option<Bits<'a>>, usize)> {
        if frame != code::PartiallyOptimizedTypedArray {
            return Ok((None, self.count()?));
        }
        let (at, mask, count) = (self.offset(), self.bits()?, self.count()?);
        if mask.len != count {
            let rule = if (1..count).contains(&mask.len) {
                &rules::MASK_SHORT
            } else {
                &rules::MASK_LENGTH
            };
            rule.broken(
                self.options.profile,
                at,
                format_args!("{} bits for {count} elements", mask.len),
            )?;
        }
        // The original takes an empty mask for none.
        Ok((Some(mask).filter(|mask| mask.len > 0), count))
    }

    /// Reports that `found`, at `at`, is not how the writer starts `what`.
    pub(super) fn odd_frame(&self, found: u8, at: usize, what: &str) -> Result<()> {
        let cause = format_args!("{} does not start {what}", code::describe(found));
        rules::FRAME_UNEXPECTED.broken(self.options.profile, at, cause)
    }
}

/// The error for finding `code` where `wanted` should be.
#[cold]
pub(in crate::fastser) fn unexpected(code: u8, at: usize, wanted: &str) -> Error {
    let rule = match code {
        code::NullSequence
        | code::DBNullSequence
        | code::DuplicateValue
        | code::DuplicateValueSequence => &rules::CODE_MISPLACED,
        ..=code::SurrogateHandled => &rules::CODE_UNEXPECTED,
        _ => &rules::CODE_RESERVED,
    };
    rule.at(at, format!("{} where {wanted} should be", code::describe(code)))
}

#[cold]
pub(super) fn undefined(table: usize, token: usize, known: usize, at: usize) -> Error {
    let cause = format!("{} token {token}, with {known} defined", TABLE_NAMES[table]);
    rules::TOKEN_UNDEFINED.at(at, cause)
}
