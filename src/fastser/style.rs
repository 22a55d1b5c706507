//! What a stream's values do not say about its bytes, and which bytes the writer prefers.
//!
//! The writer makes these choices. A reader that notices spellings makes them again, to see where
//! a stream has chosen otherwise.

use std::collections::BTreeMap;

use super::code;
use super::framing::Framing;
use super::op::Kind;
use super::packed::{self, TICKS_PER_MILLISECOND};
use super::value::Value;
use crate::{DateTime, Decimal, Guid};

pub(super) struct Style {
    pub(super) framing: Framing,
    pub(super) preferences: Preferences,
    /// By offset, each code or varint that is valid there but not the usual one.
    pub(super) spelling: BTreeMap<usize, usize>,
}

/// The original's two options.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Preferences {
    pub(super) optimize_for_size: bool,
    pub(super) preserve_decimal_scale: bool,
}

impl Preferences {
    /// Those that are stated, and else the original's defaults.
    pub(super) fn stated(
        optimize_for_size: Option<bool>,
        preserve_decimal_scale: Option<bool>,
    ) -> Self {
        Self {
            optimize_for_size: optimize_for_size.unwrap_or(true),
            preserve_decimal_scale: preserve_decimal_scale.unwrap_or(false),
        }
    }

    /// Whether a whole decimal is brought to scale 0.
    #[inline]
    pub(super) fn reduces_decimals(self) -> bool {
        self.optimize_for_size && !self.preserve_decimal_scale
    }

    /// The frame of an array of `count` elements. If they may be optimized, `misfits` of them cannot.
    pub(super) fn frame(self, kind: Kind, count: usize, misfits: Option<usize>) -> u8 {
        let tolerated = count * if self.optimize_for_size { 4 } else { 3 } / 5;
        match misfits {
            _ if count == 0 => code::EmptyTypedArray,
            Some(0) => code::FullyOptimizedTypedArray,
            Some(misfits) if misfits <= tolerated => code::PartiallyOptimizedTypedArray,
            _ => kind.plain_frame(),
        }
    }
}

/// The codes that can stand for one value as a tagged object.
#[derive(Clone, Copy)]
pub(super) struct Codes {
    /// The one with no payload.
    pub(super) bare: Option<u8>,
    pub(super) optimized: Option<u8>,
    pub(super) general: u8,
}

impl Codes {
    /// `None` for a value that has only one spelling, or is no scalar.
    #[inline(always)]
    pub(super) fn of(value: &Value<'_>) -> Option<Self> {
        let time = |bare, optimized, general| Self {
            bare,
            optimized: qualifies(value).then_some(optimized),
            general,
        };
        Some(match *value {
            Value::Int16(number) => Self::signed(Kind::Int16, number.into(), 0),
            Value::Int32(number) => Self::signed(Kind::Int32, number.into(), 1),
            Value::Int64(number) => Self::signed(Kind::Int64, number, 2),
            Value::UInt16(number) => Self::unsigned(Kind::UInt16, number.into(), 0),
            Value::UInt32(number) => Self::unsigned(Kind::UInt32, number.into(), 1),
            Value::UInt64(number) => Self::unsigned(Kind::UInt64, number, 2),
            Value::Byte(number) => Self::number(Kind::Byte, number == 0, number == 1),
            Value::SByte(number) => Self::number(Kind::SByte, number == 0, number == 1),
            Value::Char(char) => Self::number(Kind::Char, char == '\0', char == '\x01'),
            Value::Single(number) => Self::number(Kind::Single, number == 0.0, number == 1.0),
            Value::Double(number) => Self::number(Kind::Double, number == 0.0, number == 1.0),
            Value::Decimal(number) => {
                Self::number(Kind::Decimal, number.magnitude() == 0, is_one(number))
            }
            Value::DateTime(moment) => {
                let bare = match moment.ticks() {
                    0 => Some(code::MinDateTime),
                    DateTime::MAX_TICKS => Some(code::MaxDateTime),
                    _ => None,
                };
                time(bare, code::OptimizedDateTime, code::DateTime)
            }
            Value::TimeSpan(span) => time(
                (span.ticks() == 0).then_some(code::ZeroTimeSpan),
                code::OptimizedTimeSpan,
                code::TimeSpan,
            ),
            Value::Guid(guid) => {
                let bare = (guid == Guid::default()).then_some(code::EmptyGuid);
                Self { bare, optimized: None, general: code::Guid }
            }
            _ => return None,
        })
    }

    /// An enum is optimized whatever the options, so that code counts as the one preferred.
    pub(super) fn of_enum(number: &Value<'_>) -> Self {
        let is_wide = number.kind().and_then(Kind::auto_limit) >= Kind::Int32.auto_limit();
        let bare = (is_wide && qualifies(number)).then_some(code::OptimizedEnum);
        Self { bare, optimized: None, general: code::Enum }
    }

    /// Those of an array that is not of an element kind. `general` is for one with elements.
    pub(super) fn of_array(kind: Kind, is_empty: bool, general: u8) -> Self {
        let bare = match kind {
            Kind::Object if is_empty => Some(code::EmptyObjectArray),
            _ => (kind.is_user() && is_empty).then_some(code::EmptyTypedArray),
        };
        Self { bare, optimized: None, general }
    }

    #[inline(always)]
    pub(super) fn usual(self, preferences: Preferences) -> u8 {
        self.bare
            .or(self.optimized.filter(|_| preferences.optimize_for_size))
            .unwrap_or(self.general)
    }

    #[inline(always)]
    fn number(kind: Kind, is_zero: bool, is_one: bool) -> Self {
        let general = kind.general_code();
        let bare =
            (is_zero || is_one).then(|| general + code::NUMBER_STRIDE * (1 + u8::from(is_one)));
        Self { bare, optimized: None, general }
    }

    /// `rank` is 0, 1 or 2 for 16, 32 or 64 bits, each of which has three optimized codes.
    #[inline(always)]
    fn signed(kind: Kind, number: i64, rank: u8) -> Self {
        let codes = Self::number(kind, number == 0, number == 1);
        let magnitude = if number < 0 { !number } else { number };
        let optimized = code::OptimizedInt16 + 3 * rank + u8::from(number < 0);
        Self {
            bare: if number == -1 { Some(code::MinusOneInt16 + rank) } else { codes.bare },
            optimized: (Some(magnitude as u64) <= kind.auto_limit()).then_some(optimized),
            ..codes
        }
    }

    #[inline(always)]
    fn unsigned(kind: Kind, number: u64, rank: u8) -> Self {
        let optimized =
            (Some(number) <= kind.auto_limit()).then_some(code::OptimizedUInt16 + 3 * rank);
        Self { optimized, ..Self::number(kind, number == 0, number == 1) }
    }
}

#[inline]
fn is_one(number: Decimal) -> bool {
    !number.is_negative() && number.magnitude() == packed::power_of_ten(number.scale())
}

/// The code for a run of `value` in an object list.
#[inline]
pub(super) fn run_code(value: &Value<'_>) -> u8 {
    match value {
        Value::Null => code::NullSequence,
        Value::DbNull => code::DBNullSequence,
        _ => code::DuplicateValueSequence,
    }
}

/// An integer as its varint holds it: 16-bit ones are widened to 32 bits.
#[inline]
pub(super) fn varint_bits(value: &Value<'_>) -> u64 {
    let number = value.integer().unwrap_or(0);
    if matches!(value, Value::Int64(_) | Value::UInt64(_)) {
        number as u64
    } else {
        (number as u32).into()
    }
}

/// Whether the writer would choose the optimized encoding of its own accord.
#[inline(always)]
pub(super) fn qualifies(value: &Value<'_>) -> bool {
    match value {
        Value::DateTime(time) => time.ticks().is_multiple_of(TICKS_PER_MILLISECOND),
        Value::TimeSpan(span) => span.ticks().unsigned_abs().is_multiple_of(TICKS_PER_MILLISECOND),
        _ => Some(varint_bits(value)) <= value.kind().and_then(Kind::auto_limit),
    }
}
