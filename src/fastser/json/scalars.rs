//! The notation of values that hold no others.

use std::io::Write;
use std::sync::Arc;

use super::Json;
use crate::fastser::{Kind, Value, rules};
use crate::{DateTime, DateTimeKind, Error, Result, TimeSpan};

const KIND_WORDS: [(DateTimeKind, &str); 3] = [
    (DateTimeKind::Unspecified, "unspecified"),
    (DateTimeKind::Utc, "utc"),
    (DateTimeKind::Local, "local"),
];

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
    let digits = json.text().or(json.number());
    let integer = |digits: Option<&str>| Value::from_integer(kind, digits?.parse().ok()?);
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
    json.allow_keys(&["ticks", "kind"]).ok()?;
    let (ticks, word) = (json.get("ticks")?, json.get("kind")?.text()?);
    let kind = KIND_WORDS.iter().find(|row| row.1 == word)?.0;
    DateTime::new(ticks.text().or(ticks.number())?.parse().ok()?, kind)
}

pub(super) fn print_text(out: &mut Vec<u8>, text: &str) -> Result<()> {
    serde_json::to_writer(out, text).map_err(|error| std::io::Error::from(error).into())
}

/// The notation, without its `type`, of any value but a group or an enum.
pub(super) fn print(out: &mut Vec<u8>, value: &Value<'_>) -> Result<()> {
    let mut digits = itoa::Buffer::new();
    match value {
        Value::Null => out.extend_from_slice(b"null"),
        Value::Bool(value) => write!(out, "{value}")?,
        Value::Char(char) => print_text(out, char.encode_utf8(&mut [0; 4]))?,
        Value::String(text) | Value::Type(text) => print_text(out, text)?,
        Value::CharArray(text) => print_text(out, text)?,
        Value::Int64(number) => write!(out, "\"{number}\"")?,
        Value::UInt64(number) => write!(out, "\"{number}\"")?,
        Value::TimeSpan(span) => write!(out, "\"{}\"", span.ticks())?,
        Value::Single(number) if number.is_nan() => {
            write!(out, "\"nan:{:08x}\"", number.to_bits())?
        }
        Value::Double(number) if number.is_nan() => {
            write!(out, "\"nan:{:016x}\"", number.to_bits())?
        }
        Value::Single(number) => write!(out, "\"{number:?}\"")?,
        Value::Double(number) => write!(out, "\"{number:?}\"")?,
        Value::Decimal(number) => in_quotes(out, |out| {
            // .NET's own text drops the sign of zero.
            out.extend((number.is_negative() && number.magnitude() == 0).then_some(b'-'));
            number.write_text(out);
        }),
        Value::DateTime(time) => {
            let kind = KIND_WORDS[time.kind() as usize].1;
            let parts =
                [r#"{"ticks":""#, digits.format(time.ticks()), r#"","kind":""#, kind, "\"}"];
            parts.iter().for_each(|part| out.extend_from_slice(part.as_bytes()));
        }
        Value::Guid(guid) => in_quotes(out, |out| guid.write_text(out)),
        Value::BitArray(bits) => {
            in_quotes(out, |out| out.extend(bits.iter().map(|&bit| b'0' + u8::from(bit))))
        }
        Value::ByteArray(bytes) | Value::Other(bytes) => {
            in_quotes(out, |out| out.extend_from_slice(hex::encode(bytes).as_bytes()));
        }
        Value::BoolArray(bits) => {
            serde_json::to_writer(out, &bits[..]).map_err(std::io::Error::from)?
        }
        _ => out.extend_from_slice(digits.format(value.integer().unwrap_or(0) as i64).as_bytes()),
    }
    Ok(())
}

fn in_quotes(out: &mut Vec<u8>, content: impl FnOnce(&mut Vec<u8>)) {
    out.push(b'"');
    content(out);
    out.push(b'"');
}
