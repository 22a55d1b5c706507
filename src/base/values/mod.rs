//! .NET's value types. Each prints as .NET 9's `XmlConvert` does, and parses that form back.

mod conversions;
mod date_time;
mod decimal;
mod guid;
mod time_span;

pub use conversions::Unrepresentable;
pub use date_time::{DateTime, DateTimeKind};
pub use decimal::Decimal;
pub use guid::Guid;
pub use time_span::TimeSpan;

const TICKS_PER_SECOND: u64 = 10_000_000;
const TICKS_PER_MINUTE: u64 = 60 * TICKS_PER_SECOND;
const TICKS_PER_HOUR: u64 = 60 * TICKS_PER_MINUTE;
const TICKS_PER_DAY: u64 = 24 * TICKS_PER_HOUR;
pub(crate) const FRACTION_DIGITS: usize = 7;
pub(crate) const UNIX_EPOCH_SECONDS: i64 = 62_135_596_800;

/// Implements `Display`, `Debug` and serde. `Display` goes through the type's `write_text`, and the
/// others through the method `$exact`, whose text parses back to the same value.
macro_rules! text_forms {
    ($type:ty, $exact:ident) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(&super::text_of(|out| self.write_text(out)))
            }
        }

        impl std::fmt::Debug for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "{}({})", stringify!($type), super::text_of(|out| self.$exact(out)))
            }
        }

        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(&super::text_of(|out| self.$exact(out)))
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
            }
        }
    };
}
use text_forms;

fn text_of(write: impl FnOnce(&mut Vec<u8>)) -> String {
    let mut text = Vec::new();
    write(&mut text);
    String::from_utf8_lossy(&text).into_owned()
}

/// Fills `field` with the last digits of `value`, padded with zeros.
#[inline(always)]
fn fill_digits(field: &mut [u8], mut value: u32) {
    for digit in field.iter_mut().rev() {
        *digit = b'0' + (value % 10) as u8;
        value /= 10;
    }
}

/// Appends the part of `ticks` below one second as `.fffffff`, without trailing zeros.
fn write_fraction(out: &mut Vec<u8>, ticks: u64) {
    let fraction = (ticks % TICKS_PER_SECOND) as u32;
    if fraction != 0 {
        let mut text = [b'.'; 1 + FRACTION_DIGITS];
        fill_digits(&mut text[1..], fraction);
        out.extend_from_slice(&text);
        while out.pop_if(|digit| *digit == b'0').is_some() {}
    }
}

/// Digits only: `str::parse` would also take a sign.
fn parse_digits(text: &str) -> Option<u64> {
    text.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok())?
}

/// Seconds with an optional fraction, as ticks.
fn parse_seconds(text: &str) -> Option<u64> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, "0"));
    let missing_digits = FRACTION_DIGITS.checked_sub(fraction.len())?;
    let fraction = parse_digits(fraction)? * 10u64.pow(missing_digits as u32);
    parse_digits(whole)?.checked_mul(TICKS_PER_SECOND)?.checked_add(fraction)
}
