//! The bytes of fixed-size values, alone or in an Array.

use crate::nbfx::Value;
use crate::nbfx::record_type::*;
use crate::{DateTime, Decimal, Guid, TimeSpan};

/// Appends `value` as it follows type byte `code`. The caller picks a type that holds the value.
pub(in crate::nbfx) fn write_payload(out: &mut Vec<u8>, code: u8, value: &Value<'_>) {
    match *value {
        Value::Bool(truth) if code == BOOL => out.push(truth.into()),
        Value::Int(number) if code >= INT8 => {
            let size = 1 << ((code - INT8) / 2);
            out.extend_from_slice(&number.to_le_bytes()[..size]);
        }
        Value::UInt(number) => out.extend_from_slice(&number.to_le_bytes()),
        Value::Float(number) => out.extend_from_slice(&number.to_le_bytes()),
        Value::Double(number) => out.extend_from_slice(&number.to_le_bytes()),
        Value::Decimal(number) => {
            out.extend_from_slice(&[0, 0, number.scale(), u8::from(number.is_negative()) << 7]);
            let magnitude = number.magnitude().to_le_bytes();
            out.extend_from_slice(&magnitude[8..12]);
            out.extend_from_slice(&magnitude[..8]);
        }
        Value::DateTime(time) => out.extend_from_slice(&time.to_binary().to_le_bytes()),
        Value::TimeSpan(span) => out.extend_from_slice(&span.ticks().to_le_bytes()),
        Value::Guid(guid) | Value::UniqueId(guid) => out.extend_from_slice(&guid.to_wire()),
        _ => {}
    }
}

macro_rules! array_values {
    ($($variant:ident($item:ty) = $code:ident,)*) => {
        /// The items of an Array record, in one of the ten types that it can hold.
        #[derive(Clone, Copy, Debug, PartialEq)]
        #[non_exhaustive]
        pub enum ArrayValues<'a> {
            $(#[doc = concat!("`", stringify!($item), "` items.")] $variant(&'a [$item]),)*
        }

        impl ArrayValues<'_> {
            /// The plain record type of the items, and their number.
            pub(super) fn head(self) -> (u8, usize) {
                match self {
                    $(Self::$variant(items) => ($code, items.len()),)*
                }
            }

            pub(super) fn write_items(self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant(items) => {
                        items.iter().for_each(|&item| write_payload(out, $code, &item.into()));
                    })*
                }
            }
        }
    };
}

array_values! {
    Bool(bool) = BOOL,
    Int16(i16) = INT16,
    Int32(i32) = INT32,
    Int64(i64) = INT64,
    Float(f32) = FLOAT,
    Double(f64) = DOUBLE,
    Decimal(Decimal) = DECIMAL,
    DateTime(DateTime) = DATE_TIME,
    TimeSpan(TimeSpan) = TIME_SPAN,
    Guid(Guid) = UUID,
}
