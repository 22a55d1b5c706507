//! Schemas: the ops that a stream was written with, and the user types in it.

mod parse;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde_json::{Map, Value as JsonValue, json};

use super::json::Tape;
use super::{Framing, Kind, Op, Value, text};
use crate::Result;
use crate::base::quoted;

/// What a stream does not say about itself. `docs/fastser-schema.md` describes the JSON form.
#[derive(Clone, Debug, Default)]
pub struct Schema {
    pub(super) framing: Option<Framing>,
    pub(super) optimize_for_size: Option<bool>,
    pub(super) preserve_decimal_scale: Option<bool>,
    types: BTreeMap<String, UserType>,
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
    pub(super) label: Option<String>,
    pub(super) type_name: Option<String>,
    /// The count of a `repeat` or the length of a `bytes-direct`.
    pub(super) amount: Option<Amount>,
    /// The ops of a `repeat`.
    pub(super) group: Vec<Field>,
    conditions: Vec<Condition>,
    /// Where the field's number is kept for later fields, if it has a name and a number.
    slot: Option<usize>,
    /// The JSON object up to where a value goes, without what only a schema needs.
    pub(super) head: String,
}

/// An earlier field that holds a number.
#[derive(Clone, Debug)]
pub(super) struct Reference {
    label: String,
    slot: usize,
}

#[derive(Clone, Debug)]
pub(super) enum Amount {
    Constant(usize),
    Field(Reference),
}

#[derive(Clone, Debug)]
struct Condition {
    /// True for `if`, false for `unless`.
    wanted: bool,
    flags: Reference,
    mask: u64,
    /// What the masked bits must be; without it, anything but zero.
    equals: Option<u64>,
}

/// The numbers of the named fields of every layout that is open, innermost last.
#[derive(Default)]
pub(super) struct Slots(Vec<i128>);

impl Slots {
    pub(super) fn len(&self) -> usize {
        self.0.len()
    }

    pub(super) fn truncate(&mut self, base: usize) {
        self.0.truncate(base);
    }

    /// Keeps the number of a field. One that was left out counts as zero.
    #[inline]
    pub(super) fn set(&mut self, field: &Field, base: usize, value: &Value<'_>) {
        if let Some(slot) = field.slot {
            self.0.resize(self.0.len().max(base + slot + 1), 0);
            self.0[base + slot] = value.integer().unwrap_or(0);
        }
    }

    fn get(&self, reference: &Reference, base: usize) -> i128 {
        self.0.get(base + reference.slot).copied().unwrap_or(0)
    }
}

impl Amount {
    /// The amount, or why there is none.
    pub(super) fn resolve(&self, slots: &Slots, base: usize) -> Result<usize, String> {
        match self {
            Self::Constant(amount) => Ok(*amount),
            Self::Field(reference) => {
                let number = slots.get(reference, base);
                let amount =
                    usize::try_from(number).ok().filter(|&amount| amount <= text::MAX_COUNT);
                amount.ok_or_else(|| format!("{} is {number}", quoted(&reference.label)))
            }
        }
    }

    fn to_json(&self) -> JsonValue {
        match self {
            Self::Constant(amount) => json!(amount),
            Self::Field(reference) => json!(reference.label),
        }
    }
}

impl Condition {
    fn to_json(&self) -> JsonValue {
        let (field, mask) = (&self.flags.label, self.mask);
        match self.equals {
            Some(equals) => json!({"field": field, "mask": mask, "equals": equals}),
            None if mask.is_power_of_two() => json!({"field": field, "bit": mask.ilog2()}),
            None => json!({"field": field, "mask": mask}),
        }
    }
}

impl Field {
    #[inline]
    pub(super) fn applies(&self, slots: &Slots, base: usize) -> bool {
        self.conditions.iter().all(|condition| {
            let bits = slots.get(&condition.flags, base) as u64 & condition.mask;
            condition.equals.map_or(bits != 0, |equals| bits == equals) == condition.wanted
        })
    }

    /// The keys that go with a value wherever it is printed.
    fn identity(&self) -> Map<String, JsonValue> {
        let mut keys = Map::from_iter([("op".into(), json!(self.op.to_string()))]);
        keys.extend(self.label.as_ref().map(|label| ("field".into(), json!(label))));
        keys.extend(self.type_name.as_ref().map(|name| ("name".into(), json!(name))));
        let length = self.amount.as_ref().filter(|_| self.op == Op::BytesDirect);
        keys.extend(length.map(|length| ("length".into(), length.to_json())));
        keys
    }

    pub(super) fn to_json(&self) -> JsonValue {
        let mut keys = self.identity();
        for condition in &self.conditions {
            keys.insert(if condition.wanted { "if" } else { "unless" }.into(), condition.to_json());
        }
        if let (Op::Repeat, Some(count)) = (self.op, &self.amount) {
            keys.insert("count".into(), count.to_json());
            keys.insert("ops".into(), layout_to_json(&self.group));
        }
        keys.into()
    }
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
        keys.extend(self.types_entry());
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

    pub(super) fn types_entry(&self) -> Option<(String, JsonValue)> {
        let describe = |user_type: &UserType| match user_type {
            UserType::Enum(kind) => json!({"underlying": kind.name()}),
            UserType::Layout(fields) => json!({"layout": layout_to_json(fields)}),
        };
        let types = self.types.iter().map(|(name, user_type)| (name.as_str(), describe(user_type)));
        (!self.types.is_empty()).then(|| ("types".into(), types.collect()))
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
    declared(name).or_else(|| {
        let short = without_assembly(name);
        declared(short).or_else(|| SURROGATES.types.get(short))
    })
}

/// Commas inside brackets belong to generic arguments.
pub(super) fn without_assembly(name: &str) -> &str {
    let arguments_end = name.rfind(']').unwrap_or(0);
    name[arguments_end..].find(',').map_or(name, |comma| &name[..arguments_end + comma])
}
