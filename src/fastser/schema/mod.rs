//! Schemas: the ops that a stream was written with, and the user types in it.

mod condition;
mod expression;
mod facts;
mod parse;
mod term;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde_json::{Map, Value as JsonValue, json};

pub(super) use facts::{Fact, Facts};

use super::framing::Framing;
use super::op::{Kind, Op};
use super::tape::Tape;
use super::text;
use crate::Result;
use crate::base::quoted;
use condition::Condition;

/// What a stream does not say about itself. `docs/fastser-schema.md` describes the JSON form.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub(super) framing: Option<Framing>,
    pub(super) optimize_for_size: Option<bool>,
    pub(super) preserve_decimal_scale: Option<bool>,
    comment: Option<String>,
    /// Each with its comment.
    types: BTreeMap<String, (UserType, Option<String>)>,
    pub(super) ops: Vec<Field>,
}

#[derive(Clone, Debug)]
pub(super) enum UserType {
    Enum(Kind),
    Layout(Vec<Field>),
}

/// One op of a layout.
#[derive(Clone, Debug)]
pub(super) struct Field {
    pub(super) op: Op,
    pub(super) op_name: String,
    pub(super) label: Option<String>,
    pub(super) type_name: Option<String>,
    /// The count of a `repeat` or the length of a `bytes-direct`.
    pub(super) amount: Option<Amount>,
    /// The ops of a `repeat` or `block`.
    pub(super) group: Vec<Field>,
    conditions: Vec<Condition>,
    comment: Option<String>,
    /// Where the field's fact is kept for later fields, if it has a name and a fact.
    slot: Option<usize>,
    /// The number of its name, if another layout refers to that.
    shared: Option<usize>,
    /// The JSON object up to where a value goes, without what only a schema needs.
    pub(super) head: String,
    /// Its name in plain JSON.
    pub(super) key: String,
}

/// An earlier field.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    label: String,
    place: Place,
    holds: Holds,
}

#[derive(Clone, Copy, Debug)]
enum Place {
    /// In the same layout.
    Slot(usize),
    /// In the nearest layout around this one that has the name of this number.
    Outside(usize),
}

/// What a condition can find in a field.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Holds {
    Number,
    Text,
    Bits,
    /// It is not known before the stream is read.
    Anything,
}

impl Holds {
    fn of(op: Op) -> Option<Self> {
        match op {
            Op::Fixed(kind) | Op::Optimized(kind) => {
                let is_number = kind.is_integer() || matches!(kind, Kind::Bool | Kind::BitVector32);
                is_number.then_some(Self::Number)
            }
            Op::String | Op::OptimizedString | Op::StringDirect => Some(Self::Text),
            Op::BitArray | Op::OptimizedBitArray => Some(Self::Bits),
            _ => None,
        }
    }
}

#[derive(Clone, Debug)]
pub(super) enum Amount {
    Constant(usize),
    Field(Reference),
    UntilEnd,
}

impl Amount {
    /// The amount, which is `None` for "until the end", or why there is none.
    pub(super) fn resolve(&self, facts: &Facts<'_>) -> Result<Option<usize>, String> {
        let reference = match self {
            Self::Constant(amount) => return Ok(Some(*amount)),
            Self::UntilEnd => return Ok(None),
            Self::Field(reference) => reference,
        };
        match facts.get(reference).number() {
            Some(number) if (0..=text::MAX_COUNT as i128).contains(&number) => {
                Ok(Some(number as usize))
            }
            Some(number) => Err(format!("{} is {number}", quoted(&reference.label))),
            None => Err(format!("{} is not a number", quoted(&reference.label))),
        }
    }

    fn to_json(&self) -> JsonValue {
        match self {
            Self::Constant(amount) => json!(amount),
            Self::Field(reference) => json!(reference.label),
            Self::UntilEnd => json!("end"),
        }
    }
}

impl Field {
    #[inline]
    pub(super) fn applies(&self, facts: &Facts<'_>) -> bool {
        self.conditions.iter().all(|condition| condition.term.is_true(facts) == condition.wanted)
    }

    /// The length of the names that are printed with each value.
    #[inline]
    pub(super) fn names_length(&self) -> usize {
        self.label.iter().chain(&self.type_name).map(String::len).sum()
    }

    /// The keys that go with a value wherever it is printed.
    fn identity(&self) -> Map<String, JsonValue> {
        let mut keys = Map::from_iter([("op".into(), json!(self.op_name))]);
        keys.extend(self.label.as_ref().map(|label| ("field".into(), json!(label))));
        keys.extend(self.type_name.as_ref().map(|name| ("name".into(), json!(name))));
        let length = self.amount.as_ref().filter(|_| self.op == Op::BytesDirect);
        keys.extend(length.map(|length| ("length".into(), length.to_json())));
        keys
    }

    pub(super) fn to_json(&self) -> JsonValue {
        let mut keys = self.identity();
        keys.extend(comment_entry(&self.comment));
        for condition in &self.conditions {
            keys.insert(
                if condition.wanted { "if" } else { "unless" }.into(),
                condition.json.clone(),
            );
        }
        if let (Op::Repeat, Some(count)) = (self.op, &self.amount) {
            let key = if matches!(count, Amount::UntilEnd) { "until" } else { "count" };
            keys.insert(key.into(), count.to_json());
        }
        if matches!(self.op, Op::Repeat | Op::Block) {
            keys.insert("ops".into(), layout_to_json(&self.group));
        }
        keys.into()
    }
}

fn comment_entry(comment: &Option<String>) -> Option<(String, JsonValue)> {
    comment.as_ref().map(|comment| ("comment".into(), json!(comment)))
}

fn layout_to_json(fields: &[Field]) -> JsonValue {
    fields.iter().map(Field::to_json).collect()
}

/// The text of a JSON object without its closing brace.
pub(super) fn left_open(object: &JsonValue) -> String {
    let mut text = object.to_string();
    text.pop();
    text
}

impl Schema {
    /// Parses a schema, or a whole document, whose values are then ignored.
    ///
    /// # Errors
    /// If the text is not JSON, or has a key, op or reference that schemas do not.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::parse(Tape::parse(text)?.root(), true)
    }

    /// The schema as compact JSON.
    pub fn to_json(&self) -> String {
        let mut keys =
            Self::settings(self.framing, self.optimize_for_size, self.preserve_decimal_scale);
        keys.extend(self.declarations());
        keys.insert("ops".into(), layout_to_json(&self.ops));
        JsonValue::from(keys).to_string()
    }

    pub(super) fn settings(
        framing: Option<Framing>,
        optimize: Option<bool>,
        preserve: Option<bool>,
    ) -> Map<String, JsonValue> {
        let version =
            framing.map(|framing| if framing == Framing::Version21 { "2.1" } else { "2.2" });
        let header =
            framing.map(|framing| if framing == Framing::Short { "short" } else { "full" });
        let entries = [
            ("version", json!(version)),
            ("header", json!(header)),
            ("optimize_for_size", json!(optimize)),
            ("preserve_decimal_scale", json!(preserve)),
        ];
        entries
            .into_iter()
            .filter(|entry| !entry.1.is_null())
            .map(|(key, value)| (key.into(), value))
            .collect()
    }

    /// The keys between the settings and the ops.
    pub(super) fn declarations(&self) -> impl Iterator<Item = (String, JsonValue)> {
        let describe = |(user_type, comment): &(UserType, Option<String>)| {
            let definition = match user_type {
                UserType::Enum(kind) => ("underlying".into(), json!(kind.name())),
                UserType::Layout(fields) => ("layout".into(), layout_to_json(fields)),
            };
            comment_entry(comment).into_iter().chain([definition]).collect::<JsonValue>()
        };
        let types = self.types.iter().map(|(name, user_type)| (name.as_str(), describe(user_type)));
        let types = (!self.types.is_empty()).then(|| ("types".into(), types.collect()));
        comment_entry(&self.comment).into_iter().chain(types)
    }
}

static SURROGATES: LazyLock<Schema> = LazyLock::new(|| {
    let parse = |tape: Tape<'_>| Schema::parse(tape.root(), false);
    Tape::parse(include_str!("surrogates.json"))
        .and_then(parse)
        .expect("the built-in layouts are valid")
});

/// A type by its whole name, else by its name without the assembly, else among the built-in ones.
pub(super) fn find_type<'a>(schema: Option<&'a Schema>, name: &str) -> Option<&'a UserType> {
    let declared = |name| schema?.types.get(name);
    let found = declared(name).or_else(|| {
        let short = without_assembly(name);
        declared(short).or_else(|| SURROGATES.types.get(short))
    });
    found.map(|(user_type, _)| user_type)
}

/// Commas inside brackets belong to generic arguments.
pub(super) fn without_assembly(name: &str) -> &str {
    let arguments_end = name.rfind(']').unwrap_or(0);
    name[arguments_end..].find(',').map_or(name, |comma| &name[..arguments_end + comma])
}
