//! Ops, and the layouts that a schema makes of them.

use super::events::{Consumer, Head, Packed, Record};
use super::source::unexpected;
use super::walker::{Begun, Frame, Task, Walker};
use crate::fastser::op::{Kind, Op, Shape};
use crate::fastser::schema::{Amount, Fact, Field};
use crate::fastser::value::{Keys, Value};
use crate::fastser::{code, rules};
use crate::{Error, Result};

/// The most ops that may begin at one offset. Layouts that nest could otherwise run for ever.
const MAX_IDLE_OPS: usize = 1 << 16;
const OP_WEIGHT: usize = r#"{"op":"bool","value":}"#.len();

impl<'a, C: Consumer<'a>> Walker<'_, 'a, C> {
    /// Starts on `op`. A schema's `field` gives its settings.
    #[inline(always)]
    pub(super) fn begin(&mut self, op: Op, field: Option<&'a Field>) -> Begun<'a> {
        let at = self.source.offset();
        match op {
            Op::OptimizedObjectArray => {
                self.object_list(Head::of(Shape::Array(Kind::Object)), Record::Count, at)
            }
            _ => self.begin_other(op, field, at),
        }
    }

    #[inline(never)]
    fn begin_other(&mut self, op: Op, field: Option<&'a Field>, at: usize) -> Begun<'a> {
        let source = &mut *self.source;
        let (record, value) = match op {
            Op::Fixed(kind) => (Record::Fixed, source.any_fixed_value(kind)?),
            Op::Optimized(kind) => (Record::Optimized, source.optimized_value(kind, true)?),
            Op::StringDirect => (Record::RawString, Value::String(source.raw_string()?)),
            Op::String | Op::OptimizedString => {
                let record = Record::Code(source.cursor.peek().unwrap_or_default());
                (record, source.optional_string()?.map_or(Value::Null, Value::String))
            }
            Op::OptimizedType => {
                let record = Record::TypeName(source.cursor.peek().unwrap_or_default());
                (record, Value::Type(source.type_name()?))
            }
            _ => return self.begin_larger(op, field, at),
        };
        field.into_iter().for_each(|field| self.facts.set(field, || value.fact()));
        self.scalar(value, false, record, at)
    }

    fn begin_larger(&mut self, op: Op, field: Option<&'a Field>, at: usize) -> Begun<'a> {
        let group = field.map_or(&[][..], |field| &field.group);
        let (shape, task) = match op {
            Op::Object | Op::Nullable | Op::TypedArray => return self.tagged(),
            Op::TokenizedObject => return self.tokenized(),
            Op::BitArray | Op::OptimizedBitArray => return self.bit_array(op, field, at),
            Op::Type => return self.or_null(code::Type, at),
            Op::ArrayList => return self.or_null(code::ArrayList, at),
            Op::ObjectArray => return self.or_null(code::ObjectArray, at),
            Op::Array(kind) | Op::OptimizedArray(kind) => return self.framed_array(kind, true),
            Op::OptimizedArrayList => {
                return self.object_list(Head::of(Shape::ArrayList), Record::Count, at);
            }
            Op::List(kind) => return self.list(kind, field),
            Op::BytesDirect => {
                let length = self.amount(field)?.unwrap_or(0);
                let bytes = self.source.cursor.take(length)?;
                return self.packed(Packed::Bytes(bytes), Record::RawBytes, at);
            }
            Op::Owned => {
                let layout = self.source.layout_of_field(field, at)?;
                return self
                    .open_record(Head { layout, ..Head::of(Shape::Ops) }, Record::Implied, at, true)
                    .map(Some);
            }
            Op::Block if field.is_some() => {
                let head = Head { layout: group, ..Head::of(Shape::Ops) };
                return self.open_record(head, Record::Implied, at, false).map(Some);
            }
            Op::ObjectArrayPair => (Shape::Pair, Task::Pair { first: self.originals.len() }),
            Op::Dictionary(key, value) => {
                (Shape::Dictionary, Task::Dictionary { kinds: [key, value], field })
            }
            _ => {
                let count = self.amount(field)?;
                (Shape::Repeat, Task::Records { fields: group, count, nulls: None, is_type: false })
            }
        };
        self.enter(Head::of(shape), Record::Implied, at)?;
        if shape == Shape::Dictionary {
            self.keys.push((Keys::default(), Some(self.source.depth + 1)));
        }
        Ok(Some(Frame::new(at, task)))
    }

    /// An op that is null, or `expected` and its payload.
    fn or_null(&mut self, expected: u8, at: usize) -> Begun<'a> {
        match (expected, self.source.cursor.byte()?) {
            (_, code::Null) => self.scalar(Value::Null, false, Record::Code(code::Null), at),
            (code::ObjectArray, found @ code::EmptyObjectArray) => self.payload(found, at),
            (code::ObjectArray, found @ code::EmptyTypedArray) => {
                Err(unexpected(found, at, "an object array"))
            }
            (_, found) if found == expected => self.payload(expected, at),
            (_, found) => {
                self.source.odd_frame(found, at, code::name(expected))?;
                self.payload(expected, at)
            }
        }
    }

    fn bit_array(&mut self, op: Op, field: Option<&'a Field>, at: usize) -> Begun<'a> {
        let mut record = Record::Optimized;
        if op == Op::BitArray {
            record = Record::Code(code::BitArray);
            match self.source.cursor.byte()? {
                code::Null => {
                    field.into_iter().for_each(|field| self.facts.skip(field));
                    return self.scalar(Value::Null, false, Record::Code(code::Null), at);
                }
                code::BitArray => {}
                found => self.source.odd_frame(found, at, code::name(code::BitArray))?,
            }
        }
        let bits = self.source.bits()?;
        field.into_iter().for_each(|field| self.facts.set(field, || Fact::Bits(bits)));
        self.packed(Packed::BitArray(bits), record, at)
    }

    /// The count of a `repeat` or the length of a `bytes-direct`; `None` for "until the end".
    fn amount(&self, field: Option<&Field>) -> Result<Option<usize>> {
        let at = self.source.offset();
        let amount: &Amount =
            field.and_then(|field| field.amount.as_ref()).ok_or_else(|| needs_schema(at))?;
        amount.resolve(&self.facts).map_err(|cause| rules::COUNT_RANGE.at(at, cause))
    }

    #[inline(always)]
    pub(super) fn fields(&mut self, frame: &mut Frame<'a>, fields: &'a [Field]) -> Begun<'a> {
        while let Task::Record { next, .. } = &mut frame.task
            && let Some(field) = fields.get(*next)
        {
            *next += 1;
            frame.item_start = self.source.offset();
            self.count_idle_op(frame.item_start)?;
            if !field.applies(&self.facts) {
                self.facts.skip(field);
                self.consumer.skipped(field);
                continue;
            }
            self.source
                .budget
                .spend((OP_WEIGHT + field.names_length()) as u64, frame.item_start)?;
            self.consumer.op(Some(field));
            let begun = match self.begin(field.op, Some(field))? {
                Some(list @ Frame { task: Task::List { kind, count, .. }, .. }) => self.in_place(
                    frame,
                    list,
                    #[inline(always)]
                    |walker, list| walker.list_items(list, kind, count),
                )?,
                other => other,
            };
            if begun.is_some() {
                return Ok(begun);
            }
            self.check_suits(field.op, frame.item_start)?;
        }
        Ok(None)
    }

    #[inline(always)]
    fn count_idle_op(&mut self, at: usize) -> Result<()> {
        self.idle = (at, if self.idle.0 == at { self.idle.1 + 1 } else { 1 });
        if self.idle.1 > MAX_IDLE_OPS {
            return Err(
                rules::SCHEMA_IDLE.at(at, format!("{MAX_IDLE_OPS} ops in a row read nothing"))
            );
        }
        Ok(())
    }

    /// The rounds of a repeat, or the elements of an array of owned data.
    #[inline(always)]
    pub(super) fn rounds(&mut self, frame: &mut Frame<'a>) -> Begun<'a> {
        let Task::Records { fields, count, nulls, is_type } = frame.task else { return Ok(None) };
        while count.map_or(!self.source.cursor.rest().is_empty(), |count| frame.done < count) {
            let at = self.source.offset();
            (frame.item_start, frame.budget_before) = (at, self.source.budget.left());
            let begun = if nulls.is_some_and(|nulls| nulls.get(frame.done)) {
                self.scalar(Value::Null, false, Record::Implied, at)?
            } else {
                let head = Head { layout: fields, is_round: !is_type, ..Head::of(Shape::Ops) };
                let round = self.open_record(head, Record::Implied, at, is_type)?;
                self.in_place(
                    frame,
                    round,
                    #[inline(always)]
                    |walker, round| walker.fields(round, fields),
                )?
            };
            if begun.is_some() {
                return Ok(begun);
            }
            self.end_item(frame)?;
        }
        Ok(None)
    }

    /// A round that reads nothing changes nothing, so all the others will be the same.
    #[cold]
    pub(super) fn end_idle_round(
        &mut self,
        frame: &mut Frame<'a>,
        count: Option<usize>,
    ) -> Result<()> {
        let (at, weight) = (frame.item_start, frame.budget_before - self.source.budget.left());
        let Some(count) = count else {
            return Err(
                rules::SCHEMA_IDLE.at(at, "a round that repeats until the end reads nothing")
            );
        };
        frame.done += 1;
        let extra = count - frame.done;
        self.source.budget.spend(weight.saturating_mul(extra as u64), at)?;
        frame.done = count;
        self.consumer.repeat(extra, self.site(at, Record::Implied))
    }

    /// Checks that a tagged op may hold the object at `at`, by what the original's reader casts it to.
    #[inline(always)]
    pub(super) fn check_suits(&self, op: Op, at: usize) -> Result<()> {
        if !matches!(op, Op::Nullable | Op::TypedArray) {
            return Ok(());
        }
        let found = self.source.input[at];
        let is_array = matches!(found, code::ObjectArray..=code::StringArray);
        let is_value_type =
            matches!(found, code::Other | code::OwnedDataSerializableAndRecreatable..)
                || (code::is_scalar(found) && !code::is_string(found) && found != code::DBNull);
        if found == code::Null || if op == Op::Nullable { is_value_type } else { is_array } {
            return Ok(());
        }
        Err(rules::CODE_UNEXPECTED.at(at, format!("{op} cannot hold {}", code::describe(found))))
    }
}

#[cold]
pub(super) fn needs_schema(at: usize) -> Error {
    rules::CALL_INVALID.at(at, "this op needs a length, count or type: use the method made for it")
}
