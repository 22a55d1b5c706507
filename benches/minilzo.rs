//! MiniLZO beside liblzo2's safe decoder: `cargo bench --bench minilzo`.
//!
//! Our time includes allocating the content. The peer reuses one buffer.

#[path = "support/plain.rs"]
mod plain;
mod support;

use std::{fs, process::Command};

use support::{median_seconds, print_heading, print_row, take_turns};
use wireproof::{Options, minilzo};

fn main() {
    print_heading("liblzo2");
    for (name, plain) in plain::workloads() {
        let container = minilzo::compress(&plain).unwrap();
        let decompress = || minilzo::decompress(&container, Options::default()).unwrap();
        assert!(decompress() == plain);
        let skipped = |why: &Box<_>| eprintln!("liblzo2 is skipped: {why}");
        let peer = || peer_seconds(&container, &plain).inspect_err(skipped).ok();
        let seconds = take_turns(|| median_seconds(decompress), peer);
        print_row(&format!("Decompress {name}"), plain.len(), seconds);

        let work = format!("Compress {name}, to {}%", 100 * container.len() / plain.len());
        print_row(&work, plain.len(), (median_seconds(|| minilzo::compress(&plain)), None));
    }
}

fn peer_seconds(container: &[u8], plain: &[u8]) -> Result<f64, Box<dyn std::error::Error>> {
    let folder = tempfile::tempdir()?;
    let paths = ["container", "plain"].map(|name| folder.path().join(name));
    fs::write(&paths[0], container)?;
    fs::write(&paths[1], plain)?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/lzo.py");
    let output = Command::new("python3").arg(script).args(paths).output()?;
    if !output.status.success() {
        return Err(String::from_utf8_lossy(&output.stderr).trim().into());
    }
    Ok(str::from_utf8(&output.stdout)?.trim().parse()?)
}
