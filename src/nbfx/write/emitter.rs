//! Single records, chosen as .NET's writer chooses them. Nothing here checks their order.

use std::ops::Range;

use super::write_payload;
use crate::base::varint;
use crate::nbfx::Value;
use crate::nbfx::record_type::*;

/// A string as it goes on the wire.
#[derive(Clone, Copy, Debug)]
pub(in crate::nbfx) enum Spelling<'a> {
    Inline(&'a str),
    Id(u32),
}

#[derive(Debug, Default)]
pub(in crate::nbfx) struct Emitter {
    pub(in crate::nbfx) out: Vec<u8>,
    /// The span of the last content record, which can close its element if nothing has followed.
    last_content: (usize, usize),
}

impl Emitter {
    pub(in crate::nbfx) fn with_capacity(capacity: usize) -> Self {
        Self { out: Vec::with_capacity(capacity), last_content: (0, 0) }
    }

    #[inline]
    pub(in crate::nbfx) fn string(&mut self, text: &str) {
        varint::write(&mut self.out, text.len() as u64);
        self.out.extend_from_slice(text.as_bytes());
    }

    #[inline]
    fn spelling(&mut self, spelling: Spelling<'_>) {
        match spelling {
            Spelling::Inline(text) => self.string(text),
            Spelling::Id(id) => varint::write(&mut self.out, id.into()),
        }
    }

    /// An element, the name of an attribute, or a declaration, with the shortest prefix form.
    #[inline]
    pub(in crate::nbfx) fn named(&mut self, family: Family, prefix: &str, name: Spelling<'_>) {
        let form = match PrefixForm::of(prefix) {
            PrefixForm::Letter(_) if family == Family::Xmlns => PrefixForm::Spelled,
            form => form,
        };
        self.named_as(family, form, prefix, name);
    }

    #[inline]
    pub(in crate::nbfx) fn named_as(
        &mut self,
        family: Family,
        form: PrefixForm,
        prefix: &str,
        name: Spelling<'_>,
    ) {
        self.out.push(family.join(form, matches!(name, Spelling::Id(_))));
        if form == PrefixForm::Spelled {
            self.string(prefix);
        }
        self.spelling(name);
    }

    /// Writes an earlier record again.
    #[inline(always)]
    pub(in crate::nbfx) fn repeat(&mut self, record: Range<usize>) {
        match self.out[record.clone()] {
            [code, id] => self.out.extend_from_slice(&[code, id]),
            _ => self.out.extend_from_within(record),
        }
    }

    pub(in crate::nbfx) fn comment(&mut self, text: &str) {
        self.out.push(COMMENT);
        self.string(text);
    }

    /// Runs `write`, which emits one text record as element content.
    #[inline(always)]
    pub(in crate::nbfx) fn content(&mut self, write: impl FnOnce(&mut Self)) {
        let start = self.out.len();
        write(self);
        self.last_content = (start, self.out.len());
    }

    #[inline]
    pub(in crate::nbfx) fn end_element(&mut self) {
        let (start, end) = std::mem::take(&mut self.last_content);
        let is_last = end == self.out.len();
        match self.out.get_mut(start) {
            Some(code) if is_last => *code |= WITH_END,
            _ => self.out.push(END_ELEMENT),
        }
    }

    #[inline(always)]
    pub(in crate::nbfx) fn text(&mut self, text: Spelling<'_>) {
        match text {
            Spelling::Inline("") => self.out.push(EMPTY),
            Spelling::Inline("0") => self.out.push(ZERO),
            Spelling::Inline("1") => self.out.push(ONE),
            Spelling::Inline(text) if prefers_utf16(text) => self.utf16(UNICODE8, text),
            Spelling::Inline(text) => self.sized(CHARS8, text.as_bytes()),
            Spelling::Id(_) => {
                self.out.push(DICTIONARY);
                self.spelling(text);
            }
        }
    }

    pub(in crate::nbfx) fn qualified_name(&mut self, letter: u8, id: u32) {
        self.out.extend_from_slice(&[QNAME, letter]);
        self.spelling(Spelling::Id(id));
    }

    pub(in crate::nbfx) fn utf16(&mut self, least: u8, text: &str) {
        self.sized(least, &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    }

    /// A Chars, Bytes or UnicodeChars record of type `least`, or a wider one if the length needs it.
    #[inline(always)]
    pub(in crate::nbfx) fn sized(&mut self, least: u8, body: &[u8]) {
        let narrowest = match least {
            ..BYTES8 => CHARS8,
            BYTES8..UNICODE8 => BYTES8,
            _ => UNICODE8,
        };
        // A length beyond 31 bits comes out negative, which validation then refuses.
        let length = u32::try_from(body.len()).unwrap_or(u32::MAX);
        let [low, middle, ..] = length.to_le_bytes();
        match (length, least - narrowest) {
            (..=0xFF, 0) => self.out.extend_from_slice(&[narrowest, low]),
            (..=0xFFFF, ..=2) => self.out.extend_from_slice(&[narrowest + 2, low, middle]),
            _ => {
                self.out.push(narrowest + 4);
                self.out.extend_from_slice(&length.to_le_bytes());
            }
        }
        self.out.extend_from_slice(body);
    }

    pub(in crate::nbfx) fn fixed(&mut self, code: u8, value: &Value<'_>) {
        self.out.push(code);
        write_payload(&mut self.out, code, value);
    }

    pub(in crate::nbfx) fn array_head(&mut self, code: u8, count: usize) {
        self.out.push(code | WITH_END);
        varint::write(&mut self.out, count as u64);
    }

    /// The smallest record that keeps the value. A QName or list goes as its characters.
    pub(in crate::nbfx) fn value(&mut self, value: Value<'_>) {
        let value = narrow(value);
        let code = match value {
            Value::Text(text) => return self.text(Spelling::Inline(text)),
            Value::Bytes(bytes) => return self.sized(BYTES8, bytes),
            Value::Utf16(_) | Value::QName(..) | Value::List(_) => {
                return self.text(Spelling::Inline(&value.to_string()));
            }
            Value::Bool(false) => FALSE,
            Value::Bool(true) => TRUE,
            Value::Int(0) => ZERO,
            Value::Int(1) => ONE,
            Value::Int(number) if i8::try_from(number).is_ok() => INT8,
            Value::Int(number) if i16::try_from(number).is_ok() => INT16,
            Value::Int(number) if i32::try_from(number).is_ok() => INT32,
            Value::Int(_) => INT64,
            Value::UInt(_) => UINT64,
            Value::Float(_) => FLOAT,
            Value::Double(_) => DOUBLE,
            Value::Decimal(_) => DECIMAL,
            Value::DateTime(_) => DATE_TIME,
            Value::TimeSpan(_) => TIME_SPAN,
            Value::Guid(_) => UUID,
            Value::UniqueId(_) => UNIQUE_ID,
        };
        self.fixed(code, &value);
    }
}

/// .NET's test: UTF-8 would take more than two bytes a unit, rounding in its favour.
#[inline(always)]
fn prefers_utf16(text: &str) -> bool {
    // Counting characters is the quicker way to rule it out.
    !text.is_ascii()
        && text.len() / 2 > text.chars().count()
        && text.len() / 2 > text.encode_utf16().count()
}

/// Doubles become floats, and floats integers, where that keeps the number and the sign of zero.
fn narrow(value: Value<'_>) -> Value<'_> {
    const INT64_RANGE: std::ops::Range<f32> = i64::MIN as f32..i64::MAX as f32;
    let float = match value {
        Value::UInt(number) => return number.try_into().map_or(value, Value::Int),
        Value::Double(number) if f64::from(number as f32) == number => number as f32,
        Value::Float(number) => number,
        _ => return value,
    };
    let is_whole = (float as i64 as f32).to_bits() == float.to_bits();
    if is_whole && INT64_RANGE.contains(&float) { Value::Int(float as i64) } else { float.into() }
}
