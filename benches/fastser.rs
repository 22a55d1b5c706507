//! The 34,423-row table through the typed API and through JSON: `cargo bench --bench fastser`.
//!
//! To compare with the original, set `FASTSER_PEER` to a program that takes the path of the
//! stream, and prints the seconds that writing the table takes and the seconds that reading takes.

#[path = "../examples/sample_table/mod.rs"]
mod sample_table;
mod support;

use std::{env, error::Error, ffi::OsStr, fs, process::Command};

use support::{median_seconds, print_heading, print_row, take_turns};
use wireproof::Options;
use wireproof::fastser::{self, Framing, Reader, Schema, Value};

fn main() -> Result<(), Box<dyn Error>> {
    let rows = sample_table::rows();
    let write = || sample_table::write(&rows, Framing::Full, true).unwrap();
    let stream = write();
    assert_eq!(read(&stream)?.len(), rows.len());
    let program = env::var_os("FASTSER_PEER");
    let peer = || program.as_ref().map(|it| peer_seconds(it, &stream).expect("the peer runs"));
    let row = |work: &str, seconds: (f64, Option<f64>)| {
        print_row(&format!("{work} ({:.1} ms)", seconds.0 * 1e3), stream.len(), seconds);
    };
    print_heading("FastSerializer");
    row("Write", take_turns(|| median_seconds(write), || Some(peer()?.0)));
    row("Read", take_turns(|| median_seconds(|| read(&stream).unwrap()), || Some(peer()?.1)));

    let schema = Schema::from_json(include_str!("../examples/schemas/table.json"))?;
    let (schema, options) = (Some(&schema), Options::default());
    let decode = || {
        let mut json = Vec::new();
        fastser::decode(&stream, schema, options, &mut json).unwrap();
        json
    };
    let json = String::from_utf8(decode())?;
    row("Check", (median_seconds(|| fastser::check(&stream, schema, options).unwrap()), None));
    row("Decode to JSON", (median_seconds(decode), None));
    row("Encode from JSON", (median_seconds(|| fastser::encode(&json, options).unwrap()), None));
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

fn peer_seconds(peer: &OsStr, stream: &[u8]) -> Result<(f64, f64), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("table.bin");
    fs::write(&path, stream)?;
    let output = Command::new(peer).arg(path).output()?;
    let Some((write, read)) = str::from_utf8(&output.stdout)?.trim().split_once(' ') else {
        return Err(format!("the peer failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    };
    Ok((write.parse()?, read.parse()?))
}
