//! From JSON to a schema.

use super::{Amount, Condition, Field, Reference, Schema, UserType, left_open};
use crate::Result;
use crate::base::quoted;
use crate::fastser::json::Json;
use crate::fastser::{Framing, Kind, Op, text};

/// Repeats nest no deeper, which bounds every recursion over a schema.
const MAX_REPEAT_DEPTH: usize = 32;

const DOCUMENT_KEYS: [&str; 11] = [
    "version",
    "header",
    "optimize_for_size",
    "preserve_decimal_scale",
    "types",
    "ops",
    "spelling",
    "id",
    "hex",
    "read",
    "quirk",
];

impl Schema {
    /// Without `labelled`, field names serve references only and are not printed.
    pub(in crate::fastser) fn parse(document: Json<'_>, labelled: bool) -> Result<Self> {
        document.allow_keys(&DOCUMENT_KEYS)?;
        let flag = |key| document.get(key).map(Json::flag).transpose();
        let mut schema = Self {
            framing: framing(document)?,
            optimize_for_size: flag("optimize_for_size")?,
            preserve_decimal_scale: flag("preserve_decimal_scale")?,
            ops: Scope::new(labelled).layout(document.require("ops")?, 0)?,
            ..Self::default()
        };
        let Some(types) = document.get("types") else { return Ok(schema) };
        for (key, definition) in types.entries()? {
            if schema.types.insert(key.word()?.into(), user_type(definition, labelled)?).is_some() {
                return Err(key.malformed("this type is declared twice"));
            }
        }
        Ok(schema)
    }
}

fn framing(document: Json<'_>) -> Result<Option<Framing>> {
    let is_second = |key, [first, second]: [&str; 2]| {
        let choose = |json: Json<'_>| match json.word() {
            Ok(word) if word == first || word == second => Ok(word == second),
            _ => Err(json.malformed(format!("the {key} must be \"{first}\" or \"{second}\""))),
        };
        document.get(key).map(choose).transpose()
    };
    match (is_second("version", ["2.2", "2.1"])?, is_second("header", ["full", "short"])?) {
        (Some(true), Some(true)) => {
            Err(document.require("header")?.malformed("version 2.1 has no short header"))
        }
        (Some(true), _) => Ok(Some(Framing::Version21)),
        (_, Some(true)) => Ok(Some(Framing::Short)),
        (version, _) => Ok(version.map(|_| Framing::Full)),
    }
}

fn user_type(definition: Json<'_>, labelled: bool) -> Result<UserType> {
    definition.allow_keys(&["underlying", "layout"])?;
    match (definition.get("underlying"), definition.get("layout")) {
        (Some(kind), None) => kind.integer_kind().map(UserType::Enum),
        (None, Some(layout)) => Scope::new(labelled).layout(layout, 0).map(UserType::Layout),
        _ => Err(definition.malformed("a type needs either \"underlying\" or \"layout\"")),
    }
}

/// The named fields that an op can refer to: the earlier ones of its group and those around it.
struct Scope<'t> {
    /// The slot of each, if it holds a number.
    names: foldhash::HashMap<&'t str, Option<usize>>,
    slots: usize,
    labelled: bool,
}

impl<'t> Scope<'t> {
    fn new(labelled: bool) -> Self {
        Self { names: Default::default(), slots: 0, labelled }
    }

    fn layout(&mut self, ops: Json<'t>, depth: usize) -> Result<Vec<Field>> {
        if depth > MAX_REPEAT_DEPTH {
            return Err(ops.malformed(format!("repeats nest deeper than {MAX_REPEAT_DEPTH}")));
        }
        let (mut fields, mut hidden) = (Vec::new(), Vec::new());
        for json in ops.elements().ok_or_else(|| ops.malformed("expected an array of ops"))? {
            let field = self.field(json, depth)?;
            if let Some(label) = json.get("field").map(Json::word).transpose()? {
                hidden.push((label, self.names.insert(label, field.slot)));
            }
            fields.push(field);
        }
        for (label, outer) in hidden.into_iter().rev() {
            match outer {
                Some(slot) => self.names.insert(label, slot),
                None => self.names.remove(label),
            };
        }
        Ok(fields)
    }

    fn field(&mut self, json: Json<'t>, depth: usize) -> Result<Field> {
        let op = json.require("op")?.op()?;
        let own_keys: &[&str] = match op {
            Op::Repeat => &["count", "ops"],
            Op::BytesDirect => &["length"],
            _ if op.needs_type_name() => &["name"],
            _ => &[],
        };
        json.allow_keys(&[&["op", "field", "if", "unless", "value"], own_keys].concat())?;
        own_keys.iter().try_for_each(|key| json.require(key).map(drop))?;
        let word = |key| json.get(key).map(|text| text.word().map(String::from)).transpose();
        let label = word("field")?;
        let has_number = matches!(op, Op::Fixed(kind) | Op::Optimized(kind)
            if kind.is_integer() || matches!(kind, Kind::Bool | Kind::BitVector32));
        let conditions = [("if", true), ("unless", false)].into_iter();
        let conditions =
            conditions.filter_map(|(key, wanted)| Some(self.condition(json.get(key)?, wanted)));
        let mut field = Field {
            op,
            type_name: word("name")?,
            conditions: conditions.collect::<Result<_>>()?,
            amount: json
                .get("count")
                .or(json.get("length"))
                .map(|amount| self.amount(amount))
                .transpose()?,
            group: json.get("ops").map_or(Ok(Vec::new()), |ops| self.layout(ops, depth + 1))?,
            slot: (has_number && label.is_some()).then_some(self.slots),
            label: label.filter(|_| self.labelled),
            head: String::new(),
        };
        self.slots += usize::from(field.slot.is_some());
        field.head = left_open(&field.identity().into());
        Ok(field)
    }

    fn reference(&self, json: Json<'_>) -> Result<Reference> {
        let label = json.word()?;
        match self.names.get(label) {
            Some(&Some(slot)) => Ok(Reference { label: label.into(), slot }),
            Some(None) => {
                Err(json
                    .malformed(format!("{} is not an integer, bool or bitvector32", quoted(label))))
            }
            None => Err(json.malformed(format!("no earlier op has \"field\":{}", quoted(label)))),
        }
    }

    fn amount(&self, json: Json<'_>) -> Result<Amount> {
        match json.text() {
            Some(_) => self.reference(json).map(Amount::Field),
            None => {
                json.natural(text::MAX_COUNT as u64).map(|amount| Amount::Constant(amount as usize))
            }
        }
    }

    fn condition(&self, json: Json<'_>, wanted: bool) -> Result<Condition> {
        json.allow_keys(&["field", "bit", "mask", "equals"])?;
        let number = |key, most| json.get(key).map(|number| number.natural(most)).transpose();
        let equals = number("equals", u64::MAX)?;
        let mask = match (number("bit", 63)?, number("mask", u64::MAX)?, equals) {
            (Some(bit), None, None) => 1 << bit,
            (None, Some(mask), _) => mask,
            (None, None, Some(_)) => u64::MAX,
            _ => {
                return Err(json
                    .malformed("a condition needs \"bit\", or else \"mask\", \"equals\" or both"));
            }
        };
        Ok(Condition { wanted, flags: self.reference(json.require("field")?)?, mask, equals })
    }
}
