//! The notation, without a `type`, of the values that hold no others.

use std::io::Write;

use crate::DateTimeKind;
use crate::fastser::read::Packed;
use crate::fastser::value::Value;

pub(in crate::fastser) const KIND_WORDS: [(DateTimeKind, &str); 3] = [
    (DateTimeKind::Unspecified, "unspecified"),
    (DateTimeKind::Utc, "utc"),
    (DateTimeKind::Local, "local"),
];

#[inline(always)]
pub(super) fn put(out: &mut Vec<u8>, text: &str) {
    out.extend_from_slice(text.as_bytes());
}

#[inline(always)]
pub(super) fn in_quotes(out: &mut Vec<u8>, content: impl FnOnce(&mut Vec<u8>)) {
    out.push(b'"');
    content(out);
    out.push(b'"');
}

#[inline]
pub(super) fn print_text(out: &mut Vec<u8>, text: &str) {
    // Writing to memory cannot fail.
    drop(serde_json::to_writer(out, text));
}

/// [`print`] for a value whose kind is known only at run time.
#[inline(never)]
pub(super) fn print_any(out: &mut Vec<u8>, value: &Value<'_>) {
    print(out, value);
}

#[inline(always)]
pub(super) fn print(out: &mut Vec<u8>, value: &Value<'_>) {
    let mut digits = itoa::Buffer::new();
    match *value {
        Value::Null => put(out, "null"),
        Value::Bool(true) => put(out, "true"),
        Value::Bool(false) => put(out, "false"),
        Value::Char(char) => print_text(out, char.encode_utf8(&mut [0; 4])),
        Value::String(text) | Value::Type(text) => print_text(out, text),
        Value::Int64(number) => in_quotes(out, |out| put(out, digits.format(number))),
        Value::UInt64(number) => in_quotes(out, |out| put(out, digits.format(number))),
        Value::TimeSpan(span) => in_quotes(out, |out| put(out, digits.format(span.ticks()))),
        Value::Single(number) if number.is_nan() => {
            drop(write!(out, "\"nan:{:08x}\"", number.to_bits()))
        }
        Value::Single(number) => drop(write!(out, "\"{number:?}\"")),
        Value::Double(number) => in_quotes(out, |out| double(out, number)),
        Value::Decimal(number) => in_quotes(out, |out| number.write_signed(out)),
        Value::DateTime(time) => {
            put(out, r#"{"ticks":""#);
            put(out, digits.format(time.ticks()));
            put(out, r#"","kind":""#);
            put(out, KIND_WORDS[time.kind() as usize].1);
            put(out, "\"}");
        }
        Value::Guid(guid) => in_quotes(out, |out| guid.write_text(out)),
        Value::Int32(number) => put(out, digits.format(number)),
        _ => put(out, digits.format(value.integer().unwrap_or(0) as i64)),
    }
}

/// As Rust prints it. zmij is faster, and gives the same where there is no exponent and no choice
/// of last digit.
fn double(out: &mut Vec<u8>, number: f64) {
    let mut buffer = zmij::Buffer::new();
    match (1e-4..1e15).contains(&number.abs()).then(|| buffer.format_finite(number)) {
        Some(digits) if digits.len() <= 16 => put(out, digits),
        _ if number.is_nan() => drop(write!(out, "nan:{:016x}", number.to_bits())),
        _ => drop(write!(out, "{number:?}")),
    }
}

pub(super) fn print_packed(out: &mut Vec<u8>, value: Packed<'_>) {
    match value {
        Packed::BitArray(bits) => {
            in_quotes(out, |out| out.extend(bits.iter().map(|bit| b'0' + u8::from(bit))))
        }
        Packed::Bytes(bytes) | Packed::Other(bytes) => {
            in_quotes(out, |out| {
                let start = out.len();
                out.resize(start + 2 * bytes.len(), 0);
                // The room is exact, so this cannot fail.
                let _ = hex::encode_to_slice(bytes, &mut out[start..]);
            })
        }
        Packed::Chars(text) => print_text(out, text),
        Packed::Enum { kind, number, .. } => {
            print_any(out, &Value::from_integer(kind, number).unwrap_or(Value::Null))
        }
        Packed::Bools(bits) => {
            out.push(b'[');
            bits.iter().for_each(|bit| put(out, if bit { "true," } else { "false," }));
            close_with(out, b']');
        }
    }
}

/// Ends an array or object, whose last item has a comma like the others.
#[inline(always)]
pub(super) fn close_with(text: &mut Vec<u8>, bracket: u8) {
    text.pop_if(|last| *last == b',');
    text.push(bracket);
}
