//! Bit arrays, typed arrays and lists.

use super::Writer;
use super::groups::{Stack, Task};
use crate::Result;
use crate::fastser::code;
use crate::fastser::op::Kind;
use crate::fastser::style::{Codes, qualifies};
use crate::fastser::value::{Group, Value};

const PLAIN: u8 = code::NonOptimizedTypedArray;
const FULL: u8 = code::FullyOptimizedTypedArray;
const PARTIAL: u8 = code::PartiallyOptimizedTypedArray;

impl<'a> Writer<'a> {
    pub(in crate::fastser) fn bits(
        &mut self,
        count: usize,
        bits: impl Iterator<Item = bool>,
    ) -> Result<()> {
        self.count(count)?;
        let start = self.out.len();
        self.out.resize(start + count.div_ceil(8), 0);
        for (index, bit) in bits.enumerate() {
            self.out[start + index / 8] += u8::from(bit) << (index % 8);
        }
        Ok(())
    }

    /// An array of an element kind, with its frame byte.
    pub(super) fn framed_array(
        &mut self,
        kind: Kind,
        array: &Value<'a>,
        optimize: bool,
    ) -> Result<()> {
        let (count, plain) = (array.element_count(), kind.plain_frame());
        let misfits = match array {
            Value::Group(group) if kind.is_adaptive() => {
                Some(group.iter().filter(|item| !qualifies(item)).count())
            }
            _ => None,
        };
        let usual = self.preferences.frame(kind, count, misfits.filter(|_| optimize));
        let is_valid = |frame| {
            frame == plain
                || frame == FULL && misfits == Some(0)
                || frame == PARTIAL && misfits.is_some()
        };
        match (self.spelled(usual, is_valid), array) {
            (code::EmptyTypedArray, _) => Ok(()),
            (frame, Value::Group(group)) if frame != plain => {
                self.adaptive_body(kind, group, frame == PARTIAL)
            }
            _ => self.plain_body(kind, array),
        }
    }

    fn adaptive_body(&mut self, kind: Kind, group: &Group<'a>, has_mask: bool) -> Result<()> {
        let mut mask = None;
        if has_mask {
            self.bits(group.len(), group.iter().map(qualifies))?;
            let start = *mask.insert(self.out.len() - group.len().div_ceil(8));
            for at in start..self.out.len() {
                let usual = self.out[at];
                self.out[at] = self.spelling.byte(at, usual, |fewer| fewer & !usual == 0);
            }
        }
        self.count(group.len())?;
        for (index, item) in group.iter().enumerate() {
            let optimized =
                mask.is_none_or(|start| self.out[start + index / 8] >> (index % 8) & 1 == 1);
            self.element(kind, item, optimized)?;
        }
        Ok(())
    }

    fn plain_body(&mut self, kind: Kind, array: &Value<'a>) -> Result<()> {
        match array {
            Value::BoolArray(bits) => self.bits(bits.len(), bits.iter().copied()),
            Value::ByteArray(bytes) => self.counted_bytes(bytes.len(), bytes),
            Value::CharArray(text) => self.counted_bytes(array.element_count(), text.as_bytes()),
            Value::Group(group) if kind != Kind::Bool => {
                self.count(group.len())?;
                group.iter().try_for_each(|item| self.element(kind, item, kind == Kind::Decimal))
            }
            _ => Err(self.unfit("an array of bool, which is a BoolArray,", array)),
        }
    }

    fn element(&mut self, kind: Kind, item: &Value<'a>, optimized: bool) -> Result<()> {
        if item.kind() != Some(kind) {
            return Err(self.unfit(format_args!("an array of {}", kind.name()), item));
        }
        if !optimized {
            return self.fixed_value(item);
        }
        self.optimized_value(item);
        Ok(())
    }

    /// An array as a tagged object or, if not `tagged`, as a list.
    pub(super) fn coded_array<'v>(
        &mut self,
        kind: Kind,
        array: &'v Value<'a>,
        tagged: bool,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        let group = match array {
            _ if kind.is_element() => {
                self.out.push(kind.array_code());
                return match kind.is_adaptive() {
                    true => self.framed_array(kind, array, self.preferences.optimize_for_size),
                    false => self.plain_body(kind, array),
                };
            }
            Value::Group(group) if kind != Kind::BitVector32 => group,
            _ => return Err(self.unfit("a stream", array)),
        };
        let name = match group.name() {
            None if tagged && kind.is_user() => {
                return Err(self.unfit("an object without a type name", array));
            }
            name => name.filter(|_| tagged && kind.is_user()),
        };
        let code = self.array_code(kind, group, tagged);
        if matches!(code, PLAIN | FULL | PARTIAL) {
            if code == PARTIAL {
                self.bits(group.len(), group.iter().map(|item| matches!(item, Value::Null)))?;
            }
            self.count(group.len())?;
            let items = group.node().items();
            stack.push(if code == PLAIN {
                Task::Objects(items)
            } else {
                Task::Records { items, nullable: true }
            });
        }
        name.map_or(Ok(()), |name| self.text(name))?;
        match code {
            code::StringArray => self.strings(group, stack),
            code::ObjectArray | code::OtherTypedArray => self.object_list(group, stack),
            _ => Ok(()),
        }
    }

    /// Writes and returns the code of an array that is not of an element kind.
    fn array_code(&mut self, kind: Kind, group: &Group<'a>, tagged: bool) -> u8 {
        let general = match kind {
            Kind::Class if !tagged => code::ObjectArray,
            Kind::Owned if group.node().values.contains(&Value::Null) => PARTIAL,
            _ => kind.array_code(),
        };
        let usual = Codes::of_array(kind, group.is_empty(), general).usual(self.preferences);
        self.spelled(usual, |code| code == general || kind == Kind::Owned && code == PARTIAL)
    }

    fn strings<'v>(&mut self, group: &'v Group<'a>, stack: &mut Stack<'v, 'a>) -> Result<()> {
        match group
            .node()
            .values
            .iter()
            .find(|item| !matches!(item, Value::Null | Value::String(_)))
        {
            Some(item) => Err(self.unfit("an array of string", item)),
            None => self.object_list(group, stack),
        }
    }
}
