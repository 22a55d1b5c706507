//! Object tokens, and the tables that hold the content of all tokens in version 2.1.

use std::mem::replace;

use super::events::{Check, Consumer, Mark, Record, TokenUse};
use super::source::{OBJECTS, Slot, undefined};
use super::walker::{Begun, Frame, Task, Walker};
use crate::Result;
use crate::base::Budget;
use crate::fastser::framing::Framing;
use crate::fastser::value::TAG_WEIGHT;
use crate::fastser::{code, rules};

impl<'a, C: Consumer<'a>> Walker<'_, 'a, C> {
    pub(super) fn tokenized(&mut self) -> Begun<'a> {
        let (at, token) = (self.source.offset(), self.source.count()?);
        let site = self.site(at, Record::Count);
        let found = self.find_token(token, at);
        let token_use = match found {
            Ok(Some(Slot::Unread(_))) => TokenUse::FirstFromTable,
            Ok(Some(Slot::Open)) => TokenUse::First,
            _ => TokenUse::Known,
        };
        if found.is_ok() || C::SEES_TABLES {
            self.consumer.token(token, token_use, site)?;
        }
        let source = &mut *self.source;
        let resume = match found? {
            None | Some(Slot::Ready { .. }) => return Ok(None),
            Some(Slot::Open) => None,
            Some(Slot::Unread(start)) => {
                source.tokens.detours += 1;
                let entry = source.cursor_over(start, source.input.len());
                let body = replace(&mut source.cursor, entry);
                Some((body.offset(), body.offset() + body.rest().len()))
            }
        };
        self.facts.enter_apart();
        let task = Task::Token { token, resume, deepest: replace(&mut self.deepest, source.depth) };
        Ok(Some(Frame { budget_before: source.budget.left(), ..Frame::new(at, task) }))
    }

    /// What the token is: `Open` if its value follows here, and `None` in a scan. A value that is
    /// yet to be read is marked as open.
    fn find_token(&mut self, token: usize, at: usize) -> Result<Option<Slot>> {
        let has_tables = self.source.framing == Framing::Version21;
        if let Some(count) = self.source.tokens.scanning {
            // Entries may refer to later ones, so a scan follows no token.
            return if token < count {
                Ok(None)
            } else {
                Err(undefined(OBJECTS, token, count, at))
            };
        }
        if has_tables && self.source.tokens.stream_end.is_none() {
            Walker::new(self.source, &mut Check).object_table()?;
        }
        let source = &mut *self.source;
        let known = source.tokens.objects.len();
        if has_tables && token < known {
            source.use_in_order(OBJECTS, token, at)?;
        }
        match source.tokens.objects.get_mut(token) {
            Some(&mut ready @ Slot::Ready { weight, height }) => {
                self.deepest = self.deepest.max(source.depth + height);
                source.options.limits.admit_depth(source.depth + height, at)?;
                source.budget.spend(weight, at).map(|()| Some(ready))
            }
            Some(Slot::Open) => {
                Err(rules::TOKEN_CYCLE
                    .at(at, format!("object token {token} is used inside itself")))
            }
            Some(unread) => Ok(Some(replace(unread, Slot::Open))),
            None if token == known && !has_tables => {
                source.tokens.objects.push(Slot::Open);
                Ok(Some(Slot::Open))
            }
            None => Err(undefined(OBJECTS, token, known, at)),
        }
    }

    /// The tagged object that a token stands for.
    pub(super) fn token_value(&mut self) -> Begun<'a> {
        let (at, code) = (self.source.offset(), self.source.cursor.byte()?);
        if code::is_string(code) {
            let cause = format_args!("{} as a tokenized object", code::describe(code));
            rules::TOKEN_VALUE.broken(self.source.options.profile, at, cause)?;
        }
        if code != code::SingleInstance {
            return self.tagged_after(code, at);
        }
        self.payload(code, at)?;
        self.source.budget.spend(TAG_WEIGHT, at).map(|()| None)
    }

    pub(super) fn close_token(&mut self, frame: &Frame<'a>) {
        let Task::Token { token, resume, deepest } = frame.task else { return };
        let source = &mut *self.source;
        let weight = frame.budget_before - source.budget.left();
        source.tokens.objects[token] = Slot::Ready { weight, height: self.deepest - source.depth };
        self.deepest = self.deepest.max(deepest);
        if let Some((start, end)) = resume {
            source.cursor = source.cursor_over(start, end);
            source.tokens.detours -= 1;
        }
        self.facts.leave();
        self.consumer.token_end(token);
    }

    /// Loads the string table of version 2.1, leaving the position as it was.
    pub(in crate::fastser) fn string_table(&mut self) -> Result<()> {
        let source = &mut *self.source;
        if source.framing != Framing::Version21 {
            return Ok(());
        }
        let table = source.cursor_over(source.body_end, source.input.len());
        let body = replace(&mut source.cursor, table);
        let count = source.count()?;
        self.consumer.mark(Mark::StringTable { count }, source.offset());
        source.tokens.strings.clear();
        source.tokens.distinct.clear();
        source.reserve_strings(count, source.cursor.rest().len());
        for token in 0..count {
            let text = source.define_string().map_err(|error| error.within("string table"))?;
            self.consumer.mark(Mark::TableString { token, text }, source.offset());
        }
        source.tokens.object_table_start = replace(&mut source.cursor, body).offset();
        Ok(())
    }

    /// Scans the object table of version 2.1, leaving the position as it was. Returns its end.
    fn object_table(&mut self) -> Result<usize> {
        let source = &mut *self.source;
        let table = source.cursor_over(source.tokens.object_table_start, source.input.len());
        let body = replace(&mut source.cursor, table);
        let fresh = Budget::new(&source.options.limits);
        let (budget, depth) = (replace(&mut source.budget, fresh), replace(&mut source.depth, 0));
        let count = source.count()?;
        source.tokens.scanning = Some(count);
        source.tokens.objects.clear();
        self.consumer.mark(Mark::ObjectTable { count }, source.offset());
        self.facts.enter_apart();
        for token in 0..count {
            self.source.tokens.objects.push(Slot::Unread(self.source.offset()));
            let entry = self.token_value().and_then(|begun| self.complete(begun));
            entry.map_err(|error| error.within(format_args!("object table, entry {token}")))?;
        }
        self.facts.leave();
        let source = &mut *self.source;
        (source.budget, source.depth, source.tokens.scanning) = (budget, depth, None);
        Ok(*source.tokens.stream_end.insert(replace(&mut source.cursor, body).offset()))
    }

    /// Reads whatever of the tables is still to be read or shown. Returns their end.
    pub(super) fn finish_tables(&mut self) -> Result<usize> {
        match self.source.tokens.stream_end {
            _ if C::SEES_TABLES => self.string_table().and_then(|()| self.object_table()),
            Some(end) => Ok(end),
            None => Walker::new(self.source, &mut Check).object_table(),
        }
    }
}
