//! The values of text records: MC-NBFX 2.2.3.

use std::num::NonZeroU8;

use super::fields::{Fields, utf8};
use crate::nbfx::record_type::*;
use crate::nbfx::{Items, Utf16, Value, rules};
use crate::{DateTime, DateTimeKind, Decimal, Error, Guid, Result, Rule, TimeSpan};

impl<'a> Fields<'a> {
    /// The value after the type byte of a plain text record or a list.
    #[inline(always)]
    pub(super) fn value(&mut self, code: u8) -> Result<Value<'a>> {
        if code == START_LIST { self.list().map(Value::List) } else { self.scalar(code) }
    }

    #[inline(always)]
    pub(in crate::nbfx) fn scalar(&mut self, code: u8) -> Result<Value<'a>> {
        let cursor = &mut self.cursor;
        Ok(match code {
            ZERO => Value::Int(0),
            ONE => Value::Int(1),
            FALSE => Value::Bool(false),
            TRUE => Value::Bool(true),
            INT8 => i8::from_le_bytes(cursor.array()?).into(),
            INT16 => i16::from_le_bytes(cursor.array()?).into(),
            INT32 => i32::from_le_bytes(cursor.array()?).into(),
            INT64 => i64::from_le_bytes(cursor.array()?).into(),
            UINT64 => u64::from_le_bytes(cursor.array()?).into(),
            FLOAT => f32::from_le_bytes(cursor.array()?).into(),
            DOUBLE => f64::from_le_bytes(cursor.array()?).into(),
            TIME_SPAN => TimeSpan::from_ticks(i64::from_le_bytes(cursor.array()?)).into(),
            UUID => Value::Guid(Guid::from_wire(cursor.array()?)),
            UNIQUE_ID => Value::UniqueId(Guid::from_wire(cursor.array()?)),
            EMPTY => Value::Text(""),
            CHARS8 => {
                let length = cursor.byte()?;
                Value::Text(utf8(cursor, length.into())?)
            }
            CHARS16 | CHARS32 => {
                let length = self.length(code)?;
                Value::Text(utf8(&mut self.cursor, length)?)
            }
            BYTES8 | BYTES16 | BYTES32 => {
                let length = self.length(code)?;
                Value::Bytes(self.cursor.take(length)?)
            }
            UNICODE8 | UNICODE16 | UNICODE32 => Value::Utf16(self.utf16(code)?),
            DICTIONARY => Value::Text(&self.dictionary_string()?.text),
            BOOL => Value::Bool(self.bool()?),
            DECIMAL => Value::Decimal(self.decimal()?),
            DATE_TIME => Value::DateTime(self.date_time()?),
            QNAME => Value::QName(self.qname_prefix()?, &self.dictionary_string()?.text),
            _ => return Err(self.unexpected(code, &rules::LIST_UNMATCHED, "no list is open")),
        })
    }

    /// The error for the type byte just read, which is reserved or else breaks `rule`.
    #[cold]
    pub(super) fn unexpected(&self, code: u8, rule: &'static Rule, context: &str) -> Error {
        let offset = self.cursor.offset() - 1;
        match name(code) {
            None => rules::RESERVED.at(offset, format!("record type 0x{code:02X} is reserved")),
            Some(_) => rule.at(offset, format!("found {}, but {context}", describe(code))),
        }
    }

    fn length(&mut self, code: u8) -> Result<usize> {
        let offset = self.cursor.offset();
        let length = match code {
            BYTES8 | UNICODE8 => self.cursor.byte()?.into(),
            CHARS16 | BYTES16 | UNICODE16 => u16::from_le_bytes(self.cursor.array()?).into(),
            _ => i32::from_le_bytes(self.cursor.array()?),
        };
        if length == 0 && matches!(code, CHARS32 | BYTES32) {
            rules::LENGTH_ZERO.broken(self.profile, offset, "the length is 0")?;
        }
        usize::try_from(length)
            .map_err(|_| rules::LENGTH_NEGATIVE.at(offset, format!("the length is {length}")))
    }

    fn utf16(&mut self, code: u8) -> Result<Utf16<'a>> {
        let length_offset = self.cursor.offset();
        let length = self.length(code)?;
        if length % 2 == 1 {
            return Err(rules::UTF16.at(length_offset, format!("the length, {length}, is odd")));
        }
        let mut offset = self.cursor.offset();
        let text = Utf16(self.cursor.take(length)?.as_chunks().0);
        for character in text.decoded() {
            let unpaired = || rules::UTF16.at(offset, "a surrogate has no partner");
            offset += 2 * character.ok_or_else(unpaired)?.len_utf16();
        }
        Ok(text)
    }

    fn bool(&mut self) -> Result<bool> {
        let offset = self.cursor.offset();
        let byte = self.cursor.byte()?;
        if byte > 1 {
            rules::BOOL.broken(self.profile, offset, format_args!("the value is {byte}"))?;
        }
        Ok(byte != 0)
    }

    #[inline]
    fn decimal(&mut self) -> Result<Decimal> {
        let offset = self.cursor.offset();
        // MS-OAUT 2.2.26 has the receiver ignore the first two bytes.
        let [_, _, scale, sign, h0, h1, h2, h3, low @ ..] = self.cursor.array::<16>()?;
        if scale > Decimal::MAX_SCALE {
            let cause = format_args!("the scale is {scale}");
            rules::DECIMAL_SCALE.broken(self.profile, offset + 2, cause)?;
        }
        if sign & 0x7F != 0 {
            let cause = format_args!("the sign byte is 0x{sign:02X}");
            rules::DECIMAL_SIGN.broken(self.profile, offset + 3, cause)?;
        }
        let high = u32::from_le_bytes([h0, h1, h2, h3]);
        Ok(Decimal::from_fields(u64::from_le_bytes(low), high, scale, sign >= 0x80))
    }

    #[inline]
    fn date_time(&mut self) -> Result<DateTime> {
        const TICKS_CEILING: u64 = 1 << 62;
        const TICKS_PER_DAY: u64 = 864_000_000_000;
        let offset = self.cursor.offset();
        let bits = u64::from_le_bytes(self.cursor.array()?);
        let mut ticks = bits % TICKS_CEILING;
        let kind = match bits >> 62 {
            0 => DateTimeKind::Unspecified,
            1 => DateTimeKind::Utc,
            2 => DateTimeKind::Local,
            _ => {
                rules::DATETIME_KIND.broken(self.profile, offset + 7, "the TZ bits are 3")?;
                DateTimeKind::Local
            }
        };
        // East of UTC, .NET stores the earliest local times as negative ticks, modulo 2^62.
        if kind == DateTimeKind::Local && ticks > TICKS_CEILING - TICKS_PER_DAY {
            let cause = "the ticks stand for the day before 0001-01-01";
            rules::DATETIME_WRAPPED.broken(self.profile, offset, cause)?;
            ticks -= TICKS_CEILING - TICKS_PER_DAY;
        }
        DateTime::new(ticks, kind).ok_or_else(|| {
            let cause = format!("{ticks} ticks is past the last, {}", DateTime::MAX_TICKS);
            rules::DATETIME_RANGE.at(offset, cause)
        })
    }

    fn qname_prefix(&mut self) -> Result<char> {
        let offset = self.cursor.offset();
        match self.cursor.byte()? {
            index @ 0..26 => Ok(char::from(b'a' + index)),
            index => Err(rules::QNAME_PREFIX.at(offset, format!("the prefix is {index}"))),
        }
    }

    fn list(&mut self) -> Result<Items<'a>> {
        let mut start = self.cursor.clone();
        loop {
            let offset = self.cursor.offset();
            let code = self.cursor.byte()?;
            if code == END_LIST {
                let bytes = start.take(offset - start.offset())?;
                return Ok(Items { bytes, dictionary: self.dictionary, item_type: None });
            }
            if !is_plain_text(code) || code == START_LIST {
                return Err(self.unexpected(code, &rules::LIST_ITEM, "a list is open"));
            }
            if code == QNAME {
                rules::LIST_QNAME.broken(self.profile, offset, "the list holds a QName")?;
            }
            self.scalar(code)?;
        }
    }

    /// An Array's item type, the size of an item, and their number.
    pub(in crate::nbfx) fn array_head(&mut self) -> Result<(u8, usize, usize)> {
        let offset = self.cursor.offset();
        let code = self.cursor.byte()?;
        let size = array_item_size(code).ok_or_else(|| {
            rules::ARRAY_TYPE.at(offset, format!("the item type is {}", describe(code)))
        })?;
        match self.int31()? {
            0 => Err(rules::ARRAY_EMPTY.at(offset + 1, "the count is 0")),
            count => Ok((code, size, count)),
        }
    }

    pub(super) fn array_items(&mut self, code: u8, size: usize, count: usize) -> Result<Items<'a>> {
        let bytes = self.cursor.clone().take(size.saturating_mul(count))?;
        match code & !WITH_END {
            // Only these types have invalid values.
            plain @ (BOOL | DECIMAL | DATE_TIME) => {
                (0..count).try_for_each(|_| self.scalar(plain).map(drop))?;
            }
            _ => _ = self.cursor.take(bytes.len())?,
        }
        Ok(Items { bytes, dictionary: self.dictionary, item_type: NonZeroU8::new(code) })
    }
}

/// Whether `code` starts a value and leaves the element open.
#[inline(always)]
pub(super) fn is_plain_text(code: u8) -> bool {
    matches!(code, ZERO..=QNAME) && code & WITH_END == 0 && code != END_LIST
}

/// Whether `code` starts a value and closes the element.
#[inline(always)]
pub(super) fn is_closing_text(code: u8) -> bool {
    static ANSWERS: [bool; 256] = {
        let (mut answers, mut code) = ([false; _], ZERO);
        while code <= QNAME {
            answers[(code + WITH_END) as usize] = !matches!(code, START_LIST | END_LIST);
            code += 2;
        }
        answers
    };
    ANSWERS[usize::from(code)]
}
