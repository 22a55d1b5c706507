//! String and object tokens, and the tables that hold their content in version 2.1.

use std::mem::replace;

use super::walker::{Frame, Step, Task};
use super::{Reader, Walker};
use crate::base::{Cursor, quoted};
use crate::fastser::{Framing, Shape, Value, code, rules, text};
use crate::{Error, Result};

const STRINGS: usize = 0;
const OBJECTS: usize = 1;
const TABLE_NAMES: [&str; 2] = ["string", "object"];

enum Slot<'a> {
    /// An entry of the object table, at this offset, that no op has asked for yet.
    Unread(usize),
    Open,
    Ready(Value<'a>),
}

#[derive(Default)]
pub(super) struct Tokens<'a> {
    strings: Vec<&'a str>,
    distinct: foldhash::HashSet<&'a str>,
    objects: Vec<Slot<'a>>,
    /// How many string and object tokens the body of a version 2.1 stream has used.
    used: [usize; 2],
    object_table_start: usize,
    /// Known once the object table has been scanned.
    stream_end: Option<usize>,
    /// The size of the object table, while it is scanned for where its entries start.
    scanning: Option<usize>,
    /// How many entries of the object table are being read on behalf of the body.
    pub(super) detours: usize,
}

impl Tokens<'_> {
    /// Makes room for as many of `count` strings as `bytes` of input could hold.
    pub(super) fn reserve_strings(&mut self, count: usize, bytes: usize) {
        let backed = count.min(bytes / 3);
        self.strings.reserve(backed);
        self.distinct.reserve(backed);
    }

    pub(super) fn counts(&self) -> [usize; 2] {
        [self.strings.len(), self.objects.len()]
    }
}

impl<'a> Reader<'a> {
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

    fn define_string(&mut self) -> Result<&'a str> {
        let (at, text) = (self.offset(), self.raw_string()?);
        if !text::is_tokenized(text) {
            let cause = format_args!("{} is too short for a token", quoted(text));
            rules::STRING_SHORT.broken(self.options.profile, at, cause)?;
        }
        if !self.tokens.distinct.insert(text) {
            let cause = format_args!("{} has a token already", quoted(text));
            rules::STRING_DUPLICATE.broken(self.options.profile, at, cause)?;
        }
        self.tokens.strings.push(text);
        Ok(text)
    }

    #[inline]
    fn use_in_order(&mut self, table: usize, token: usize, at: usize) -> Result<()> {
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

    /// Checks the tables or the header against the tokens that the body used.
    pub(super) fn check_token_counts(&self) -> Result<()> {
        let starts = [self.body_end, self.tokens.object_table_start];
        for (table, count) in self.tokens.counts().into_iter().enumerate() {
            let (name, used, declared) =
                (TABLE_NAMES[table], self.tokens.used[table], self.declared[table]);
            if self.framing == Framing::Version21 && used != count {
                let cause =
                    format_args!("the {name} table has {count} entries and the body uses {used}");
                rules::TOKEN_UNUSED.broken(self.options.profile, starts[table], cause)?;
            }
            if self.framing == Framing::Full && declared != count {
                let cause = format_args!(
                    "the header says {declared} {name} tokens and the body has {count}"
                );
                rules::HEADER_COUNT.broken(self.options.profile, 4 + 4 * table, cause)?;
            }
        }
        Ok(())
    }
}

impl<'a> Walker<'_, 'a> {
    pub(super) fn tokenized(&mut self) -> Result<Step<'a>> {
        let (at, token) = (self.reader.offset(), self.reader.count()?);
        let has_tables = self.reader.framing == Framing::Version21;
        self.note_object_token(token);
        if let Some(count) = self.reader.tokens.scanning {
            // Entries may refer to later ones, so a scan follows no token.
            return if token < count {
                Ok(Step::Done(Value::Null))
            } else {
                Err(undefined(OBJECTS, token, count, at))
            };
        }
        if has_tables && self.reader.tokens.stream_end.is_none() {
            Walker::new(self.reader, None).object_table()?;
        }
        let reader = &mut *self.reader;
        let known = reader.tokens.objects.len();
        if has_tables && token < known {
            reader.use_in_order(OBJECTS, token, at)?;
        }
        let resume = match reader.tokens.objects.get(token) {
            Some(Slot::Ready(value)) => {
                reader.options.limits.admit_depth(reader.depth + value.height(), at)?;
                reader.budget.spend(value.weight(true), at)?;
                return Ok(Step::Done(value.clone()));
            }
            Some(Slot::Open) => {
                return Err(rules::TOKEN_CYCLE
                    .at(at, format!("object token {token} is used inside itself")));
            }
            Some(&Slot::Unread(start)) => {
                reader.tokens.objects[token] = Slot::Open;
                reader.tokens.detours += 1;
                let entry = reader.cursor_over(start, reader.input.len());
                Some(replace(&mut reader.cursor, entry))
            }
            None if token == known && !has_tables => {
                reader.tokens.objects.push(Slot::Open);
                None
            }
            None => return Err(undefined(OBJECTS, token, known, at)),
        };
        Ok(Step::Open(Frame::new(Shape::Ops, None, at, Task::Token { token, resume })))
    }

    /// The tagged object that a token stands for.
    pub(super) fn token_value(&mut self) -> Result<Step<'a>> {
        let (at, code) = (self.reader.offset(), self.reader.cursor.byte()?);
        if code::is_string(code) {
            let cause = format_args!("{} as a tokenized object", code::describe(code));
            rules::TOKEN_VALUE.broken(self.reader.options.profile, at, cause)?;
        }
        if code == code::SingleInstance {
            self.single_instance(at)
        } else {
            self.tagged_after(code, at)
        }
    }

    pub(super) fn close_token(
        &mut self,
        token: usize,
        resume: Option<Cursor<'a>>,
        value: &Value<'a>,
    ) {
        self.reader.tokens.objects[token] = Slot::Ready(value.clone());
        if let Some(cursor) = resume {
            self.reader.cursor = cursor;
            self.reader.tokens.detours -= 1;
        }
    }

    /// Loads the string table of version 2.1, leaving the position as it was.
    pub(super) fn string_table(&mut self) -> Result<()> {
        if self.reader.framing != Framing::Version21 {
            return Ok(());
        }
        let table = self.reader.cursor_over(self.reader.body_end, self.reader.input.len());
        let body = replace(&mut self.reader.cursor, table);
        let count = self.reader.count()?;
        self.note("StringTable", || format!("{count} strings"));
        self.reader.tokens.strings.clear();
        self.reader.tokens.distinct.clear();
        self.reader.tokens.reserve_strings(count, self.reader.cursor.rest().len());
        for token in 0..count {
            let text = self.reader.define_string().map_err(|error| error.within("string table"))?;
            self.note_inside("RawString", || format!("token {token}: {}", quoted(text)));
        }
        self.reader.tokens.object_table_start = replace(&mut self.reader.cursor, body).offset();
        Ok(())
    }

    /// Scans the object table of version 2.1, leaving the position as it was. Returns its end.
    fn object_table(&mut self) -> Result<usize> {
        let reader = &mut *self.reader;
        let table = reader.cursor_over(reader.tokens.object_table_start, reader.input.len());
        let body = replace(&mut reader.cursor, table);
        let fresh = crate::base::Budget::new(&reader.options.limits);
        let (budget, depth) = (replace(&mut reader.budget, fresh), replace(&mut reader.depth, 0));
        let count = reader.count()?;
        reader.tokens.scanning = Some(count);
        reader.tokens.objects.clear();
        self.note("ObjectTable", || format!("{count} objects"));
        self.indent += 1;
        for token in 0..count {
            self.reader.tokens.objects.push(Slot::Unread(self.reader.offset()));
            let entry = self.token_value().and_then(|step| self.complete(step));
            entry.map_err(|error| error.within(format_args!("object table, entry {token}")))?;
        }
        self.indent -= 1;
        let reader = &mut *self.reader;
        (reader.budget, reader.depth, reader.tokens.scanning) = (budget, depth, None);
        Ok(*reader.tokens.stream_end.insert(replace(&mut reader.cursor, body).offset()))
    }

    /// Reads whatever of the tables is still to be read or explained. Returns their end.
    pub(super) fn finish_tables(&mut self) -> Result<usize> {
        if self.is_explaining() {
            self.string_table()?;
        } else if let Some(end) = self.reader.tokens.stream_end {
            return Ok(end);
        }
        self.object_table()
    }
}

#[cold]
fn undefined(table: usize, token: usize, known: usize, at: usize) -> Error {
    let cause = format!("{} token {token}, with {known} defined", TABLE_NAMES[table]);
    rules::TOKEN_UNDEFINED.at(at, cause)
}
