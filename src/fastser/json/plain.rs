//! Ordinary JSON, for jq and for people.

use foldhash::HashMap;

use super::printer::Notation;
use super::scalars::{self, close_with, in_quotes, print_text, put};
use crate::Decimal;
use crate::fastser::op::{Kind, Op, Shape};
use crate::fastser::packed::without_trailing_zeros;
use crate::fastser::read::{Head, Packed};
use crate::fastser::schema::Field;
use crate::fastser::value::Value;

/// A double holds every whole number up to here, and gives back any 15 digits.
const MOST_EXACT: u128 = 1 << 53;
const FIFTEEN_DIGITS: u128 = 10u128.pow(15);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Array,
    /// The ops of a record, which has this number among all records.
    Object(usize),
    /// The ops of a block, which join those of this record.
    Block(usize),
    /// A round of one op that has no name is that op's value.
    Bare,
    /// A dictionary as its `keys` and `values`, with this many of the two begun.
    Halves(usize),
    /// A dictionary as an object. Its keys are those from `first` on, and `next` is to be printed.
    Entries {
        first: usize,
        next: Option<usize>,
    },
    /// The two arrays of such a dictionary.
    Keys,
    Values {
        next: usize,
    },
}

pub(super) struct Plain<'a> {
    form: Form,
    parents: Vec<Form>,
    last_op: Option<Op>,
    records: usize,
    /// How many records are open, not counting blocks.
    depth: usize,
    /// For each name at each depth, the last record to use it and how often it has.
    names: HashMap<(usize, &'a str), (usize, usize)>,
    /// The keys of the open dictionaries, as JSON strings.
    keys: Vec<Vec<u8>>,
}

impl Plain<'_> {
    pub(super) fn new(has_names: bool) -> Self {
        let (parents, last_op, records, depth, names, keys) = Default::default();
        let form = if has_names { Form::Object(0) } else { Form::Array };
        Self { form, parents, last_op, records, depth, names, keys }
    }

    fn form_of(&mut self, head: &Head<'_>) -> Form {
        match (self.form, head.shape, self.last_op.take()) {
            (Form::Entries { next: None, .. }, ..) => Form::Keys,
            (Form::Entries { next: Some(next), .. }, ..) => Form::Values { next },
            (Form::Object(record) | Form::Block(record), _, Some(Op::Block)) => Form::Block(record),
            (_, _, Some(Op::Dictionary(key, value))) if fits_an_object(key, value) => {
                Form::Entries { first: self.keys.len(), next: None }
            }
            (_, Shape::Dictionary, _) => Form::Halves(0),
            (_, Shape::Ops | Shape::Owned | Shape::Surrogate, _) => match head.layout {
                [only] if head.is_round && only.label.is_none() && only.op != Op::Block => {
                    Form::Bare
                }
                _ => {
                    (self.records, self.depth) = (self.records + 1, self.depth + 1);
                    Form::Object(self.records)
                }
            },
            _ => Form::Array,
        }
    }
}

/// Keys must be scalars. Chars are left out, since a surrogate pair is two of them and one character.
fn fits_an_object(key: Kind, value: Kind) -> bool {
    (key.is_element() || key == Kind::String) && key != Kind::Char && value != Kind::Char
}

impl<'a> Notation<'a> for Plain<'a> {
    fn op(&mut self, text: &mut Vec<u8>, field: Option<&'a Field>) {
        self.last_op = field.map(|field| field.op);
        let (Some(field), Form::Object(record) | Form::Block(record)) = (field, self.form) else {
            return;
        };
        if field.op == Op::Block {
            return;
        }
        let uses = self.names.entry((self.depth, &field.key)).or_insert((record, 0));
        *uses = (record, if uses.0 == record { uses.1 + 1 } else { 1 });
        match uses.1 {
            1 => print_text(text, &field.key),
            count => print_text(text, &format!("{}#{count}", field.key)),
        }
        text.push(b':');
    }

    fn skipped(&mut self, text: &mut Vec<u8>, _: &'a Field) {
        if self.form == Form::Bare {
            put(text, "null,");
        }
    }

    #[inline]
    fn before_item(&mut self, text: &mut Vec<u8>) {
        match &mut self.form {
            Form::Halves(begun) => {
                put(text, if *begun == 0 { r#""keys":"# } else { r#""values":"# });
                *begun += 1;
            }
            Form::Values { next } => {
                text.extend(self.keys.get(*next).into_iter().flatten().chain(b":"));
                *next += 1;
            }
            _ => {}
        }
    }

    fn scalar(&mut self, text: &mut Vec<u8>, value: &Value<'a>) {
        if self.form != Form::Keys {
            print(text, value);
            return text.push(b',');
        }
        let mut key = Vec::new();
        print(&mut key, value);
        self.keys.push(if key.starts_with(b"\"") {
            key
        } else {
            [b"\"", &key[..], b"\""].concat()
        });
    }

    fn packed(&mut self, text: &mut Vec<u8>, value: Packed<'a>) {
        match value {
            _ if matches!(self.form, Form::Entries { .. }) => {
                self.open(text, &Head::of(Shape::ArrayList));
                value.for_each(|item| {
                    self.before_item(text);
                    self.scalar(text, &item);
                });
                return self.close(text);
            }
            Packed::Enum { number, .. } => integer(text, number),
            Packed::BitArray(bits) => scalars::print_packed(text, Packed::Bools(bits)),
            _ => scalars::print_packed(text, value),
        }
        text.push(b',');
    }

    fn open(&mut self, text: &mut Vec<u8>, head: &Head<'a>) {
        let form = self.form_of(head);
        match form {
            Form::Array => text.push(b'['),
            Form::Object(_) | Form::Halves(_) | Form::Entries { .. } => text.push(b'{'),
            _ => {}
        }
        self.parents.push(std::mem::replace(&mut self.form, form));
    }

    fn close(&mut self, text: &mut Vec<u8>) {
        let closed = std::mem::replace(&mut self.form, self.parents.pop().unwrap_or(Form::Array));
        match (closed, &mut self.form) {
            (Form::Keys, Form::Entries { first, next }) => return *next = Some(*first),
            (Form::Keys | Form::Values { .. } | Form::Block(_) | Form::Bare, _) => return,
            (Form::Entries { first, .. }, _) => self.keys.truncate(first),
            (Form::Object(_), _) => self.depth -= 1,
            _ => {}
        }
        close_with(text, if closed == Form::Array { b']' } else { b'}' });
        text.push(b',');
    }
}

fn print(text: &mut Vec<u8>, value: &Value<'_>) {
    match *value {
        Value::DbNull => put(text, "null"),
        Value::SingleInstance(name) => print_text(text, name),
        Value::EmptyArray(_) => put(text, "[]"),
        Value::Int64(number) => integer(text, number.into()),
        Value::UInt64(number) => integer(text, number.into()),
        Value::Single(number) => float(text, number),
        Value::Double(number) => float(text, number),
        Value::Decimal(number) => decimal(text, number),
        Value::DateTime(time) => in_quotes(text, |text| time.write_text(text)),
        Value::TimeSpan(span) => in_quotes(text, |text| span.write_text(text)),
        _ => scalars::print_any(text, value),
    }
}

fn integer(text: &mut Vec<u8>, number: i128) {
    let digits = |text: &mut Vec<u8>| put(text, itoa::Buffer::new().format(number));
    if number.unsigned_abs() <= MOST_EXACT { digits(text) } else { in_quotes(text, digits) }
}

fn float(text: &mut Vec<u8>, number: impl zmij::Float + Into<f64>) {
    match number.into() {
        f64::INFINITY => put(text, "\"Infinity\""),
        f64::NEG_INFINITY => put(text, "\"-Infinity\""),
        wide if wide.is_nan() => put(text, "\"NaN\""),
        _ => put(text, zmij::Buffer::new().format_finite(number)),
    }
}

fn decimal(text: &mut Vec<u8>, number: Decimal) {
    let least = without_trailing_zeros(number);
    let is_held = least.magnitude() < FIFTEEN_DIGITS
        || (least.scale() == 0 && least.magnitude() <= MOST_EXACT);
    if is_held { number.write_text(text) } else { in_quotes(text, |text| number.write_text(text)) }
}
