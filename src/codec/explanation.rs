//! Annotations as lines of text and as JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use crate::{Annotation, Error, Format};

/// Writes one line of the `explain` tree: offset, bytes, record, meaning and source.
///
/// # Errors
/// The failure of `out`.
pub fn write_annotation(
    out: &mut dyn Write,
    input: &[u8],
    annotation: &Annotation,
) -> io::Result<()> {
    const MOST_BYTES: usize = 8;
    // Deeper levels share one indent, so that output stays in proportion to input.
    const MOST_DEPTH: usize = 40;
    let bytes = input.get(annotation.span.clone()).unwrap_or_default();
    let shown = if bytes.len() > MOST_BYTES { &bytes[..MOST_BYTES - 1] } else { bytes };
    let mut digits: Vec<String> = shown.chunks(1).map(hex::encode).collect();
    digits.extend((shown.len() < bytes.len()).then(|| "..".into()));
    let (offset, digits) = (annotation.span.start, digits.join(" "));
    let indent = 2 * annotation.depth.min(MOST_DEPTH);
    write!(out, "{offset:>6}  {digits:23}  {:indent$}{}", "", annotation.record)?;
    if !annotation.meaning.is_empty() {
        write!(out, " {}", annotation.meaning)?;
    }
    if let Some(source) = &annotation.source {
        write!(out, " [{source}]")?;
    }
    writeln!(out)
}

/// The document of `explain --json`, one record a line. The first failure to write is kept for the end.
pub(super) struct JsonDocument<'a> {
    out: &'a mut dyn Write,
    separator: &'static str,
    written: io::Result<()>,
}

impl<'a> JsonDocument<'a> {
    pub(super) fn start(out: &'a mut dyn Write, format: Format) -> Self {
        let written = write!(out, r#"{{"version":1,"format":"{format}","records":["#);
        Self { out, separator: "\n", written }
    }

    pub(super) fn record(&mut self, record: &impl Serialize) {
        if self.written.is_ok() {
            let separator = std::mem::replace(&mut self.separator, ",\n");
            self.written = (self.out.write_all(separator.as_bytes()))
                .and_then(|()| Ok(serde_json::to_writer(&mut *self.out, record)?));
        }
    }

    pub(super) fn annotation(&mut self, input: &[u8], annotation: &Annotation) {
        let mut record = json!({
            "offset": annotation.span.start,
            "bytes": hex::encode(input.get(annotation.span.clone()).unwrap_or_default()),
            "depth": annotation.depth,
            "record": annotation.record,
            "meaning": annotation.meaning,
        });
        if let Some(source) = &annotation.source {
            record["source"] = json!(source);
        }
        self.record(&record);
    }

    pub(super) fn finish(self, fault: Option<&Error>) -> io::Result<()> {
        self.written?;
        write!(self.out, "\n]")?;
        if let Some(error) = fault {
            let (rule, offset) = (error.rule().id(), error.offset());
            let fault = json!({ "rule": rule, "offset": offset, "message": error.to_string() });
            write!(self.out, r#","fault":{fault}"#)?;
        }
        writeln!(self.out, "}}")
    }
}
