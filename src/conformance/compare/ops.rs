//! Compares FastSerializer documents.

use std::borrow::Cow;

use serde_json::{Map, Value};

use super::number::{is_double, is_float, same_decimal};
use super::{Difference, Spelling};
use crate::conformance::text::{excerpt, without_bom};

pub(super) fn compare(expected: &Value, output: &[u8], how: Spelling) -> Result<(), Difference> {
    let differ = |detail: &str, actual: &[u8]| {
        Difference::between(detail, [expected.to_string().as_bytes(), actual], excerpt)
    };
    let document: Value = serde_json::from_slice(without_bom(output))
        .map_err(|why| differ(&format!("the output is not JSON: {why}"), output))?;
    let actual = document.get("ops").ok_or_else(|| differ("the output has no \"ops\"", output))?;
    let typed = matches!(how, Spelling::Typed(_));
    match mismatch(expected, actual, typed.then_some("")) {
        None => Ok(()),
        Some(path) => Err(differ(&format!("ops{path} differs"), actual.to_string().as_bytes())),
    }
}

/// The path to the first difference. `kind` is that of the values here, if spelling is free.
///
/// The depth is that of `expected`, which the JSON parser has bounded.
fn mismatch(expected: &Value, actual: &Value, kind: Option<&str>) -> Option<String> {
    match (expected, actual) {
        (Value::Array(expected), Value::Array(actual)) if expected.len() == actual.len() => {
            let mut items = expected.iter().zip(actual).enumerate();
            items.find_map(|(at, (e, a))| Some(format!("[{at}]{}", mismatch(e, a, kind)?)))
        }
        (Value::Object(fields), Value::Object(actual)) if fields.len() == actual.len() => {
            fields.iter().find_map(|(key, expected)| {
                let kind = kind.map(|outer| kind_of_field(fields, key, outer));
                let rest =
                    actual.get(key).map_or(Some(String::new()), |a| mismatch(expected, a, kind));
                Some(format!(".{key}{}", rest?))
            })
        }
        _ if expected == actual => None,
        _ if kind.is_some_and(|kind| same_scalar(kind, expected, actual)) => None,
        _ => Some(String::new()),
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

fn same_scalar(kind: &str, expected: &Value, actual: &Value) -> bool {
    let (Some(left), Some(right)) = (scalar(expected), scalar(actual)) else { return false };
    match kind {
        "single" => left.parse().is_ok_and(|value| is_float(&right, value)),
        "double" => left.parse().is_ok_and(|value| is_double(&right, value)),
        // A string where a byte is expected is a whole sequence in hex.
        "guid" | "hex" | "byte" if expected.is_string() => {
            actual.is_string() && left.eq_ignore_ascii_case(&right)
        }
        "byte" | "sbyte" | "int16" | "uint16" | "int32" | "uint32" | "int64" | "uint64"
        | "decimal" | "timespan" | "bitvector32" => same_decimal(&left, &right),
        _ => false,
    }
}

fn scalar(value: &Value) -> Option<Cow<'_, str>> {
    value.as_str().map(Cow::from).or_else(|| Some(value.as_number()?.to_string().into()))
}
