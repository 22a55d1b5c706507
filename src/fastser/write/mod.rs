//! The writer: framing, tokens, and the state that its parts share.

mod arrays;
mod groups;
mod lists;
mod scalars;
mod spelling;

use std::hash::BuildHasher;
use std::mem::swap;
use std::{fmt, io};

use hashbrown::HashTable;

use super::framing::Framing;
use super::op::Op;
use super::style::{Preferences, Style};
use super::text::{self, widen};
use super::value::{Key, Value, equals};
use super::{code, rules};
use crate::base::{quoted, varint};
use crate::{Error, Result};
use spelling::Spelling;

/// Writes a stream op by op, with the same bytes as the original's `SerializationWriter`.
///
/// The stream is built in memory, so every framing can go to any destination, at any position.
/// An op that is refused before its first byte leaves the writer usable; after any other failure
/// [`finish`](Self::finish) fails too.
pub struct Writer<'a> {
    pub(super) out: Vec<u8>,
    framing: Framing,
    preferences: Preferences,
    hasher: foldhash::fast::RandomState,
    strings: HashTable<StringEntry>,
    /// The entries of version 2.1's string table. In 2.2 the text is in `out`.
    string_table: Vec<u8>,
    objects: Vec<Value<'a>>,
    /// Each distinct object's hash and first token.
    object_tokens: HashTable<(u64, usize)>,
    /// Set once version 2.1's string table is out, after which no token can be added.
    tables_closed: bool,
    /// Set while values may not outlive their op, so that none can be kept for a token.
    is_borrowing: bool,
    spelling: Spelling,
    failed: bool,
}

struct StringEntry {
    start: u32,
    length: u32,
    token: u32,
    /// Kept so that growing the table reads no text.
    hash: u32,
}

impl<'a> Writer<'a> {
    /// A writer with the original's defaults: OptimizeForSize on, PreserveDecimalScale off.
    pub fn new(framing: Framing) -> Self {
        Self {
            out: vec![0; if framing == Framing::Full { 12 } else { 4 }],
            framing,
            preferences: Preferences::stated(None, None),
            hasher: Default::default(),
            strings: HashTable::new(),
            string_table: Vec::new(),
            objects: Vec::new(),
            object_tokens: HashTable::new(),
            tables_closed: false,
            is_borrowing: false,
            spelling: Spelling::default(),
            failed: false,
        }
    }

    pub(super) fn in_style(style: Style) -> Self {
        Self {
            preferences: style.preferences,
            spelling: Spelling(style.spelling),
            ..Self::new(style.framing)
        }
    }

    /// Lets `write` use text that does not live as long as the writer, such as the fields of an
    /// [`OwnedData`](super::OwnedData) type. It cannot write tokenized objects, which are kept.
    ///
    /// # Errors
    /// Those of `write`.
    pub fn borrowing<'s>(
        &mut self,
        write: impl FnOnce(&mut Writer<'s>) -> Result<()>,
    ) -> Result<()> {
        let mut inner = Writer { is_borrowing: true, ..Writer::new(self.framing) };
        self.swap_stream(&mut inner);
        let written = write(&mut inner);
        self.swap_stream(&mut inner);
        written
    }

    /// Exchanges everything but the tokenized objects.
    fn swap_stream(&mut self, other: &mut Writer<'_>) {
        swap(&mut self.out, &mut other.out);
        swap(&mut self.preferences, &mut other.preferences);
        swap(&mut self.hasher, &mut other.hasher);
        swap(&mut self.strings, &mut other.strings);
        swap(&mut self.string_table, &mut other.string_table);
        swap(&mut self.failed, &mut other.failed);
    }

    /// Sets OptimizeForSize for the ops that follow.
    pub fn set_optimize_for_size(&mut self, on: bool) {
        self.preferences.optimize_for_size = on;
    }

    /// Sets PreserveDecimalScale for the ops that follow.
    pub fn set_preserve_decimal_scale(&mut self, on: bool) {
        self.preferences.preserve_decimal_scale = on;
    }

    /// Completes the header or the tables, and returns the stream.
    ///
    /// # Errors
    /// If an op failed part-way, the stream is over 2 GiB, or version 2.1's object table holds a
    /// string or tokenized object that the body does not, which the original would lose.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.close().map(|()| self.out)
    }

    /// Like [`finish`](Self::finish), into a destination that need not seek. Returns the length.
    ///
    /// # Errors
    /// As for [`finish`](Self::finish), or if `destination` fails.
    pub fn finish_into(self, mut destination: impl io::Write) -> Result<usize> {
        let stream = self.finish()?;
        destination.write_all(&stream)?;
        Ok(stream.len())
    }

    fn close(&mut self) -> Result<()> {
        if self.failed {
            return Err(rules::CALL_INVALID.at(self.out.len(), "an earlier op failed part-way"));
        }
        let header = [self.out.len(), self.strings.len(), self.objects.len()];
        let words = match self.framing {
            Framing::Full => 3,
            Framing::Short => 0,
            Framing::Version21 => self.tables().map(|()| 1)?,
        };
        for (field, number) in self.out.chunks_mut(4).zip(&header[..words]) {
            field.copy_from_slice(&(*number as u32).to_le_bytes());
        }
        self.admit_size(self.out.len())
    }

    fn tables(&mut self) -> Result<()> {
        self.tables_closed = true;
        self.count(self.strings.len())?;
        self.out.extend_from_slice(&self.string_table);
        self.count(self.objects.len())?;
        for token in 0..self.objects.len() {
            let value = self.objects[token].clone();
            let entry = self.drive(|writer, stack| writer.token_value(&value, stack));
            entry.map_err(|error| error.within(format_args!("object token {token}")))?;
        }
        Ok(())
    }

    /// Runs one op, and remembers if it failed after writing something.
    #[inline(always)]
    pub(super) fn guarded(&mut self, op: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        let before = self.out.len();
        op(self).inspect_err(|_| self.failed |= self.out.len() != before)
    }

    #[inline]
    pub(super) fn admit_size(&self, size: usize) -> Result<()> {
        if size > text::MAX_COUNT {
            return Err(rules::STREAM_SIZE.at(self.out.len(), format!("{size} is beyond an Int32")));
        }
        Ok(())
    }

    #[inline]
    pub(super) fn count(&mut self, count: usize) -> Result<()> {
        self.admit_size(count)?;
        varint::write(&mut self.out, count as u64);
        Ok(())
    }

    pub(super) fn counted_bytes(&mut self, count: usize, bytes: &[u8]) -> Result<()> {
        self.count(count)?;
        self.out.extend_from_slice(bytes);
        Ok(())
    }

    #[inline]
    pub(super) fn text(&mut self, text: &str) -> Result<()> {
        match text.as_bytes() {
            _ if text::is_tokenized(text) => return self.string_token(text),
            b"" => self.out.push(code::EmptyString),
            b" " => self.out.push(code::SingleSpace),
            b"Y" => self.out.push(code::YString),
            b"N" => self.out.push(code::NString),
            char => self.out.extend([code::SingleCharString].iter().chain(char)),
        }
        Ok(())
    }

    fn string_token(&mut self, text: &str) -> Result<()> {
        let (bytes, inline) = (text.as_bytes(), self.framing != Framing::Version21);
        let hash = self.hasher.hash_one(bytes) as u32;
        let store = if inline { &self.out } else { &self.string_table };
        let is_same = |entry: &StringEntry| {
            entry.hash == hash && store[entry.start as usize..][..entry.length as usize] == *bytes
        };
        if let Some(entry) = self.strings.find(widen(hash), is_same) {
            self.token_number(entry.token);
            return Ok(());
        }
        if self.tables_closed {
            let cause = format!("{} is only used inside a tokenized object", quoted(text));
            return Err(late(&rules::LATE_STRING, self.out.len(), cause));
        }
        self.admit_size(store.len() + bytes.len())?;
        let token = self.strings.len() as u32;
        self.token_number(token);
        let store = if inline { &mut self.out } else { &mut self.string_table };
        varint::write(store, bytes.len() as u64);
        let entry =
            StringEntry { start: store.len() as u32, length: bytes.len() as u32, token, hash };
        store.extend_from_slice(bytes);
        self.strings.insert_unique(widen(hash), entry, |entry| widen(entry.hash));
        Ok(())
    }

    #[inline]
    fn token_number(&mut self, token: u32) {
        self.out.push((token % 128) as u8);
        varint::write(&mut self.out, (token / 128).into());
    }

    /// Writes the token of `value`, and says whether the value must follow.
    fn object_token(&mut self, value: &Value<'a>) -> Result<bool> {
        if matches!(value, Value::Null | Value::String(_)) {
            return Err(self.unfit(Op::TokenizedObject, value));
        }
        if self.is_borrowing {
            let cause = "a tokenized object is kept, so it cannot be written while borrowing";
            return Err(rules::CALL_INVALID.at(self.out.len(), cause));
        }
        let (at, fresh, hash) =
            (self.out.len(), self.objects.len(), self.hasher.hash_one(Key(value)));
        let is_equal =
            |token: usize| self.objects.get(token).is_some_and(|known| equals(known, value));
        let known = self.object_tokens.find(hash, |entry| entry.0 == hash && is_equal(entry.1));
        let usual = known.map_or(fresh, |entry| entry.1);
        let may_add = !self.tables_closed;
        let token =
            self.spelling.number(at).filter(|&token| token == fresh && may_add || is_equal(token));
        let token = token.unwrap_or(usual);
        if token == fresh {
            if !may_add {
                let cause = "a tokenized object is only used inside another";
                return Err(late(&rules::LATE_OBJECT, at, cause.into()));
            }
            if usual == fresh {
                self.object_tokens.insert_unique(hash, (hash, fresh), |entry| entry.0);
            }
            self.objects.push(value.clone());
        }
        self.count(token)?;
        Ok(token == fresh && self.framing != Framing::Version21)
    }

    /// The error for a value that has no place in `holder`.
    #[cold]
    fn unfit(&self, holder: impl fmt::Display, value: &Value<'_>) -> Error {
        let cause = format!("{holder} cannot hold this {}", value.type_word().concat());
        rules::VALUE_INVALID.at(self.out.len(), cause)
    }
}

#[cold]
fn late(rule: &'static crate::Rule, at: usize, cause: String) -> Error {
    rule.at(at, cause).with_hint("version 2.1 would lose it: write it in the body too, or use 2.2")
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut outline = f.debug_struct("Writer");
        outline
            .field("framing", &self.framing)
            .field("length", &self.out.len())
            .finish_non_exhaustive()
    }
}
