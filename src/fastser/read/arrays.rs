//! Typed arrays and lists.

use super::events::{Consumer, Head, Mark, Packed, Record};
use super::source::unexpected;
use super::walker::{Begun, Frame, Task, Walker};
use crate::fastser::bits::Bits;
use crate::fastser::op::{Kind, Shape};
use crate::fastser::schema::Field;
use crate::fastser::value::Value;
use crate::fastser::{code, text};

const FULL: u8 = code::FullyOptimizedTypedArray;
const PARTIAL: u8 = code::PartiallyOptimizedTypedArray;

fn head<'a>(kind: Kind, count: usize) -> Head<'a> {
    Head { count: Some(count), ..Head::of(Shape::Array(kind)) }
}

impl<'a, C: Consumer<'a>> Walker<'_, 'a, C> {
    /// An array of an element kind that starts with a frame byte.
    pub(super) fn framed_array(&mut self, kind: Kind, nullable: bool) -> Begun<'a> {
        let (at, frame) = (self.source.offset(), self.source.cursor.byte()?);
        let is_adapted = kind.is_adaptive() && matches!(frame, FULL | PARTIAL);
        match frame {
            code::Null if nullable => self.scalar(Value::Null, false, Record::Code(frame), at),
            code::Null => Err(unexpected(frame, at, "the frame of an array")),
            code::EmptyTypedArray => self.empty_array(kind, frame, at),
            _ if is_adapted || frame == kind.plain_frame() => self.elements(kind, frame, at),
            _ => {
                self.source.odd_frame(frame, at, &format!("an array of {}", kind.name()))?;
                self.elements(kind, kind.plain_frame(), at)
            }
        }
    }

    /// An array of a built-in kind, after its array code.
    pub(super) fn coded_array(&mut self, kind: Kind, at: usize) -> Begun<'a> {
        if kind.is_adaptive() {
            self.consumer.mark(Mark::ArrayCode(kind), self.source.offset());
            self.framed_array(kind, false)
        } else if kind.is_element() {
            self.elements(kind, kind.array_code(), at)
        } else {
            self.object_list(Head::of(Shape::Array(kind)), Record::Code(kind.array_code()), at)
        }
    }

    pub(super) fn empty_array(&mut self, kind: Kind, code: u8, at: usize) -> Begun<'a> {
        self.last_count = 0;
        let packed = match kind {
            Kind::Bool => Packed::Bools(Bits::default()),
            Kind::Byte => Packed::Bytes(&[]),
            Kind::Char => Packed::Chars(""),
            _ => return self.open_list(head(kind, 0), Record::Code(code), at),
        };
        self.packed(packed, Record::Code(code), at)
    }

    /// What follows `code`, which is a frame byte or an array code.
    fn elements(&mut self, kind: Kind, code: u8, at: usize) -> Begun<'a> {
        let source = &mut *self.source;
        let (count, packed) = match kind {
            Kind::Bool => source.bits().map(|bits| (bits.len, Packed::Bools(bits)))?,
            Kind::Byte => {
                let count = source.count()?;
                (count, Packed::Bytes(source.cursor.take(count)?))
            }
            Kind::Char => {
                let units = source.count()?;
                (units, Packed::Chars(text::chars(&mut source.cursor, units)?))
            }
            _ => return self.unpacked_elements(kind, code, at),
        };
        self.last_count = count;
        self.packed(packed, Record::Code(code), at)
    }

    fn unpacked_elements(&mut self, kind: Kind, code: u8, at: usize) -> Begun<'a> {
        let (mask, count) = self.source.mask_and_count(code)?;
        let all_optimized = kind == Kind::Decimal || matches!(code, FULL | PARTIAL);
        let Some(mut frame) = self.open_list(head(kind, count), Record::Code(code), at)? else {
            return Ok(None);
        };
        while frame.done < count {
            let start = self.source.offset();
            let (record, value) = if mask.map_or(all_optimized, |mask| mask.get(frame.done)) {
                (Record::Optimized, self.source.optimized_value(kind, false))
            } else {
                (Record::Fixed, self.source.any_fixed_value(kind))
            };
            let value = value.map_err(|error| error.within(format_args!("item {}", frame.done)))?;
            self.scalar(value, false, record, start)?;
            frame.done += 1;
        }
        self.leave(&frame);
        Ok(None)
    }

    /// An array of a user type after `code`, one of 207 to 209. A tagged one names its type; a
    /// list's is named by the schema's `field`.
    pub(super) fn user_array(
        &mut self,
        code: u8,
        at: usize,
        field: Option<Option<&'a Field>>,
    ) -> Begun<'a> {
        let (nulls, count) = self.source.mask_and_count(code)?;
        let (name_at, record) = (self.source.offset(), Record::Code(code));
        let name = if field.is_none() { Some(self.source.type_name()?) } else { None };
        if code == code::NonOptimizedTypedArray {
            return self.open_list(Head { name, ..head(Kind::Struct, count) }, record, at);
        }
        let entered = self.enter(Head { name, ..head(Kind::Owned, count) }, record, at);
        let fields = match name {
            Some(name) => self.source.layout(name, name_at)?,
            None => self.source.layout_of_field(field.flatten(), at)?,
        };
        entered.map(|()| {
            Some(Frame::new(at, Task::Records { fields, count: Some(count), nulls, is_type: true }))
        })
    }

    /// A `list<T>`, or one half of a dictionary.
    pub(super) fn list(&mut self, kind: Kind, field: Option<&'a Field>) -> Begun<'a> {
        let (at, code) = (self.source.offset(), self.source.cursor.byte()?);
        match (kind, code) {
            (Kind::Object, code::EmptyObjectArray) => self.empty_array(kind, code, at),
            (_, code::EmptyTypedArray) => {
                if !kind.is_user() {
                    self.source.odd_frame(code, at, &format!("a list of {}", kind.name()))?;
                }
                self.empty_array(kind, code, at)
            }
            (Kind::Class, code::ObjectArray) => {
                self.object_list(Head::of(Shape::Array(kind)), Record::Code(code), at)
            }
            (Kind::Struct, code::NonOptimizedTypedArray) | (Kind::Owned, FULL | PARTIAL) => {
                self.user_array(code, at, Some(field))
            }
            _ if !kind.is_user() && code == kind.array_code() => self.coded_array(kind, at),
            _ => Err(unexpected(code, at, &format!("a list of {}", kind.name()))),
        }
    }
}
