//! Valid messages from fuzzer input, using every record type and every legal width.

use arbitrary::{Result, Unstructured};

use super::record_type::*;
use super::write::{Emitter, Spelling, write_payload};
use super::{Dictionary, Value, xml};
use crate::base::varint;
use crate::{DateTime, DateTimeKind, Decimal, Format, Guid, TimeSpan};

const MOST_DEPTH: usize = 12;
const MOST_NODES: usize = 60;
const STATIC_STRINGS: u32 = 487;
const NAMES: &[&str] = &["v", "item", "Order", "a.b-c", "_9", "größe", "港", "Envelope", "xml-ish"];
const LONG_PREFIXES: &[&str] = &["env", "ns1", "A", "é"];
const URIS: &[&str] = &["urn:a", "urn:b", "http://example.org/?a=1&b=\"2\""];
const TEXTS: &[&str] = &[
    "",
    "0",
    "007",
    "1.10",
    " 1 ",
    "true",
    "a<b>&\"'",
    "]]>",
    "\r\n\t",
    "\0\u{1b}\u{ffff}",
    "港町🌲",
];
const COMMENTS: &[&str] = &["", " note ", "<a>&amp;", "a-b", "港"];

/// One to three consecutive messages for `nbfse`, else one. `strict` accepts them all.
///
/// `nbfx` messages use no dictionary.
///
/// # Errors
/// Only if `u` does.
pub fn messages(u: &mut Unstructured<'_>, format: Format) -> Result<Vec<Vec<u8>>> {
    let (dictionary, count) = match format {
        Format::Nbfse => (Dictionary::session(), u.int_in_range(1..=3)?),
        Format::Nbfs => (Dictionary::soap(), 1),
        _ => (Dictionary::empty(), 1),
    };
    let mut generator = Generator { u, dictionary, emitter: Emitter::default(), nodes_left: 0 };
    (0..count).map(|_| generator.message()).collect()
}

struct Generator<'u, 'data> {
    u: &'u mut Unstructured<'data>,
    dictionary: Dictionary,
    emitter: Emitter,
    nodes_left: usize,
}

impl Generator<'_, '_> {
    fn message(&mut self) -> Result<Vec<u8>> {
        if self.dictionary.format() == Format::Nbfse {
            self.string_table()?;
        }
        self.nodes_left = MOST_NODES;
        self.start_tag()?;
        let mut depth = 1;
        while depth > 0 {
            self.nodes_left = self.nodes_left.saturating_sub(1);
            match if self.nodes_left == 0 { 0 } else { self.u.int_in_range(0..=11)? } {
                1..=3 if depth < MOST_DEPTH => depth += self.start_tag().map(|()| 1)?,
                4..=5 => self.value()?,
                6..=8 => {
                    let start = self.emitter.out.len();
                    self.scalar(true)?;
                    self.emitter.out[start] |= WITH_END;
                    depth -= 1;
                }
                9 => self.array()?,
                10 => self.emitter.comment(self.u.choose(COMMENTS)?),
                _ => {
                    self.emitter.out.push(END_ELEMENT);
                    depth -= 1;
                }
            }
        }
        Ok(std::mem::take(&mut self.emitter.out))
    }

    fn string_table(&mut self) -> Result<()> {
        let mut table = Emitter::default();
        // Enough strings, now and then, for a two-byte size and two-byte ids.
        for _ in 0..*self.u.choose(&[0, 1, 2, 5, 70])? {
            let text = format!("{}{}", self.u.choose(NAMES)?, self.dictionary.session_length());
            if self.dictionary.indexed_id(&text).is_none() {
                self.dictionary.add_to_session(&text);
                table.string(&text);
            }
        }
        varint::write(&mut self.emitter.out, table.out.len() as u64);
        self.emitter.out.append(&mut table.out);
        Ok(())
    }

    /// Some id whose string suits, or none.
    fn id(&mut self, suits: impl Fn(&str) -> bool) -> Result<Option<u32>> {
        let id = match self.dictionary.session_length() as u32 {
            length @ 1.. if self.u.arbitrary()? => 2 * self.u.int_in_range(0..=length - 1)? + 1,
            _ => 2 * self.u.int_in_range(0..=STATIC_STRINGS - 1)?,
        };
        Ok(self.dictionary.get(id).is_some_and(suits).then_some(id))
    }

    fn spelling(
        &mut self,
        inline: &[&'static str],
        suits: fn(&str) -> bool,
    ) -> Result<Spelling<'static>> {
        let id = if self.u.arbitrary()? { self.id(suits)? } else { None };
        Ok(id.map_or(Spelling::Inline(self.u.choose(inline)?), Spelling::Id))
    }

    fn start_tag(&mut self) -> Result<()> {
        let (mut prefixes, mut locals) = (Vec::new(), Vec::new());
        self.named(Family::Element, &mut prefixes, &mut Vec::new())?;
        for _ in 0..*self.u.choose(&[0, 0, 0, 1, 1, 2, 10])? {
            if self.named(Family::Attribute, &mut prefixes, &mut locals)? {
                self.value()?;
            }
        }
        prefixes.sort_unstable();
        prefixes.dedup();
        for prefix in prefixes {
            if !prefix.is_empty() || self.u.ratio(1, 4)? {
                let is_free = |uri: &str| !uri.is_empty() && !uri.contains("/2000/xmlns");
                let uri = self.spelling(URIS, is_free)?;
                self.emitter.named(Family::Xmlns, prefix, uri);
            }
        }
        Ok(())
    }

    /// Writes a name unless its local part is among `taken`, and notes its prefix for declaring.
    fn named(
        &mut self,
        family: Family,
        prefixes: &mut Vec<&'static str>,
        taken: &mut Vec<String>,
    ) -> Result<bool> {
        let index = self.u.int_in_range(0..=25)?;
        let one_letter = letter(index).unwrap_or_default();
        let (form, prefix) = match self.u.int_in_range(0..=5)? {
            0..=2 => (PrefixForm::Absent, ""),
            3 => (PrefixForm::Letter(index), one_letter),
            4 => (PrefixForm::Spelled, one_letter),
            _ => (PrefixForm::Spelled, *self.u.choose(LONG_PREFIXES)?),
        };
        let name = self.spelling(NAMES, |text| xml::is_name(text) && text != "xmlns")?;
        let local = match name {
            Spelling::Inline(text) => text,
            Spelling::Id(id) => self.dictionary.get(id).unwrap_or_default(),
        };
        let is_new = !taken.iter().any(|earlier| earlier == local);
        if is_new {
            taken.push(local.into());
            prefixes.push(prefix);
            self.emitter.named_as(family, form, prefix, name);
        }
        Ok(is_new)
    }

    fn array(&mut self) -> Result<()> {
        let types = [BOOL, INT16, INT32, INT64, FLOAT, DOUBLE, DECIMAL, DATE_TIME, TIME_SPAN, UUID];
        let (code, count) = (*self.u.choose(&types)?, self.u.int_in_range(1..=4)?);
        self.emitter.out.push(ARRAY);
        self.start_tag()?;
        self.emitter.out.push(END_ELEMENT);
        self.emitter.array_head(code, count);
        (0..count).try_for_each(|_| {
            fixed_value(self.u, code).map(|item| write_payload(&mut self.emitter.out, code, &item))
        })
    }

    fn value(&mut self) -> Result<()> {
        if self.u.int_in_range(0..=9)? < 9 {
            return self.scalar(true);
        }
        self.emitter.out.push(START_LIST);
        (0..self.u.int_in_range(0..=3)?).try_for_each(|_| self.scalar(false))?;
        self.emitter.out.push(END_LIST);
        Ok(())
    }

    fn scalar(&mut self, may_be_qname: bool) -> Result<()> {
        let code = ZERO + 2 * self.u.int_in_range(0..=(QNAME - ZERO) / 2)?;
        match code {
            CHARS8..=BYTES32 | UNICODE8..=UNICODE32 => match (code, self.text()?) {
                (CHARS32 | BYTES32, text) if text.is_empty() => self.emitter.out.push(EMPTY),
                (UNICODE8.., text) => self.emitter.utf16(code, &text),
                (_, text) => self.emitter.sized(code, text.as_bytes()),
            },
            DICTIONARY | QNAME => match self.id(|_| true)? {
                Some(id) if code == QNAME && may_be_qname => {
                    self.emitter.qualified_name(self.u.int_in_range(0..=25)?, id);
                }
                id => self.emitter.text(id.map_or(Spelling::Inline("word"), Spelling::Id)),
            },
            START_LIST..=EMPTY => self.emitter.out.push(EMPTY),
            _ => self.emitter.fixed(code, &fixed_value(self.u, code)?),
        }
        Ok(())
    }

    fn text(&mut self) -> Result<String> {
        Ok(match self.u.int_in_range(0..=7)? {
            0..=3 => (*self.u.choose(TEXTS)?).into(),
            4..=6 => {
                let length = self.u.int_in_range(1..=8)?;
                (0..length).map(|_| self.u.arbitrary::<char>()).collect::<Result<_>>()?
            }
            _ => "x".repeat(*self.u.choose(&[127, 128, 255, 256])?),
        })
    }
}

fn fixed_value(u: &mut Unstructured<'_>, code: u8) -> Result<Value<'static>> {
    // Shifting spreads numbers over every magnitude.
    let signed = u.arbitrary::<i64>()? >> u.int_in_range(0..=63)?;
    Ok(match code {
        FALSE | TRUE | BOOL => Value::Bool(signed & 1 == 1),
        UINT64 => Value::UInt(signed as u64),
        FLOAT if u.arbitrary()? => Value::Float(u.arbitrary()?),
        FLOAT => Value::Float(signed as f32 / 8.0),
        DOUBLE if u.arbitrary()? => Value::Double(u.arbitrary()?),
        DOUBLE => Value::Double(signed as f64 / 1000.0),
        DECIMAL => {
            let high = if u.ratio(1, 4)? { u.arbitrary()? } else { 0 };
            let scale = u.int_in_range(0..=Decimal::MAX_SCALE)?;
            Decimal::from_fields(signed.unsigned_abs(), high, scale, signed < 0).into()
        }
        DATE_TIME => {
            let kinds = [DateTimeKind::Unspecified, DateTimeKind::Utc, DateTimeKind::Local];
            let ticks = u.int_in_range(0..=DateTime::MAX_TICKS)?;
            let unit = u.choose(&[1, 10_000, 10_000_000, 864_000_000_000])?;
            let time = DateTime::new(ticks - ticks % unit, *u.choose(&kinds)?);
            time.ok_or(arbitrary::Error::IncorrectFormat)?.into()
        }
        TIME_SPAN => TimeSpan::from_ticks(signed).into(),
        UUID | UNIQUE_ID => Guid::from_wire(u.arbitrary()?).into(),
        _ => Value::Int(signed),
    })
}
