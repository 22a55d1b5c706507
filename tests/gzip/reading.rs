use std::fmt::Write as _;
use std::io::{self, BufRead, Read};

use insta::assert_snapshot;
use wireproof::conformance::{Vector, vectors};
use wireproof::{Error, Format, Options, Profile, gzip};

use crate::support::{for_seeded_inputs, unhex};
use crate::{member, prose, stream, trickle, with_max_output};

fn gzip_vectors() -> impl Iterator<Item = &'static Vector> {
    vectors().iter().filter(|vector| vector.format == Format::Gzip)
}

fn vector(id: &str) -> &'static [u8] {
    &gzip_vectors().find(|vector| vector.id == format!("gzip.{id}")).expect(id).inputs()[0]
}

fn explained(input: &[u8], profile: Profile) -> String {
    let mut text = String::new();
    let outcome = gzip::explain(input, profile.into(), &mut |note| {
        let indent = "  ".repeat(note.depth);
        writeln!(text, "{indent}{:?} {}: {}", note.span, note.record, note.meaning).unwrap();
    });
    text + &outcome.err().map_or(String::new(), |error| error.to_string())
}

#[test]
fn reads_of_any_size_give_the_same_content() {
    let plain: Vec<u8> = (0..5000u32).flat_map(u32::to_le_bytes).collect();
    let file = gzip::encode(&plain, &gzip::Header::default(), 6).unwrap();
    for size in [1, 7, 4097] {
        let mut reader = gzip::Reader::new(&file[..], wireproof::Options::default());
        let (mut buffer, mut content) = (vec![0; size], Vec::<u8>::new());
        while let count @ 1.. = reader.read(&mut buffer).unwrap() {
            content.extend(&buffer[..count]);
        }
        assert!(content == plain, "in reads of {size}");
    }
}

#[test]
fn every_vector_reads_alike_whole_and_a_byte_at_a_time() {
    let streamable = gzip_vectors().filter(|vector| vector.rule.as_deref() != Some("limit.input"));
    for vector in streamable {
        let input = &vector.inputs()[0][..];
        for &profile in Profile::ALL {
            let options = Options::new(profile, vector.limits.unwrap_or_default());
            let mut whole = Vec::new();
            let fault = gzip::decode(input, options, &mut whole).err();
            let found = fault.as_ref().map(|error| (error.rule().id(), error.offset()));
            let expected = vector.rule.as_deref().zip(vector.offset);
            let expected = expected.filter(|_| !vector.accepted_by.contains(&profile));
            assert_eq!(found, expected, "{} under {profile}", vector.id);

            let (content, streamed) = stream(trickle(input), options);
            let text = |fault: Option<Error>| fault.map(|error| error.to_string());
            assert_eq!((&content, text(streamed)), (&whole, text(fault)), "{}", vector.id);
            if expected.is_none() {
                assert_eq!(Some(content), vector.plain_hex, "{}", vector.id);
                let mut reader = gzip::Reader::new(trickle(input), options);
                assert_eq!(reader.header().unwrap().name().as_deref(), vector.name.as_deref());
            }
        }
    }
}

#[test]
fn errors_say_what_is_wrong_and_where() {
    let ids = "magic.compress method.second-member flags.bit-6 extra.data-one-short extra.head-cut \
        cut.at-name-end comment.length-65536 header-crc.low-byte crc.one-bit size.one-more \
        cut.no-input cut.in-mtime cut.in-blocks cut.second-member-in-magic trailing.newline gap.zeros";
    let refusal = |id| gzip::check(vector(id), Options::default()).unwrap_err().to_string();
    assert_snapshot!(ids.split(' ').map(refusal).collect::<Vec<_>>().join("\n"), @r#"
    gzip.magic.wrong at offset 0 (member 1): 9d where the magic number 1f 8b has 8b
    gzip.method.unknown at offset 25 (member 2): the method is 7
    gzip.flags.reserved at offset 3 (member 1): the reserved bits 0x40 are set
    gzip.extra.malformed at offset 12 (member 1): a subfield's LEN is 3, and the extra field has 2 left
    gzip.extra.malformed at offset 12 (member 1): the extra field ends after 3 of a subfield's first 4 bytes
    gzip.name.unterminated at offset 17 (member 1): the input ends before the name's zero byte
    gzip.comment.too-long at offset 10 (member 1): the comment is longer than 65535 bytes
    gzip.header-crc.mismatch at offset 10 (member 1): 77a6 is stored, and the header gives 77a7
    gzip.crc.mismatch at offset 15 (member 1): 352441c3 is stored, and the content gives 352441c2
    gzip.size.mismatch at offset 19 (member 1): 4 is stored, and the content's length is 3
    gzip.input.truncated at offset 0 (member 1): the input ends before ID1
    gzip.input.truncated at offset 4 (member 1): the input ends in MTIME, after 2 of 4 bytes
    gzip.input.truncated at offset 33 (member 1): the input ends before the final DEFLATE block does
    gzip.input.truncated at offset 23 (member 2): the input ends before ID2
    gzip.input.trailing at offset 23 (member 1): the bytes after the member do not begin another
    gzip.member.gap at offset 23 (member 1): stray bytes follow the member, up to another at 25
    "#);
}

#[test]
fn explain_names_every_field() {
    let input =
        [vector("header-crc.every-field"), vector("extra.byte-left-over"), b"\r\n"].concat();
    assert_snapshot!(explained(&input, Profile::Dotnet), @r#"
    0..2 Member: member 1
      2..3 CM: DEFLATE
      3..4 FLG: FTEXT FHCRC FEXTRA FNAME FCOMMENT
      4..8 MTIME: 1970-01-01T00:00:01Z
      8..9 XFL: 0
      9..10 OS: 3, Unix
      10..12 XLEN: extra field of length 5
        12..17 Subfield: id "Ap", length 1
      17..23 FNAME: "n.txt"
      23..28 FCOMMENT: "note"
      28..30 CRC16: 4931, correct
      30..35 CompressedBlocks: content of length 3
      35..39 CRC32: 352441c2, correct
      39..43 ISIZE: 3, correct
    43..45 Member: member 2
      45..46 CM: DEFLATE
      46..47 FLG: FEXTRA
      47..51 MTIME: none
      51..52 XFL: 0
      52..53 OS: 3, Unix
      53..55 XLEN: extra field of length 6
        55..60 Subfield: id "Ap", length 1
        60..61 Ignored: not a whole subfield
      61..66 CompressedBlocks: content of length 3
      66..70 CRC32: 352441c2, correct
      70..74 ISIZE: 3, correct
    74..76 Ignored: bytes after the last member
    "#);
}

#[test]
fn explain_shows_the_blocks_before_a_fault() {
    assert_snapshot!(explained(&vector("named-gzip-stream.ascii")[..60], Profile::Strict), @r#"
    0..2 Member: member 1
      2..3 CM: DEFLATE
      3..4 FLG: FNAME
      4..8 MTIME: none
      8..9 XFL: 4, fastest compression
      9..10 OS: 0, FAT
      10..21 FNAME: "report.txt"
      21..60 CompressedBlocks: content of length 8
    gzip.input.truncated at offset 60 (member 1): the input ends before the final DEFLATE block does
    "#);
    assert!(!explained(vector("cut.before-blocks"), Profile::Strict).contains("CompressedBlocks"));
}

#[test]
fn every_cut_is_refused() {
    let whole = vector("text.every-field");
    for cut in 0..whole.len() {
        let rule = gzip::check(&whole[..cut], Profile::Dotnet.into()).unwrap_err().rule().id();
        assert!(rule.ends_with(".truncated") || rule.ends_with(".unterminated"), "{cut}: {rule}");
    }
}

#[test]
fn header_fields_are_all_available() {
    let mut reader = gzip::Reader::new(vector("header-crc.every-field"), Options::default());
    let header = reader.header().unwrap();
    assert!(header.text && header.header_crc);
    assert_eq!((header.mtime, header.extra_flags, header.os), (1, 0, 3));
    assert_eq!(header.subfields().collect::<Vec<_>>(), [(*b"Ap", &b"x"[..])]);
    assert_eq!(header.comment().unwrap(), "note");

    let mut reader = gzip::Reader::new(vector("name.latin1"), Options::default());
    assert_eq!(reader.header().unwrap().raw_name.as_deref(), Some(&b"caf\xe9.txt"[..]));
}

#[test]
fn the_header_follows_the_member_being_read() {
    let mut reader = gzip::Reader::new(vector("members.different-names"), Options::default());
    for (name, content) in [("a.txt", b"abc"), ("b.txt", b"def")] {
        assert_eq!(reader.fill_buf().unwrap(), content);
        reader.consume(3);
        assert_eq!(reader.header().unwrap().name().unwrap(), name);
    }
    assert_eq!(reader.fill_buf().unwrap(), b"");
}

#[test]
fn errors_repeat_on_later_reads() {
    let mut reader = gzip::Reader::new(vector("trailing.newline"), Options::default());
    let first = Error::from(reader.read_to_end(&mut Vec::new()).unwrap_err());
    let later = Error::from(reader.read(&mut [0]).unwrap_err());
    assert_eq!((later.to_string(), later.hint()), (first.to_string(), first.hint()));
    assert!(first.hint().unwrap().contains("--profile dotnet"));
    assert_eq!(reader.header().unwrap_err().rule(), first.rule());
}

#[test]
fn a_failing_source_is_not_a_refusal() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::TimedOut.into())
        }
    }
    let file = member(b"abc");
    for cut in 0..=file.len() {
        let mut reader = gzip::Reader::new(file[..cut].chain(Broken), Options::default());
        for _ in 0..2 {
            let error = reader.read_to_end(&mut Vec::new()).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::TimedOut);
        }
    }
}

#[test]
fn the_window_slides_and_forgets_earlier_members() {
    let plain = prose(600_000);
    let file = gzip::encode(&plain, &gzip::Header::default(), 2).unwrap();
    assert!(stream(&file[..], Options::default()).0 == plain);
    for id in ["deflate.match-first", "deflate.distance-32768-before-start"] {
        let (_, fault) = stream(file.chain(trickle(vector(id))), Options::default());
        assert_eq!(fault.unwrap().rule().id(), "gzip.deflate.invalid");
    }
}

#[test]
fn a_name_may_have_65535_bytes() {
    let header = gzip::Header::named_gzip_stream(&"n".repeat(65_535)).unwrap();
    let file = gzip::encode(b"", &header, 6).unwrap();
    assert_eq!(gzip::Reader::new(&file[..], Options::default()).header().unwrap(), &header);
    assert_eq!(gzip::Reader::new(trickle(&file), Options::default()).header().unwrap(), &header);
}

#[test]
fn only_dotnet_looks_past_64_kib_of_stray_bytes() {
    let rule = |gap: usize, profile: Profile| {
        let file = [member(b"a"), vec![0; gap], member(b"b")].concat();
        gzip::check(&file, profile.into()).unwrap_err().rule().id()
    };
    assert_eq!(rule(65_533, Profile::Strict), "gzip.member.gap");
    assert_eq!(rule(65_534, Profile::Strict), "gzip.input.trailing");
    assert_eq!(rule(65_534, Profile::Dotnet), "gzip.member.gap");
}

#[test]
fn content_stops_exactly_at_the_limit() {
    let file = member(&prose(10_000));
    assert!(gzip::check(&file, with_max_output(10_000)).is_ok());
    let (content, fault) = stream(&file[..], with_max_output(9999));
    assert_eq!((content.len(), fault.unwrap().rule().id()), (9999, "limit.output"));
}

#[test]
fn bare_deflate_must_be_whole_and_alone() {
    let inflate = |hex: &str, options| {
        let mut content = Vec::new();
        let outcome = gzip::inflate_raw(&unhex(hex), options, &mut content);
        outcome.map(|()| content).map_err(|error| (error.rule().id(), error.offset()))
    };
    let dotnet = Profile::Dotnet.into();
    assert_eq!(inflate("4b4c4a0600", dotnet), Ok(b"abc".to_vec()));
    assert_eq!(inflate("4b4c4a0600 00", dotnet), Err(("gzip.input.trailing", 5)));
    assert_eq!(inflate("4b4c4a", dotnet), Err(("gzip.input.truncated", 3)));
    assert_eq!(inflate("", dotnet), Err(("gzip.input.truncated", 0)));
    assert_eq!(inflate("07", dotnet), Err(("gzip.deflate.invalid", 0)));
    assert_eq!(inflate("4b4c4a0600", with_max_output(2)), Err(("limit.output", 0)));
}

#[test]
fn generated_files_are_valid_and_explained_in_full() {
    for_seeded_inputs(100, |u| {
        let file = gzip::generate::stream(u)?;
        let mut covered = 0;
        let explained = gzip::explain(&file, Options::default(), &mut |note| {
            assert_eq!(note.span.start, covered);
            covered = note.span.end;
        });
        explained.unwrap();
        assert_eq!(covered, file.len());
        Ok(())
    });
}

#[test]
fn the_reader_gives_its_source_back() {
    let file = crate::member(b"content");
    let mut reader =
        wireproof::gzip::Reader::new(std::io::Cursor::new(&file), wireproof::Options::default());
    assert_eq!(std::io::read_to_string(&mut reader).unwrap(), "content");
    assert_eq!(reader.into_inner().position(), file.len() as u64);
}
