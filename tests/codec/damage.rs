//! The usual kinds of damage: each is named, and what is left can be had.

use wireproof::codec::{ByteText, Codec, Compression, Pipeline, Product};
use wireproof::nbfx::Payload;
use wireproof::{Format, Options};

use crate::{decode, encode, unaided};

const ORDER: &str = "<order><item>lamp</item><note>leave it at Åse's door</note></order>";

fn unwrapping() -> Pipeline {
    unaided().product(Product::Payload)
}

/// Writers either close the element in the text record, or with a record of its own.
fn bodies(payload: &str) -> [Vec<u8>; 2] {
    let merged =
        Codec::new(Format::Nbfx, Options::default()).wrap_payload(Payload::Text(payload)).unwrap();
    let mut apart = [&merged[..], b"\x01"].concat();
    apart[61] -= 1;
    [merged, apart]
}

#[test]
fn a_body_that_went_through_a_string_is_named_and_gives_its_payload() {
    fn lossy(body: &[u8]) -> String {
        String::from_utf8_lossy(body).into()
    }
    type Mangle = fn(&[u8]) -> Vec<u8>;
    let ways: [(&str, Mangle); 8] = [
        ("as UTF-8", |body| lossy(body).into()),
        ("as ASCII", |body| lossy(body).replace('\u{FFFD}', "?").into()),
        ("ignoring errors", |body| lossy(body).replace('\u{FFFD}', "").into()),
        ("as Latin-1", |body| body.iter().map(|&byte| char::from(byte)).collect::<String>().into()),
        ("as Windows-1252", |body| encoding_rs::WINDOWS_1252.decode(body).0.as_bytes().into()),
        ("on a console", |body| {
            (lossy(body).replace("g\x08", "").replace(char::is_control, "") + "\r\n").into()
        }),
        ("in JSON", |body| serde_json::to_vec(&lossy(body)).unwrap()),
        ("in UTF-16", |body| crate::utf16(&format!("\u{FEFF}{}", lossy(body)), u16::to_le_bytes)),
    ];
    for length in (2..300).chain([0x227B, 0x5B7B, 0x89C3, 0x82E2, 70_000]) {
        for payload in
            [format!("{{{}}}", "n".repeat(length - 2)), "7 swans ".repeat(length)[..length].into()]
        {
            for (body, (way, mangle)) in
                bodies(&payload).iter().flat_map(|body| ways.map(|way| (body, way)))
            {
                let mangled = mangle(body);
                let refused = decode(unwrapping(), &mangled);
                assert_eq!(
                    (refused.rules(), refused.text()),
                    (vec!["input.mangled"], "".into()),
                    "{length} {way}"
                );
                let salvaged = decode(unwrapping().salvage(true), &mangled);
                assert!(salvaged.text() == payload, "{length} {way}: {:.80}", salvaged.text());
            }
        }
    }
}

#[test]
fn a_payload_that_its_length_does_not_confirm_is_said_to_be_a_guess() {
    let paste = "@\u{6}string\u{8}3http://schemas.microsoft.com/2003/10/Serialization/\u{FFFD}){\"dock\":9,\"cra";
    let salvaged = decode(unwrapping().salvage(true), paste.as_bytes());
    assert_eq!(salvaged.text(), "{\"dock\":9,\"cra");
    assert!(salvaged.verdicts[0].loss.as_ref().unwrap().contains("nothing confirms"));
}

#[test]
fn bytes_that_a_string_has_replaced_are_not_passed_off_as_the_payload() {
    let body = Codec::new(Format::Nbfx, Options::default())
        .wrap_payload(Payload::Bytes(b"\xff\xd8\xff"))
        .unwrap();
    let salvaged = decode(unwrapping().salvage(true), String::from_utf8_lossy(&body).as_bytes());
    assert_eq!((salvaged.rules(), salvaged.text()), (vec!["input.mangled"], "".into()));
}

#[test]
fn plain_json_and_text_have_no_wrapper() {
    for (text, kind) in
        [("{\"a\":1,\"list\":[1,2,3]}", "plain JSON"), ("the lamp has come", "plain text")]
    {
        let told = decode(unwrapping(), text.as_bytes()).told();
        assert!(told.contains(&format!("this is {kind}, with no wrapper")), "{told}");
    }
}

fn one_of_each() -> Vec<Vec<u8>> {
    let stream = encode(Format::Fastser, r#"{"ops":[{"op":"object","value":null}]}"#);
    let mut all =
        Vec::from([Format::Nbfx, Format::Nbfse, Format::Gzip].map(|format| encode(format, ORDER)));
    all.extend([
        encode(Format::Nbfs, "<Body>0</Body>"),
        stream,
        Compression::Zlib.compress(&all[0]).unwrap(),
    ]);
    all
}

#[test]
fn what_follows_a_document_is_named_with_where_the_document_ends() {
    let endings: [(&[u8], &str); 3] = [
        (b"\n", "a line end follows"),
        (b"\r\n", "a line end follows"),
        (&[0; 40], "40 zero bytes follow"),
    ];
    for whole in one_of_each().into_iter().chain([encode(Format::Minilzo, ORDER)]) {
        let expected = decode(unaided(), &whole).valid().printed;
        for (extra, words) in endings {
            let input = [&whole, extra].concat();
            let told = decode(unaided(), &input).told();
            assert!(
                told.contains(&format!("ends at offset {} and {words}", whole.len()))
                    && told.contains("--salvage"),
                "{}: {told}",
                hex::encode(&input)
            );
            assert_eq!(decode(unaided().salvage(true), &input).printed, expected);
        }
    }
}

#[test]
fn a_length_or_header_in_front_is_met_with_the_number_to_skip() {
    for whole in one_of_each() {
        let length = whole.len() as u32;
        let amqp = [0x00, 0x53, 0x75, 0xA0, length as u8];
        for prefix in
            [&length.to_le_bytes()[..], &length.to_be_bytes(), &amqp, &length.to_be_bytes()[2..]]
        {
            let input = [prefix, &whole].concat();
            let told = decode(unaided(), &input).told();
            assert!(
                told.contains(&format!("--skip {} ", prefix.len())),
                "{}: {told}",
                hex::encode(&input)
            );
            let skipped =
                decode(unaided().skip(prefix.len() as u64), hex::encode(&input).as_bytes());
            assert_eq!(skipped.valid().printed, decode(unaided(), &whole).printed);
        }
    }
    assert_eq!(decode(unaided().skip(4), b"B\x02\x01").rules(), ["input.empty"]);
}

#[test]
fn a_cut_message_gives_well_formed_xml_with_a_start_of_its_text() {
    let message = encode(Format::Nbfx, ORDER);
    let framed = Codec::new(Format::Nmf, Options::default())
        .via("net.tcp://h/")
        .encode(ORDER.as_bytes())
        .unwrap();
    let stored = wireproof::gzip::encode(&message, &Default::default(), 0).unwrap();
    for (whole, last) in
        [(&message, message.len() - 1), (&framed, framed.len() - 2), (&stored, stored.len() - 1)]
    {
        let mut longest = String::new();
        for length in last - 25..=last {
            let salvaged = decode(unaided().salvage(true), &whole[..length]);
            assert_eq!(salvaged.rules().len(), 1, "{length}");
            let xml = salvaged.text();
            let document = roxmltree::Document::parse(&xml).unwrap();
            let text: String = document
                .descendants()
                .filter(|it| it.is_text())
                .filter_map(|it| it.text())
                .collect();
            assert!(text.starts_with(&longest), "{text}");
            longest = text;
        }
        assert_eq!(longest, "lampleave it at Åse's door");
    }
}

#[test]
fn a_cut_gzip_file_gives_the_start_of_its_content() {
    let content: String = (0..20_000).map(|line| format!("line {line}\n")).collect();
    let file = Compression::Gzip.compress(content.as_bytes()).unwrap();
    let cut = &file[..file.len() / 2];
    let refused = decode(unaided(), cut);
    assert!(refused.printed.is_empty() && refused.told().contains("--salvage"));
    let salvaged = decode(unaided().salvage(true), cut).text();
    assert!(content.starts_with(&salvaged) && salvaged.len() > content.len() / 3);
}

#[test]
fn text_that_a_log_has_cut_at_any_point_gives_what_it_still_spells() {
    let message = encode(Format::Nbfx, ORDER);
    for &form in ByteText::ALL {
        let text = form.print(&message);
        for length in text.len() * 2 / 3..text.len() - 4 {
            let salvaged = decode(unaided().salvage(true), &text.as_bytes()[..length]);
            assert_eq!(salvaged.rules().len(), 1, "{}", &text[..length]);
            assert!(
                salvaged.text().starts_with("<order><item>lamp</item><note>l"),
                "{}: {}",
                &text[..length],
                salvaged.told()
            );
        }
    }
}
