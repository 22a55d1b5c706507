//! Object lists and pairs, with their runs.

use super::tagged::unexpected;
use super::walker::{Frame, Step, Task};
use super::{Reader, Walker};
use crate::Result;
use crate::fastser::group::{Node, Position};
use crate::fastser::{Kind, Shape, Value, code, rules};

/// The most items that a count alone earns room for.
const ROOM_AHEAD: usize = 32;

impl<'a> Reader<'a> {
    /// Adds tagged scalars to `node` until it has `count` items or something else comes.
    #[inline(never)]
    fn scalars(&mut self, node: &mut Node<'a>, count: usize) -> Result<()> {
        while node.len < count {
            let Some(code) = self.cursor.peek().filter(|&code| code::is_scalar(code)) else {
                break;
            };
            let at = self.offset();
            self.cursor.byte()?;
            self.scalar_then(
                code,
                #[inline(always)]
                |reader, value| {
                    reader.budget.spend(value.weight(true), at)?;
                    node.push(value);
                    Ok(())
                },
            )?;
        }
        Ok(())
    }
}

impl<'a> Walker<'_, 'a> {
    /// Reads the count of an object list, which ends the head of `record`.
    #[inline]
    pub(super) fn object_list(
        &mut self,
        shape: Shape,
        name: Option<&'a str>,
        at: usize,
        record: &'static str,
    ) -> Result<Frame<'a>> {
        let count = self.reader.count()?;
        self.note_items(record, count, name);
        Ok(list_frame(shape, name, at, count))
    }

    /// Adds the scalars that come next, and starts on the first item that is something else.
    pub(super) fn next_in_list(
        &mut self,
        frame: &mut Frame<'a>,
        count: usize,
    ) -> Result<Option<Step<'a>>> {
        let shape = frame.node.shape;
        let tagged = shape.has_tagged_items();
        while frame.node.len < count {
            if tagged && !self.is_explaining() {
                self.reader.scalars(&mut frame.node, count)?;
                if frame.node.len == count {
                    break;
                }
            }
            let (at, code) = (self.reader.offset(), self.reader.cursor.byte()?);
            if if tagged { code::is_scalar(code) } else { code::is_string(code) } {
                let value = self.reader.scalar(code)?;
                self.reader.budget.spend(value.weight(tagged), at)?;
                self.note_value(code, &value);
                frame.node.push(value);
                continue;
            }
            frame.item_start = at;
            match code {
                _ if shape == Shape::Array(Kind::Struct) => {
                    return self.tagged_after(code, at).map(Some);
                }
                code::NullSequence => self.bare_run(frame, code, count)?,
                code::DBNullSequence if tagged => self.bare_run(frame, code, count)?,
                code::DuplicateValueSequence => {
                    frame.task = Task::List { count, in_run: true };
                    return self.value_of_run(tagged).map(Some);
                }
                _ if tagged => return self.tagged_after(code, at).map(Some),
                _ => return Err(unexpected(code, at, "a string")),
            }
        }
        Ok(None)
    }

    fn value_of_run(&mut self, tagged: bool) -> Result<Step<'a>> {
        self.note(code::name(code::DuplicateValueSequence), || "a run of the next value".into());
        let at = self.reader.offset();
        if let Some(code @ (code::Null | code::DBNull)) = self.reader.cursor.peek() {
            let cause = format_args!("{} has a run code of its own", code::name(code));
            rules::RUN_VALUE.broken(self.reader.options.profile, at, cause)?;
        }
        if tagged { self.tagged() } else { self.string() }
    }

    /// A run of nulls or DBNulls, after its code.
    fn bare_run(&mut self, frame: &mut Frame<'a>, code: u8, count: usize) -> Result<()> {
        let value = if code == code::NullSequence { Value::Null } else { Value::DbNull };
        self.reader.budget.spend(value.weight(true), frame.item_start)?;
        self.run_of(frame, value, count, code::name(code))
    }

    /// Adds `value`, and as many more of it as the varint here says.
    pub(super) fn run_of(
        &mut self,
        frame: &mut Frame<'a>,
        value: Value<'a>,
        count: usize,
        record: &'static str,
    ) -> Result<()> {
        let at = self.reader.offset();
        let extra = self.run_length(count - frame.node.len, record)?;
        let weight = value.weight(frame.node.shape.has_tagged_items());
        self.reader.budget.spend(weight.saturating_mul(extra as u64), at)?;
        if extra == 1 && matches!(value, Value::Null | Value::DbNull) {
            // Storing these twice costs less than keeping counts for the whole list.
            frame.node.push(value.clone());
            frame.node.push(value);
        } else {
            frame.node.push(value);
            frame.node.repeat_last(extra);
        }
        Ok(())
    }

    /// How many items follow the first of a run that has `room` for all of them.
    fn run_length(&mut self, room: usize, record: &'static str) -> Result<usize> {
        let (at, extra) = (self.reader.offset(), self.reader.count()?);
        let profile = self.reader.options.profile;
        if extra == 0 {
            rules::RUN_ZERO.broken(profile, at, "a run of one item")?;
        }
        if extra >= room {
            let of_nulls = record == code::name(code::NullSequence);
            let rule = if of_nulls { &rules::RUN_NULL_OVERRUN } else { &rules::RUN_OVERRUN };
            rule.broken(profile, at, format_args!("a run of {} with room for {room}", extra + 1))?;
        }
        self.note(record, || format!("{} times", extra + 1));
        Ok(extra.min(room - 1))
    }

    pub(super) fn half_of_pair(&mut self, pair: &Frame<'a>) -> Result<Step<'a>> {
        let (shape, at) = (Shape::Array(Kind::Object), self.reader.offset());
        let Some(Value::Group(first)) = pair.node.values.first() else {
            return self.object_list(shape, None, at, "Count").map(Step::Open);
        };
        let task = Task::Differences { first: first.clone(), at: Position::default() };
        Ok(Step::Open(Frame::new(shape, None, at, task)))
    }

    /// Adds the runs and copies that come next in a pair's second array, and starts on the first
    /// item that is something else.
    pub(super) fn next_difference(&mut self, frame: &mut Frame<'a>) -> Result<Option<Step<'a>>> {
        let Task::Differences { first, at: position } = &frame.task else { return Ok(None) };
        let first = first.clone();
        let mut originals = first.node().items();
        originals.at = *position;
        while frame.node.len < first.len() {
            let (at, code, before) =
                (self.reader.offset(), self.reader.cursor.byte()?, frame.node.len);
            frame.item_start = at;
            let mut copies = match code {
                code::DuplicateValue => {
                    self.note(code::name(code), || "as in the first array".into());
                    1
                }
                code::DuplicateValueSequence => {
                    1 + self.run_length(first.len() - before, code::name(code))?
                }
                code::NullSequence | code::DBNullSequence => {
                    self.bare_run(frame, code, first.len())?;
                    originals.pass_all(frame.node.len - before);
                    continue;
                }
                _ => {
                    originals.pass(1);
                    frame.task = Task::Differences { first: first.clone(), at: originals.at };
                    return self.tagged_after(code, at).map(Some);
                }
            };
            while let Some(value) = originals.peek().filter(|_| copies > 0) {
                let times = copies.min(originals.stretch());
                self.reader.budget.spend(value.weight(true).saturating_mul(times as u64), at)?;
                frame.node.push(value.clone());
                frame.node.repeat_last(times - 1);
                originals.pass(times);
                copies -= times;
            }
        }
        Ok(None)
    }
}

#[inline]
pub(super) fn list_frame<'a>(
    shape: Shape,
    name: Option<&'a str>,
    at: usize,
    count: usize,
) -> Frame<'a> {
    let mut frame = Frame::new(shape, name, at, Task::List { count, in_run: false });
    frame.node.values = Vec::with_capacity(count.min(ROOM_AHEAD));
    frame
}
