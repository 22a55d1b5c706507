//! gzip both ways, beside the bare crates underneath it and GNU gzip: `cargo bench --bench gzip`.

#[path = "support/plain.rs"]
mod plain;
mod support;

use std::io::Read;
use std::process::{Command, Stdio};

use miniz_oxide::deflate::compress_to_vec;
use miniz_oxide::inflate::TINFLStatus;
use miniz_oxide::inflate::core::{decompress, inflate_flags};
use support::{median_seconds, print_heading, print_row, take_turns};
use wireproof::{Options, gzip};

const LEVEL: u8 = 6;

fn main() {
    let mut beside_gnu = Vec::new();
    print_heading("miniz_oxide + crc32fast");
    for (name, plain) in plain::workloads() {
        let compress = || gzip::encode(&plain, &gzip::Header::default(), LEVEL).unwrap();
        let bare = || median_seconds(|| (compress_to_vec(&plain, LEVEL), crc32fast::hash(&plain)));
        let seconds = take_turns(|| median_seconds(compress), || Some(bare()));
        print_row(&format!("Compress {name}"), plain.len(), seconds);

        let (file, blocks) = (compress(), compress_to_vec(&plain, LEVEL));
        let [mut content, mut bare_content] = [(); 2].map(|()| vec![0; plain.len()]);
        let mut ours = || median_seconds(|| inflate(&file, &mut content));
        let bare = || Some(median_seconds(|| inflate_bare(&blocks, &mut bare_content)));
        let work = format!("Decompress {name}");
        print_row(&work, plain.len(), take_turns(&mut ours, bare));
        beside_gnu.push((work, plain.len(), take_turns(ours, || gnu_seconds(&file))));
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
fn gnu_seconds(file: &[u8]) -> Option<f64> {
    let saved = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&saved, file).unwrap();
    let run = || Command::new("gzip").arg("-dc").arg(saved.path()).stdout(Stdio::null()).status();
    if let Err(error) = run() {
        eprintln!("GNU gzip is skipped: {error}");
        return None;
    }
    Some(median_seconds(|| assert!(run().unwrap().success())))
}
