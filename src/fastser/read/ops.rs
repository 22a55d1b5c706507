//! Ops, and the layouts that a schema makes of them.

use super::Walker;
use super::tagged::unexpected;
use super::walker::{Frame, Step, Task};
use crate::fastser::group::Call;
use crate::fastser::schema::Field;
use crate::fastser::{Kind, Op, Shape, Value, code, rules};
use crate::{Error, Result};

/// The most ops that may begin at one offset. Layouts that nest could otherwise run for ever.
const MAX_IDLE_OPS: usize = 1 << 16;
const OP_WEIGHT: usize = r#"{"op":"bool","value":}"#.len();

impl<'a> Walker<'_, 'a> {
    /// Starts on `op`. A schema's `field` gives its settings, and has its slots at `base`.
    pub(super) fn begin(
        &mut self,
        op: Op,
        field: Option<&'a Field>,
        base: usize,
    ) -> Result<Step<'a>> {
        let (at, objects) = (self.reader.offset(), Shape::Array(Kind::Object));
        let open = |shape, task| Ok(Step::Open(Frame::new(shape, None, at, task)));
        let (record, value) = match op {
            Op::Fixed(kind) => ("Fixed", self.reader.any_fixed_value(kind)?),
            Op::Optimized(kind) => ("Optimized", self.reader.optimized_value(kind, true)?),
            Op::StringDirect => ("RawString", Value::String(self.reader.raw_string()?)),
            Op::BytesDirect => {
                let length = self.amount(field, base)?;
                ("RawBytes", Value::ByteArray(self.reader.cursor.take(length)?.into()))
            }
            Op::OptimizedBitArray => ("Optimized", Value::BitArray(self.reader.bits()?.unpack())),
            Op::OptimizedType => {
                let code = self.reader.cursor.peek().unwrap_or_default();
                (code::name(code), Value::Type(self.reader.type_name()?))
            }
            Op::String | Op::OptimizedString => return self.string(),
            Op::Object | Op::Nullable | Op::TypedArray => return self.tagged(),
            Op::TokenizedObject => return self.tokenized(),
            Op::BitArray => return self.or_null(code::BitArray),
            Op::Type => return self.or_null(code::Type),
            Op::ArrayList => return self.or_null(code::ArrayList),
            Op::ObjectArray => return self.or_null(code::ObjectArray),
            Op::Array(kind) | Op::OptimizedArray(kind) => return self.framed_array(kind, true),
            Op::OptimizedObjectArray => {
                return self.object_list(objects, None, at, "Count").map(Step::Open);
            }
            Op::OptimizedArrayList => {
                return self.object_list(Shape::ArrayList, None, at, "Count").map(Step::Open);
            }
            Op::List(kind) => return self.list(kind, field),
            Op::ObjectArrayPair => return open(Shape::Pair, Task::Pair),
            Op::Dictionary(key, value) => {
                return open(Shape::Dictionary, Task::Dictionary { kinds: [key, value], field });
            }
            Op::Owned => {
                return open(Shape::Ops, self.own_record(self.reader.layout_of_field(field, at)?));
            }
            Op::Repeat => {
                let (count, fields) =
                    (self.amount(field, base)?, field.map_or(&[][..], |field| &field.group));
                return open(
                    Shape::Repeat,
                    Task::Records { fields, count, nulls: None, base: Some(base) },
                );
            }
        };
        self.note_untagged(record, &value);
        self.done(value, false, at)
    }

    /// An op that is null, or `expected` and its payload.
    fn or_null(&mut self, expected: u8) -> Result<Step<'a>> {
        let (at, code) = (self.reader.offset(), self.reader.cursor.byte()?);
        match (expected, code) {
            (_, code::Null) | (code::ObjectArray, code::EmptyObjectArray) => {
                return self.tagged_after(code, at);
            }
            (code::ObjectArray, code::EmptyTypedArray) => {
                return Err(unexpected(code, at, "an object array"));
            }
            _ if code != expected => self.reader.odd_frame(code, at, code::name(expected))?,
            _ => {}
        }
        self.tagged_after(expected, at)
    }

    /// The count of a `repeat` or the length of a `bytes-direct`.
    fn amount(&self, field: Option<&Field>, base: usize) -> Result<usize> {
        let at = self.reader.offset();
        let amount =
            field.and_then(|field| field.amount.as_ref()).ok_or_else(|| needs_schema(at))?;
        amount.resolve(&self.slots, base).map_err(|cause| rules::COUNT_RANGE.at(at, cause))
    }

    pub(super) fn next_field(&mut self, frame: &mut Frame<'a>) -> Result<Option<Step<'a>>> {
        let Task::Record { fields, ref mut next, base, .. } = frame.task else { return Ok(None) };
        while let Some(field) = fields.get(*next) {
            *next += 1;
            self.count_idle_op()?;
            if field.applies(&self.slots, base) {
                let names =
                    field.label.iter().chain(&field.type_name).map(String::len).sum::<usize>();
                self.reader.budget.spend((OP_WEIGHT + names) as u64, frame.item_start)?;
                self.label_next_note(field);
                return self.begin(field.op, Some(field), base).map(Some);
            }
            self.slots.set(field, base, &Value::Null);
        }
        Ok(None)
    }

    fn count_idle_op(&mut self) -> Result<()> {
        let at = self.reader.offset();
        self.idle = (at, if self.idle.0 == at { self.idle.1 + 1 } else { 1 });
        if self.idle.1 > MAX_IDLE_OPS {
            return Err(
                rules::SCHEMA_IDLE.at(at, format!("{MAX_IDLE_OPS} ops in a row read nothing"))
            );
        }
        Ok(())
    }

    pub(super) fn accept_field(&mut self, frame: &mut Frame<'a>, value: Value<'a>) -> Result<()> {
        let Task::Record { fields, next, base, .. } = frame.task else { return Ok(()) };
        let field = &fields[next - 1];
        check_suits(field.op, &value, frame.item_start)?;
        self.slots.set(field, base, &value);
        if frame.keep {
            frame.node.calls.push(Call { op: field.op, field: Some(field) });
            frame.node.push(value);
        }
        Ok(())
    }

    pub(super) fn next_record(&mut self, frame: &Frame<'a>) -> Option<Step<'a>> {
        let Task::Records { fields, count, nulls, base } = frame.task else { return None };
        if frame.node.len == count {
            return None;
        }
        if nulls.is_some_and(|nulls| nulls.get(frame.node.len)) {
            return Some(Step::Done(Value::Null));
        }
        let task = match base {
            Some(base) => Task::Record { fields, next: 0, base, scoped: false },
            None => self.own_record(fields),
        };
        Some(Step::Open(Frame::new(Shape::Ops, None, frame.item_start, task)))
    }

    pub(super) fn accept_record(
        &mut self,
        frame: &mut Frame<'a>,
        value: Value<'a>,
        count: usize,
    ) -> Result<()> {
        let (at, weight) = (frame.item_start, value.weight(false));
        if let Value::Null = value {
            self.reader.budget.spend(weight, at)?;
        }
        if !frame.keep {
            frame.node.values.clear();
        }
        frame.node.push(value);
        // A round that reads nothing changes nothing, so all the others will be the same.
        if self.reader.offset() == at && matches!(frame.task, Task::Records { nulls: None, .. }) {
            let extra = count - frame.node.len;
            self.reader.budget.spend(weight.saturating_mul(extra as u64), at)?;
            frame.node.repeat_last(extra);
        }
        Ok(())
    }
}

pub(super) fn check_suits(op: Op, value: &Value<'_>, at: usize) -> Result<()> {
    if value.suits(op) {
        return Ok(());
    }
    Err(rules::CODE_UNEXPECTED.at(at, format!("{op} cannot hold {}", value.type_word().concat())))
}

#[cold]
pub(super) fn needs_schema(at: usize) -> Error {
    rules::CALL_INVALID.at(at, "this op needs a length, count or type: use the method made for it")
}
