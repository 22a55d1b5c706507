//! The fuzz targets' checks, over the corpus and the seeds, on stable Rust.
#![cfg(feature = "conformance")]

#[path = "../fuzz/src/lib.rs"]
mod checks;

use std::path::{Path, PathBuf};
use std::{fs, panic};

use checks::TARGETS;
use wireproof::codec::Compression;

fn listing(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).unwrap();
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

/// What a fuzz run leaves beside them has no suffix, and waits for ci/merge-corpus.sh.
fn corpus(target: &str) -> Vec<PathBuf> {
    let mut files = listing(&format!("corpus/{target}"));
    files.retain(|path| path.extension().is_some_and(|suffix| suffix == "bin"));
    files
}

#[test]
fn the_corpus_passes() {
    for (target, check) in TARGETS {
        assert!(!corpus(target).is_empty(), "{target} has no corpus");
        for path in corpus(target) {
            let input = fs::read(&path).unwrap();
            assert!(panic::catch_unwind(|| check(&input)).is_ok(), "{} fails", path.display());
        }
    }
}

#[test]
fn the_seeds_pass() {
    for (target, seed) in checks::seeds() {
        let (_, check) = TARGETS.iter().find(|(name, _)| *name == target).unwrap();
        let passed = panic::catch_unwind(|| check(&seed)).is_ok();
        assert!(passed, "{target} fails on {}", hex::encode(seed));
    }
}

#[test]
fn every_fuzz_target_is_replayed() {
    let files = listing("fuzz/fuzz_targets");
    let stems: Vec<_> = files.iter().map(|it| it.file_stem().unwrap().to_str().unwrap()).collect();
    assert_eq!(stems, TARGETS.iter().map(|(name, _)| *name).collect::<Vec<_>>());
}

#[test]
fn the_corpus_is_under_5_mb() {
    let files = TARGETS.iter().flat_map(|(target, _)| corpus(target));
    let size: u64 = files.map(|path| path.metadata().unwrap().len()).sum();
    assert!(size < 5_000_000, "the corpus has {size} bytes");
}

/// `INSTA_UPDATE=always cargo test --test replay hunt` packs it anew.
#[test]
fn hunt_has_the_current_corpus() {
    let mut lines = String::new();
    for (target, _) in TARGETS {
        for path in corpus(target) {
            let request = checks::request(target, &fs::read(path).unwrap());
            lines.extend(request.map(|request| format!("{request}\n")));
        }
    }
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("src/conformance/hunt/corpus.jsonl.gz");
    if std::env::var("INSTA_UPDATE").is_ok_and(|mode| mode == "always") {
        fs::write(&path, Compression::Gzip.compress(lines.as_bytes()).unwrap()).unwrap();
    }
    let mut packed = Vec::new();
    wireproof::gzip::decode(&fs::read(path).unwrap(), Default::default(), &mut packed).unwrap();
    assert!(packed == lines.as_bytes(), "the corpus has changed: ci/merge-corpus.sh packs it");
}
