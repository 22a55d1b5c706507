//! The 34,423-row table through the typed API and through JSON: `cargo bench --bench fastser`.
//!
//! To compare with the original, set `FASTSER_PEER` to a program that takes the path of the stream,
//! and answers each line `write` or `read` with the mean seconds of doing that to the table.

#[path = "../examples/sample_table/mod.rs"]
mod sample_table;
mod support;

use std::{env, error::Error, fs, process::Command};

use support::{Peer, print_heading, print_row, race};
use wireproof::Options;
use wireproof::fastser::{self, Framing, Reader, Schema, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let rows = sample_table::rows();
    let write = || sample_table::write(&rows, Framing::Full, true).unwrap();
    let stream = write();
    assert_eq!(read(&stream)?.len(), rows.len());
    let file = tempfile::NamedTempFile::new()?;
    fs::write(&file, &stream)?;
    let start = |program| Peer::start(Command::new(program).arg(file.path()));
    let mut peer = env::var_os("FASTSER_PEER").map(start).transpose()?;
    let row = |work: &str, seconds: (f64, Option<f64>)| {
        print_row(&format!("{work} ({:.1} ms)", seconds.0 * 1e3), stream.len(), seconds);
    };
    print_heading("FastSerializer");
    row("Write", race(write, || peer.as_mut()?.turn("write")));
    row("Read", race(|| read(&stream).unwrap(), || peer.as_mut()?.turn("read")));

    let schema = Schema::from_json(include_str!("../examples/schemas/table.json"))?;
    let (schema, options) = (Some(&schema), Options::default());
    let decode = || {
        let mut json = Vec::new();
        fastser::decode(&stream, schema, options, &mut json).unwrap();
        json
    };
    let json = String::from_utf8(decode())?;
    row("Check", race(|| fastser::check(&stream, schema, options).unwrap(), || None));
    row("Decode to JSON", race(decode, || None));
    row("Encode from JSON", race(|| fastser::encode(&json, options).unwrap(), || None));
    Ok(())
}

/// Keeps every row, as the peer does.
fn read(stream: &[u8]) -> wireproof::Result<Vec<Vec<Value<'_>>>> {
    let mut reader = Reader::new(stream, Options::default())?;
    let count: i32 = reader.optimized()?;
    let rows = (0..count).map(|_| reader.optimized_object_array()).collect::<Result<_, _>>()?;
    reader.finish()?;
    Ok(rows)
}
