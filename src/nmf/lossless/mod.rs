//! A stream as a list of JSON records that encodes back to the identical bytes. Those of binary XML
//! messages stand among the framing's own, as `nbfx` has them.

mod envelope;
mod export;
mod import;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

pub(crate) use export::export;
pub(crate) use import::import;

use super::text::Units;
use crate::gzip::Wrapping;

const PAYLOAD: &str = "Payload";
/// It follows the Payload of a compressed message, has no bytes in the stream, and holds the records
/// of the content.
const INFLATED: &str = "Inflated";
const COMPRESSIONS: [(Wrapping, &str); 2] = [(Wrapping::Gzip, "gzip"), (Wrapping::Bare, "deflate")];

/// Any record that is not one of binary XML. `bytes` is read back only where nothing else says what
/// the record holds, and to keep a padded size or compressed bytes for as long as they are right.
#[derive(Debug, Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct Row<'a> {
    #[serde(default)]
    offset: usize,
    #[serde(default)]
    bytes: String,
    #[serde(default)]
    depth: usize,
    record: String,
    #[serde(default)]
    meaning: String,
    /// The bytes are more of the record before this chunk's size field.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    continued: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    value: Option<String>,
    /// That of a text message.
    #[serde(skip_serializing_if = "Option::is_none")]
    charset: Option<Units>,
    #[serde(borrow, skip_serializing)]
    records: Option<Vec<&'a RawValue>>,
    /// Where the row stands in a document to encode.
    #[serde(skip)]
    position: usize,
}
