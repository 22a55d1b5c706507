//! From a document to values, checked against the layouts as they are met.

use super::Json;
use super::scalars::{self, expected, load_bits, load_hex, load_text};
use super::tape::Children;
use crate::base::quoted;
use crate::fastser::group::{Call, Node};
use crate::fastser::schema::{self, Field, Slots, UserType};
use crate::fastser::{Kind, Op, Schema, Shape, Value, rules};
use crate::{Error, Limits, Result};

struct Loader<'t> {
    schema: &'t Schema,
    slots: Slots,
}

enum Step<'t> {
    Done(Value<'t>),
    Open(Frame<'t>),
}

/// A group that is being loaded.
struct Frame<'t> {
    json: Json<'t>,
    node: Node<'t>,
    task: Task<'t>,
}

enum Task<'t> {
    /// Array elements of this kind.
    Items(Children<'t>, Kind),
    /// Arrays of ops, in the slots at `base` if they are the rounds of a repeat.
    Records {
        rounds: Children<'t>,
        layout: Layout<'t>,
        base: Option<usize>,
    },
    Ops(Children<'t>, Walk<'t>),
    /// The two arrays of a pair or dictionary.
    Halves([(Json<'t>, Kind); 2], Option<&'t str>),
}

/// The fields that ops must match. The ops of an undeclared type are taken as they are.
type Layout<'t> = Option<&'t [Field]>;

/// Progress through a layout.
struct Walk<'t> {
    rest: Layout<'t>,
    base: usize,
    /// Whether the slots from `base` are dropped at the end.
    scoped: bool,
    /// The outermost ops are their own layout, so they include the fields that are left out.
    is_root: bool,
}

pub(super) fn root<'t>(ops: Json<'t>, schema: &'t Schema, limits: &Limits) -> Result<Node<'t>> {
    let mut loader = Loader { schema, slots: Slots::default() };
    let walk = Walk { rest: Some(&schema.ops), base: 0, scoped: true, is_root: true };
    let task = Task::Ops(elements(ops)?, walk);
    let mut frame = Frame { json: ops, node: Node::new(Shape::Ops, None), task };
    let mut parents = Vec::new();
    loop {
        let value = match loader.advance(&mut frame)? {
            Some(Step::Done(value)) => value,
            Some(Step::Open(child)) => {
                limits
                    .admit_depth(parents.len() + 1, 0)
                    .map_err(|error| child.json.locate(error))?;
                parents.push(std::mem::replace(&mut frame, child));
                continue;
            }
            None => match parents.pop() {
                Some(parent) => {
                    Value::Group(std::mem::replace(&mut frame, parent).node.into_group())
                }
                None => return Ok(frame.node),
            },
        };
        if let (Task::Ops(_, walk), Some(Call { field: Some(field), .. })) =
            (&frame.task, frame.node.calls.last())
        {
            loader.slots.set(field, walk.base, &value);
        }
        frame.node.push(value);
    }
}

impl<'t> Loader<'t> {
    fn advance(&mut self, frame: &mut Frame<'t>) -> Result<Option<Step<'t>>> {
        match &mut frame.task {
            Task::Items(items, kind) => items.next().map(|item| self.item(item, *kind)),
            Task::Halves(halves, name) => {
                halves.get(frame.node.len).map(|&(half, kind)| self.array(half, kind, *name, false))
            }
            Task::Records { rounds, layout, base } => rounds.next().map(|round| match base {
                None if round.is_null() => Ok(Step::Done(Value::Null)),
                _ => self.record(round, Shape::Ops, None, *layout, *base),
            }),
            Task::Ops(ops, walk) => match self.next_op(ops, walk, frame.json)? {
                Some((json, call)) => {
                    frame.node.calls.push(call);
                    Some(self.op(json, call, walk.base))
                }
                None => None,
            },
        }
        .transpose()
    }

    /// The next op that has a value, with the field that it matches.
    fn next_op(
        &mut self,
        ops: &mut Children<'t>,
        walk: &mut Walk<'t>,
        all: Json<'t>,
    ) -> Result<Option<(Json<'t>, Call<'t>)>> {
        let field = self.next_field(ops, walk)?;
        let Some(json) = ops.next() else {
            if walk.scoped {
                self.slots.truncate(walk.base);
            }
            return field.map_or(Ok(None), |field| {
                Err(mismatch(all, format!("the op {} is missing", describe(field))))
            });
        };
        if !walk.is_root {
            json.allow_keys(&["op", "field", "name", "length", "value"])?;
        }
        let op = json.require("op")?.op()?;
        let agrees = |key, own: &Option<String>| {
            json.get(key).is_none_or(|given| own.is_none() || given.text() == own.as_deref())
        };
        match field {
            None if walk.rest.is_some() => Err(mismatch(json, "the layout has no more ops")),
            Some(field)
                if field.op.canonical() != op.canonical()
                    || !agrees("field", &field.label)
                    || !agrees("name", &field.type_name) =>
            {
                Err(mismatch(json, format!("the layout calls for {} here", describe(field))))
            }
            _ => Ok(Some((json, Call { op, field }))),
        }
    }

    fn next_field(
        &mut self,
        ops: &mut Children<'t>,
        walk: &mut Walk<'t>,
    ) -> Result<Option<&'t Field>> {
        while let Some([field, rest @ ..]) = walk.rest {
            walk.rest = Some(rest);
            if field.applies(&self.slots, walk.base) {
                return Ok(Some(field));
            }
            self.slots.set(field, walk.base, &Value::Null);
            if let Some(value) = walk.is_root.then(|| ops.next()?.get("value")).flatten() {
                return Err(mismatch(
                    value,
                    "the op's condition is not met, so it cannot have a value",
                ));
            }
        }
        Ok(None)
    }

    fn op(&self, op: Json<'t>, call: Call<'t>, base: usize) -> Result<Step<'t>> {
        let json = op.get("value").ok_or_else(|| expected(op, "a \"value\" in this op"))?;
        let name = call.field.map_or_else(
            || op.get("name").and_then(Json::text),
            |field| field.type_name.as_deref(),
        );
        let value = match call.op {
            Op::Fixed(kind) | Op::Optimized(kind) => scalars::load(json, kind)?,
            Op::Object | Op::Nullable | Op::TypedArray | Op::TokenizedObject => {
                return self.tagged(json);
            }
            // The writer knows which ops take null.
            _ if json.is_null() => Value::Null,
            Op::String | Op::OptimizedString | Op::StringDirect => Value::String(load_text(json)?),
            Op::Type | Op::OptimizedType => Value::Type(load_text(json)?),
            Op::BitArray | Op::OptimizedBitArray => load_bits(json)?,
            Op::BytesDirect => {
                let bytes = load_hex(json)?;
                self.check_amount(json, call, base, bytes.len())?;
                Value::ByteArray(bytes)
            }
            Op::Array(kind) | Op::OptimizedArray(kind) | Op::List(kind) => {
                return self.array(json, kind, name, false);
            }
            Op::ObjectArray | Op::OptimizedObjectArray => {
                return self.array(json, Kind::Object, None, false);
            }
            Op::ArrayList | Op::OptimizedArrayList => return array_list(json),
            Op::ObjectArrayPair => {
                let [first, second] = elements(json)?.collect::<Vec<_>>()[..] else {
                    return Err(expected(json, "an array of two arrays"));
                };
                return open(
                    json,
                    Shape::Pair,
                    None,
                    Task::Halves([(first, Kind::Object), (second, Kind::Object)], None),
                );
            }
            Op::Dictionary(key, value) => {
                json.allow_keys(&["keys", "values"])?;
                let halves = [(json.require("keys")?, key), (json.require("values")?, value)];
                return open(json, Shape::Dictionary, None, Task::Halves(halves, name));
            }
            Op::Owned => {
                return self.record(json, Shape::Ops, None, self.layout(json, name)?, None);
            }
            Op::Repeat => {
                let (rounds, layout) = (elements(json)?, call.field.map(|field| &field.group[..]));
                self.check_amount(json, call, base, rounds.clone().count())?;
                return open(
                    json,
                    Shape::Repeat,
                    None,
                    Task::Records { rounds, layout, base: Some(base) },
                );
            }
        };
        Ok(Step::Done(value))
    }

    fn check_amount(
        &self,
        json: Json<'t>,
        call: Call<'t>,
        base: usize,
        found: usize,
    ) -> Result<()> {
        match call
            .field
            .and_then(|field| field.amount.as_ref())
            .map(|amount| amount.resolve(&self.slots, base))
        {
            Some(Err(cause)) => Err(mismatch(json, cause)),
            Some(Ok(wanted)) if wanted != found => {
                Err(mismatch(json, format!("the count or length is {wanted}, and {found} given")))
            }
            _ => Ok(()),
        }
    }

    fn tagged(&self, json: Json<'t>) -> Result<Step<'t>> {
        if json.is_null() {
            return Ok(Step::Done(Value::Null));
        }
        let tag = json.get("type").ok_or_else(|| {
            expected(json, r#"null or a tagged value, such as {"type":"int32","value":5}"#)
        })?;
        let word = tag.word()?;
        let array = word
            .strip_suffix("-array")
            .and_then(Kind::named)
            .filter(|&kind| kind != Kind::BitVector32);
        json.allow_keys(match word {
            "dbnull" => &["type"],
            "single-instance" | "empty-array" => &["type", "name"],
            "enum" => &["type", "name", "underlying", "value"],
            _ if matches!(word, "owned" | "surrogate") || array.is_some_and(Kind::is_user) => {
                &["type", "name", "value"]
            }
            _ => &["type", "value"],
        })?;
        let (name, value) = (|| json.require("name")?.word(), || json.require("value"));
        Ok(Step::Done(match (word, array) {
            (_, Some(kind)) => {
                return self.array(value()?, kind, kind.is_user().then(name).transpose()?, true);
            }
            ("dbnull", _) => Value::DbNull,
            ("string", _) => Value::String(load_text(value()?)?),
            ("type", _) => Value::Type(load_text(value()?)?),
            ("bitarray", _) => load_bits(value()?)?,
            ("other", _) => Value::Other(load_hex(value()?)?),
            ("single-instance", _) => Value::SingleInstance(name()?),
            ("empty-array", _) => Value::EmptyArray(name()?),
            ("enum", _) => self.enumeration(json, name()?)?,
            ("arraylist", _) => return array_list(value()?),
            ("owned" | "surrogate", _) => {
                let (shape, name) =
                    (if word == "owned" { Shape::Owned } else { Shape::Surrogate }, Some(name()?));
                return self.record(value()?, shape, name, self.layout(json, name)?, None);
            }
            _ => match Kind::named(word).filter(|&kind| Op::Fixed(kind).exists()) {
                Some(kind) => scalars::load(value()?, kind)?,
                None => return Err(tag.malformed(format!("unknown type {}", quoted(word)))),
            },
        }))
    }

    fn enumeration(&self, json: Json<'t>, name: &'t str) -> Result<Value<'t>> {
        let kind = json.require("underlying")?.integer_kind()?;
        match schema::find_type(Some(self.schema), name) {
            Some(&UserType::Enum(declared)) if declared == kind => {}
            Some(_) => {
                return Err(mismatch(
                    json,
                    format!("{} is not declared as an enum of {}", quoted(name), kind.name()),
                ));
            }
            None => {}
        }
        Ok(Value::enumeration(name, scalars::load(json.require("value")?, kind)?))
    }

    /// An array of `kind`. The element type's `name` selects a layout, and is stored if `tagged`.
    fn array(
        &self,
        json: Json<'t>,
        kind: Kind,
        name: Option<&'t str>,
        tagged: bool,
    ) -> Result<Step<'t>> {
        let task = match kind {
            Kind::Byte => return Ok(Step::Done(Value::ByteArray(load_hex(json)?))),
            Kind::Char => return Ok(Step::Done(Value::CharArray(load_text(json)?.into()))),
            Kind::Bool => {
                let bits = elements(json)?
                    .map(|bit| bit.boolean().ok_or_else(|| expected(bit, "true or false")));
                return Ok(Step::Done(Value::BoolArray(bits.collect::<Result<_>>()?)));
            }
            Kind::Owned => Task::Records {
                rounds: elements(json)?,
                layout: self.layout(json, name)?,
                base: None,
            },
            _ => Task::Items(elements(json)?, kind),
        };
        open(json, Shape::Array(kind), name.filter(|_| tagged), task)
    }

    fn item(&self, json: Json<'t>, kind: Kind) -> Result<Step<'t>> {
        match kind {
            Kind::String if json.is_null() => Ok(Step::Done(Value::Null)),
            Kind::String => load_text(json).map(|text| Step::Done(Value::String(text))),
            _ if kind.is_element() => scalars::load(json, kind).map(Step::Done),
            _ => self.tagged(json),
        }
    }

    fn record(
        &self,
        json: Json<'t>,
        shape: Shape,
        name: Option<&'t str>,
        rest: Layout<'t>,
        base: Option<usize>,
    ) -> Result<Step<'t>> {
        let walk = Walk {
            rest,
            base: base.unwrap_or(self.slots.len()),
            scoped: base.is_none(),
            is_root: false,
        };
        open(json, shape, name, Task::Ops(elements(json)?, walk))
    }

    fn layout(&self, json: Json<'t>, name: Option<&str>) -> Result<Layout<'t>> {
        match name.and_then(|name| schema::find_type(Some(self.schema), name)) {
            Some(UserType::Layout(fields)) => Ok(Some(fields)),
            Some(UserType::Enum(_)) => Err(mismatch(json, "the type is declared as an enum")),
            None => Ok(None),
        }
    }
}

fn open<'t>(
    json: Json<'t>,
    shape: Shape,
    name: Option<&'t str>,
    task: Task<'t>,
) -> Result<Step<'t>> {
    Ok(Step::Open(Frame { json, node: Node::new(shape, name), task }))
}

fn array_list(json: Json<'_>) -> Result<Step<'_>> {
    open(json, Shape::ArrayList, None, Task::Items(elements(json)?, Kind::Object))
}

fn elements(json: Json<'_>) -> Result<Children<'_>> {
    json.elements().ok_or_else(|| expected(json, "an array"))
}

fn describe(field: &Field) -> String {
    field
        .label
        .as_ref()
        .map_or_else(|| field.op.to_string(), |label| format!("{} {}", field.op, quoted(label)))
}

fn mismatch(json: Json<'_>, cause: impl Into<String>) -> Error {
    json.error(&rules::LAYOUT_MISMATCH, cause)
}
