//! The records of a FastSerializer stream.

use std::ops::Range;

use super::{Part, Parts, unquoted};
use crate::Profile;
use crate::base::quoted;
use crate::conformance::cause::feature::{Condition, Measure};

/// One type's many codes and encodings make a family. A name comes before any that it holds.
#[rustfmt::skip]
const FAMILIES: [&str; 21] = [
    "UInt16", "UInt32", "UInt64", "Int16", "Int32", "Int64", "SByte", "Byte", "Decimal", "Double",
    "DateTime", "TimeSpan", "Guid", "BitVector32", "BitArray", "Boolean", "DBNull", "Null",
    "DuplicateValue", "Enum", "TypedArray",
];

pub(super) fn describe(part: &mut Part) {
    let record = part.annotation.record;
    let meaning = without_label(&part.annotation.meaning).to_owned();
    // A value with no type code has its type in front.
    let (kind, value) = match (record, meaning.split_once(' ')) {
        ("Fixed" | "Optimized" | "RawBytes", Some(words)) => words,
        _ => (record, &*meaning),
    };
    let kind = kind.to_lowercase();
    part.family = match &*kind {
        "single" | "zerosingle" | "onesingle" => "Single",
        "char" | "zerochar" | "onechar" => "Char",
        "bool" => "Boolean",
        _ => FAMILIES.into_iter().find(|it| kind.contains(&it.to_lowercase())).unwrap_or(record),
    };
    part.note_if(part.family != record, Condition::Type(record));
    if value.starts_with(['"', '\'']) {
        part.note_text(&unquoted(value));
    } else if value.contains(" item") || value.ends_with(" times") {
        let count = value.split(' ').next().and_then(|it| it.parse().ok());
        part.conditions.extend(Measure::Items.reached(count.unwrap_or(0)));
    } else if !value.contains(' ') {
        part.note_quantity(value);
    }
}

fn without_label(meaning: &str) -> &str {
    meaning.split_once("\" = ").map_or(meaning, |(_, value)| value)
}

/// The record in the op at `index` that holds `scalar`; failing that, the op's first.
pub(super) fn locate(parts: &Parts, index: usize, scalar: Option<&str>) -> Option<usize> {
    let op = records_of(parts, index)?;
    let holds = |scalar: &str, at: usize| {
        let meaning = without_label(&parts.list[at].annotation.meaning);
        meaning == quoted(scalar) || meaning.rsplit(' ').next() == Some(scalar)
    };
    let holder = scalar.and_then(|scalar| op.clone().find(|&at| holds(scalar, at)));
    holder.or((!op.is_empty()).then_some(op.start))
}

pub(super) fn records_of(parts: &Parts, op: usize) -> Option<Range<usize>> {
    Some(records_before(parts, op)?..records_before(parts, op + 1)?)
}

/// How many records the header and the first `count` ops have: those read with no further ops.
fn records_before(parts: &Parts, count: usize) -> Option<usize> {
    let mut request = parts.request.clone();
    request.schema.as_mut()?.get_mut("ops")?.as_array_mut()?.truncate(count);
    let annotations = request.annotate(Profile::Strict).0.concat();
    let is_in_body = |record| !["StringTable", "ObjectTable", "Unread"].contains(&record);
    Some(annotations.iter().take_while(|it| is_in_body(it.record)).count().min(parts.list.len()))
}
