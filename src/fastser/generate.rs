//! Valid streams from fuzzer input, for testing any decoder.

use arbitrary::{Error, Result, Unstructured};
use serde_json::{Map, Value as Json, json};

use super::op::SIMPLE_OPS;
use super::{Kind, Op, Schema, code, encode};
use crate::{DateTime, Decimal, Guid, Options};

const MAX_DEPTH: usize = 4;
const WORDS: [&str; 10] = ["", " ", "Y", "N", "x", "é", "oak", "pine", "🌲", "a\"\\\n<b>"];
/// A BinaryFormatter stream that holds the string "hi".
const EMBEDDED: &str = "0001000000ffffffff010000000000000006010000000268690b";
/// Offsets up to here may be given another valid spelling than the writer's.
const SPELLED_BYTES: usize = 256;

/// A stream that profile `strict` accepts, with its schema.
///
/// It reaches every op and type code, all three framings, both options, repeats and conditions,
/// and the valid spellings that the writer would not choose.
///
/// # Errors
/// Those of `Unstructured`.
pub fn stream(source: &mut Unstructured<'_>) -> Result<(Schema, Vec<u8>)> {
    let (version, header) =
        *source.choose(&[("2.2", "full"), ("2.2", "short"), ("2.1", "full")])?;
    let mut document = json!({"version": version, "header": header});
    document["optimize_for_size"] = json!(source.ratio(3, 4)?);
    document["preserve_decimal_scale"] = json!(source.ratio(1, 4)?);
    let respell = source.ratio(1, 3)?;
    let mut generator = Generator { source, types: Map::new() };
    document["ops"] = generator.ops(0)?.into();
    if respell {
        document["spelling"] = generator.spelling()?;
    }
    document["types"] = generator.types.into();
    let write = |document: &Json| {
        let text = document.to_string();
        Ok((Schema::from_json(&text)?, encode(&text, Options::default())?))
    };
    // Version 2.1 cannot hold what occurs only inside a tokenized object.
    write(&document).or_else(|_: crate::Error| {
        document["version"] = json!("2.2");
        write(&document).map_err(|_| Error::IncorrectFormat)
    })
}

struct Generator<'s, 'u> {
    source: &'s mut Unstructured<'u>,
    types: Map<String, Json>,
}

impl Generator<'_, '_> {
    fn spelling(&mut self) -> Result<Json> {
        let general = code::Byte..=code::UInt64;
        let others = (code::OptimizedInt16..=code::OptimizedTimeSpan)
            .chain(code::ObjectArray..=code::OtherTypedArray);
        let single =
            [0, 1, 2, code::DateTime, code::TimeSpan, code::Guid, code::DuplicateValue, code::Enum];
        let choices: Vec<u8> = general.chain(others).chain(single).collect();
        let few = [0; 6].map(|_| self.source.choose(&choices).copied().unwrap_or(0));
        (4..SPELLED_BYTES)
            .map(|offset| Ok((offset.to_string(), json!(self.source.choose(&few)?))))
            .collect()
    }

    /// Ops that are their own schema.
    fn ops(&mut self, depth: usize) -> Result<Vec<Json>> {
        let mut ops = Vec::new();
        for _ in 0..self.source.int_in_range(0..=if depth == 0 { 8 } else { 3 })? {
            match self.source.int_in_range(0..=11)? {
                0 if depth < MAX_DEPTH => ops.extend(self.repeat(depth)?),
                1 => ops.extend(self.conditional(depth)?),
                _ => ops.push(self.op(depth)?),
            }
        }
        Ok(ops)
    }

    fn repeat(&mut self, depth: usize) -> Result<[Json; 2]> {
        let (count, group) = (self.source.int_in_range(0..=3)?, self.ops(depth + 1)?);
        let (layout, values) = split(&group);
        Ok([
            json!({"op": "optimized-int32", "field": "count", "value": count}),
            json!({"op": "repeat", "count": "count", "ops": layout, "value": vec![values; count]}),
        ])
    }

    fn conditional(&mut self, depth: usize) -> Result<[Json; 2]> {
        let (flags, bit, mut op) =
            (self.source.arbitrary::<u8>()?, self.source.int_in_range(0..=7)?, self.op(depth)?);
        op["if"] = json!({"field": "flags", "bit": bit});
        if let (0, Some(keys)) = (flags >> bit & 1, op.as_object_mut()) {
            keys.remove("value");
        }
        Ok([json!({"op": "optimized-bitvector32", "field": "flags", "value": flags}), op])
    }

    fn op(&mut self, depth: usize) -> Result<Json> {
        let (kind, key) = (self.kind(depth)?, *self.source.choose(&[Kind::Int32, Kind::String])?);
        let by_kind = [
            Op::Fixed(kind),
            Op::Optimized(kind),
            Op::Array(kind),
            Op::OptimizedArray(kind),
            Op::List(kind),
            Op::Dictionary(key, kind),
        ];
        let op = match self.source.int_in_range(0..=2)? {
            0 => *self.source.choose(&by_kind)?,
            1 => {
                let calls: Vec<_> = SIMPLE_OPS.iter().filter(|row| row.0 != Op::Block).collect();
                self.source.choose(&calls)?.0
            }
            _ => Op::Object,
        };
        let op = if op.exists() && op != Op::Repeat && depth < MAX_DEPTH { op } else { Op::Object };
        let mut json = json!({"op": op.to_string()});
        let takes_null = matches!(
            op,
            Op::String
                | Op::BitArray
                | Op::Type
                | Op::Nullable
                | Op::Array(_)
                | Op::ObjectArray
                | Op::ArrayList
        );
        json["value"] = if takes_null && self.source.ratio(1, 8)? {
            Json::Null
        } else {
            self.op_value(op, &mut json, depth)?
        };
        Ok(json)
    }

    /// The value of `op`, whose other keys are added to `json`.
    fn op_value(&mut self, op: Op, json: &mut Json, depth: usize) -> Result<Json> {
        let count = self.source.int_in_range(0..=9)?;
        Ok(match op {
            Op::Fixed(kind) => self.scalar(kind, false)?,
            Op::Optimized(kind) => self.scalar(kind, true)?,
            Op::String | Op::OptimizedString | Op::StringDirect | Op::Type | Op::OptimizedType => {
                self.word()?
            }
            Op::BitArray | Op::OptimizedBitArray => self.bits()?,
            Op::BytesDirect => {
                json["length"] = json!(count);
                self.sequence(Kind::Byte, count, json, depth)?
            }
            Op::Nullable => json!({"type": "int16", "value": self.scalar(Kind::Int16, false)?}),
            Op::TypedArray => self.tagged_array(depth)?,
            Op::TokenizedObject => match self.tagged(depth)? {
                value if value.is_null() || value["type"] == "string" => {
                    json!({"type": "single-instance", "name": self.word()?})
                }
                value => value,
            },
            Op::Array(kind) | Op::OptimizedArray(kind) | Op::List(kind) => {
                self.sequence(kind, count, json, depth)?
            }
            Op::ObjectArray | Op::OptimizedObjectArray | Op::ArrayList | Op::OptimizedArrayList => {
                self.sequence(Kind::Object, count, json, depth)?
            }
            Op::ObjectArrayPair => {
                let first = self.items(Kind::Object, count, depth)?;
                let others = self.items(Kind::Object, count, depth)?;
                let second = first
                    .iter()
                    .zip(&others)
                    .map(|pair| Ok(if self.source.arbitrary()? { pair.0 } else { pair.1 }));
                json!([first, second.collect::<Result<Vec<_>>>()?])
            }
            Op::Dictionary(key, value) => {
                let key = |index| {
                    if key == Kind::String { json!(WORDS[index]) } else { json!(index << 20) }
                };
                json!({"keys": (0..count).map(key).collect::<Json>(), "values": self.sequence(value, count, json, depth)?})
            }
            Op::Owned => self.user_type(json, depth)?,
            _ => self.tagged(depth)?,
        })
    }

    fn tagged(&mut self, depth: usize) -> Result<Json> {
        let mut json = json!({});
        let (word, value) =
            match self.source.int_in_range(0..=if depth < MAX_DEPTH { 23 } else { 18 })? {
                0 => return Ok(Json::Null),
                1 => return Ok(json!({"type": "dbnull"})),
                2 => return Ok(json!({"type": "empty-array", "name": self.word()?})),
                3 | 4 => ("string", self.word()?),
                5 => ("type", self.word()?),
                6 => ("bitarray", self.bits()?),
                7 => ("other", json!(EMBEDDED)),
                8 => {
                    let kind = *self
                        .source
                        .choose(&Vec::from_iter(Kind::all().filter(|kind| kind.is_integer())))?;
                    let name = format!("Enum of {}", kind.name());
                    self.types.insert(name.clone(), json!({"underlying": kind.name()}));
                    json = json!({"name": name, "underlying": kind.name()});
                    ("enum", self.scalar(kind, false)?)
                }
                9..=18 => {
                    let kind = self.kind(MAX_DEPTH)?;
                    (kind.name(), self.scalar(kind, false)?)
                }
                19 => ("arraylist", self.op_value(Op::ArrayList, &mut json, depth)?),
                20 => (
                    *self.source.choose(&["owned", "surrogate"])?,
                    self.user_type(&mut json, depth)?,
                ),
                _ => return self.tagged_array(depth),
            };
        (json["type"], json["value"]) = (json!(word), value);
        Ok(json)
    }

    fn tagged_array(&mut self, depth: usize) -> Result<Json> {
        let kind = Some(self.kind(depth)?)
            .filter(|&kind| kind != Kind::BitVector32)
            .unwrap_or(Kind::Object);
        let mut json = json!({"type": format!("{}-array", kind.name())});
        if kind.is_user() {
            json["name"] = json!("Element");
        }
        let count = self.source.int_in_range(0..=9)?;
        json["value"] = self.sequence(kind, count, &mut json, depth)?;
        Ok(json)
    }

    /// Declares a new type, names it in `holder`, and returns its ops.
    fn user_type(&mut self, holder: &mut Json, depth: usize) -> Result<Json> {
        let (layout, values) = split(&self.ops(depth + 1)?);
        let name = format!("Type{}, Samples", self.types.len());
        holder["name"] = json!(name);
        self.types.insert(name, json!({"layout": layout}));
        Ok(values)
    }

    fn sequence(
        &mut self,
        kind: Kind,
        count: usize,
        holder: &mut Json,
        depth: usize,
    ) -> Result<Json> {
        Ok(match kind {
            Kind::Byte => json!(hex::encode(
                (0..count).map(|_| self.source.arbitrary()).collect::<Result<Vec<u8>>>()?
            )),
            Kind::Char => json!(
                self.items(kind, count, depth)?.iter().filter_map(Json::as_str).collect::<String>()
            ),
            Kind::Owned => {
                let (ops, with_nulls) =
                    (self.user_type(holder, depth)?, self.source.arbitrary::<bool>()?);
                (0..count)
                    .map(
                        |index| if with_nulls && index % 3 == 1 { Json::Null } else { ops.clone() },
                    )
                    .collect()
            }
            _ => self.items(kind, count, depth)?.into(),
        })
    }

    /// Items that often repeat, so that runs form.
    fn items(&mut self, kind: Kind, count: usize, depth: usize) -> Result<Vec<Json>> {
        let mut items: Vec<Json> = Vec::new();
        for _ in 0..count {
            let item = match (items.last(), kind) {
                (Some(last), _) if self.source.ratio(1, 3)? => last.clone(),
                (_, Kind::String) => self.word()?,
                _ if kind.is_element() => self.scalar(kind, false)?,
                _ => self.tagged(depth + 2)?,
            };
            items.push(item);
        }
        Ok(items)
    }

    /// Any kind, but only those with a fixed encoding at the greatest depth.
    fn kind(&mut self, depth: usize) -> Result<Kind> {
        let kinds = Kind::all().filter(|&kind| depth < MAX_DEPTH || Op::Fixed(kind).exists());
        self.source.choose(&Vec::from_iter(kinds)).copied()
    }

    fn word(&mut self) -> Result<Json> {
        Ok(if self.source.ratio(1, 6)? {
            json!(self.source.arbitrary::<[char; 2]>().map(String::from_iter)?)
        } else {
            json!(self.source.choose(&WORDS)?)
        })
    }

    fn bits(&mut self) -> Result<Json> {
        Ok(json!(format!("{:b}", self.source.arbitrary::<u32>()?)[1..]))
    }

    /// A value near the edges of the encodings; one that an optimized op takes if `optimizable`.
    fn scalar(&mut self, kind: Kind, optimizable: bool) -> Result<Json> {
        let width = *self.source.choose(&[0, 1, 7, 8, 14, 21, 22, 28, 49, 50, 56, 64, 96])?;
        let mask = (1u128 << width) - 1;
        let size =
            if self.source.arbitrary()? { mask } else { self.source.arbitrary::<u128>()? & mask };
        let negative = self.source.ratio(1, 4)?;
        let bits = if negative { !size } else { size } as u64;
        let bits = if optimizable && (kind.is_integer() || kind == Kind::BitVector32) {
            bits & kind.explicit_limit()
        } else {
            bits
        };
        let units = [10_000, 10_000_000, 600_000_000, 864_000_000_000, 1];
        let unit: i64 = *self.source.choose(&units[..if optimizable { 4 } else { 5 }])?;
        Ok(match kind {
            Kind::Bool => json!(negative),
            Kind::Byte => json!(bits as u8),
            Kind::SByte => json!(bits as i8),
            Kind::Char => json!(char::from_u32((bits as u16).into()).unwrap_or('?')),
            Kind::Int16 => json!(bits as i16),
            Kind::UInt16 => json!(bits as u16),
            Kind::Int32 => json!(bits as i32),
            Kind::Int64 => json!((bits as i64).to_string()),
            Kind::UInt64 => json!(bits.to_string()),
            Kind::Single | Kind::Double if width == 96 => {
                json!(if kind == Kind::Single { "nan:ffc00001" } else { "nan:7ff8000000000001" })
            }
            Kind::Single | Kind::Double if width == 1 => json!(size.to_string()),
            Kind::Single | Kind::Double => json!(format!(
                "{}{size}{}",
                if negative { "-" } else { "" },
                self.source.choose(&["", ".5", "e-9"])?
            )),
            Kind::Decimal => json!(
                Decimal::new(size, *self.source.choose(&[0, 0, 2, 28])?, negative)
                    .map(|number| number.to_string()
                        + if size < 99 && number.scale() == 2 { "0" } else { "" })
            ),
            Kind::DateTime => {
                let ticks =
                    (size.saturating_mul(unit as u128)).min(DateTime::MAX_TICKS.into()) as i64;
                json!({"ticks": (ticks - ticks % unit).to_string(), "kind": self.source.choose(&["unspecified", "utc", "local"])?})
            }
            Kind::TimeSpan => json!((bits as i64 / unit * unit).to_string()),
            Kind::Guid => json!(Guid::from_wire(size.to_le_bytes()).to_string()),
            _ => json!(bits as u32),
        })
    }
}

/// Self-describing ops as a layout, and as the values that go with that layout.
fn split(ops: &[Json]) -> (Json, Json) {
    let keep = |op: &Json, wanted: fn(&str) -> bool| -> Json {
        let keys = op.as_object().into_iter().flatten();
        keys.filter(|(key, _)| wanted(key))
            .map(|(key, value)| (key.clone(), value.clone()))
            .collect()
    };
    let given = ops.iter().filter(|op| op.get("value").is_some());
    (
        ops.iter().map(|op| keep(op, |key| key != "value")).collect(),
        given.map(|op| keep(op, |key| !matches!(key, "if" | "count" | "ops"))).collect(),
    )
}
