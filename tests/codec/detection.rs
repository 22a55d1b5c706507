//! Working out the format.

use wireproof::codec::{ByteText, Codec, Compression, Reading};
use wireproof::conformance::{Case, Vector, vectors};
use wireproof::{Format, Options, Profile, Result};

use crate::support::unhex;

fn settings() -> Codec {
    Codec::new(Format::Nbfx, Options::default())
}

fn message(id: &str) -> &'static [u8] {
    &vectors().iter().find(|vector| vector.id == id).unwrap().inputs()[0]
}

/// What the command does without `-f`.
fn decode_unaided(input: &[u8]) -> Result<(Reading, Vec<u8>)> {
    let input = ByteText::detect(input)?.map_or(input.to_vec(), |(_, bytes)| bytes);
    let reading = settings().detect(&input)?;
    let peel = |layer: Compression| layer.decompress(&input, Options::default());
    let content = reading.compression.map_or(Ok(input.clone()), peel)?;
    let mut text = Vec::new();
    settings().with_format(reading.format).decode(&content, &mut text)?;
    Ok((reading, text))
}

fn stands_alone(vector: &Vector) -> bool {
    vector.rule.is_none() && vector.dictionary.is_none() && vector.schema.is_none()
}

#[test]
fn every_valid_vector_decodes_unaided_or_is_called_ambiguous() {
    let (mut total, mut ambiguous, mut wrong) = (0, 0, Vec::new());
    for vector in vectors().iter().filter(|vector| stands_alone(vector)) {
        let (input, mut expected) = (&vector.inputs()[0], Vec::new());
        let mut codec = Case::new(vector).request().codec(Profile::Strict).unwrap();
        codec.decode(input, &mut expected).unwrap();
        total += 1;
        match decode_unaided(input) {
            Ok((_, text)) if text == expected => {}
            Ok((reading, _))
                if reading.compression.is_some_and(|it| it.name() == vector.format.name()) => {}
            Err(error) if error.rule().id() == "input.ambiguous" => ambiguous += 1,
            other => wrong.push(format!("{}: {:?}", vector.id, other.map(|(reading, _)| reading))),
        }
    }
    println!("{ambiguous} of {total} are ambiguous");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(total > 800 && ambiguous * 100 < total, "{ambiguous} of {total} are ambiguous");
}

#[test]
fn compressed_layers_are_taken_off() {
    for (id, format) in [("nbfs.soap.request-1", "nbfs"), ("nbfse.characters.session", "nbfse")] {
        for layer in [Compression::Gzip, Compression::Deflate] {
            let (reading, xml) = decode_unaided(&layer.compress(message(id)).unwrap()).unwrap();
            assert_eq!(reading.to_string(), format!("{format} inside {layer}"));
            assert_eq!(xml, decode_unaided(message(id)).unwrap().1);
        }
    }
    let container = Compression::Minilzo.compress(&unhex("00000000 85 b12a")).unwrap();
    assert_eq!(decode_unaided(&container).unwrap().0.to_string(), "fastser inside minilzo");
}

#[test]
fn content_longer_than_the_sample_is_judged_whole() {
    let xml = format!("<list>{}</list>", "<item>text</item>".repeat(10_000));
    let file = Compression::Gzip.compress(&settings().encode(xml.as_bytes()).unwrap()).unwrap();
    assert_eq!(decode_unaided(&file).unwrap().1.trim_ascii_end(), xml.as_bytes());
}

#[test]
fn a_file_cut_short_gets_its_own_formats_error() {
    let soap = message("nbfs.soap.request-1");
    let gzip = Compression::Gzip.compress(soap).unwrap();
    let framed = settings().via("net.tcp://host/").encode_framed(&[b"<Ping/>"]).unwrap();
    let files = [
        (soap, "nbfx."),
        (message("nbfx.characters.plain"), "nbfx."),
        (message("nbfse.characters.session"), "nbf"),
        (&gzip, "gzip."),
        (&framed, "nmf."),
    ];
    for (file, family) in files {
        for length in 24..file.len() {
            let error = decode_unaided(&file[..length]).unwrap_err();
            assert!(error.rule().id().starts_with(family), "{family} cut at {length}: {error}");
        }
    }
}

#[test]
fn a_damaged_file_never_passes_as_something_else() {
    for id in ["nbfs.soap.request-1", "nbfx.characters.plain", "nbfse.characters.session"] {
        let format: Format = id.split('.').next().unwrap().parse().unwrap();
        for (at, bit) in (0..message(id).len()).flat_map(|at| [(at, 1), (at, 0x10), (at, 0x80)]) {
            let mut damaged = message(id).to_vec();
            damaged[at] ^= bit;
            // The static dictionary is what `nbfx` would be read with anyway.
            let own = if format == Format::Nbfx { Format::Nbfs } else { format };
            if settings().with_format(own).check(&damaged).is_err() {
                assert!(decode_unaided(&damaged).is_err(), "{id} at {at}");
                let wrapped = Compression::Gzip.compress(&damaged).unwrap();
                assert!(at < 64 || decode_unaided(&wrapped).is_err(), "{id} in gzip, at {at}");
            }
        }
    }
}

#[test]
fn other_things_are_named() {
    let cases: [(&[u8], &str); 8] = [
        (b"", "input.empty"),
        (b"<?xml version=\"1.0\"?>\n<a/>", "input.text-xml"),
        (&crate::utf16("\u{FEFF}<a>text</a>", u16::to_le_bytes), "input.text-xml"),
        (b"POST /svc HTTP/1.1\r\nHost: a\r\n\r\n\x42\x02\x01", "input.http-message"),
        (b"HTTP/1.1 200 OK\r\n\r\n\x42\x02\x01", "input.http-message"),
        (&unhex("0001000000ffffffff01000000000000000601000000026869 0b"), "input.binary-formatter"),
        (&unhex("d4c3b2a1 02000400 00000000 00000000 ffff0000 01000000"), "input.packet-capture"),
        (b"Dear sir, the message is attached.\n", "input.unrecognized"),
    ];
    for (input, id) in cases {
        assert_eq!(decode_unaided(input).unwrap_err().rule().id(), id);
    }
}

#[test]
fn two_valid_readings_that_differ_ask_for_a_format() {
    // As nbfs, a comment and an element; as nbfse, a table of one string and the same element.
    let error = decode_unaided(&unhex("02 01 61 4202 01")).unwrap_err();
    assert_eq!((error.rule().id(), error.hint()), ("input.ambiguous", Some("choose one with -f")));
}
