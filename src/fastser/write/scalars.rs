//! The fixed and optimized encodings, and the choice of a scalar's type code.

use super::Writer;
use crate::base::varint;
use crate::fastser::framing::Framing;
use crate::fastser::op::{Kind, Op};
use crate::fastser::packed::{self, Clock, TICKS_PER_DAY};
use crate::fastser::style::{Codes, qualifies, varint_bits};
use crate::fastser::value::Value;
use crate::fastser::{code, rules};
use crate::{DateTime, Decimal, Result, TimeSpan};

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
            // Inlined for each common kind, `coded` knows what it gets.
            Value::Int32(_) => self.coded(value)?,
            Value::Double(_) => self.coded(value)?,
            Value::Decimal(_) => self.coded(value)?,
            Value::DateTime(_) => self.coded(value)?,
            Value::BitVector32(bits) => {
                self.out.push(code::BitVector32);
                self.put(bits.to_le_bytes());
            }
            _ if value.kind().is_some() => self.coded(value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// A scalar that has several codes.
    #[inline(always)]
    fn coded(&mut self, value: &Value<'_>) -> Result<()> {
        let Some(codes) = Codes::of(value) else { return Ok(()) };
        match (self.type_code(codes), value) {
            (code::Decimal, &Value::Decimal(number)) => self.optimized_decimal(number),
            (code, _) if code == codes.general => self.fixed_value(value)?,
            (code, _) if Some(code) != codes.optimized => {}
            (_, &Value::DateTime(time)) => self.optimized_datetime(time),
            (_, &Value::TimeSpan(span)) => self.optimized_timespan(span),
            _ => {
                let number = value.integer().unwrap_or(0);
                varint::write(&mut self.out, if number < 0 { !number } else { number } as u64);
            }
        }
        Ok(())
    }

    /// Writes and returns one of the codes that can stand for a value.
    #[inline(always)]
    pub(super) fn type_code(&mut self, codes: Codes) -> u8 {
        self.spelled(codes.usual(self.preferences), |code| {
            code == codes.general || Some(code) == codes.optimized
        })
    }

    /// Writes and returns `usual`, or another byte that the spelling calls for.
    #[inline(always)]
    pub(super) fn spelled(&mut self, usual: u8, is_valid: impl FnOnce(u8) -> bool) -> u8 {
        let byte = self.spelling.byte(self.out.len(), usual, is_valid);
        self.out.push(byte);
        byte
    }

    #[inline(always)]
    fn put<const N: usize>(&mut self, bytes: [u8; N]) {
        self.out.extend_from_slice(&bytes);
    }

    #[inline(always)]
    pub(in crate::fastser) fn fixed_value(&mut self, value: &Value<'_>) -> Result<()> {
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
    pub(in crate::fastser) fn explicit(&mut self, kind: Kind, value: &Value<'_>) -> Result<()> {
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
            Value::Decimal(number) => self.optimized_decimal(number),
            Value::DateTime(time) => self.optimized_datetime(time),
            Value::TimeSpan(span) => self.optimized_timespan(span),
            _ => varint::write(&mut self.out, varint_bits(value)),
        }
    }

    #[inline]
    fn optimized_decimal(&mut self, exact: Decimal) {
        let reduces =
            exact.scale() > 0 && self.preferences.reduces_decimals() && packed::is_whole(exact);
        let least = if reduces { packed::without_trailing_zeros(exact) } else { exact };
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
