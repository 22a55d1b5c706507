//! MiniLZO beside liblzo2's safe decoder: `cargo bench --bench minilzo`.
//!
//! Our time includes allocating the content. The peer reuses one buffer.

#[path = "support/plain.rs"]
mod plain;
mod support;

use std::{fs, io, path::Path, process::Command};

use support::{Peer, print_heading, print_row, race};
use wireproof::{Options, minilzo};

fn main() {
    let folder = tempfile::tempdir().expect("a scratch folder");
    print_heading("liblzo2");
    for (name, plain) in plain::workloads() {
        let container = minilzo::compress(&plain).unwrap();
        let decompress = || minilzo::decompress(&container, Options::default()).unwrap();
        assert!(decompress() == plain);
        let mut peer = start_peer(folder.path(), &container, &plain).ok();
        let seconds = race(decompress, || peer.as_mut()?.turn("decompress"));
        print_row(&format!("Decompress {name}"), plain.len(), seconds);

        let work = format!("Compress {name}, to {}%", 100 * container.len() / plain.len());
        print_row(&work, plain.len(), race(|| minilzo::compress(&plain), || None));
    }
}

fn start_peer(folder: &Path, container: &[u8], plain: &[u8]) -> io::Result<Peer> {
    let paths = ["container", "plain"].map(|name| folder.join(name));
    fs::write(&paths[0], container)?;
    fs::write(&paths[1], plain)?;
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/peers/lzo.py");
    Peer::start(Command::new("python3").arg(script).args(paths))
}
