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
//! let json = fastser::decode_to_string(&stream, Some(&schema), Options::default())?;
//! assert!(json.ends_with(r#""ops":[{"op":"optimized-int32","value":300}]}"#));
//! assert_eq!(fastser::encode(&json, Options::default())?, stream);
//! # Ok::<(), wireproof::Error>(())
//! ```

// Each module imports only from those in the groups above it.
mod bits;
mod code;
mod framing;
mod packed;
pub(crate) mod rules;

mod op;
mod text;

pub(crate) mod nrbf;
mod tape;

mod schema;

mod value;

mod style;

mod read;
mod write;

mod consume;
mod json;

mod load;
mod typed;

#[cfg(feature = "arbitrary")]
pub mod generate;

use std::io::Write;

pub use framing::Framing;
pub(crate) use json::Indenter;
pub use op::{Kind, Op, Shape};
pub(crate) use read::version_notice;
pub use schema::Schema;
pub use typed::{Element, Optimizable, OwnedData, Primitive, Reader, Surrogate, surrogates};
pub use value::{Group, Value};
pub use write::Writer;

use crate::{Annotation, Options, Result};

/// Validates a stream. Without a schema it must be a series of tagged objects.
///
/// # Errors
/// The first rule that the stream breaks, or the first limit that it passes.
pub fn check(input: &[u8], schema: Option<&Schema>, options: Options) -> Result<()> {
    let framing = read::detect(input, schema, options);
    read::read_stream(input, framing, schema, options, &mut read::Check).map(drop)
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
    let framing = read::detect(input, schema, options);
    let style = consume::learn_style(input, framing, schema, options)?;
    json::print_document(input, schema, &style, options, out)
}

/// [`decode`] into a string.
///
/// # Errors
/// As for [`decode`].
pub fn decode_to_string(input: &[u8], schema: Option<&Schema>, options: Options) -> Result<String> {
    crate::base::printed(|out| decode(input, schema, options, out))
}

/// Writes the stream's values as ordinary JSON: an object keyed by the schema's field names, or
/// without a schema an array. It names no types, so it cannot be encoded.
///
/// # Errors
/// As for [`decode`].
pub fn decode_plain(
    input: &[u8],
    schema: Option<&Schema>,
    options: Options,
    out: &mut dyn Write,
) -> Result<()> {
    let framing = read::detect(input, schema, options);
    read::read_stream(input, framing, schema, options, &mut read::Check)?;
    json::print_plain(input, schema, framing, options, out)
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
    let framing = read::detect(input, schema, options);
    let mut explainer = consume::Explainer::new(input, note);
    read::read_stream(input, framing, schema, options, &mut explainer).map(drop)
}

/// Writes the stream that a JSON document describes: a schema with values.
///
/// # Errors
/// If the document is malformed, holds a value that its op cannot write, or passes a limit.
pub fn encode(document: &str, options: Options) -> Result<Vec<u8>> {
    options.limits.admit_input(document.len() as u64)?;
    let stream = load::encode(document, &options.limits)?;
    crate::base::Budget::new(&options.limits).spend(stream.len() as u64, 0)?;
    Ok(stream)
}

/// Every type code and every kind of untagged field, as annotations name them.
pub(crate) fn records() -> Vec<&'static str> {
    code::NAMES.iter().copied().chain(consume::UNTAGGED_RECORDS).collect()
}
