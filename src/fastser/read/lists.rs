//! Object lists and pairs, with their runs.

use super::events::{Consumer, Head, Record, Site};
use super::source::{Source, unexpected};
use super::walker::{Begun, Frame, Task, Walker};
use crate::Result;
use crate::fastser::op::{Kind, Shape};
use crate::fastser::value::Value;
use crate::fastser::{code, rules};

/// Reads tagged scalars until there are `count` items or something else comes. Most of a table's
/// time is spent here.
#[inline(never)]
fn scalars<'a>(
    source: &mut Source<'a>,
    consumer: &mut impl Consumer<'a>,
    done: &mut usize,
    count: usize,
) -> Result<()> {
    while *done < count
        && let Some(code) = source.cursor.peek().filter(|&code| code::is_scalar(code))
    {
        let start = source.offset();
        source.cursor.byte()?;
        source.scalar_then(
            code,
            #[inline(always)]
            |source, value| {
                let weight = value.weight(true);
                consumer.scalar(
                    value,
                    Site { start, end: source.offset(), record: Record::Code(code) },
                )?;
                source.budget.spend(weight, start)
            },
        )?;
        *done += 1;
    }
    Ok(())
}

impl<'a, C: Consumer<'a>> Walker<'_, 'a, C> {
    /// Reads the count of an object list, which ends its head.
    #[inline(always)]
    pub(super) fn object_list(&mut self, head: Head<'a>, record: Record, at: usize) -> Begun<'a> {
        let count = self.source.count()?;
        self.open_list(Head { count: Some(count), ..head }, record, at)
    }

    #[inline(always)]
    pub(super) fn open_list(&mut self, head: Head<'a>, record: Record, at: usize) -> Begun<'a> {
        self.enter(head, record, at)?;
        let kind = if let Shape::Array(kind) = head.shape { kind } else { Kind::Object };
        let (count, is_original) = (head.count.unwrap_or(0), head.is_original);
        Ok(Some(Frame::new(at, Task::List { kind, count, in_run: false, is_original })))
    }

    #[inline(always)]
    pub(super) fn list_items(
        &mut self,
        frame: &mut Frame<'a>,
        kind: Kind,
        count: usize,
    ) -> Begun<'a> {
        let is_original = matches!(frame.task, Task::List { is_original: true, .. });
        let is_plain =
            kind != Kind::String && !is_original && self.keys_at(self.source.depth).is_none();
        loop {
            if is_plain {
                scalars(self.source, self.consumer, &mut frame.done, count)?;
            }
            if frame.done == count {
                return Ok(None);
            }
            match self.list_item(frame, kind)? {
                None => self.end_list_item(frame)?,
                child => return Ok(child),
            }
        }
    }

    fn list_item(&mut self, frame: &mut Frame<'a>, kind: Kind) -> Begun<'a> {
        (frame.item_start, frame.budget_before) = (self.source.offset(), self.source.budget.left());
        let (mut at, mut code) = (frame.item_start, self.source.cursor.byte()?);
        let is_bare_run =
            code == code::NullSequence || (code == code::DBNullSequence && kind != Kind::String);
        if let Task::List { in_run, .. } = &mut frame.task
            && kind != Kind::Struct
            && (is_bare_run || code == code::DuplicateValueSequence)
        {
            *in_run = true;
            if is_bare_run {
                return self.value_of_bare_run(code, at);
            }
            self.consumer.run(self.site(at, Record::Code(code)));
            at = self.source.offset();
            if let Some(code @ (code::Null | code::DBNull)) = self.source.cursor.peek() {
                let cause = format_args!("{} has a run code of its own", code::name(code));
                rules::RUN_VALUE.broken(self.source.options.profile, at, cause)?;
            }
            code = self.source.cursor.byte()?;
        }
        match kind {
            Kind::String if code::is_string(code) => {
                let value = self.source.scalar(code)?;
                self.scalar(value, false, Record::Code(code), at)
            }
            Kind::String => Err(unexpected(code, at, "a string")),
            _ => self.tagged_after(code, at),
        }
    }

    #[inline]
    fn value_of_bare_run(&mut self, code: u8, at: usize) -> Begun<'a> {
        match code {
            code::NullSequence => self.scalar(Value::Null, true, Record::Implied, at),
            _ => self.scalar(Value::DbNull, true, Record::Implied, at),
        }
    }

    pub(super) fn end_list_item(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        let Task::List { count, in_run, is_original, .. } = &mut frame.task else { return Ok(()) };
        let weight = frame.budget_before - self.source.budget.left();
        let mut times = 1;
        if std::mem::take(in_run) {
            times += self.end_run(frame.item_start, weight, *count - frame.done)?;
        }
        if *is_original {
            self.originals.push((weight, times));
        }
        frame.done += times;
        Ok(())
    }

    /// Reads how often the value of the run at `start` repeats, in a list with `room` for all of it.
    #[inline]
    fn end_run(&mut self, start: usize, weight: u64, room: usize) -> Result<usize> {
        let (at, code) = (self.source.offset(), self.source.input[start]);
        let extra = self.run_length(code, room)?;
        let record =
            if code == code::DuplicateValueSequence { Record::Count } else { Record::Code(code) };
        self.keys_at(self.source.depth).into_iter().for_each(|keys| keys.repeat(extra, true));
        // No consumer expands a run before the stream has passed, so it can be explained first.
        self.consumer.repeat(extra, self.site(at, record))?;
        self.source.budget.spend(weight.saturating_mul(extra as u64), at).map(|()| extra)
    }

    /// How many items follow the first of a run.
    #[inline(always)]
    fn run_length(&mut self, code: u8, room: usize) -> Result<usize> {
        let (at, extra) = (self.source.offset(), self.source.count()?);
        let profile = self.source.options.profile;
        if extra == 0 {
            rules::RUN_ZERO.broken(profile, at, "a run of one item")?;
        }
        if extra >= room {
            let rule = if code == code::NullSequence {
                &rules::RUN_NULL_OVERRUN
            } else {
                &rules::RUN_OVERRUN
            };
            rule.broken(profile, at, format_args!("a run of {} with room for {room}", extra + 1))?;
        }
        Ok(extra.min(room - 1))
    }

    pub(super) fn half_of_pair(&mut self, half: usize, first: usize) -> Begun<'a> {
        let (head, at) = (Head::of(Shape::Array(Kind::Object)), self.source.offset());
        if half == 0 {
            return self.object_list(Head { is_original: true, ..head }, Record::Count, at);
        }
        let count = self.last_count;
        self.enter(Head { count: Some(count), ..head }, Record::Implied, at)?;
        Ok(Some(Frame::new(at, Task::Differences { count, first, original: 0, used: 0 })))
    }

    /// The items of a pair's second array, up to one that is a group.
    pub(super) fn differences(&mut self, frame: &mut Frame<'a>) -> Begun<'a> {
        while let Task::Differences { count, first, original, used } = frame.task
            && frame.done < count
        {
            let (at, room) = (self.source.offset(), count - frame.done);
            frame.item_start = at;
            let is_last_of_stretch = used + 1 == self.originals[first + original].1;
            self.consumer.difference([original, original + usize::from(is_last_of_stretch)]);
            let (times, are_copies) = match self.source.cursor.byte()? {
                code @ (code::DuplicateValue | code::DuplicateValueSequence) => {
                    let extra =
                        if code == code::DuplicateValue { 0 } else { self.run_length(code, room)? };
                    self.consumer.copies(1 + extra, self.site(at, Record::Code(code)));
                    (1 + extra, true)
                }
                code @ (code::NullSequence | code::DBNullSequence) => {
                    let before = self.source.budget.left();
                    self.value_of_bare_run(code, at)?;
                    (1 + self.end_run(at, before - self.source.budget.left(), room)?, false)
                }
                code => match self.tagged_after(code, at)? {
                    None => (1, false),
                    child => return self.pass_originals(frame, 1, false).map(|()| child),
                },
            };
            self.pass_originals(frame, times, are_copies)?;
            frame.done += times;
        }
        Ok(None)
    }

    fn pass_originals(
        &mut self,
        frame: &mut Frame<'a>,
        mut left: usize,
        are_copies: bool,
    ) -> Result<()> {
        let Task::Differences { first, original, used, .. } = &mut frame.task else {
            return Ok(());
        };
        while left > 0 {
            let (weight, stretch) = self.originals[*first + *original];
            let times = left.min(stretch - *used);
            if are_copies {
                self.source.budget.spend(weight.saturating_mul(times as u64), frame.item_start)?;
                self.consumer.copy(*original, times)?;
            }
            (left, *used) = (left - times, *used + times);
            if *used == stretch {
                (*original, *used) = (*original + 1, 0);
            }
        }
        Ok(())
    }
}
