//! Records in words.

use super::walk::{Content, Record};
use super::{Dictionary, Value, record_type};
use crate::Annotation;
use crate::base::{printable, quoted};

pub(super) fn annotate(record: &Record<'_>, dictionary: &Dictionary) -> Annotation {
    let meaning = match record.content {
        Content::Nothing => String::new(),
        Content::Name(name) => printable(name),
        Content::Declaration { prefix: "", uri } => format!("xmlns={}", quoted(uri)),
        Content::Declaration { prefix, uri } => {
            format!("xmlns:{}={}", printable(prefix), quoted(uri))
        }
        Content::Value(Value::Text(text)) | Content::TableString(text) => quoted(text),
        Content::Value(value @ (Value::Utf16(_) | Value::QName(..))) => quoted(&value.to_string()),
        Content::Value(Value::Bytes(bytes)) => format!("{} bytes", bytes.len()),
        Content::Value(value) => value.to_string(),
        Content::ArrayItems { code, count } => {
            format!("{count} of {}", record_type::name(code).unwrap_or_default())
        }
        Content::Table { size, .. } => format!("{size} bytes of new strings"),
    };
    let annotation = Annotation::new(record.span.clone(), record.depth, record.name, meaning);
    Annotation { source: source(record, dictionary), ..annotation }
}

/// Where the record's string comes from or, for a string in a table, the id that it gets.
pub(super) fn source(record: &Record<'_>, dictionary: &Dictionary) -> Option<String> {
    let id = match record.content {
        Content::TableString(text) => dictionary.indexed_id(text),
        _ => record.id,
    };
    id.map(|id| dictionary.source(id))
}
