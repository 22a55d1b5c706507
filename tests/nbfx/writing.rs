//! Typed calls and XML text to records. The expected bytes are those of .NET 9's writer.

use wireproof::nbfx::{ArrayValues, Dictionary, Encoder, Payload, Tag, Value, Word, Writer};
use wireproof::{Options, Result};

use crate::{cartoon, decode, plain_decoder, plain_encoder, rule, unhex};

fn written(calls: impl FnOnce(&mut Writer<'_>)) -> Result<Vec<u8>> {
    let mut encoder = Encoder::new(Dictionary::soap(), Options::default());
    let mut writer = encoder.writer();
    calls(&mut writer);
    writer.finish()
}

/// What the calls add to an element `v`.
#[track_caller]
fn inside(calls: impl FnOnce(&mut Writer<'_>)) -> String {
    let message = written(|writer| {
        calls(writer.start_element("v"));
        writer.end_element();
    });
    hex::encode(&message.unwrap()[3..])
}

#[test]
fn the_envelope_takes_eleven_bytes_or_three() {
    let soap = Encoder::new(Dictionary::soap(), Options::default());
    for (mut encoder, hex) in [(plain_encoder(), "4008456e76656c6f706501"), (soap, "420201")] {
        assert_eq!(encoder.encode("<Envelope></Envelope>").unwrap(), unhex(hex));
    }
}

#[test]
fn the_six_characters_have_dotnets_bytes() {
    let theirs = |id| wireproof::conformance::vectors().iter().find(|it| it.id == id).unwrap();
    let plain = cartoon::write(&mut plain_encoder()).unwrap();
    let in_session = cartoon::write(&mut Encoder::session(Options::default())).unwrap();
    assert_eq!((plain.len(), in_session.len()), (510, 365));
    assert_eq!(plain, theirs("nbfx.characters.plain").inputs()[0]);
    assert_eq!(in_session, theirs("nbfse.characters.session").inputs()[0]);
}

#[test]
fn each_value_takes_the_smallest_record_that_keeps_it() {
    let cases: [(Value<'_>, &str); 21] = [
        (0.into(), "81"),
        (1u64.into(), "83"),
        ((-128).into(), "8980"),
        (128.into(), "8b8000"),
        (32_768.into(), "8d00800000"),
        ((1i64 << 31).into(), "8f0000008000000000"),
        ((1u64 << 63).into(), "b30000000000000080"),
        (3.0.into(), "8903"),
        (1.5.into(), "910000c03f"),
        (123_456_789.0.into(), "9300000054346f9d41"),
        (f64::INFINITY.into(), "910000807f"),
        (1e30f32.into(), "91caf24971"),
        (true.into(), "87"),
        ("1".into(), "83"),
        ("true".into(), "990474727565"),
        ("".into(), "01"),
        ("港町".into(), "b7042f6e3a75"),
        ("港".into(), "9903e6b8af"),
        (Value::Bytes(b"abcd"), "9e036162639f0164"),
        (Value::Decimal("-1.50".parse().unwrap()), "9500000280000000009600000000000000"),
        // .NET writes ZeroText here, and loses the sign.
        ((-0.0).into(), "9100000080"),
    ];
    for (value, expected) in cases {
        assert_eq!(inside(|writer| _ = writer.text(value)), expected, "{value:?}");
    }
}

#[test]
fn a_length_takes_the_narrowest_field() {
    for (length, head) in
        [(255, "99ff"), (256, "9b0001"), (65_535, "9bffff"), (65_536, "9d00000100")]
    {
        assert!(inside(|writer| _ = writer.text(&*"x".repeat(length))).starts_with(head));
    }
}

#[test]
fn declarations_follow_attributes_and_are_not_repeated() {
    let records = inside(|writer| {
        writer.declare(Some("long"), "u").attribute(Tag::new("k").namespace("w"), "");
        writer.start_element(Tag::new("c").namespace("u")).declare(Some("a"), "w").end_element();
    });
    let expected = "26016ba8 09046c6f6e670175 0901610177 41046c6f6e670163 01 01";
    assert_eq!(records, expected.replace(' ', ""));
}

#[test]
fn arrays_lists_and_qualified_names_use_their_records() {
    let array = inside(|writer| _ = writer.array("i", ArrayValues::Int16(&[1, -2])));
    assert_eq!(array, "03400169018b020100feff01");
    assert_eq!(inside(|writer| _ = writer.list(&[1.into(), true.into()])), "a48286a601");
    let name = |local| inside(|writer| _ = writer.qualified_name(local, "u".into()));
    assert_eq!(name(Word::Dictionary("Envelope")), "0901610175bd0002");
    assert_eq!(name("x".into()), "090161017598016198013a990178");
}

#[test]
fn no_calls_give_an_invalid_message() {
    type Calls = fn(&mut Writer<'_>);
    let cases: [(Calls, &str); 9] = [
        (|_| {}, "nbfx.document.empty"),
        (|w| _ = w.start_element("v"), "nbfx.element.unclosed"),
        (|w| _ = w.end_element(), "nbfx.end.unmatched"),
        (|w| _ = w.start_element("a b").end_element(), "nbfx.name.characters"),
        (|w| _ = w.start_element("v").comment("-->").end_element(), "nbfx.comment.characters"),
        (|w| _ = w.start_element("v").text(1).attribute("a", 1), "nbfx.writer.call"),
        (
            |w| _ = w.start_element("v").attribute("a", 1).attribute("a", 2),
            "nbfx.attribute.duplicate",
        ),
        (
            |w| _ = w.start_element(Tag::new("v").prefix("p")).end_element(),
            "nbfx.prefix.undeclared",
        ),
        (
            |w| _ = w.start_element("v").declare(Some("p"), "u").declare(Some("p"), "w"),
            "nbfx.writer.call",
        ),
    ];
    for (calls, expected) in cases {
        assert_eq!(rule(written(calls)), expected);
    }
}

#[test]
fn encoding_text_never_changes_a_value() {
    for text in ["007", "1.10", " 1 ", "+1", "-0", "1E3", "True", "QQ==", "&#0;&#13;\n", "0"] {
        let xml = format!("<v a=\"{}\">{text}</v>", text.replace('\n', "&#10;"));
        let message = plain_encoder().encode(&xml).unwrap();
        assert_eq!(decode(&mut plain_decoder(), &message).unwrap(), xml);
    }
}

#[test]
fn xml_is_read_as_a_parser_reads_it() {
    let xml = "<?xml version='1.0'?>\r\n<v a='x\r\ny\t&#9;'>a\r\nb\r<![CDATA[<&\r\n]]>&#x41;&apos;</v>\r\n";
    let message = plain_encoder().encode(xml).unwrap();
    let expected = "<v a=\"x y &#9;\">a\nb\n&lt;&amp;\nA'</v>";
    assert_eq!(decode(&mut plain_decoder(), &message).unwrap(), expected);
}

#[test]
fn a_carriage_return_beside_a_reference_is_still_a_line_end() {
    let message = plain_encoder().encode("<v>a\r&#10;b\r&#13;\r&amp;</v>").unwrap();
    assert_eq!(message, [&unhex("400176 9908")[..], b"a\n\nb\n\r\n&"].concat());
}

#[test]
fn bad_xml_is_refused_with_its_line_and_column() {
    let cases = [
        ("\n<!DOCTYPE v><v/>", "nbfx.xml.doctype", "line 2, column 1"),
        ("<v>\r\n é<?pi?></v>", "nbfx.xml.processing-instruction", "line 2, column 3"),
        ("<v>&nbsp;</v>", "nbfx.xml.syntax", "line 1, column 4"),
        ("<v>\n  <p:a/></v>", "nbfx.prefix.undeclared", "line 2, column 3"),
        ("<v a='1' a='2'/>", "nbfx.attribute.duplicate", "line 1, column 10"),
    ];
    for (xml, id, place) in cases {
        let error = plain_encoder().encode(xml).unwrap_err();
        assert_eq!(error.rule().id(), id);
        assert!(error.location().unwrap().starts_with(place), "{error}");
    }
}

#[test]
fn a_service_bus_payload_comes_back_as_it_went_in() {
    let unwrap = |body: &[u8]| {
        let mut payload = Vec::new();
        plain_decoder().unwrap_payload(body, &mut payload).map(|()| payload)
    };
    let text = plain_encoder().wrap(Payload::Text("{\"a\":\"<é>\"}")).unwrap();
    assert!(
        text.starts_with(b"@\x06string\x083http://schemas.microsoft.com/2003/10/Serialization/")
    );
    assert_eq!(unwrap(&text).unwrap(), "{\"a\":\"<é>\"}".as_bytes());
    for length in 0..5 {
        let bytes = &b"\x00\xff\x80\x01"[..length];
        assert_eq!(unwrap(&plain_encoder().wrap(Payload::Bytes(bytes)).unwrap()).unwrap(), bytes);
    }
    let from_xml = |xml| unwrap(&plain_encoder().encode(xml).unwrap());
    assert_eq!(from_xml("<base64Binary>QU<!---->I=</base64Binary>").unwrap(), b"AB");
    let nil = "<string i:nil='true' xmlns:i='http://www.w3.org/2001/XMLSchema-instance'/>";
    for xml in ["<int>1</int>", "<string><a/></string>", "<base64Binary>?</base64Binary>", nil] {
        assert_eq!(rule(from_xml(xml)), "nbfx.body.not-wrapped", "{xml}");
    }
}
