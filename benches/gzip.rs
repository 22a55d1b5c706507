//! gzip both ways, beside the bare crates underneath it and GNU gzip: `cargo bench --bench gzip`.

#[path = "support/plain.rs"]
mod plain;
mod support;

use std::io::Read;
use std::path::Path;
use std::process::{Command, Stdio};

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::{decompress, inflate_flags};
use support::{print_heading, print_row, race, turn};
use wireproof::{Options, gzip};

const LEVEL: u8 = 6;

fn main() {
    let mut beside_gnu = Vec::new();
    print_heading("miniz_oxide + crc32fast");
    for (name, plain) in plain::workloads() {
        let compress = || gzip::encode(&plain, &gzip::Header::default(), LEVEL).unwrap();
        let bare = || Some(turn(|| (compress_to_vec(&plain, LEVEL), crc32fast::hash(&plain))));
        print_row(&format!("Compress {name}"), plain.len(), race(compress, bare));

        let (file, blocks) = (compress(), compress_to_vec(&plain, LEVEL));
        let [mut content, mut bare_content] = [(); 2].map(|()| vec![0; plain.len()]);
        let mut ours = || inflate(&file, &mut content);
        let bare = || Some(turn(|| inflate_bare(&blocks, &mut bare_content)));
        let work = format!("Decompress {name}");
        print_row(&work, plain.len(), race(&mut ours, bare));
        let saved = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&saved, &file).unwrap();
        beside_gnu.push((work, plain.len(), race(ours, || gnu_turn(saved.path()))));
        assert!(content == plain && bare_content == plain);
    }
    println!();
    print_heading("GNU gzip -d");
    for (work, length, seconds) in beside_gnu {
        print_row(&work, length, seconds);
    }
}

fn inflate(file: &[u8], content: &mut [u8]) {
    let mut reader = gzip::Reader::new(file, Options::default());
    reader.read_exact(content).unwrap();
    assert_eq!(reader.read(&mut [0]).unwrap(), 0);
}

/// The crate's best case: one call, straight into memory of the right size.
fn inflate_bare(blocks: &[u8], content: &mut [u8]) -> u32 {
    let flags = inflate_flags::TINFL_FLAG_USING_NON_WRAPPING_OUTPUT_BUF;
    let (status, ..) = decompress(&mut Box::default(), blocks, content, 0, flags);
    assert_eq!(status, TINFLStatus::Done);
    crc32fast::hash(content)
}

/// The whole process, from a cached file to the null device.
fn gnu_turn(file: &Path) -> Option<f64> {
    let run = || Command::new("gzip").arg("-dc").arg(file).stdout(Stdio::null()).status();
    let mut is_installed = true;
    Some(turn(|| is_installed = run().is_ok_and(|status| status.success())))
        .filter(|_| is_installed)
}
