//! The annotations of `explain`. Each covers the bytes read since the last, so none is left out.

use crate::base::{Cursor, quoted};
use crate::fastser::framing::Framing;
use crate::fastser::op::Shape;
use crate::fastser::read::{Consumer, Head, Mark, Packed, Record, Site, TokenUse};
use crate::fastser::schema::Field;
use crate::fastser::value::Value;
use crate::fastser::{code, rules, text};
use crate::{Annotation, Profile, Result};

/// What annotations are called when they are not a type code.
pub(crate) const UNTAGGED_RECORDS: [&str; 11] = [
    "Header",
    "Fixed",
    "Optimized",
    "Count",
    "RawString",
    "RawBytes",
    "StringToken",
    "ObjectToken",
    "StringTable",
    "ObjectTable",
    "Unread",
];

pub(in crate::fastser) struct Explainer<'n, 'a> {
    input: &'a [u8],
    sink: &'n mut dyn FnMut(Annotation),
    /// The end of the last annotation.
    mark: usize,
    /// The name of the field that the next annotation starts.
    label: Option<&'a str>,
    depth: usize,
    /// For each open group or token, the depth to go back to.
    outer_depths: Vec<usize>,
    /// Set between an array's code and its frame, which is one level further in.
    after_array_code: bool,
    /// Entries of the object table are explained where they stand, not where they are used. This
    /// counts the open tokens since the first such use.
    muted: usize,
}

impl<'n, 'a> Explainer<'n, 'a> {
    pub(in crate::fastser) fn new(input: &'a [u8], sink: &'n mut dyn FnMut(Annotation)) -> Self {
        let (mark, label, depth, outer_depths, after_array_code, muted) = Default::default();
        Self { input, sink, mark, label, depth, outer_depths, after_array_code, muted }
    }

    fn note(&mut self, end: usize, record: &'static str, meaning: impl FnOnce() -> String) {
        if self.muted > 0 {
            return;
        }
        let (span, label) = (self.mark..end, self.label.take());
        if span.is_empty() {
            return;
        }
        let meaning = match label {
            Some(label) => format!("{} = {}", quoted(label), meaning()),
            None => meaning(),
        };
        let token = match record {
            "StringToken" => string_token(&self.input[span.clone()]),
            "ObjectToken" => count(&mut Cursor::new(&self.input[span.clone()], &rules::TRUNCATED)),
            _ => None,
        };
        let depth = self.depth + usize::from(self.after_array_code);
        let mut annotation = Annotation::new(span, depth, record, meaning);
        annotation.source = token.map(|token| format!("token {token}"));
        self.mark = end;
        (self.sink)(annotation);
    }

    /// An event with no bytes of its own leaves the field's name to the next.
    fn note_site(&mut self, site: Site, meaning: impl FnOnce() -> String) {
        let record = match site.record {
            Record::Code(code) | Record::TypeName(code) => code::name(code),
            Record::Fixed => "Fixed",
            Record::Optimized => "Optimized",
            Record::Count => "Count",
            Record::RawString => "RawString",
            Record::RawBytes => "RawBytes",
            Record::Implied => return,
        };
        self.note(site.end, record, meaning);
    }

    fn note_value(&mut self, value: &Value<'_>, site: Site) {
        self.note_site(site, || match site.record {
            Record::Code(code::EmptyTypedArray) if value.element_kind().is_some() => items(0, None),
            Record::Code(_) => describe(value),
            _ => format!("{} {}", value.type_word().concat(), describe(value)),
        });
        self.after_array_code = false;
    }

    fn descend(&mut self) {
        self.outer_depths.push(self.depth);
        self.depth += 1 + usize::from(std::mem::take(&mut self.after_array_code));
    }
}

impl<'a> Consumer<'a> for Explainer<'_, 'a> {
    const SEES_TABLES: bool = true;

    fn op(&mut self, field: Option<&'a Field>) {
        if let (Some(field), 0) = (field, self.muted) {
            self.label = field.label.as_deref();
        }
    }

    fn scalar(&mut self, value: Value<'a>, site: Site) -> Result<()> {
        self.note_value(&value, site);
        Ok(())
    }

    fn packed(&mut self, value: Packed<'a>, site: Site) -> Result<()> {
        self.scalar(value.to_value(), site)
    }

    fn open(&mut self, head: Head<'a>, site: Site) -> Result<()> {
        self.note_site(site, || match head.shape {
            Shape::Owned | Shape::Surrogate => quoted(head.name.unwrap_or_default()),
            _ => items(head.count.unwrap_or(0), head.name),
        });
        self.descend();
        Ok(())
    }

    fn close(&mut self) {
        self.depth = self.outer_depths.pop().unwrap_or(0);
    }

    fn run(&mut self, site: Site) {
        self.note_site(site, || "a run of the next value".into());
    }

    fn repeat(&mut self, _: usize, site: Site) -> Result<()> {
        let stated = &self.input[site.start..site.end];
        self.note_site(site, || times(stated));
        Ok(())
    }

    fn copies(&mut self, _: usize, site: Site) {
        let stated = &self.input[site.start + 1..site.end];
        self.note_site(site, || {
            if stated.is_empty() { "as in the first array".into() } else { times(stated) }
        });
    }

    fn token(&mut self, _: usize, token_use: TokenUse, site: Site) -> Result<()> {
        self.note(site.end, "ObjectToken", || "a tokenized object".into());
        if token_use != TokenUse::Known {
            self.muted += usize::from(self.muted > 0 || token_use == TokenUse::FirstFromTable);
            self.descend();
        }
        Ok(())
    }

    fn token_end(&mut self, _: usize) {
        self.muted = self.muted.saturating_sub(1);
        self.close();
    }

    fn mark(&mut self, mark: Mark<'_>, end: usize) {
        match mark {
            Mark::Header { framing, body_end, tokens: [strings, objects] } => {
                self.note(end, "Header", || match framing {
                    Framing::Full => format!(
                        "version 2.2, {body_end} bytes, {strings} string tokens, {objects} object tokens"
                    ),
                    Framing::Short => "version 2.2, short header".into(),
                    Framing::Version21 => format!("version 2.1, tables at offset {body_end}"),
                });
            }
            Mark::ArrayCode(kind) => {
                self.note(end, code::name(kind.array_code()), || {
                    format!("an array of {}", kind.name())
                });
                self.after_array_code = true;
            }
            Mark::StringTable { count } => {
                self.note(end, "StringTable", || format!("{count} strings"));
                self.depth = 1;
            }
            Mark::TableString { token, text } => {
                self.note(end, "RawString", || format!("token {token}: {}", quoted(text)));
            }
            Mark::ObjectTable { count } => {
                self.depth = 0;
                self.note(end, "ObjectTable", || format!("{count} objects"));
                self.depth = 1;
            }
            Mark::Unread(what) => {
                self.depth = 0;
                self.note(end, "Unread", || what.into());
            }
        }
    }
}

fn items(count: usize, name: Option<&str>) -> String {
    let of = name.map_or(String::new(), |name| format!(" of {}", quoted(name)));
    format!("{count} item{}{of}", if count == 1 { "" } else { "s" })
}

/// A run's length as it is `stated`, which may be more than its list has room for.
fn times(stated: &[u8]) -> String {
    format!("{} times", 1 + count(&mut Cursor::new(stated, &rules::TRUNCATED)).unwrap_or(0))
}

fn count(cursor: &mut Cursor<'_>) -> Option<usize> {
    text::count(cursor, Profile::Dotnet).ok()
}

fn string_token(bytes: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(bytes, &rules::TRUNCATED);
    let low = usize::from(cursor.byte().ok()?);
    count(&mut cursor)?.checked_mul(128)?.checked_add(low)
}

fn describe(value: &Value<'_>) -> String {
    const MOST_BITS: usize = 64;
    match value {
        Value::Bool(value) => value.to_string(),
        Value::Char(char) => format!("{char:?}"),
        Value::Single(number) => format!("{number:?}"),
        Value::Double(number) => format!("{number:?}"),
        Value::Decimal(number) => number.to_string(),
        Value::DateTime(time) => time.to_string(),
        Value::TimeSpan(span) => span.to_string(),
        Value::Guid(guid) => guid.to_string(),
        Value::BitVector32(bits) => format!("{bits:#b}"),
        Value::String(text)
        | Value::Type(text)
        | Value::SingleInstance(text)
        | Value::EmptyArray(text) => quoted(text),
        Value::CharArray(text) => quoted(text),
        Value::BitArray(bits) | Value::BoolArray(bits) => {
            let shown: String =
                bits.iter().take(MOST_BITS).map(|&bit| if bit { '1' } else { '0' }).collect();
            format!(
                "{} bits: {shown}{}",
                bits.len(),
                if bits.len() > MOST_BITS { "..." } else { "" }
            )
        }
        Value::ByteArray(bytes) => format!("{} bytes", bytes.len()),
        Value::Other(bytes) => format!("a BinaryFormatter stream of {} bytes", bytes.len()),
        Value::Enum(group) => {
            let number = group.iter().find_map(Value::integer).unwrap_or_default();
            format!("{number} of {}", quoted(group.name().unwrap_or_default()))
        }
        _ => {
            value.integer().map_or_else(|| value.type_word().concat(), |number| number.to_string())
        }
    }
}
