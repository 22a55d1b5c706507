//! The characters that a typed value stands for, exactly as .NET 9 prints them.

use crate::nbfx::Value;

/// .NET turns to exponents from these powers of ten up, and below `LOWEST_PLAIN`.
const FLOAT_PLAIN_BELOW: i32 = 9;
const DOUBLE_PLAIN_BELOW: i32 = 17;
const LOWEST_PLAIN: i32 = -4;

/// Appends the value's characters, unescaped.
pub(in crate::nbfx) fn write_value(out: &mut Vec<u8>, value: &Value<'_>) {
    match *value {
        Value::Text(text) => out.extend_from_slice(text.as_bytes()),
        Value::Utf16(text) => text.chars().for_each(|character| write_char(out, character)),
        Value::Bytes(bytes) => base64_simd::STANDARD.encode_append(bytes, out),
        Value::Bool(true) => out.extend_from_slice(b"true"),
        Value::Bool(false) => out.extend_from_slice(b"false"),
        Value::Int(number) => out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
        Value::UInt(number) => out.extend_from_slice(itoa::Buffer::new().format(number).as_bytes()),
        Value::Float(number) => write_float(out, number, FLOAT_PLAIN_BELOW),
        Value::Double(number) => write_float(out, number, DOUBLE_PLAIN_BELOW),
        Value::Decimal(number) => number.write_text(out),
        Value::DateTime(time) => time.write_text(out),
        Value::TimeSpan(span) => span.write_text(out),
        Value::Guid(guid) => guid.write_text(out),
        Value::UniqueId(guid) => {
            out.extend_from_slice(b"urn:uuid:");
            guid.write_text(out);
        }
        Value::QName(prefix, name) => {
            write_char(out, prefix);
            out.push(b':');
            out.extend_from_slice(name.as_bytes());
        }
        // A list never holds a list, so this goes one level deep.
        Value::List(items) => items.iter().enumerate().for_each(|(index, item)| {
            out.extend((index > 0).then_some(b' '));
            write_value(out, &item);
        }),
    }
}

fn write_char(out: &mut Vec<u8>, character: char) {
    out.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
}

/// The fewest digits that identify the number, in .NET's layout.
#[inline(always)]
fn write_float(out: &mut Vec<u8>, number: impl zmij::Float + Into<f64>, plain_below: i32) {
    // Here neither zmij nor .NET uses an exponent.
    let plain = 1e-4..if plain_below == FLOAT_PLAIN_BELOW { 1e9 } else { 1e15 };
    let (mut buffer, size) = (zmij::Buffer::new(), number.into().abs());
    match buffer.format(number) {
        shortest if plain.contains(&size) || size == 0.0 => {
            out.extend_from_slice(shortest.strip_suffix(".0").unwrap_or(shortest).as_bytes());
        }
        word if !size.is_finite() => out.extend_from_slice(word.replace("inf", "INF").as_bytes()),
        shortest => out.extend_from_slice(respell(shortest, plain_below).as_bytes()),
    }
}

/// The general case, for numbers other than zero.
fn respell(shortest: &str, plain_below: i32) -> String {
    let (sign, unsigned) = shortest.split_at(usize::from(shortest.starts_with('-')));
    let (mantissa, exponent) = unsigned.split_once('e').unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let padded = [whole, fraction].concat();
    let leading_zeros = padded.len() - padded.trim_start_matches('0').len();
    let digits = padded.trim_matches('0');
    let power = exponent.parse().unwrap_or(0) + whole.len() as i32 - 1 - leading_zeros as i32;
    if !(LOWEST_PLAIN..plain_below).contains(&power) {
        let (first, rest) = digits.split_at(1);
        let point = if rest.is_empty() { "" } else { "." };
        return format!("{sign}{first}{point}{rest}E{power:+03}");
    }
    let Ok(whole_digits @ 1..) = usize::try_from(power + 1) else {
        return format!("{sign}0.{}{digits}", "0".repeat(-(power + 1) as usize));
    };
    match digits.split_at_checked(whole_digits) {
        None | Some((_, "")) => format!("{sign}{digits:0<whole_digits$}"),
        Some((whole, fraction)) => format!("{sign}{whole}.{fraction}"),
    }
}
