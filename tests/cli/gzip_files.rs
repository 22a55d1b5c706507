//! gzip's stored name on the command line.

use wireproof::gzip::{self, Header};

use crate::Folder;

fn header(file: &[u8]) -> Header {
    gzip::Reader::new(file, Default::default()).header().unwrap().clone()
}

fn storing(name: &str) -> Folder {
    let folder = Folder::with(&[("to/kept", "6f6c64")]);
    folder.write(
        "f.gz",
        &gzip::encode(b"new", &Header::named_gzip_stream(name).unwrap(), 6).unwrap(),
    );
    folder
}

#[test]
fn encode_stores_the_base_name_unless_flags_say_otherwise() {
    let folder = Folder::with(&[("dir/é.txt", "6869")]);
    let encoded = |flags: &str| {
        folder.run(0, &format!("wireproof encode -f gzip {flags} dir/é.txt -o f.gz"));
        assert_eq!(folder.run(0, "wireproof decode -f gzip f.gz"), "hi");
        folder.read("f.gz")
    };
    assert_eq!(header(&encoded("")).name().as_deref(), Some("é.txt"));
    assert_eq!(header(&encoded("-n")), Header::default());
    assert!(
        encoded("--named-gzip-stream --name a").starts_with(b"\x1f\x8b\x08\x08\0\0\0\0\x04\0a\0")
    );
    let full =
        header(&encoded("--comment c --mtime 7 --os 3 --xfl 2 --text --header-crc --extra Ap=01"));
    assert_eq!(
        (full.mtime, full.os, full.extra_flags, full.text, full.header_crc),
        (7, 3, 2, true, true)
    );
    folder.run(2, "wireproof encode -f nbfx --name a dir/é.txt");
}

#[test]
fn a_restored_name_stays_in_the_folder_and_off_the_terminal() {
    for (stored, saved) in
        [("../../a.txt", "a.txt"), ("/tmp/b", "b"), (r"..\c", "c"), ("\u{1b}[2Jd\n", "_[2Jd_")]
    {
        let folder = storing(stored);
        assert!(!folder.run(0, "wireproof decode --restore=to f.gz").contains('\u{1b}'));
        assert_eq!(folder.read(&format!("to/{saved}")), b"new");
        assert_eq!(folder.run(0, "find . -type f | wc -l").trim(), "3");
    }
    storing("..").run(2, "wireproof decode -N f.gz");
}

#[test]
fn restoring_replaces_nothing_and_leaves_nothing_of_a_bad_file() {
    let folder = storing("kept");
    folder.run(2, "wireproof decode --restore=to f.gz");
    folder.run(2, "mkdir l && ln -s ../elsewhere l/kept && wireproof decode --restore=l f.gz");
    folder.run(1, "mkdir cut && head -c 24 f.gz | wireproof decode --restore=cut");
    assert_eq!(folder.run(0, "cat to/kept; find . -type f | sort"), "old./f.gz\n./to/kept\n");
}

#[test]
fn a_long_file_streams_and_stops_at_the_output_limit() {
    let folder = Folder::with(&[]);
    folder.run(0, "head -c 9000000 /dev/zero | wireproof encode -f gzip --level 0 -o f.gz");
    assert_eq!(folder.run(0, "wireproof decode f.gz 2>/dev/null | wc -c").trim(), "9000000");
    assert!(folder.run(1, "wireproof check --max-output 8M f.gz").contains("limit.output"));
}
