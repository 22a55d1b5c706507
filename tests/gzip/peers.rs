//! Other programs read what we write. These need `gzip` and `python3` on the path.
#![cfg(unix)]

use std::process::Command;
use std::{fs, time::UNIX_EPOCH};

use wireproof::gzip::{self, Header};

use crate::prose;

fn every_field() -> Header {
    let mut header = Header::named_gzip_stream("report.txt").unwrap();
    (header.text, header.header_crc, header.mtime) = (true, true, 1_700_000_000);
    header.raw_comment = Some(b"nightly".into());
    header.add_subfield(*b"Ap", b"hi").unwrap();
    header
}

fn output(command: &mut Command) -> Vec<u8> {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success() && output.stderr.is_empty(), "{command:?}: {output:?}");
    output.stdout
}

#[test]
fn gnu_gzip_restores_the_name_the_time_and_the_content() {
    let preset = Header::named_gzip_stream("résumé-数据.txt").unwrap();
    for (header, length, level) in
        [(preset.clone(), 0, 6), (preset, 9000, 0), (every_field(), 99_000, 9)]
    {
        let folder = tempfile::tempdir().unwrap();
        let (path, plain) = (folder.path().join("other.gz"), prose(length));
        fs::write(&path, gzip::encode(&plain, &header, level).unwrap()).unwrap();
        output(Command::new("gzip").arg("-t").arg(&path));
        output(Command::new("gzip").args(["-N", "-d"]).arg(&path));
        let restored = folder.path().join(&*header.name().unwrap());
        assert!(fs::read(&restored).unwrap() == plain);
        let time = fs::metadata(restored).unwrap().modified().unwrap().duration_since(UNIX_EPOCH);
        assert!(header.mtime == 0 || time.unwrap().as_secs() == u64::from(header.mtime));
    }
}

#[test]
fn python_reads_every_level() {
    let (plain, file) = (prose(70_000), tempfile::NamedTempFile::new().unwrap());
    let members = (0..=9).map(|level| gzip::encode(&plain, &every_field(), level).unwrap());
    fs::write(&file, members.flatten().collect::<Vec<u8>>()).unwrap();
    let script = "import gzip, sys; sys.stdout.buffer.write(gzip.open(sys.argv[1]).read())";
    assert!(
        output(Command::new("python3").args(["-c", script]).arg(file.path())) == plain.repeat(10)
    );
}
