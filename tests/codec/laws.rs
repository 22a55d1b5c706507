//! What holds of every input, whatever it arrives in.

use arbitrary::Unstructured;
use wireproof::codec::{ByteText, Codec, Compression, Pipeline};
use wireproof::conformance::vectors;
use wireproof::{Format, Limits, Options, nbfx};

use crate::packets::{Layout, connection};
use crate::{decode, encode, unaided};

fn random_bytes(random: &mut fastrand::Rng, length: usize) -> Vec<u8> {
    (0..length).map(|_| random.u8(..)).collect()
}

/// Valid vectors that need no settings, with what they decode to.
fn documents() -> Vec<(Format, Vec<u8>, Vec<u8>)> {
    let alone = vectors()
        .iter()
        .filter(|it| it.rule.is_none() && it.dictionary.is_none() && it.schema.is_none());
    let with_text = alone.filter_map(|vector| {
        let (bytes, mut text) = (vector.inputs()[0].clone(), Vec::new());
        Codec::new(vector.format, Options::default()).decode(&bytes, &mut text).ok()?;
        (bytes.len() < 4096).then_some((vector.format, bytes, text))
    });
    with_text.collect()
}

/// What the encoders make of those documents' text.
fn encoded() -> impl Iterator<Item = (Format, Vec<u8>, Vec<u8>)> {
    documents().into_iter().filter_map(|(format, _, text)| {
        let (codec, mut again) = (Codec::new(format, Options::default()), Vec::new());
        let bytes = codec.clone().encode(&text).ok()?;
        codec.clone().decode(&bytes, &mut again).ok()?;
        // A container's content that is itself a document is decoded as one.
        let is_container = matches!(format, Format::Gzip | Format::Minilzo);
        (!is_container || codec.detect(&bytes).ok()?.compression.is_none())
            .then_some((format, bytes, again))
    })
}

#[test]
fn whatever_encode_writes_reads_back_or_is_called_ambiguous() {
    let (mut total, mut ambiguous, mut wrong) = (0, 0, Vec::new());
    let layers = Compression::ALL.iter().copied().map(Some).chain([None]);
    for (index, (format, bytes, text)) in encoded().enumerate() {
        for (step, layer) in layers.clone().enumerate() {
            let packed = layer.map_or(bytes.clone(), |layer| layer.compress(&bytes).unwrap());
            let form = ByteText::ALL[(index + step) % ByteText::ALL.len()];
            for input in [(form.print(&packed) + "\n").into_bytes(), packed] {
                let decoded = decode(unaided(), &input);
                total += 1;
                match decoded.rules()[..] {
                    [] if decoded.printed == text => {}
                    ["input.ambiguous"] => ambiguous += 1,
                    _ => wrong.push(format!(
                        "{format} {} in {layer:?}, {form}: {}",
                        hex::encode(&bytes),
                        decoded.told()
                    )),
                }
            }
        }
    }
    assert!(
        wrong.is_empty(),
        "{} of {total}:\n{}",
        wrong.len(),
        wrong[..wrong.len().min(20)].join("\n")
    );
    assert!(total > 8000 && ambiguous * 100 < total, "{ambiguous} of {total} are ambiguous");
}

#[test]
fn several_messages_as_text_read_back_a_line_each() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..240 {
        let format = [Format::Nbfx, Format::Nbfs, Format::Nbfse][round % 3];
        let layer = Compression::ALL.get(round % 5);
        let form = ByteText::ALL[round % 4];
        let (mut codec, mut lines, mut expected) =
            (Codec::new(format, Options::default()), String::new(), String::new());
        for _ in 0..random.usize(2..5) {
            let [outer, inner] =
                [(); 2].map(|()| ["a", "bus", "Body", "timetable"][random.usize(..4)]);
            let xml = format!("<{outer}><{inner}>{}</{inner}></{outer}>\n", random.u16(..));
            let bytes = codec.encode(xml.as_bytes()).unwrap();
            lines += &(form.print(&layer.map_or(bytes.clone(), |it| it.compress(&bytes).unwrap()))
                + "\n");
            expected += &xml;
        }
        assert_eq!(decode(unaided(), lines.as_bytes()).valid().text(), expected, "{lines}");
    }
}

#[test]
fn first_messages_of_different_sessions_do_not_share_their_strings() {
    let lines =
        ["<one></one>\n", "<two></two>\n"].map(|xml| hex::encode(encode(Format::Nbfse, xml)));
    assert_eq!(
        decode(unaided(), lines.join("\n").as_bytes()).valid().text(),
        "<one></one>\n<two></two>\n"
    );
}

#[test]
fn text_or_random_bytes_in_a_container_decode_to_themselves() {
    let mut random = fastrand::Rng::with_seed(2);
    let pieces = [
        "[\n",
        "{\"id\":1,\"name\":\"x\"},\n",
        "@",
        "\t",
        "\n",
        "\r\n",
        "B",
        "A",
        " ",
        "é",
        "港",
        "420201",
        "QgIB",
        "http://a/",
        "name_of_some_length",
        "\u{1b}[1m",
    ];
    let mut files = vec![
        vec![0; 4],
        vec![0; 100_000],
        (0..=255).collect(),
        b"HTTP/1.1 200 OK\r\n\r\nhello".to_vec(),
    ];
    for round in 0..1500 {
        let text: String =
            (0..random.usize(1..40)).map(|_| pieces[random.usize(..pieces.len())]).collect();
        let length = if round % 500 == 0 { 70_000 } else { random.usize(..300) };
        files.extend([
            random_bytes(&mut random, length),
            crate::utf16(&text, u16::to_le_bytes),
            text.into_bytes(),
        ]);
    }
    for (index, file) in files.iter().enumerate() {
        let layer = [Compression::Gzip, Compression::Gzip, Compression::Zlib, Compression::Minilzo]
            [index % 4];
        let decoded = decode(unaided(), &layer.compress(file).unwrap());
        assert!(
            decoded.rules().is_empty() && decoded.printed == *file,
            "{layer}: {}: {}",
            hex::encode(file),
            decoded.told()
        );
    }
}

/// `message` as it is, and inside each layer.
fn in_every_layer(message: &[u8]) -> Vec<(String, Vec<u8>)> {
    let http = |headers: &str, body: &[u8]| {
        let head = format!(
            "HTTP/1.1 200 OK\r\nContent-Type: application/soap+msbin1\r\n{headers}\r\n\r\n"
        );
        [head.as_bytes(), body].concat()
    };
    let sized = |headers: &str, body: &[u8]| {
        http(&format!("{headers}Content-Length: {}", body.len()), body)
    };
    let chunk = |data: &[u8]| [format!("{:x}\r\n", data.len()).as_bytes(), data, b"\r\n"].concat();
    let chunks: Vec<u8> = message.chunks(100).chain([&[][..]]).flat_map(chunk).collect();
    let gzip = Compression::Gzip.compress(message).unwrap();
    let content = serde_json::json!({"mimeType": "application/soap+msbin1", "encoding": "base64", "text": ByteText::Base64.print(message)});
    let har = serde_json::json!({"log": {"entries": [{"response": {"status": 200, "content": content}}]}});
    let captured =
        |turns: &[(bool, &[u8])]| Layout::default().file(&connection(1024, 5, turns, &mut || 90));
    let mut framed = wireproof::nmf::Writer::new(Vec::new());
    let records = [
        wireproof::nmf::Record::PreambleAck,
        wireproof::nmf::Record::SizedEnvelope(message),
        wireproof::nmf::Record::End,
    ];
    records.into_iter().for_each(|record| framed.write(record).unwrap());
    let preamble = b"\0\x01\0\x01\x02\x02\x0cnet.tcp://h/\x03\x07\x0c\x07";
    let mut all = vec![
        ("http".into(), sized("", message)),
        (
            "two responses".into(),
            [b"HTTP/1.1 404 Gone\r\nContent-Length: 2\r\n\r\nno", &sized("", message)[..]].concat(),
        ),
        ("content-encoding".into(), sized("Content-Encoding: gzip\r\n", &gzip)),
        ("chunked http".into(), http("Transfer-Encoding: chunked", &chunks)),
        ("chunks".into(), chunks),
        ("har".into(), har.to_string().into_bytes()),
        ("captured http".into(), captured(&[(false, &sized("Content-Encoding: gzip\r\n", &gzip))])),
        (
            "captured net.tcp".into(),
            captured(&[(true, preamble), (false, &framed.finish().unwrap())]),
        ),
    ];
    all.extend(
        Compression::ALL.iter().map(|layer| (layer.to_string(), layer.compress(message).unwrap())),
    );
    all.extend(
        ByteText::ALL.iter().map(|form| (form.to_string(), form.print(message).into_bytes())),
    );
    all
}

/// A SOAP envelope around `body`, which is records.
fn envelope(body: &[u8]) -> Vec<u8> {
    [b"\x56\x02\x0b\x01s\x04", body, b"\x01"].concat()
}

#[test]
fn no_layer_changes_a_result() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut refused = 0;
    for round in 0..120 {
        let choices = random_bytes(&mut random, 300);
        let generated = nbfx::generate::messages(&mut Unstructured::new(&choices), Format::Nbfs);
        let mut message = envelope(&generated.unwrap()[0]);
        if round % 2 == 1 {
            let at = random.usize(6..message.len());
            message[at] = random.u8(..);
        }
        let bare = decode(unaided(), &message);
        refused += bare.rules().len();
        for (name, input) in in_every_layer(&message) {
            let decoded = decode(unaided(), &input);
            let outcome = |it: &crate::Decoded| (it.rules(), it.messages());
            assert_eq!(outcome(&decoded), outcome(&bare), "{name}: {}", hex::encode(&message));
        }
    }
    assert!((20..100).contains(&refused), "{refused}");
}

#[test]
fn no_layer_escapes_a_limit() {
    let body = [
        b"\x40\x01v\x04\x01a\x80\x04\x01b\x80\x40\x01w\x9b\xb8\x0b",
        &[b'x'; 3000][..],
        b"\x9f\x03abc",
    ]
    .concat();
    type Lower = fn(&mut Limits);
    let lowered: [(&str, Lower); 7] = [
        ("limit.depth", |limits| limits.max_depth = 2),
        ("limit.input", |limits| limits.max_input = 2000),
        ("limit.output", |limits| limits.max_output = 2000),
        ("limit.string", |limits| limits.max_string = 100),
        ("limit.array", |limits| limits.max_array = 2),
        ("limit.start-tag", |limits| limits.max_start_tag = 8),
        ("limit.attributes", |limits| limits.max_attributes = 1),
    ];
    for (name, input) in in_every_layer(&envelope(&body)) {
        decode(unaided(), &input).valid();
        for (rule, lower) in lowered {
            let mut options = Options::default();
            lower(&mut options.limits);
            let pipeline = Pipeline::new(Codec::new(Format::Nbfx, options));
            for pipeline in [pipeline.clone(), pipeline.clone().salvage(true), pipeline.json(true)]
            {
                let decoded = decode(pipeline, &input);
                assert_eq!((decoded.rules(), decoded.messages()), (vec![rule], vec![]), "{name}");
            }
        }
    }
}

#[test]
fn salvaging_never_passes_damage_or_changes_a_valid_result() {
    let mut random = fastrand::Rng::with_seed(4);
    let message = envelope(&encode(
        Format::Nbfs,
        "<order><item>lamp</item><note>leave it at the door</note></order>",
    ));
    let mut inputs = in_every_layer(&message);
    inputs.extend(
        documents().into_iter().step_by(40).map(|(format, bytes, _)| (format.to_string(), bytes)),
    );
    let mut salvaged_something = 0;
    for (name, whole) in inputs.iter().filter(|(_, whole)| !whole.is_empty()) {
        for round in 0..40 {
            let (mut input, at) = (whole.clone(), random.usize(..whole.len()));
            match round % 4 {
                0 => input.truncate(at),
                1 => input[at] ^= 1 << random.u8(..8),
                2 => input.extend([&b"\n"[..], b"\r\n", b"\0\0\0", b""][random.usize(..4)]),
                _ => input = String::from_utf8_lossy(&input).as_bytes().into(),
            }
            let (plain, salvaged) =
                (decode(unaided(), &input), decode(unaided().salvage(true), &input));
            assert_eq!(salvaged.rules(), plain.rules(), "{name}: {}", hex::encode(&input));
            if salvaged.printed != plain.printed {
                assert!(
                    salvaged.verdicts.iter().any(|it| it.fault.is_some() && it.loss.is_some()),
                    "{name}: {}",
                    hex::encode(&input)
                );
                salvaged_something += 1;
            }
        }
    }
    assert!(salvaged_something > 200, "{salvaged_something}");
}
