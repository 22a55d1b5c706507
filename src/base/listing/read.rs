use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::value::RawValue;

use crate::base::{json_error, text_position};
use crate::{Error, Format, Result, Rule};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Document<'a> {
    version: Option<u32>,
    format: Option<Format>,
    #[serde(borrow)]
    records: Vec<&'a RawValue>,
    fault: Option<IgnoredAny>,
}

/// A document to encode. Its records are still text, since each format has its own.
pub(crate) struct Listing<'a> {
    json: &'a str,
    malformed: &'static Rule,
    pub(crate) records: Vec<&'a RawValue>,
}

impl<'a> Listing<'a> {
    /// `malformed` is the rule that a fault in the document breaks.
    pub(crate) fn parse(json: &'a str, wanted: Format, malformed: &'static Rule) -> Result<Self> {
        let document: Document<'_> =
            serde_json::from_str(json).map_err(|error| json_error(malformed, json, &error))?;
        let cause = match (document.version, document.format) {
            (Some(version @ (0 | 2..)), _) => format!("version {version} is not known"),
            (_, Some(format)) if format != wanted => {
                format!("these are {format} records, not {wanted}")
            }
            _ if document.fault.is_some() => {
                "the records stop at a fault; remove \"fault\" once they are complete".into()
            }
            _ => return Ok(Self { json, malformed, records: document.records }),
        };
        Err(malformed.at(0, cause))
    }

    /// The fields of one record, which is a part of this document.
    pub(crate) fn read<T: Deserialize<'a>>(&self, record: &'a RawValue) -> Result<T> {
        serde_json::from_str(record.get()).map_err(|error| {
            self.refuse(self.offset_of(record), json_error(self.malformed, "", &error).cause())
        })
    }

    pub(crate) fn offset_of(&self, record: &RawValue) -> usize {
        record.get().as_ptr().addr() - self.json.as_ptr().addr()
    }

    pub(crate) fn refuse(&self, offset: usize, cause: impl Into<String>) -> Error {
        self.locate(self.malformed.at(0, cause), Some(offset))
    }

    /// Moves an error to `offset` of the document, or else to its end.
    pub(crate) fn locate(&self, error: Error, offset: Option<usize>) -> Error {
        let offset = offset.unwrap_or(self.json.len());
        error.with_offset(offset as u64).within(text_position(self.json, offset))
    }
}
