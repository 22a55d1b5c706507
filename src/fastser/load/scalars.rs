//! Loading the values that hold no others.

use std::sync::Arc;

use crate::fastser::json::KIND_WORDS;
use crate::fastser::op::Kind;
use crate::fastser::rules;
use crate::fastser::tape::Json;
use crate::fastser::value::Value;
use crate::{DateTime, Error, Result, TimeSpan};

pub(super) fn expected(json: Json<'_>, what: &str) -> Error {
    json.error(&rules::VALUE_INVALID, format!("expected {what}"))
}

pub(super) fn load_text(json: Json<'_>) -> Result<&str> {
    json.text().ok_or_else(|| expected(json, "a string"))
}

pub(super) fn load_hex(json: Json<'_>) -> Result<Arc<[u8]>> {
    let bytes = json.text().and_then(|digits| hex::decode(digits).ok());
    bytes.map(Arc::from).ok_or_else(|| expected(json, "a string of hex digits in pairs"))
}

pub(super) fn load_bits(json: Json<'_>) -> Result<Value<'_>> {
    let bit = |digit| matches!(digit, b'0' | b'1').then_some(digit == b'1');
    let bits = json.text().and_then(|digits| digits.bytes().map(bit).collect());
    bits.map(Value::BitArray).ok_or_else(|| expected(json, "a string of 0 and 1"))
}

/// A value of a kind that has a fixed encoding. A JSON number may stand for a string of digits.
pub(super) fn load(json: Json<'_>, kind: Kind) -> Result<Value<'static>> {
    let digits = json.text().or_else(|| json.number());
    let integer = |digits: Option<&str>| {
        let digits = digits?;
        Value::from_integer(kind, digits.parse().map(i64::into).or_else(|_| digits.parse()).ok()?)
    };
    let (value, form) = match kind {
        Kind::Bool => (json.boolean().map(Value::Bool), "true or false"),
        Kind::Char => {
            let char = json.text().and_then(|text| text.parse::<char>().ok());
            (
                char.filter(|char| char.len_utf16() == 1).map(Value::Char),
                "a string of one UTF-16 unit",
            )
        }
        Kind::Single | Kind::Double => (
            digits.and_then(|text| float(text, kind)),
            "such as \"1.5\", \"-inf\" or \"nan:\" and its bits",
        ),
        Kind::Decimal => (
            digits.and_then(|text| text.parse().ok()).map(Value::Decimal),
            "of up to 96 bits and 28 fraction digits, such as \"-12.50\"",
        ),
        Kind::DateTime => (
            datetime(json).map(Value::DateTime),
            r#"such as {"ticks":"632947392000000000","kind":"utc"}"#,
        ),
        Kind::TimeSpan => (
            digits
                .and_then(|text| text.parse().ok())
                .map(|ticks| TimeSpan::from_ticks(ticks).into()),
            "ticks such as \"10000\"",
        ),
        Kind::Guid => (
            json.text().and_then(|text| text.parse().ok()).map(Value::Guid),
            "8-4-4-4-12 hex digits",
        ),
        Kind::Int64 | Kind::UInt64 => (integer(digits), "a string of digits within its range"),
        _ => (integer(json.number()), "a whole number within its range"),
    };
    value.ok_or_else(|| expected(json, &format!("{}: {form}", kind.name())))
}

fn float(text: &str, kind: Kind) -> Option<Value<'static>> {
    let nan = text.strip_prefix("nan:");
    // Parsing alone would also take "NaN", and turn a number that is too large into infinity.
    let is_meant = |number: f64| match nan {
        Some(_) => number.is_nan(),
        None => number.is_finite() || matches!(text, "inf" | "-inf"),
    };
    if kind == Kind::Single {
        let bits = |digits| u32::from_str_radix(digits, 16).ok().map(f32::from_bits);
        let number = nan.map_or_else(|| text.parse().ok(), bits)?;
        return is_meant(number.into()).then_some(Value::Single(number));
    }
    let bits = |digits| u64::from_str_radix(digits, 16).ok().map(f64::from_bits);
    nan.map_or_else(|| text.parse().ok(), bits)
        .filter(|&number| is_meant(number))
        .map(Value::Double)
}

fn datetime(json: Json<'_>) -> Option<DateTime> {
    let reversed = || json.pair("kind", "ticks").map(|(word, ticks)| (ticks, word));
    let (ticks, word) = json.pair("ticks", "kind").or_else(reversed)?;
    let word = word.text()?;
    let kind = KIND_WORDS.iter().find(|row| row.1 == word)?.0;
    DateTime::new(ticks.text().or_else(|| ticks.number())?.parse().ok()?, kind)
}
