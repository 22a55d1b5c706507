//! A message as a list of JSON records that encodes back to the identical bytes.

mod export;
mod ids;
mod import;
mod spell;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

pub(crate) use export::export;
pub(crate) use import::import;

use crate::Result;
use crate::base::listing::Listing;

/// One record. `offset`, `bytes`, `depth` and `source` are for the reader's eye: they say what the
/// record was, not what it is to become.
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
