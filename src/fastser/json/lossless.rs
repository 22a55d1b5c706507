//! The notation that `encode` takes back.

use super::printer::Notation;
use super::scalars::{self, close_with, print_text, put};
use crate::fastser::op::Shape;
use crate::fastser::read::{Head, Packed};
use crate::fastser::schema::{Field, left_open};
use crate::fastser::value::Value;

/// What the next value is an item of.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Holder {
    Array,
    Op,
    /// A dictionary, before its keys and before its values.
    Keys,
    Values,
}

#[derive(Clone, Copy)]
struct Level {
    holder: Holder,
    /// Whether the next value names its type.
    is_tagged: bool,
}

pub(super) struct Lossless {
    level: Level,
    parents: Vec<Level>,
}

impl Lossless {
    pub(super) fn new() -> Self {
        Self { level: Level { holder: Holder::Op, is_tagged: true }, parents: Vec::new() }
    }

    #[inline(always)]
    fn end_item(&mut self, text: &mut Vec<u8>) {
        match self.level.holder {
            Holder::Array | Holder::Values => text.push(b','),
            Holder::Op => put(text, "},"),
            Holder::Keys => {
                put(text, r#","values":"#);
                self.level.holder = Holder::Values;
            }
        }
    }

    #[inline(always)]
    fn end_tagged_item(&mut self, text: &mut Vec<u8>) {
        if self.level.is_tagged {
            text.push(b'}');
        }
        self.end_item(text);
    }
}

fn start_tag(text: &mut Vec<u8>, [word, suffix]: [&str; 2], name: Option<&str>) {
    [r#"{"type":""#, word, suffix, "\""].into_iter().for_each(|part| put(text, part));
    if let Some(name) = name {
        put(text, r#","name":"#);
        print_text(text, name);
    }
}

fn start_value(text: &mut Vec<u8>, word: [&str; 2], name: Option<&str>) {
    start_tag(text, word, name);
    put(text, r#","value":"#);
}

/// The commonest tags are whole constants, which are copied without a call.
#[inline(always)]
fn tagged_scalar(text: &mut Vec<u8>, value: &Value<'_>) {
    match value {
        Value::Null => return put(text, "null"),
        Value::DbNull => return put(text, r#"{"type":"dbnull"}"#),
        Value::SingleInstance(name) | Value::EmptyArray(name) => {
            start_tag(text, value.type_word(), Some(name));
            return text.push(b'}');
        }
        Value::String(_) => put(text, r#"{"type":"string","value":"#),
        Value::Bool(_) => put(text, r#"{"type":"bool","value":"#),
        Value::Int16(_) => put(text, r#"{"type":"int16","value":"#),
        Value::Int32(_) => put(text, r#"{"type":"int32","value":"#),
        Value::Double(_) => put(text, r#"{"type":"double","value":"#),
        Value::Decimal(_) => put(text, r#"{"type":"decimal","value":"#),
        Value::DateTime(_) => put(text, r#"{"type":"datetime","value":"#),
        Value::Guid(_) => put(text, r#"{"type":"guid","value":"#),
        _ => start_value(text, value.type_word(), None),
    }
    scalars::print(text, value);
    text.push(b'}');
}

impl<'a> Notation<'a> for Lossless {
    /// The outermost ops have all their keys, so that the document is its own schema.
    #[inline]
    fn op(&mut self, text: &mut Vec<u8>, field: Option<&'a Field>) {
        match field {
            Some(field) if self.parents.is_empty() => put(text, &left_open(&field.to_json())),
            Some(field) => put(text, &field.head),
            None => put(text, r#"{"op":"object""#),
        }
        put(text, r#","value":"#);
        self.level =
            Level { holder: Holder::Op, is_tagged: field.is_none_or(|field| field.op.is_tagged()) };
    }

    fn skipped(&mut self, text: &mut Vec<u8>, field: &'a Field) {
        if self.parents.is_empty() {
            put(text, &field.to_json().to_string());
            text.push(b',');
        }
    }

    #[inline(always)]
    fn scalar(&mut self, text: &mut Vec<u8>, value: &Value<'a>) {
        if self.level.is_tagged {
            tagged_scalar(text, value);
        } else {
            scalars::print_any(text, value);
        }
        self.end_item(text);
    }

    fn packed(&mut self, text: &mut Vec<u8>, value: Packed<'a>) {
        if let Packed::Enum { name, kind, .. } = value {
            start_tag(text, [value.type_word(), ""], Some(name));
            [r#","underlying":""#, kind.name(), r#"","value":"#]
                .into_iter()
                .for_each(|part| put(text, part));
        } else if self.level.is_tagged {
            start_value(text, [value.type_word(), ""], None);
        }
        scalars::print_packed(text, value);
        self.end_tagged_item(text);
    }

    #[inline(always)]
    fn open(&mut self, text: &mut Vec<u8>, head: &Head<'a>) {
        if self.level.is_tagged {
            start_value(text, head.shape.type_word(), head.name);
        }
        let is_dictionary = head.shape == Shape::Dictionary;
        if is_dictionary {
            put(text, r#"{"keys":"#)
        } else {
            text.push(b'[')
        }
        let holder = if is_dictionary { Holder::Keys } else { Holder::Array };
        self.parents.push(self.level);
        self.level = Level { holder, is_tagged: head.shape.has_tagged_items() };
    }

    #[inline(always)]
    fn close(&mut self, text: &mut Vec<u8>) {
        close_with(text, if self.level.holder == Holder::Values { b'}' } else { b']' });
        self.level = self.parents.pop().unwrap_or(self.level);
        self.end_tagged_item(text);
    }
}
