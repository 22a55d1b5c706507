//! The FastSerializer stream, versions 2.2 and 2.1.
//!
//! A stream is a series of write calls ("ops") and does not say which they were. In Rust, make the
//! same calls on a [`Reader`] as on the [`Writer`]:
//!
//! ```
//! use wireproof::Options;
//! use wireproof::fastser::{Framing, Reader, Value, Writer};
//!
//! let mut writer = Writer::new(Framing::Full);
//! writer.optimized(300)?;
//! writer.optimized_object_array(&["oak".into(), Value::DbNull, 2.5.into()])?;
//! let stream = writer.finish()?;
//!
//! let mut reader = Reader::new(&stream, Options::default())?;
//! assert_eq!(reader.optimized::<i32>()?, 300);
//! assert_eq!(reader.optimized_object_array()?[0], Value::String("oak"));
//! reader.finish()?;
//! # Ok::<(), wireproof::Error>(())
//! ```
//!
//! Or list the calls in a [`Schema`], and [`decode`] to JSON that [`encode`] takes back:
//!
//! ```
//! use wireproof::{Options, fastser};
//!
//! let schema = fastser::Schema::from_json(r#"{"ops":[{"op":"optimized-int32"}]}"#)?;
//! let stream = [0, 0, 0, 0, 0xAC, 0x02];
//! let mut json = Vec::new();
//! fastser::decode(&stream, Some(&schema), Options::default(), &mut json)?;
//! let json = String::from_utf8_lossy(&json);
//! assert!(json.ends_with(r#""ops":[{"op":"optimized-int32","value":300}]}"#));
//! assert_eq!(fastser::encode(&json, Options::default())?, stream);
//! # Ok::<(), wireproof::Error>(())
//! ```

mod code;
mod element;
mod equality;
#[cfg(feature = "arbitrary")]
pub mod generate;
mod group;
mod json;
mod nrbf;
mod op;
mod packed;
mod read;
pub(crate) mod rules;
mod schema;
pub mod surrogates;
mod text;
mod value;
mod write;

use std::io::Write;

pub use element::{Element, Optimizable, OwnedData, Primitive, Surrogate};
pub use group::{Group, Shape};
pub use op::{Kind, Op};
pub use read::Reader;
pub(crate) use read::version_notice;
pub use schema::Schema;
pub use value::Value;
pub use write::Writer;

use crate::{Annotation, Options, Result};

/// The version of a stream, and what stands around its body.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// Version 2.2 with the 12-byte header: the length and the token counts.
    #[default]
    Full,
    /// Version 2.2 with the header of four zeros, as written to a destination that cannot seek.
    Short,
    /// Version 2.1: the offset of the token tables, which follow the body.
    Version21,
}

impl Framing {
    /// The framing that the first four bytes of exactly one stream suggest.
    fn guess(input: &[u8]) -> Self {
        let first = input.first_chunk().map_or(0, |&bytes| u32::from_le_bytes(bytes) as usize);
        if first >= 4 && first <= input.len() - 2 { Self::Version21 } else { Self::Full }
    }
}

/// Validates a stream. Without a schema it must be a series of tagged objects.
///
/// # Errors
/// The first rule that the stream breaks, or the first limit that it passes.
pub fn check(input: &[u8], schema: Option<&Schema>, options: Options) -> Result<()> {
    read::read_document(input, schema, options, false, None).map(drop)
}

/// Writes the schema with the stream's values as one JSON document, which [`encode`] turns back
/// into the same bytes if profile `strict` accepts them.
///
/// # Errors
/// As for [`check`], before anything is written; or if the JSON passes the output limit or cannot
/// be written.
pub fn decode(
    input: &[u8],
    schema: Option<&Schema>,
    options: Options,
    out: &mut dyn Write,
) -> Result<()> {
    let (framing, root) = read::read_document(input, schema, options, true, None)?;
    let style = write::Style::learn(input, framing, &root, schema);
    json::print(&root, schema, &style, &options.limits, out)
}

/// Annotates every byte of a stream, in order.
///
/// # Errors
/// As for [`check`], after annotating what comes before the fault.
pub fn explain(
    input: &[u8],
    schema: Option<&Schema>,
    options: Options,
    note: &mut dyn FnMut(Annotation),
) -> Result<()> {
    read::read_document(input, schema, options, false, Some(note)).map(drop)
}

/// Writes the stream that a JSON document describes: a schema with values.
///
/// # Errors
/// If the document is malformed, holds a value that its op cannot write, or passes a limit.
pub fn encode(document: &str, options: Options) -> Result<Vec<u8>> {
    options.limits.admit_input(document.len() as u64)?;
    let stream = json::encode(document, &options.limits)?;
    crate::base::Budget::new(&options.limits).spend(stream.len() as u64, 0)?;
    Ok(stream)
}

/// Every type code and every kind of untagged field, as annotations name them.
pub(crate) fn records() -> Vec<&'static str> {
    code::NAMES.iter().copied().chain(read::UNTAGGED_RECORDS).collect()
}
