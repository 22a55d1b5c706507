use std::io::{self, Write};

use insta::assert_snapshot;
use wireproof::gzip::{self, Header, Writer};
use wireproof::{Options, Result};

use crate::support::{for_seeded_inputs, unhex};
use crate::{member, prose, stream};

fn edited(edit: impl FnOnce(&mut Header)) -> Header {
    let mut header = Header::default();
    edit(&mut header);
    header
}

#[test]
fn the_preset_is_what_named_gzip_stream_writes() {
    let file = gzip::encode(b"", &Header::named_gzip_stream("é.txt").unwrap(), 6).unwrap();
    assert_eq!(file, unhex("1f8b 08 08 00000000 04 00 c3a92e74787400 0300 00000000 00000000"));
}

#[test]
fn empty_content_gives_a_whole_member_at_every_level() {
    assert_eq!(member(b""), unhex("1f8b 08 00 00000000 00 ff 0300 00000000 00000000"));
    for level in 0..=9 {
        gzip::check(&gzip::encode(b"", &Header::default(), level).unwrap(), Options::default())
            .unwrap();
    }
}

#[test]
fn a_million_one_byte_writes_give_the_same_bytes_as_one() {
    let plain = prose(1_000_000);
    for (level, piece) in [(1, 1), (0, 65_535), (2, 65_537)] {
        let mut writer = Writer::new(Vec::new(), &Header::default(), level).unwrap();
        for part in plain.chunks(piece) {
            writer.write_all(part).unwrap();
            writer.flush().unwrap();
        }
        let whole = gzip::encode(&plain, &Header::default(), level).unwrap();
        assert!(writer.finish().unwrap() == whole, "level {level} in pieces of {piece}");
        assert!(stream(&whole[..], Options::default()).0 == plain);
    }
}

#[test]
fn higher_levels_compress_better() {
    let plain = prose(50_000);
    let sizes =
        [0, 1, 9].map(|level| gzip::encode(&plain, &Header::default(), level).unwrap().len());
    assert!(sizes[0] > plain.len() && sizes[1] < plain.len() && sizes[2] < sizes[1], "{sizes:?}");
}

#[test]
fn headers_and_content_round_trip() {
    for_seeded_inputs(100, |u| {
        let (level, header) = (u.int_in_range(0..=9)?, gzip::generate::header(u)?);
        let plain = u.bytes(u.len())?;
        let file = gzip::encode(plain, &header, level).unwrap();
        assert_eq!(gzip::Reader::new(&file[..], Options::default()).header().unwrap(), &header);
        let (content, fault) = stream(&file[..], Options::default());
        assert!(content == plain && fault.is_none());
        Ok(())
    });
}

#[test]
fn what_cannot_be_read_back_is_refused() {
    let write = |header: Header| gzip::encode(b"", &header, 6).map(drop);
    let outcomes: [Result<()>; _] = [
        Header::named_gzip_stream("").map(drop),
        Header::named_gzip_stream("a\0b").map(drop),
        write(edited(|header| header.raw_name = Some(b"\0".into()))),
        write(edited(|header| header.raw_name = Some(vec![b'n'; 65_536]))),
        write(edited(|header| header.raw_comment = Some(b"a\0".into()))),
        write(edited(|header| header.raw_extra = Some(b"Ap\0\0Bq\x01\0".into()))),
        write(edited(|header| header.raw_extra = Some(b"Ap\0\0".repeat(16_384)))),
        gzip::encode(b"", &Header::default(), 10).map(drop),
    ];
    assert_snapshot!(outcomes.map(|outcome| outcome.unwrap_err().to_string()).join("\n"), @r#"
    gzip.name.empty at offset 0: the name is empty
    gzip.name.nul at offset 1: a zero byte would end the name "a\0b"
    gzip.name.nul at offset 0: a zero byte would end the name "\0"
    gzip.name.too-long at offset 0: the name is longer than 65535 bytes
    gzip.comment.nul at offset 1: a zero byte would end the comment "a\0"
    gzip.extra.malformed at offset 4: a subfield's LEN is 1, and the extra field has 0 left
    gzip.extra.malformed at offset 0: an extra field of 65536 bytes is longer than 65535
    gzip.level.unknown at offset 0: the level is 10, and the highest is 9
    "#);
}

#[test]
fn the_extra_field_fills_to_65535_bytes() {
    let mut header = edited(|header| header.add_subfield(*b"Ap", &[7; 65_526]).unwrap());
    let before = header.clone();
    assert!(header.add_subfield(*b"Bq", b"xy").is_err());
    assert_eq!(header, before);
    header.add_subfield(*b"Bq", b"x").unwrap();
    let file = gzip::encode(b"", &header, 6).unwrap();
    assert_eq!(gzip::Reader::new(&file[..], Options::default()).header().unwrap(), &header);
}

#[test]
fn a_full_sink_is_reported_wherever_it_fills() {
    for room in 0..member(b"abc").len() {
        let mut space = vec![0; room];
        let outcome = Writer::new(&mut space[..], &Header::default(), 6).and_then(|mut writer| {
            writer.write_all(b"abc")?;
            writer.finish()
        });
        assert_eq!(outcome.unwrap_err().as_io().unwrap().kind(), io::ErrorKind::WriteZero);
    }
    let buffered = io::BufWriter::new(&mut [0u8; 0][..]);
    assert!(Writer::new(buffered, &Header::default(), 6).unwrap().finish().is_err());
}

#[test]
fn a_failed_write_fails_everything_after_it() {
    let mut space = [0; 100];
    let mut writer = Writer::new(&mut space[..], &Header::default(), 0).unwrap();
    assert!(writer.write_all(&[0; 200_000]).is_err());
    assert!(writer.write(b"x").is_err() && writer.flush().is_err());
    assert_eq!(writer.finish().unwrap_err().as_io().unwrap().kind(), io::ErrorKind::WriteZero);
}
