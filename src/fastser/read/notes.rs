//! The annotations of `explain`. Each covers the bytes read since the last, so none is left out.

use super::Walker;
use crate::base::{Cursor, quoted};
use crate::fastser::schema::Field;
use crate::fastser::{Value, code, rules, text};
use crate::{Annotation, Profile};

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

pub(super) struct Notes<'r, 'a> {
    sink: &'r mut dyn FnMut(Annotation),
    /// The end of the last annotation.
    mark: usize,
    /// The name of the field that the next annotation starts.
    label: Option<&'a str>,
}

impl<'r> Notes<'r, '_> {
    pub(super) fn new(sink: &'r mut dyn FnMut(Annotation)) -> Self {
        Self { sink, mark: 0, label: None }
    }
}

impl<'a> Walker<'_, 'a> {
    /// Entries of the object table are explained where they stand, not where they are used.
    #[inline(always)]
    pub(super) fn is_explaining(&self) -> bool {
        self.notes.is_some() && self.reader.tokens.detours == 0
    }

    #[inline(always)]
    pub(super) fn note(&mut self, record: &'static str, meaning: impl FnOnce() -> String) {
        if self.is_explaining() {
            self.emit(record, meaning(), None);
        }
    }

    /// An annotation one level further in.
    pub(super) fn note_inside(&mut self, record: &'static str, meaning: impl FnOnce() -> String) {
        self.indent += 1;
        self.note(record, meaning);
        self.indent -= 1;
    }

    #[inline(always)]
    pub(super) fn note_value(&mut self, code: u8, value: &Value<'_>) {
        if self.is_explaining() {
            self.emit(code::name(code), describe(value), None);
        }
    }

    #[inline(always)]
    pub(super) fn note_untagged(&mut self, record: &'static str, value: &Value<'_>) {
        self.note(record, || format!("{} {}", value.type_word().concat(), describe(value)));
    }

    #[inline(always)]
    pub(super) fn note_items(&mut self, record: &'static str, count: usize, name: Option<&str>) {
        self.note(record, || {
            let of = name.map_or(String::new(), |name| format!(" of {}", quoted(name)));
            format!("{count} item{}{of}", if count == 1 { "" } else { "s" })
        });
    }

    pub(super) fn note_object_token(&mut self, token: usize) {
        if self.is_explaining() {
            self.emit("ObjectToken", "a tokenized object".into(), Some(token));
        }
    }

    pub(super) fn label_next_note(&mut self, field: &'a Field) {
        if self.is_explaining()
            && let Some(notes) = &mut self.notes
        {
            notes.label = field.label.as_deref();
        }
    }

    #[cold]
    fn emit(&mut self, record: &'static str, mut meaning: String, token: Option<usize>) {
        let Some(notes) = &mut self.notes else { return };
        let span = notes.mark..self.reader.offset();
        if let Some(label) = notes.label.take() {
            meaning = format!("{} = {meaning}", quoted(label));
        }
        if span.is_empty() {
            return;
        }
        let bytes = &self.reader.input[span.clone()];
        let token = token.or_else(|| string_token(bytes).filter(|_| record == "StringToken"));
        notes.mark = span.end;
        let mut annotation =
            Annotation::new(span, self.reader.depth + self.indent, record, meaning);
        annotation.source = token.map(|token| format!("token {token}"));
        (notes.sink)(annotation);
    }
}

fn string_token(bytes: &[u8]) -> Option<usize> {
    let mut cursor = Cursor::new(bytes, &rules::TRUNCATED);
    let low = usize::from(cursor.byte().ok()?);
    text::count(&mut cursor, Profile::Dotnet).ok()?.checked_mul(128)?.checked_add(low)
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
