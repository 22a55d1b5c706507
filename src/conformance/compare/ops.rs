//! Compares FastSerializer documents.

use std::collections::BTreeMap;

use serde_json::value::RawValue;
use serde_json::{Map, Value};

use super::number::{is_double, is_float, same_decimal};
use super::{Difference, Place, Spelling};
use crate::conformance::text::{excerpt, without_bom};

/// The output stays text until each scalar is compared, so that no number is rounded to a double.
type Fields<'a> = BTreeMap<String, &'a RawValue>;

pub(super) fn compare(expected: &Value, output: &[u8], how: Spelling) -> Result<(), Difference> {
    let differ = |detail: &str, actual: &[u8]| {
        Difference::between(detail, [expected.to_string().as_bytes(), actual], [0, 0], excerpt)
    };
    let document: &RawValue = serde_json::from_slice(without_bom(output))
        .map_err(|why| differ(&format!("the output is not JSON: {why}"), output))?;
    let actual = parse::<Fields>(document).and_then(|mut fields| fields.remove("ops"));
    let actual = actual.ok_or_else(|| differ("the output has no \"ops\"", output))?;
    let typed = matches!(how, Spelling::Typed(_));
    let Some(path) = mismatch(expected, actual, typed.then_some("")) else { return Ok(()) };
    let steps: Vec<_> = path.split(['[', ']', '.']).filter(|step| !step.is_empty()).collect();
    let pointer =
        |depth: usize| steps[..depth].iter().map(|it| format!("/{it}")).collect::<String>();
    let detail = format!("ops{path} differs");
    let Some(parsed) = parse::<Value>(actual) else {
        return Err(differ(&detail, actual.get().as_bytes()));
    };
    // Laid out alike, the two ops can be shown around their first difference.
    let op = pointer(steps.len().min(1));
    let sides = [expected, &parsed].map(|it| it.pointer(&op).unwrap_or(it).to_string());
    let scalar = match expected.pointer(&pointer(steps.len())) {
        Some(Value::String(text)) => Some(text.clone()),
        Some(other @ (Value::Number(_) | Value::Bool(_))) => Some(other.to_string()),
        _ => None,
    };
    let index = steps.first().and_then(|step| step.parse().ok());
    let difference =
        Difference::between(&detail, sides.each_ref().map(String::as_bytes), [0, 0], excerpt);
    Err(difference.at(index.map(|index| Place::Op { index, scalar })))
}

fn parse<'a, T: serde::Deserialize<'a>>(json: &'a RawValue) -> Option<T> {
    serde_json::from_str(json.get()).ok()
}

/// The path to the first difference. `kind` is that of the values here, if spelling is free.
///
/// The depth is that of `expected`, which the JSON parser has bounded.
fn mismatch(expected: &Value, actual: &RawValue, kind: Option<&str>) -> Option<String> {
    let here = Some(String::new());
    match expected {
        Value::Array(expected) => {
            let items = parse::<Vec<&RawValue>>(actual).filter(|it| it.len() == expected.len());
            let Some(items) = items else { return here };
            let mut pairs = expected.iter().zip(items).enumerate();
            pairs.find_map(|(at, (e, a))| Some(format!("[{at}]{}", mismatch(e, a, kind)?)))
        }
        Value::Object(fields) => {
            let others = parse::<Fields>(actual).filter(|it| it.len() == fields.len());
            let Some(others) = others else { return here };
            fields.iter().find_map(|(key, expected)| {
                let kind = kind.map(|outer| kind_of_field(fields, key, outer));
                let rest = others.get(key).map_or(here.clone(), |a| mismatch(expected, a, kind));
                Some(format!(".{key}{}", rest?))
            })
        }
        _ if same_scalar(kind.unwrap_or_default(), expected, actual) => None,
        _ => here,
    }
}

/// The kind of the values under `key`, in an object that itself stands where `outer` is expected.
fn kind_of_field<'a>(fields: &'a Map<String, Value>, key: &str, outer: &'a str) -> &'a str {
    let tag = ["underlying", "type", "op"].iter().find_map(|name| fields.get(*name)?.as_str());
    let pair =
        outer.strip_prefix("dictionary<").and_then(|it| it.strip_suffix('>')?.split_once(','));
    match (key, tag, pair) {
        ("ticks", ..) => "int64",
        ("keys", _, Some((kind, _))) | ("values", _, Some((_, kind))) => kind,
        ("value", Some("byte-array" | "list<byte>" | "bytes-direct" | "other"), _) => "hex",
        ("value", Some(tag), _) => {
            let item = tag.strip_prefix("list<").and_then(|it| it.strip_suffix('>'));
            item.unwrap_or(tag.trim_start_matches("optimized-").trim_end_matches("-array"))
        }
        _ => "",
    }
}

fn same_scalar(kind: &str, expected: &Value, actual: &RawValue) -> bool {
    let is_number = actual.get().starts_with(|first: char| first == '-' || first.is_ascii_digit());
    let left = match expected {
        Value::String(text) => text.clone(),
        Value::Number(number) => number.to_string(),
        _ => return parse::<Value>(actual).as_ref() == Some(expected),
    };
    let right = if is_number { Some(actual.to_string()) } else { parse::<String>(actual) };
    let Some(right) = right else { return false };
    if left == right && expected.is_number() == is_number {
        return true;
    }
    match kind {
        "single" => left.parse().is_ok_and(|value| is_float(&right, value)),
        "double" => left.parse().is_ok_and(|value| is_double(&right, value)),
        // A string where a byte is expected is a whole sequence in hex.
        "guid" | "hex" | "byte" if expected.is_string() => {
            !is_number && left.eq_ignore_ascii_case(&right)
        }
        "byte" | "sbyte" | "int16" | "uint16" | "int32" | "uint32" | "int64" | "uint64"
        | "decimal" | "timespan" | "bitvector32" => same_decimal(&left, &right),
        _ => expected.is_number() && is_number && same_decimal(&left, &right),
    }
}
