//! The fixed and optimized encodings, and the tagged objects made of them.

use super::source::Source;
use crate::fastser::framing::Framing;
use crate::fastser::op::Kind;
use crate::fastser::packed::{self, Clock, TICKS_PER_DAY};
use crate::fastser::value::Value;
use crate::fastser::{code, rules, text};
use crate::{DateTime, DateTimeKind, Decimal, Error, Guid, Result, TimeSpan};

const KINDS: [DateTimeKind; 3] =
    [DateTimeKind::Unspecified, DateTimeKind::Utc, DateTimeKind::Local];

impl<'a> Source<'a> {
    /// Hands [`Self::scalar`] to `take`. Inlined for each common kind, `take` knows what it gets.
    #[inline(always)]
    pub(super) fn scalar_then<T>(
        &mut self,
        code: u8,
        mut take: impl FnMut(&mut Self, Value<'a>) -> Result<T>,
    ) -> Result<T> {
        macro_rules! take {
            ($value:expr) => {{
                let value = $value;
                take(self, value)
            }};
        }
        match code {
            ..code::Null => take!(Value::String(self.string_token(code)?)),
            code::Null => take!(Value::Null),
            code::DBNull => take!(Value::DbNull),
            code::BooleanTrue | code::BooleanFalse => take!(Value::Bool(code == code::BooleanTrue)),
            code::YString | code::NString => {
                take!(Value::String(if code == code::YString { "Y" } else { "N" }))
            }
            code::Int16 => take!(self.fixed_value(Kind::Int16)?),
            code::OptimizedInt16 => take!(self.automatic_integer(Kind::Int16, false)?),
            code::OptimizedInt32 => take!(self.automatic_integer(Kind::Int32, false)?),
            code::Double => take!(self.fixed_value(Kind::Double)?),
            code::Decimal => take!(Value::Decimal(self.optimized_decimal()?)),
            code::OptimizedDateTime => take!(Value::DateTime(self.optimized_datetime()?)),
            code::Guid => take!(self.fixed_value(Kind::Guid)?),
            _ => take!(self.rarer_scalar(code)?),
        }
    }

    /// The payload of a code for which [`code::is_scalar`] holds.
    #[inline(never)]
    pub(super) fn scalar(&mut self, code: u8) -> Result<Value<'a>> {
        self.scalar_then(code, |_, value| Ok(value))
    }

    fn rarer_scalar(&mut self, code: u8) -> Result<Value<'a>> {
        Ok(match code {
            code::Byte..=code::UInt64 => self.any_fixed_value(Kind::of_number_code(code))?,
            code::ZeroByte..=code::OneUInt64 => {
                zero_or_one(Kind::of_number_code(code), code >= code::OneByte)
            }
            code::MinusOneInt16 => Value::Int16(-1),
            code::MinusOneInt32 => Value::Int32(-1),
            code::MinusOneInt64 => Value::Int64(-1),
            code::OptimizedInt16Negative => self.automatic_integer(Kind::Int16, true)?,
            code::OptimizedUInt16 => self.automatic_integer(Kind::UInt16, false)?,
            code::OptimizedInt32Negative => self.automatic_integer(Kind::Int32, true)?,
            code::OptimizedUInt32 => self.automatic_integer(Kind::UInt32, false)?,
            code::OptimizedInt64 => self.automatic_integer(Kind::Int64, false)?,
            code::OptimizedInt64Negative => self.automatic_integer(Kind::Int64, true)?,
            code::OptimizedUInt64 => self.automatic_integer(Kind::UInt64, false)?,
            code::OptimizedTimeSpan => Value::TimeSpan(self.optimized_timespan()?),
            code::EmptyString => Value::String(""),
            code::SingleSpace => Value::String(" "),
            code::SingleCharString => Value::String(self.single_char_string()?),
            code::DateTime => Value::DateTime(self.fixed_datetime()?),
            code::MinDateTime => DateTime::new(0, DateTimeKind::Unspecified).into(),
            code::MaxDateTime => {
                DateTime::new(DateTime::MAX_TICKS, DateTimeKind::Unspecified).into()
            }
            code::TimeSpan => self.fixed_value(Kind::TimeSpan)?,
            code::ZeroTimeSpan => Value::TimeSpan(TimeSpan::default()),
            code::EmptyGuid => Value::Guid(Guid::default()),
            _ => self.fixed_value(Kind::BitVector32)?,
        })
    }

    /// [`Self::fixed_value`] for a kind known only at run time.
    #[inline(never)]
    pub(super) fn any_fixed_value(&mut self, kind: Kind) -> Result<Value<'a>> {
        self.fixed_value(kind)
    }

    #[inline(always)]
    pub(in crate::fastser) fn fixed_value(&mut self, kind: Kind) -> Result<Value<'a>> {
        let cursor = &mut self.cursor;
        Ok(match kind {
            Kind::Bool => Value::Bool(self.fixed_bool()?),
            Kind::Byte => Value::Byte(cursor.byte()?),
            Kind::SByte => Value::SByte(i8::from_le_bytes(cursor.array()?)),
            Kind::Char => text::chars(cursor, 1)?.chars().next().into(),
            Kind::Int16 => Value::Int16(i16::from_le_bytes(cursor.array()?)),
            Kind::UInt16 => Value::UInt16(u16::from_le_bytes(cursor.array()?)),
            Kind::Int32 => Value::Int32(i32::from_le_bytes(cursor.array()?)),
            Kind::UInt32 => Value::UInt32(u32::from_le_bytes(cursor.array()?)),
            Kind::Int64 => Value::Int64(i64::from_le_bytes(cursor.array()?)),
            Kind::UInt64 => Value::UInt64(u64::from_le_bytes(cursor.array()?)),
            Kind::Single => Value::Single(f32::from_le_bytes(cursor.array()?)),
            Kind::Double => Value::Double(f64::from_le_bytes(cursor.array()?)),
            Kind::Decimal => Value::Decimal(self.fixed_decimal()?),
            Kind::DateTime => Value::DateTime(self.fixed_datetime()?),
            Kind::TimeSpan => TimeSpan::from_ticks(i64::from_le_bytes(cursor.array()?)).into(),
            Kind::Guid => Value::Guid(Guid::from_wire(cursor.array()?)),
            _ => Value::BitVector32(u32::from_le_bytes(cursor.array()?)),
        })
    }

    /// An optimized encoding: an op of its own if `explicit`, else an element of an array.
    #[inline]
    pub(in crate::fastser) fn optimized_value(
        &mut self,
        kind: Kind,
        explicit: bool,
    ) -> Result<Value<'a>> {
        match kind {
            Kind::Decimal => self.optimized_decimal().map(Value::Decimal),
            Kind::DateTime => self.optimized_datetime().map(Value::DateTime),
            Kind::TimeSpan => self.optimized_timespan().map(Value::TimeSpan),
            _ if !explicit => self.automatic_integer(kind, false),
            // Release builds of version 2.1 do not check the range.
            _ if self.framing == Framing::Version21 => self.varint_integer(kind, u64::MAX, false),
            _ => self.varint_integer(kind, kind.explicit_limit(), false),
        }
    }

    #[inline(always)]
    pub(super) fn automatic_integer(&mut self, kind: Kind, complement: bool) -> Result<Value<'a>> {
        self.varint_integer(kind, kind.auto_limit().unwrap_or(0), complement)
    }

    #[inline(always)]
    fn varint_integer(&mut self, kind: Kind, limit: u64, complement: bool) -> Result<Value<'a>> {
        let at = self.offset();
        let bits = if matches!(kind, Kind::Int64 | Kind::UInt64) { 64 } else { 32 };
        let raw = text::varint(&mut self.cursor, bits, self.options.profile)?;
        let number = match kind {
            Kind::Int16 | Kind::Int32 => i128::from(raw as i32),
            Kind::Int64 => i128::from(raw as i64),
            _ => i128::from(raw),
        };
        let value = Value::from_integer(kind, if complement { !number } else { number });
        let value = value.ok_or_else(|| too_wide(kind, raw, at))?;
        if raw > limit {
            let cause = format!("{raw} is above {limit}, the most for this {}", kind.name());
            rules::VARINT_RANGE.broken(self.options.profile, at, cause)?;
        }
        Ok(value)
    }

    fn fixed_bool(&mut self) -> Result<bool> {
        let (at, byte) = (self.offset(), self.cursor.byte()?);
        if byte > 1 {
            rules::BOOL_RANGE.broken(self.options.profile, at, format_args!("a bool of {byte}"))?;
        }
        Ok(byte != 0)
    }

    fn single_char_string(&mut self) -> Result<&'a str> {
        let (at, text) = (self.offset(), text::chars(&mut self.cursor, 1)?);
        if matches!(text, "Y" | "N" | " ") {
            let cause = format_args!("{text:?} has a code of its own");
            rules::STRING_SPELLING.broken(self.options.profile, at, cause)?;
        }
        Ok(text)
    }

    fn fixed_decimal(&mut self) -> Result<Decimal> {
        let at = self.offset();
        let bits = u128::from_le_bytes(self.cursor.array()?);
        let flags = (bits >> 96) as u32;
        if flags & 0x7F00_FFFF != 0 {
            return Err(
                rules::DECIMAL_RESERVED.at(at + 12, format!("the last word is {flags:#010x}"))
            );
        }
        let scale = checked_scale((flags >> 16) as u8, at + 14)?;
        Ok(Decimal::from_fields(bits as u64, (bits >> 64) as u32, scale, flags >> 31 == 1))
    }

    #[inline(always)]
    fn optimized_decimal(&mut self) -> Result<Decimal> {
        let (at, flags) = (self.offset(), self.cursor.byte()?);
        let scale = match flags & packed::HAS_SCALE {
            0 => 0,
            _ => checked_scale(self.cursor.byte()?, at + 1)?,
        };
        let low = self.decimal_word(flags)?;
        let middle = self.decimal_word(flags >> 1)?;
        let high = self.decimal_word(flags >> 2)?;
        let negative = flags & packed::DECIMAL_NEGATIVE != 0;
        let number =
            Decimal::from_fields((u64::from(middle) << 32) + u64::from(low), high, scale, negative);
        let expected = packed::decimal_flags(number);
        if flags != expected {
            let cause = format!("the flags are {flags:#04x}; {number} calls for {expected:#04x}");
            rules::DECIMAL_FLAGS.broken(self.options.profile, at, cause)?;
        }
        Ok(number)
    }

    #[inline(always)]
    fn decimal_word(&mut self, flags: u8) -> Result<u32> {
        if flags & packed::WORD_IS_ZERO != 0 {
            Ok(0)
        } else if flags & packed::WORD_IS_VARINT != 0 {
            text::varint(&mut self.cursor, 32, self.options.profile).map(|word| word as u32)
        } else {
            self.cursor.array().map(u32::from_le_bytes)
        }
    }

    fn fixed_datetime(&mut self) -> Result<DateTime> {
        let (at, bits) = (self.offset(), u64::from_le_bytes(self.cursor.array()?));
        let kind = KINDS.get((bits >> 62) as usize).copied();
        if kind.is_none() {
            rules::DATETIME_AMBIGUOUS.broken(self.options.profile, at, "both kind bits are set")?;
        }
        let ticks = bits << 2 >> 2;
        DateTime::new(ticks, kind.unwrap_or(DateTimeKind::Local)).ok_or_else(|| too_late(ticks, at))
    }

    #[inline(always)]
    fn optimized_datetime(&mut self) -> Result<DateTime> {
        let (at, [low, middle, high]) = (self.offset(), self.cursor.array()?);
        let bits = u32::from_le_bytes([low, middle, high, 0]);
        let (year, month, day) =
            ((bits & 0x3FFF) as u16, (bits >> 14 & 15) as u8, (bits >> 18 & 31) as u8);
        let Some(date) = DateTime::from_date(year, month, day, DateTimeKind::Unspecified) else {
            return Err(
                rules::DATETIME_RANGE.at(at, format!("there is no {year:04}-{month:02}-{day:02}"))
            );
        };
        if bits & packed::HAS_CLOCK == 0 {
            return Ok(date);
        }
        let (word, time) = self.clock()?;
        let kind = KINDS
            .get(word as usize & 3)
            .ok_or_else(|| rules::DATETIME_KIND.at(at + 3, "kind 3"))?;
        if word == 0 {
            let cause = "the clock word is flagged but holds no time and no kind";
            rules::CLOCK_FLAGS.broken(self.options.profile, at + 3, cause)?;
        }
        let ticks = date.ticks() + time;
        DateTime::new(ticks, *kind).ok_or_else(|| too_late(ticks, at))
    }

    fn optimized_timespan(&mut self) -> Result<TimeSpan> {
        let (at, (word, time)) = (self.offset(), self.clock()?);
        let (negative, has_days) = (word & packed::NEGATIVE != 0, word & packed::HAS_DAYS != 0);
        let days = if has_days { self.count()? } else { 0 };
        let Ok(ticks) = i64::try_from(days as u128 * u128::from(TICKS_PER_DAY) + u128::from(time))
        else {
            return Err(rules::TIMESPAN_RANGE.at(at, format!("{days} days and the time overflow")));
        };
        if has_days && days == 0 || negative && ticks == 0 {
            let cause = "the flag for days or for the sign is set on zero";
            rules::CLOCK_FLAGS.broken(self.options.profile, at, cause)?;
        }
        Ok(TimeSpan::from_ticks(if negative { -ticks } else { ticks }))
    }

    /// A clock word, and the ticks of its time.
    #[inline(always)]
    fn clock(&mut self) -> Result<(u32, u64)> {
        let at = self.offset();
        let length = Clock::stored_length(self.cursor.peek().unwrap_or(0).into());
        let bytes = self.cursor.take(length)?;
        let word = bytes.iter().rev().fold(0, |word, &byte| (word << 8) + u32::from(byte));
        let clock = Clock::unpack(word);
        if !clock.is_in_range() {
            let Clock { hours, minutes, seconds, milliseconds } = clock;
            let cause =
                format!("the time is {hours:02}:{minutes:02}:{seconds:02}.{milliseconds:03}");
            rules::CLOCK_RANGE.broken(self.options.profile, at, cause)?;
        }
        if clock.pack() != word & !3 {
            let cause = format!("the flags of the clock word {word:#x} disagree with its fields");
            rules::CLOCK_FLAGS.broken(self.options.profile, at, cause)?;
        }
        Ok((word, clock.ticks()))
    }
}

fn zero_or_one(kind: Kind, one: bool) -> Value<'static> {
    let number = u8::from(one);
    match kind {
        Kind::Char => Value::Char(number.into()),
        Kind::Decimal => Value::Decimal(Decimal::from_fields(number.into(), 0, 0, false)),
        Kind::Double => Value::Double(number.into()),
        Kind::Single => Value::Single(number.into()),
        _ => Value::from_integer(kind, number.into()).into(),
    }
}

#[inline]
fn checked_scale(scale: u8, at: usize) -> Result<u8> {
    if scale > Decimal::MAX_SCALE {
        return Err(rules::DECIMAL_SCALE.at(at, format!("a scale of {scale}")));
    }
    Ok(scale)
}

#[cold]
fn too_wide(kind: Kind, raw: u64, at: usize) -> Error {
    rules::VARINT_OVERFLOW.at(at, format!("{raw} does not fit in {}", kind.name()))
}

#[cold]
fn too_late(ticks: u64, at: usize) -> Error {
    rules::DATETIME_RANGE.at(at, format!("{ticks} ticks are past the year 9999"))
}
