//! From JSON to a schema.

use foldhash::HashMap;

use super::condition::Condition;
use super::{Amount, Field, Holds, Place, Reference, Schema, UserType, left_open};
use crate::Result;
use crate::base::quoted;
use crate::fastser::framing::Framing;
use crate::fastser::op::Op;
use crate::fastser::tape::Json;
use crate::fastser::text;

/// Repeats and blocks nest no deeper, which bounds every recursion over a schema.
const MAX_GROUP_DEPTH: usize = 32;

const DOCUMENT_KEYS: [&str; 12] = [
    "version",
    "header",
    "optimize_for_size",
    "preserve_decimal_scale",
    "types",
    "ops",
    "comment",
    "spelling",
    "id",
    "hex",
    "read",
    "quirk",
];

impl Schema {
    /// Without `labelled`, field names are not printed in documents.
    pub(in crate::fastser) fn parse(document: Json<'_>, labelled: bool) -> Result<Self> {
        document.allow_keys(&DOCUMENT_KEYS)?;
        let flag = |key| document.get(key).map(Json::flag).transpose();
        let mut schema = Self {
            framing: framing(document)?,
            optimize_for_size: flag("optimize_for_size")?,
            preserve_decimal_scale: flag("preserve_decimal_scale")?,
            comment: word(document, "comment")?,
            ..Self::default()
        };
        let mut outside = Outside::default();
        outside.add(document.require("ops")?, 0, 0);
        let types: Vec<_> =
            document.get("types").map(Json::entries).transpose()?.into_iter().flatten().collect();
        for (index, (_, definition)) in types.iter().enumerate() {
            definition.get("layout").into_iter().for_each(|ops| outside.add(ops, index + 1, 0));
        }
        schema.ops = Scope::new(&mut outside, 0, labelled).whole(document.require("ops")?)?;
        for (index, (key, definition)) in types.into_iter().enumerate() {
            let user_type = user_type(definition, Scope::new(&mut outside, index + 1, labelled))?;
            if schema
                .types
                .insert(key.word()?.into(), (user_type, word(definition, "comment")?))
                .is_some()
            {
                return Err(key.malformed("this type is declared twice"));
            }
        }
        outside.share(&mut schema.ops);
        for (user_type, _) in schema.types.values_mut() {
            if let UserType::Layout(fields) = user_type {
                outside.share(fields);
            }
        }
        Ok(schema)
    }
}

fn word(json: Json<'_>, key: &str) -> Result<Option<String>> {
    json.get(key).map(|text| text.word().map(String::from)).transpose()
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

fn user_type<'t>(definition: Json<'t>, scope: Scope<'t, '_>) -> Result<UserType> {
    definition.allow_keys(&["underlying", "layout", "comment"])?;
    match (definition.get("underlying"), definition.get("layout")) {
        (Some(kind), None) => kind.integer_kind().map(UserType::Enum),
        (None, Some(layout)) => scope.whole(layout).map(UserType::Layout),
        _ => Err(definition.malformed("a type needs either \"underlying\" or \"layout\"")),
    }
}

/// The fields that a type's layout could find around it. Which one is meant depends on where the
/// type occurs.
#[derive(Default)]
struct Outside<'t> {
    /// For each name, the layouts that have it: the outermost ops are 0, and the types follow.
    layouts: HashMap<&'t str, Vec<usize>>,
    /// A number for each name that has been referred to in this way.
    shared: HashMap<String, usize>,
}

impl<'t> Outside<'t> {
    fn add(&mut self, ops: Json<'t>, layout: usize, depth: usize) {
        for json in ops.elements().filter(|_| depth <= MAX_GROUP_DEPTH).into_iter().flatten() {
            let has_fact = json.get("op").and_then(|op| Holds::of(op.op().ok()?)).is_some();
            if let Some(label) = json.get("field").and_then(Json::text).filter(|_| has_fact) {
                let layouts = self.layouts.entry(label).or_default();
                layouts.extend((layouts.last() != Some(&layout)).then_some(layout));
            }
            json.get("ops").into_iter().for_each(|inner| self.add(inner, layout, depth + 1));
        }
    }

    fn find(&mut self, label: &str, from_layout: usize) -> Option<Place> {
        self.layouts
            .get(label)?
            .iter()
            .find(|&&layout| layout != from_layout && from_layout != 0)?;
        let next = self.shared.len();
        Some(Place::Outside(*self.shared.entry(label.into()).or_insert(next)))
    }

    fn share(&self, fields: &mut [Field]) {
        for field in fields {
            field.shared = field.label.as_ref().and_then(|label| self.shared.get(label).copied());
            self.share(&mut field.group);
        }
    }
}

/// A field's slot, if it holds something that a condition can test.
type Named = Option<(usize, Holds)>;

/// The named fields that an op can refer to: the earlier ones of its group and those around it.
struct Scope<'t, 'o> {
    names: HashMap<&'t str, Named>,
    /// What each name stood for before it was last given, in order.
    hidden: Vec<(&'t str, Option<Named>)>,
    slots: usize,
    outside: &'o mut Outside<'t>,
    layout: usize,
    labelled: bool,
}

impl<'t, 'o> Scope<'t, 'o> {
    fn new(outside: &'o mut Outside<'t>, layout: usize, labelled: bool) -> Self {
        Self { names: HashMap::default(), hidden: Vec::new(), slots: 0, outside, layout, labelled }
    }

    fn whole(mut self, ops: Json<'t>) -> Result<Vec<Field>> {
        self.group(ops, 0)
    }

    fn group(&mut self, ops: Json<'t>, depth: usize) -> Result<Vec<Field>> {
        if depth > MAX_GROUP_DEPTH {
            return Err(
                ops.malformed(format!("repeats and blocks nest deeper than {MAX_GROUP_DEPTH}"))
            );
        }
        let ops = ops.elements().ok_or_else(|| ops.malformed("expected an array of ops"))?;
        ops.enumerate().map(|(index, json)| self.field(json, index, depth)).collect()
    }

    /// The fields of a repeat are gone after it. Those of a block stay.
    fn inner_group(&mut self, op: Op, ops: Json<'t>, depth: usize) -> Result<Vec<Field>> {
        let outer = self.hidden.len();
        let fields = self.group(ops, depth)?;
        if op == Op::Repeat {
            for (label, before) in self.hidden.drain(outer..).rev() {
                match before {
                    Some(slot) => self.names.insert(label, slot),
                    None => self.names.remove(label),
                };
            }
        }
        Ok(fields)
    }

    fn field(&mut self, json: Json<'t>, index: usize, depth: usize) -> Result<Field> {
        let op = json.require("op")?.op()?;
        let own_keys: &[&str] = match op {
            Op::Repeat if json.get("until").is_some() => &["until", "ops"],
            Op::Repeat => &["count", "ops"],
            Op::Block => &["ops"],
            Op::BytesDirect => &["length"],
            _ if op.needs_type_name() => &["name"],
            _ => &[],
        };
        json.allow_keys(
            &[&["op", "field", "if", "unless", "comment", "value"], own_keys].concat(),
        )?;
        own_keys.iter().try_for_each(|key| json.require(key).map(drop))?;
        let label = json.get("field").map(Json::word).transpose()?;
        let mut conditions = Vec::new();
        for (key, wanted) in [("if", true), ("unless", false)] {
            let parse =
                |json| Condition::parse(json, wanted, &mut |json, name| self.reference(json, name));
            conditions.extend(json.get(key).map(parse).transpose()?);
        }
        let mut field = Field {
            op,
            op_name: op.to_string(),
            label: label.filter(|_| self.labelled).map(String::from),
            key: label.map_or_else(|| format!("op{index}"), String::from),
            comment: word(json, "comment")?,
            type_name: word(json, "name")?,
            conditions,
            amount: self.amount(json)?,
            group: json
                .get("ops")
                .map_or(Ok(Vec::new()), |ops| self.inner_group(op, ops, depth + 1))?,
            slot: None,
            shared: None,
            head: String::new(),
        };
        field.head = left_open(&field.identity().into());
        if let Some(label) = label {
            let slot = Holds::of(op).map(|holds| (self.slots, holds));
            field.slot = slot.map(|(slot, _)| slot);
            self.slots += usize::from(slot.is_some());
            self.hidden.push((label, self.names.insert(label, slot)));
        }
        Ok(field)
    }

    /// `json` is what holds the `label`.
    fn reference(&mut self, json: Json<'_>, label: &str) -> Result<Reference> {
        let (place, holds) = match self.names.get(label) {
            Some(&Some((slot, holds))) => (Place::Slot(slot), holds),
            Some(None) => {
                let cause = format!(
                    "{} is not an integer, bool, bitvector32, string or bitarray",
                    quoted(label)
                );
                return Err(json.malformed(cause));
            }
            None => match self.outside.find(label, self.layout) {
                Some(place) => (place, Holds::Anything),
                None => {
                    return Err(
                        json.malformed(format!("no earlier op has \"field\":{}", quoted(label)))
                    );
                }
            },
        };
        Ok(Reference { label: label.into(), place, holds })
    }

    fn amount(&mut self, op: Json<'_>) -> Result<Option<Amount>> {
        if let Some(until) = op.get("until") {
            let end = (until.text() == Some("end")).then_some(Amount::UntilEnd);
            return end.map(Some).ok_or_else(|| until.malformed("\"until\" can only be \"end\""));
        }
        let Some(json) = op.get("count").or(op.get("length")) else { return Ok(None) };
        let Some(label) = json.text() else {
            return Ok(Some(Amount::Constant(json.natural(text::MAX_COUNT as u64)? as usize)));
        };
        match self.reference(json, label)? {
            Reference { holds: Holds::Text | Holds::Bits, .. } => {
                Err(json
                    .malformed(format!("{} is not an integer, bool or bitvector32", quoted(label))))
            }
            reference => Ok(Some(Amount::Field(reference))),
        }
    }
}
