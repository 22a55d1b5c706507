//! Typed values from text, only where nothing is lost.

use crate::nbfx::Value;
use crate::nbfx::record_type::*;

/// The value that a fixed-size record of type `code` would need in order to print as `text`.
pub(in crate::nbfx) fn parse_exactly(code: u8, text: &str) -> Option<Value<'static>> {
    let value = match code {
        ZERO => Value::Int(0),
        ONE => Value::Int(1),
        FALSE => Value::Bool(false),
        TRUE => Value::Bool(true),
        BOOL => Value::Bool(text.parse().ok()?),
        INT8 => text.parse::<i8>().ok()?.into(),
        INT16 => text.parse::<i16>().ok()?.into(),
        INT32 => text.parse::<i32>().ok()?.into(),
        INT64 => Value::Int(text.parse().ok()?),
        UINT64 => Value::UInt(text.parse().ok()?),
        FLOAT => Value::Float(text.parse().ok()?),
        DOUBLE => Value::Double(text.parse().ok()?),
        DECIMAL => Value::Decimal(text.parse().ok()?),
        DATE_TIME => Value::DateTime(text.parse().ok()?),
        TIME_SPAN => Value::TimeSpan(text.parse().ok()?),
        UUID => Value::Guid(text.parse().ok()?),
        UNIQUE_ID => Value::UniqueId(text.strip_prefix("urn:uuid:")?.parse().ok()?),
        _ => return None,
    };
    (value.to_string() == text).then_some(value)
}
