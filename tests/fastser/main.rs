//! The FastSerializer reader, writer and schemas.
#![cfg(feature = "conformance")]

mod conditions;
mod costs;
mod errors;
mod imports;
mod notations;
mod owned;
mod round_trips;
#[path = "../../examples/sample_table/mod.rs"]
mod sample_table;
mod schemas;
#[path = "../support/mod.rs"]
mod support;
mod typed;

use wireproof::fastser::{self, Schema};
use wireproof::{Options, Result};

/// A stream with the short header.
fn stream(body: &str) -> Vec<u8> {
    support::unhex(&format!("00000000 {body}"))
}

/// A flat schema from op names.
fn schema(ops: &str) -> Schema {
    let ops: Vec<_> = ops.split_whitespace().map(|op| serde_json::json!({"op": op})).collect();
    Schema::from_json(&serde_json::json!({"ops": ops}).to_string()).unwrap()
}

fn decode(stream: &[u8], schema: Option<&Schema>) -> Result<String> {
    let mut json = Vec::new();
    fastser::decode(stream, schema, Options::default(), &mut json)?;
    Ok(String::from_utf8(json).unwrap())
}

fn plain(stream: &[u8], schema: Option<&Schema>) -> String {
    let mut json = Vec::new();
    fastser::decode_plain(stream, schema, Options::default(), &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn encode(document: &str) -> Result<Vec<u8>> {
    fastser::encode(document, Options::default())
}

/// The JSON of a stream, which must encode to the same bytes.
#[track_caller]
fn round_trip(stream: &[u8], schema: Option<&Schema>) -> String {
    let json = decode(stream, schema).unwrap();
    assert!(encode(&json).unwrap() == stream, "other bytes from {json}");
    json
}

#[track_caller]
fn rule<T>(result: Result<T>) -> &'static str {
    result.err().expect("a refusal").rule().id()
}
