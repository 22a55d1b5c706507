//! A message as a list of JSON records that encodes back to the identical bytes.

mod export;
mod ids;
mod import;
mod spell;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

pub(crate) use export::{explain, export};
pub(crate) use import::{import, import_entries};

use crate::base::listing::Listing;
use crate::{Annotation, Result};

/// One record. `offset`, `bytes`, `depth`, `meaning` and `source` are for the reader's eye: they say
/// what the record was, not what it is to become.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    #[serde(default)]
    offset: usize,
    #[serde(default)]
    bytes: String,
    #[serde(default)]
    depth: usize,
    record: String,
    /// Only among the records of a framed stream, which all have one.
    #[serde(skip_serializing_if = "Option::is_none")]
    meaning: Option<String>,
    #[serde(default, skip_serializing_if = "String::is_empty")]
    prefix: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    /// The item type of an Array.
    #[serde(rename = "type", skip_serializing_if = "Option::is_none")]
    item_type: Option<String>,
    /// The id of a StringTable's first string.
    #[serde(skip_serializing_if = "Option::is_none")]
    first_id: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    dictionary: Option<Reference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    /// What the fields encode to, where that is not `bytes`: a NaN's payload or a padded length,
    /// say. For as long as they still do, `bytes` is written instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    usual: Option<String>,
    /// Where the entry stands in a document to encode.
    #[serde(skip)]
    position: usize,
}

impl Entry {
    pub(crate) fn read<'a>(listing: &Listing<'a>, record: &'a RawValue) -> Result<Self> {
        Ok(Self { position: listing.offset_of(record), ..listing.read(record)? })
    }

    /// The entry as it stands in a framed stream, where a chunk's end can cut `bytes` short.
    pub(crate) fn in_stream(self, annotation: Annotation, bytes: &[u8]) -> Self {
        let (offset, depth, meaning) =
            (annotation.span.start, annotation.depth, annotation.meaning);
        Self { offset, bytes: hex::encode(bytes), depth, meaning: Some(meaning), ..self }
    }

    /// Adds the hex of the rest of its bytes.
    pub(crate) fn continue_with(&mut self, bytes: &str) {
        self.bytes.push_str(bytes);
    }

    pub(crate) fn is_string_table(&self) -> bool {
        self.record == super::record_type::STRING_TABLE
    }
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Reference {
    id: u32,
    text: String,
    /// Shows an edit of the two, where an encoder may have no dictionary to look in.
    #[serde(skip_serializing_if = "Option::is_none")]
    check: Option<u32>,
}

impl Reference {
    fn check(id: u32, text: &str) -> u32 {
        let mut sum = crc32fast::Hasher::new_with_initial(id);
        sum.update(text.as_bytes());
        sum.finalize()
    }
}
