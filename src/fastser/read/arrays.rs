//! Bit arrays, typed arrays and lists.

use std::sync::Arc;

use super::lists::list_frame;
use super::tagged::unexpected;
use super::walker::{Frame, Step, Task};
use super::{Reader, Walker};
use crate::Result;
use crate::fastser::schema::Field;
use crate::fastser::{Kind, Shape, Value, code, rules, text};

/// A bit array as it is stored.
#[derive(Clone, Copy)]
pub(super) struct Bits<'a> {
    len: usize,
    bytes: &'a [u8],
}

impl Bits<'_> {
    pub(super) fn get(&self, index: usize) -> bool {
        self.bytes.get(index / 8).is_some_and(|byte| byte >> (index % 8) & 1 == 1)
    }

    pub(super) fn unpack(&self) -> Arc<[bool]> {
        (0..self.len).map(|index| self.get(index)).collect()
    }
}

impl<'a> Reader<'a> {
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
    pub(super) fn mask_and_count(&mut self, frame: u8) -> Result<(Option<Bits<'a>>, usize)> {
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

impl<'a> Walker<'_, 'a> {
    /// An array of an element kind that starts with a frame byte.
    pub(super) fn framed_array(&mut self, kind: Kind, nullable: bool) -> Result<Step<'a>> {
        let (at, frame) = (self.reader.offset(), self.reader.cursor.byte()?);
        let adaptive = kind.is_adaptive()
            && matches!(frame, code::FullyOptimizedTypedArray | code::PartiallyOptimizedTypedArray);
        match frame {
            code::Null if nullable => self.scalar(frame, false, at),
            code::Null => Err(unexpected(frame, at, "the frame of an array")),
            code::EmptyTypedArray => self.empty_array(kind, frame, at),
            _ if adaptive || frame == kind.plain_frame() => self.elements(kind, frame, at),
            _ => {
                self.reader.odd_frame(frame, at, &format!("an array of {}", kind.name()))?;
                self.elements(kind, kind.plain_frame(), at)
            }
        }
    }

    /// An array of a built-in kind, after its array code.
    pub(super) fn coded_array(&mut self, kind: Kind, at: usize) -> Result<Step<'a>> {
        let code = kind.array_code();
        if kind.is_adaptive() {
            self.note(code::name(code), || format!("an array of {}", kind.name()));
            self.indent += 1;
            let array = self.framed_array(kind, false);
            self.indent -= 1;
            array
        } else if kind.is_element() {
            self.elements(kind, code, at)
        } else {
            self.object_list(Shape::Array(kind), None, at, code::name(code)).map(Step::Open)
        }
    }

    pub(super) fn empty_array(&mut self, kind: Kind, code: u8, at: usize) -> Result<Step<'a>> {
        self.note_items(code::name(code), 0, None);
        match kind {
            Kind::Bool => self.done(Value::array::<bool>(&[]), false, at),
            Kind::Byte => self.done(Value::array::<u8>(&[]), false, at),
            Kind::Char => self.done(Value::array::<char>(&[]), false, at),
            _ => Ok(Step::Open(list_frame(Shape::Array(kind), None, at, 0))),
        }
    }

    /// What follows `code`, which is a frame byte or an array code.
    fn elements(&mut self, kind: Kind, code: u8, at: usize) -> Result<Step<'a>> {
        let reader = &mut *self.reader;
        let packed = match kind {
            Kind::Bool => Value::BoolArray(reader.bits()?.unpack()),
            Kind::Byte => {
                Value::ByteArray(reader.count().and_then(|count| reader.cursor.take(count))?.into())
            }
            Kind::Char => {
                let units = reader.count()?;
                Value::CharArray(text::chars(&mut reader.cursor, units)?.into())
            }
            _ => return self.unpacked_elements(kind, code, at),
        };
        self.note_value(code, &packed);
        self.done(packed, false, at)
    }

    fn unpacked_elements(&mut self, kind: Kind, code: u8, at: usize) -> Result<Step<'a>> {
        let (mask, count) = self.reader.mask_and_count(code)?;
        self.note_items(code::name(code), count, None);
        let all_optimized = kind == Kind::Decimal
            || matches!(code, code::FullyOptimizedTypedArray | code::PartiallyOptimizedTypedArray);
        let mut frame = list_frame(Shape::Array(kind), None, at, count);
        self.enter(&mut frame)?;
        for index in 0..count {
            let start = self.reader.offset();
            let (record, value) = if mask.map_or(all_optimized, |mask| mask.get(index)) {
                ("Optimized", self.reader.optimized_value(kind, false))
            } else {
                ("Fixed", self.reader.any_fixed_value(kind))
            };
            let value = value.map_err(|error| error.within(format_args!("item {index}")))?;
            self.reader.budget.spend(value.weight(false), start)?;
            self.note_untagged(record, &value);
            frame.node.push(value);
        }
        Ok(Step::Done(self.leave(frame)))
    }

    /// An array of a user type after `code`, one of 207 to 209. A tagged one names its type; a
    /// list's is named by the schema's `field`.
    pub(super) fn user_array(
        &mut self,
        code: u8,
        at: usize,
        field: Option<Option<&'a Field>>,
    ) -> Result<Step<'a>> {
        let (nulls, count) = self.reader.mask_and_count(code)?;
        let name_at = self.reader.offset();
        let name = if field.is_none() { Some(self.reader.type_name()?) } else { None };
        self.note_items(code::name(code), count, name);
        if code == code::NonOptimizedTypedArray {
            return Ok(Step::Open(list_frame(Shape::Array(Kind::Struct), name, at, count)));
        }
        let fields = match name {
            Some(name) => self.reader.layout(name, name_at)?,
            None => self.reader.layout_of_field(field.flatten(), at)?,
        };
        let task = Task::Records { fields, count, nulls, base: None };
        Ok(Step::Open(Frame::new(Shape::Array(Kind::Owned), name, at, task)))
    }

    /// A `list<T>`, or one half of a dictionary.
    pub(super) fn list(&mut self, kind: Kind, field: Option<&'a Field>) -> Result<Step<'a>> {
        let (at, code) = (self.reader.offset(), self.reader.cursor.byte()?);
        match (kind, code) {
            (Kind::Object, code::EmptyObjectArray) => self.empty_array(kind, code, at),
            (_, code::EmptyTypedArray) => {
                if !kind.is_user() {
                    self.reader.odd_frame(code, at, &format!("a list of {}", kind.name()))?;
                }
                self.empty_array(kind, code, at)
            }
            (Kind::Class, code::ObjectArray) => {
                self.object_list(Shape::Array(kind), None, at, code::name(code)).map(Step::Open)
            }
            (Kind::Struct, code::NonOptimizedTypedArray)
            | (Kind::Owned, code::FullyOptimizedTypedArray | code::PartiallyOptimizedTypedArray) => {
                self.user_array(code, at, Some(field))
            }
            _ if !kind.is_user() && code == kind.array_code() => self.coded_array(kind, at),
            _ => Err(unexpected(code, at, &format!("a list of {}", kind.name()))),
        }
    }
}
