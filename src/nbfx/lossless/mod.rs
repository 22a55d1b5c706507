//! A message as a list of JSON records that encodes back to the identical bytes.

mod export;
mod import;

use serde::{Deserialize, Serialize};

pub(crate) use export::export;
pub(crate) use import::import;

/// One record. `offset`, `depth` and `source` are for the reader's eye and are not read back.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Entry {
    #[serde(default)]
    offset: usize,
    /// Read back only together with `usual`.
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
    /// The id is kept for as long as the name or value is still this text.
    #[serde(skip_serializing_if = "Option::is_none")]
    dictionary: Option<Reference>,
    #[serde(skip_serializing_if = "Option::is_none")]
    source: Option<String>,
    /// What the fields encode to, where that is not `bytes`: a NaN's payload or a padded length,
    /// say. For as long as they still do, `bytes` is written instead.
    #[serde(skip_serializing_if = "Option::is_none")]
    usual: Option<String>,
}

#[derive(Debug, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Reference {
    id: u32,
    text: String,
}
