use std::io::{self, Write};

use serde::Serialize;
use serde_json::json;

use crate::{Annotation, Error, Format, Limits, Result};

/// Writes the document. The first failure to write, or to stay within the output limit, is kept for
/// the end, and nothing is written after it.
pub(crate) struct ListingWriter<'a> {
    out: Box<dyn Write + 'a>,
    line: Vec<u8>,
    separator: &'static str,
    written: Result<()>,
}

impl<'a> ListingWriter<'a> {
    pub(crate) fn start(out: &'a mut dyn Write, format: Format, limits: &Limits) -> Self {
        let mut out = Box::new(limits.cap_output(out));
        let written = write!(out, r#"{{"version":1,"format":"{format}","records":["#);
        Self { out, line: Vec::new(), separator: "\n", written: written.map_err(Error::from) }
    }

    /// Adds the record at `offset` of the input. After a failure, `make` is no longer called.
    pub(crate) fn record<T: Serialize>(&mut self, offset: usize, make: impl FnOnce() -> T) {
        let separator = std::mem::replace(&mut self.separator, ",\n");
        self.write(offset, |line| {
            line.extend(separator.bytes());
            Ok(serde_json::to_writer(line, &make())?)
        });
    }

    /// Adds a record that has `records` of its own: those up to [`Self::leave`].
    pub(crate) fn enter(&mut self, offset: usize, record: &impl Serialize) {
        let separator = std::mem::replace(&mut self.separator, "\n");
        self.write(offset, |line| {
            line.extend(separator.bytes());
            serde_json::to_writer(&mut *line, record)?;
            // The closing brace gives way to one more key.
            line.pop();
            line.write_all(br#","records":["#)
        });
    }

    pub(crate) fn leave(&mut self, offset: usize) {
        self.separator = ",\n";
        self.write(offset, |line| line.write_all(b"\n]}"));
    }

    fn write(&mut self, offset: usize, fill: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) {
        if self.written.is_ok() {
            self.line.clear();
            let written = fill(&mut self.line).and_then(|()| self.out.write_all(&self.line));
            self.written = written.map_err(|error| Error::from(error).with_offset(offset as u64));
        }
    }

    pub(crate) fn annotation(&mut self, input: &[u8], annotation: &Annotation) {
        self.record(annotation.span.start, || {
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
            record
        });
    }

    pub(crate) fn finish(mut self, fault: Option<&Error>) -> Result<()> {
        self.written?;
        write!(self.out, "\n]")?;
        if let Some(error) = fault {
            let (rule, offset) = (error.rule().id(), error.offset());
            let fault = json!({ "rule": rule, "offset": offset, "message": error.to_string() });
            write!(self.out, r#","fault":{fault}"#)?;
        }
        Ok(writeln!(self.out, "}}")?)
    }
}
