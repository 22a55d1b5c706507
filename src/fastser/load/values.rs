//! What one JSON value stands for: a finished [`Value`], or a group that is yet to be loaded.

use super::scalars::{self, expected, load_bits, load_hex, load_text};
use crate::base::quoted;
use crate::fastser::op::{Kind, Op, Shape};
use crate::fastser::rules;
use crate::fastser::schema::{self, Facts, Field, Schema, UserType};
use crate::fastser::tape::{Children, Json};
use crate::fastser::value::{Node, Value};
use crate::{Error, Result};

pub(super) struct Values<'t> {
    pub(super) schema: &'t Schema,
    pub(super) facts: Facts<'t>,
}

/// An op of the document, and the field that it matches.
#[derive(Clone, Copy)]
pub(super) struct Call<'t> {
    pub(super) json: Json<'t>,
    pub(super) op: Op,
    pub(super) field: Option<&'t Field>,
}

pub(super) enum Step<'t> {
    Done(Value<'t>),
    Open(Frame<'t>),
}

/// A group that is being loaded.
pub(super) struct Frame<'t> {
    pub(super) json: Json<'t>,
    pub(super) node: Node<'t>,
    pub(super) task: Task<'t>,
}

pub(super) enum Task<'t> {
    /// Array elements of this kind.
    Items(Children<'t>, Kind),
    /// Arrays of ops, each of a type, or else a round of a repeat.
    Records {
        rounds: Children<'t>,
        layout: Layout<'t>,
        is_type: bool,
    },
    Ops(Children<'t>, Walk<'t>),
    /// The two arrays of a pair or dictionary.
    Halves([(Json<'t>, Kind); 2], Option<&'t str>),
}

/// The fields that ops must match. The ops of an undeclared type are taken as they are.
type Layout<'t> = Option<&'t [Field]>;

/// Progress through a layout.
pub(super) struct Walk<'t> {
    pub(super) rest: Layout<'t>,
    /// Whether the layout has facts of its own.
    pub(super) is_type: bool,
    /// The outermost ops are their own layout, so they include the fields that are left out.
    pub(super) is_root: bool,
}

impl<'t> Values<'t> {
    pub(super) fn op(&mut self, call: Call<'t>) -> Result<Step<'t>> {
        let op = call.json;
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
                self.check_amount(json, call, bytes.len())?;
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
                return self.record(json, Shape::Ops, None, self.layout(json, name)?, true);
            }
            Op::Block => {
                return self.record(
                    json,
                    Shape::Ops,
                    None,
                    call.field.map(|field| &field.group[..]),
                    false,
                );
            }
            Op::Repeat => {
                let (rounds, layout) = (elements(json)?, call.field.map(|field| &field.group[..]));
                self.check_amount(json, call, rounds.clone().count())?;
                return open(
                    json,
                    Shape::Repeat,
                    None,
                    Task::Records { rounds, layout, is_type: false },
                );
            }
        };
        Ok(Step::Done(value))
    }

    fn check_amount(&self, json: Json<'t>, call: Call<'t>, found: usize) -> Result<()> {
        match call
            .field
            .and_then(|field| field.amount.as_ref())
            .map(|amount| amount.resolve(&self.facts))
        {
            Some(Err(cause)) => Err(mismatch(json, cause)),
            Some(Ok(Some(wanted))) if wanted != found => {
                Err(mismatch(json, format!("the count or length is {wanted}, and {found} given")))
            }
            _ => Ok(()),
        }
    }

    #[inline(always)]
    fn tagged(&mut self, json: Json<'t>) -> Result<Step<'t>> {
        if json.is_null() {
            return Ok(Step::Done(Value::Null));
        }
        // Most values are scalars, spelled as `decode` prints them.
        let Some((tag, value)) = json.pair("type", "value") else {
            let is_db_null = json.only("type").is_some_and(|tag| tag.is("dbnull"));
            return if is_db_null { Ok(Step::Done(Value::DbNull)) } else { self.any_tagged(json) };
        };
        match tag.text().and_then(Kind::named) {
            Some(Kind::String) => load_text(value).map(|text| Step::Done(Value::String(text))),
            Some(kind) if kind.is_element() => scalars::load(value, kind).map(Step::Done),
            _ => self.any_tagged(json),
        }
    }

    fn any_tagged(&mut self, json: Json<'t>) -> Result<Step<'t>> {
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
                return self.record(value()?, shape, name, self.layout(json, name)?, true);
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
    pub(super) fn array(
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
                is_type: true,
            },
            _ => Task::Items(elements(json)?, kind),
        };
        open(json, Shape::Array(kind), name.filter(|_| tagged), task)
    }

    #[inline(always)]
    pub(super) fn item(&mut self, json: Json<'t>, kind: Kind) -> Result<Step<'t>> {
        match kind {
            Kind::String if json.is_null() => Ok(Step::Done(Value::Null)),
            Kind::String => load_text(json).map(|text| Step::Done(Value::String(text))),
            _ if kind.is_element() => scalars::load(json, kind).map(Step::Done),
            _ => self.tagged(json),
        }
    }

    pub(super) fn record(
        &mut self,
        json: Json<'t>,
        shape: Shape,
        name: Option<&'t str>,
        rest: Layout<'t>,
        is_type: bool,
    ) -> Result<Step<'t>> {
        if is_type {
            self.facts.enter();
        }
        let walk = Walk { rest, is_type, is_root: false };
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

pub(super) fn elements(json: Json<'_>) -> Result<Children<'_>> {
    json.elements().ok_or_else(|| expected(json, "an array"))
}

pub(super) fn mismatch(json: Json<'_>, cause: impl Into<String>) -> Error {
    json.error(&rules::LAYOUT_MISMATCH, cause)
}
