//! The fixed and optimized encodings, and the choice of a scalar's type code.

use super::Writer;
use crate::base::varint;
use crate::fastser::packed::{self, Clock, TICKS_PER_DAY, TICKS_PER_MILLISECOND};
use crate::fastser::{Framing, Kind, Op, Value, code, rules};
use crate::{DateTime, Decimal, Guid, Result, TimeSpan};

impl Writer<'_> {
    /// Writes `value` as a tagged object if it is a scalar, and says whether it was.
    #[inline(always)]
    pub(super) fn scalar(&mut self, value: &Value<'_>) -> Result<bool> {
        match *value {
            Value::Null => self.out.push(code::Null),
            Value::DbNull => self.out.push(code::DBNull),
            Value::Bool(true) => self.out.push(code::BooleanTrue),
            Value::Bool(false) => self.out.push(code::BooleanFalse),
            Value::String(text) => self.text(text)?,
            Value::Int16(number) => self.signed(Kind::Int16, number.into(), 0),
            Value::Int32(number) => self.signed(Kind::Int32, number.into(), 1),
            Value::Int64(number) => self.signed(Kind::Int64, number, 2),
            Value::UInt16(number) => self.unsigned(Kind::UInt16, number.into(), 0),
            Value::UInt32(number) => self.unsigned(Kind::UInt32, number.into(), 1),
            Value::UInt64(number) => self.unsigned(Kind::UInt64, number, 2),
            Value::Byte(number) => self.plain_number(Kind::Byte, number.into(), value)?,
            Value::SByte(number) => self.plain_number(Kind::SByte, number.into(), value)?,
            Value::Char(char) => self.plain_number(Kind::Char, u32::from(char).into(), value)?,
            Value::Single(number) => self.plain_number(Kind::Single, number.into(), value)?,
            Value::Double(number) => self.plain_number(Kind::Double, number, value)?,
            Value::Decimal(number) => self.tagged_decimal(number),
            Value::DateTime(time) => {
                let bare = match time.ticks() {
                    0 => Some(code::MinDateTime),
                    DateTime::MAX_TICKS => Some(code::MaxDateTime),
                    _ => None,
                };
                self.tagged_time(value, bare, code::OptimizedDateTime, code::DateTime)?;
            }
            Value::TimeSpan(span) => {
                let bare = (span.ticks() == 0).then_some(code::ZeroTimeSpan);
                self.tagged_time(value, bare, code::OptimizedTimeSpan, code::TimeSpan)?;
            }
            Value::Guid(guid) => {
                let bare = (guid == Guid::default()).then_some(code::EmptyGuid);
                if self.type_code(bare, None, code::Guid) == code::Guid {
                    self.put(guid.to_wire());
                }
            }
            Value::BitVector32(bits) => {
                self.out.push(code::BitVector32);
                self.put(bits.to_le_bytes());
            }
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// Writes and returns one of the codes that can stand for a value.
    #[inline(always)]
    pub(super) fn type_code(&mut self, bare: Option<u8>, optimized: Option<u8>, general: u8) -> u8 {
        let usual = bare.or(optimized.filter(|_| self.optimize_for_size)).unwrap_or(general);
        self.spelled(usual, |code| code == general || Some(code) == optimized)
    }

    /// Writes and returns `usual`, or another byte that the spelling calls for.
    #[inline(always)]
    pub(super) fn spelled(&mut self, usual: u8, is_valid: impl FnOnce(u8) -> bool) -> u8 {
        let byte = self.spelling.byte(self.out.len(), usual, is_valid);
        self.out.push(byte);
        byte
    }

    /// `rank` is 0, 1 or 2 for 16, 32 or 64 bits, each of which has three optimized codes.
    #[inline(always)]
    fn signed(&mut self, kind: Kind, number: i64, rank: u8) {
        let bare = if number == -1 {
            Some(code::MinusOneInt16 + rank)
        } else {
            zero_or_one(kind, number == 0, number == 1)
        };
        let optimized = code::OptimizedInt16 + 3 * rank + u8::from(number < 0);
        let magnitude = if number < 0 { !number } else { number };
        self.integer(kind, bare, (optimized, magnitude as u64), &number.to_le_bytes()[..2 << rank]);
    }

    #[inline(always)]
    fn unsigned(&mut self, kind: Kind, number: u64, rank: u8) {
        let (bare, optimized) =
            (zero_or_one(kind, number == 0, number == 1), code::OptimizedUInt16 + 3 * rank);
        self.integer(kind, bare, (optimized, number), &number.to_le_bytes()[..2 << rank]);
    }

    #[inline(always)]
    fn integer(
        &mut self,
        kind: Kind,
        bare: Option<u8>,
        (optimized, magnitude): (u8, u64),
        fixed: &[u8],
    ) {
        let fits = Some(magnitude) <= kind.auto_limit();
        let code = self.type_code(bare, fits.then_some(optimized), kind.general_code());
        if code == optimized {
            varint::write(&mut self.out, magnitude);
        } else if code == kind.general_code() {
            self.out.extend_from_slice(fixed);
        }
    }

    #[inline(always)]
    fn plain_number(&mut self, kind: Kind, number: f64, value: &Value<'_>) -> Result<()> {
        let general = kind.general_code();
        let code = self.type_code(zero_or_one(kind, number == 0.0, number == 1.0), None, general);
        if code == general { self.fixed_value(value) } else { Ok(()) }
    }

    fn tagged_decimal(&mut self, number: Decimal) {
        let least = packed::without_trailing_zeros(number);
        let is_one = least == Decimal::from_fields(1, 0, 0, false);
        let bare = zero_or_one(Kind::Decimal, number.magnitude() == 0, is_one);
        if self.type_code(bare, None, code::Decimal) == code::Decimal {
            self.optimized_decimal(number, least);
        }
    }

    #[inline(always)]
    fn tagged_time(
        &mut self,
        value: &Value<'_>,
        bare: Option<u8>,
        optimized: u8,
        general: u8,
    ) -> Result<()> {
        match self.type_code(bare, qualifies(value).then_some(optimized), general) {
            code if code == optimized => self.optimized_value(value),
            code if code == general => self.fixed_value(value)?,
            _ => {}
        }
        Ok(())
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.out.extend_from_slice(&bytes);
    }

    #[inline(always)]
    pub(super) fn fixed_value(&mut self, value: &Value<'_>) -> Result<()> {
        match *value {
            Value::Bool(value) => self.out.push(value.into()),
            Value::Byte(number) => self.out.push(number),
            Value::SByte(number) => self.put(number.to_le_bytes()),
            Value::Char(char) if char.len_utf16() == 1 => {
                self.out.extend_from_slice(char.encode_utf8(&mut [0; 4]).as_bytes());
            }
            Value::Int16(number) => self.put(number.to_le_bytes()),
            Value::UInt16(number) => self.put(number.to_le_bytes()),
            Value::Int32(number) => self.put(number.to_le_bytes()),
            Value::UInt32(number) | Value::BitVector32(number) => self.put(number.to_le_bytes()),
            Value::Int64(number) => self.put(number.to_le_bytes()),
            Value::UInt64(number) => self.put(number.to_le_bytes()),
            Value::Single(number) => self.put(number.to_le_bytes()),
            Value::Double(number) => self.put(number.to_le_bytes()),
            Value::Decimal(number) => {
                let flags = (u128::from(number.is_negative()) << 15) + u128::from(number.scale());
                self.put(((flags << 112) + number.magnitude()).to_le_bytes());
            }
            Value::DateTime(time) => self.put(time.to_binary().to_le_bytes()),
            Value::TimeSpan(span) => self.put(span.ticks().to_le_bytes()),
            Value::Guid(guid) => self.put(guid.to_wire()),
            _ => return Err(self.unfit("one UTF-16 unit", value)),
        }
        Ok(())
    }

    /// An optimized op, which refuses what it cannot hold.
    pub(super) fn explicit(&mut self, kind: Kind, value: &Value<'_>) -> Result<()> {
        let at = self.out.len();
        let fault = match value.integer() {
            Some(number) if !(0..=kind.explicit_limit().into()).contains(&number) => {
                // Version 2.1 could write these; doing so again takes a spelling that says so.
                let (bits, first) = (varint_bits(value), varint_bits(value) as u8 | 0x80);
                if self.framing == Framing::Version21
                    && self.spelling.byte(at, 0, |byte| byte == first) != 0
                {
                    varint::write(&mut self.out, bits);
                    return Ok(());
                }
                format!("0 to {}, not {number}", kind.explicit_limit())
            }
            None if kind != Kind::Decimal && !qualifies(value) => "only whole milliseconds".into(),
            _ => {
                self.optimized_value(value);
                return Ok(());
            }
        };
        let error = rules::VALUE_RANGE.at(at, format!("{} takes {fault}", Op::Optimized(kind)));
        Err(error.with_hint(format!("the op {} takes any value", kind.name())))
    }

    /// The optimized encoding of a value that has one.
    pub(super) fn optimized_value(&mut self, value: &Value<'_>) {
        match *value {
            Value::Decimal(number) => {
                self.optimized_decimal(number, packed::without_trailing_zeros(number))
            }
            Value::DateTime(time) => self.optimized_datetime(time),
            Value::TimeSpan(span) => self.optimized_timespan(span),
            _ => varint::write(&mut self.out, varint_bits(value)),
        }
    }

    /// `least` is `exact` without its trailing zeros.
    #[inline]
    fn optimized_decimal(&mut self, exact: Decimal, least: Decimal) {
        let reduces = least.scale() == 0 && self.optimize_for_size && !self.preserve_decimal_scale;
        let exact_flags = packed::decimal_flags(exact);
        let usual = if reduces { packed::decimal_flags(least) } else { exact_flags };
        let flags = self.spelled(usual, |flags| flags == exact_flags);
        let number = if flags == exact_flags { exact } else { least };
        if number.scale() != 0 {
            self.out.push(number.scale());
        }
        for (index, word) in packed::decimal_words(number).into_iter().enumerate() {
            if flags >> index & packed::WORD_IS_VARINT != 0 {
                varint::write(&mut self.out, word.into());
            } else if word != 0 {
                self.put(word.to_le_bytes());
            }
        }
    }

    fn optimized_datetime(&mut self, time: DateTime) {
        let (year, month, day) = time.date();
        let word = Clock::of_ticks(time.ticks()).pack() + time.kind() as u32;
        let date = u32::from(year) + (u32::from(month) << 14) + (u32::from(day) << 18);
        let [low, middle, high, _] =
            (date + if word == 0 { 0 } else { packed::HAS_CLOCK }).to_le_bytes();
        self.put([low, middle, high]);
        if word != 0 {
            self.clock_word(word);
        }
    }

    fn optimized_timespan(&mut self, span: TimeSpan) {
        let ticks = span.ticks().unsigned_abs();
        let days = ticks / TICKS_PER_DAY;
        let flags = u32::from(span.ticks() < 0) + if days == 0 { 0 } else { packed::HAS_DAYS };
        self.clock_word(Clock::of_ticks(ticks).pack() + flags);
        if days != 0 {
            varint::write(&mut self.out, days);
        }
    }

    #[inline]
    fn clock_word(&mut self, word: u32) {
        let end = self.out.len() + Clock::stored_length(word);
        self.put(word.to_le_bytes());
        self.out.truncate(end);
    }
}

#[inline(always)]
fn zero_or_one(kind: Kind, is_zero: bool, is_one: bool) -> Option<u8> {
    (is_zero || is_one).then(|| kind.general_code() + code::NUMBER_STRIDE * (1 + u8::from(is_one)))
}

/// An integer as its varint holds it: 16-bit ones are widened to 32 bits.
fn varint_bits(value: &Value<'_>) -> u64 {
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
