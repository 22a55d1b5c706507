//! Checks for the gzip reader and writer, against zlib-rs.

use std::io::{self, Read, Write};

use arbitrary::Unstructured;
use wireproof::{Error, Profile, gzip};
use zlib_rs::{Inflate, InflateFlush, Status};

use super::agreement::{Reader, assert_agreement};
use super::memory;

const READER: Reader<'static> =
    Reader { check: &gzip::check, decode: &gzip::decode, explain: &gzip::explain };
/// The refusals that zlib does not share.
const OURS_ALONE: [&str; 4] =
    ["gzip.extra.malformed", "gzip.name.too-long", "gzip.comment.too-long", "limit.output"];
const MOST_REPAIRS: usize = 6;
/// A 32 KiB window, plus 16 for the gzip wrapper.
const GZIP_WINDOW_BITS: u8 = 31;

/// Any bytes, as they are and then with their checksums repaired, to reach what lies behind those.
pub fn gzip_reader(data: &[u8]) {
    assert_read_alike(data);
    let mut repaired = data.to_vec();
    if (0..MOST_REPAIRS).take_while(|_| repair(&mut repaired).is_some()).count() > 0 {
        assert_read_alike(&repaired);
    }
}

/// Generated files are accepted, and what we write reads back however it was cut into writes.
pub fn gzip_writer(data: &[u8]) {
    let u = &mut Unstructured::new(data);
    let _ = match u.arbitrary() {
        Ok(true) => assert_generated_is_accepted(u),
        _ => assert_round_trip(u),
    };
}

fn assert_generated_is_accepted(u: &mut Unstructured<'_>) -> arbitrary::Result<()> {
    let file = gzip::generate::stream(u)?;
    gzip::check(&file, memory::options(Profile::Strict)).expect("generated input is valid");
    assert_read_alike(&file);
    Ok(())
}

fn assert_round_trip(u: &mut Unstructured<'_>) -> arbitrary::Result<()> {
    let (level, piece, repeats) =
        (u.int_in_range(0..=9)?, u.int_in_range(1..=u16::MAX)?, u.int_in_range(1..=40)?);
    let header = gzip::generate::header(u)?;
    let mut plain = u.bytes(u.len())?.repeat(repeats);
    plain.truncate(memory::MAX_OUTPUT as usize);
    let file = gzip::encode(&plain, &header, level).expect("the header is valid");

    let mut writer = gzip::Writer::new(Vec::new(), &header, level).expect("the header is valid");
    plain.chunks(piece.into()).for_each(|part| writer.write_all(part).expect("a Vec takes all"));
    assert!(writer.finish().expect("a Vec takes all") == file, "the cuts changed the bytes");

    let mut reader = gzip::Reader::new(&file[..], Profile::Strict.into());
    assert_eq!(reader.header().expect("we read what we write"), &header);
    let mut content = Vec::new();
    reader.read_to_end(&mut content).expect("we read what we write");
    assert!(content == plain, "we read other content than we wrote");
    assert!(reader.into_inner().is_empty(), "the source has not been read to its end");
    assert!(zlib(&file).whole() == Some(plain), "zlib-rs reads other content than we wrote");
    Ok(())
}

fn assert_read_alike(input: &[u8]) {
    assert_agreement(&READER, input);
    let options = memory::options(Profile::Strict);
    let mut content = Vec::new();
    let fault = gzip::decode(input, options, &mut content).err();
    match (&fault, zlib(input).whole()) {
        (None, theirs) => assert!(theirs.as_ref() == Some(&content), "zlib-rs reads it otherwise"),
        (Some(error), Some(_)) => {
            assert!(OURS_ALONE.contains(&error.rule().id()), "zlib-rs accepts it: {error}");
        }
        (Some(_), None) => {}
    }
    for piece in [1, 2 + input.len() % 29] {
        let mut streamed = Vec::new();
        let mut reader = gzip::Reader::new(InPieces { rest: input, piece }, options);
        let outcome = memory::bounded(0, || reader.read_to_end(&mut streamed));
        let streamed_fault = outcome.err().map(|error| Error::from(error).to_string());
        assert_eq!(streamed_fault, fault.as_ref().map(Error::to_string), "in pieces of {piece}");
        assert!(streamed == content, "the content differs in pieces of {piece}");
    }
}

struct InPieces<'a> {
    rest: &'a [u8],
    piece: usize,
}

impl Read for InPieces<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        (&mut self.rest).take(self.piece as u64).read(buffer)
    }
}

/// Mends the first wrong checksum or size, with a value from zlib-rs's reading.
fn repair(file: &mut [u8]) -> Option<()> {
    let error = gzip::check(file, memory::options(Profile::Dotnet)).err()?;
    let at = error.offset() as usize;
    let reading = zlib(&file[..at]);
    let content = &reading.content[reading.member_content_start..];
    let (value, width) = match error.rule().id() {
        "gzip.header-crc.mismatch" => (crc32fast::hash(&file[reading.member_start..at]), 2),
        "gzip.crc.mismatch" => (crc32fast::hash(content), 4),
        "gzip.size.mismatch" => (content.len() as u32, 4),
        _ => return None,
    };
    file[at..at + width].copy_from_slice(&value.to_le_bytes()[..width]);
    Some(())
}

/// How far zlib-rs gets.
#[derive(Default)]
struct Reading {
    content: Vec<u8>,
    member_start: usize,
    member_content_start: usize,
    complete: bool,
}

impl Reading {
    fn whole(self) -> Option<Vec<u8>> {
        self.complete.then_some(self.content)
    }
}

fn zlib(input: &[u8]) -> Reading {
    let mut reading = Reading::default();
    let mut inflate = Inflate::new(true, GZIP_WINDOW_BITS);
    let mut buffer = [0; 4096];
    while !reading.complete && reading.content.len() as u64 <= memory::MAX_OUTPUT {
        let before = inflate.total_out();
        let rest = &input[reading.member_start + inflate.total_in() as usize..];
        let status = inflate.decompress(rest, &mut buffer, InflateFlush::NoFlush);
        reading.content.extend(&buffer[..(inflate.total_out() - before) as usize]);
        match status {
            Ok(Status::Ok) => {}
            Ok(Status::StreamEnd) => {
                reading.member_start += inflate.total_in() as usize;
                reading.member_content_start = reading.content.len();
                reading.complete = reading.member_start == input.len();
                inflate = Inflate::new(true, GZIP_WINDOW_BITS);
            }
            _ => break,
        }
    }
    reading
}
