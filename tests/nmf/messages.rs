use insta::assert_snapshot;
use wireproof::nbfx::XmlStyle;
use wireproof::nmf::{self, Decoder, Record};
use wireproof::{Format, Options, Profile, gzip};

use crate::support::unhex;
use crate::{decoded, reply, request, vector, written};

fn strict() -> Decoder {
    Decoder::new(Options::default())
}

#[test]
fn notices_tell_what_the_xml_does_not() {
    let other_upgrade = [vector("unfinished.after-encoding"), b"\x09\x03a/b..."].concat();
    let inputs = [
        "fault.after-message",
        "upgrade.tls",
        "upgrade.response",
        "unfinished.after-message",
        "receiver.two-streams",
        "duplex.one-message",
    ]
    .map(vector)
    .into_iter()
    .chain([&other_upgrade[..]]);
    let decoder = Decoder::new(Profile::Dotnet.into());
    assert_snapshot!(inputs.map(|input| decoded(&decoder, input)).collect::<Vec<_>>().join("\n"), @r#"
    <Ping>1</Ping>
    the encoding is not stated; the messages read as nbfse; the receiver sent the fault "http://schemas.microsoft.com/ws/2006/05/framing/faults/ServerTooBusy" at offset 12
    encryption starts at offset 43 ("application/ssl-tls")
    encryption starts at offset 1
    <Ping>1</Ping>
    the capture stops before the stream's End record
    <Ping>1</Ping>
    <Pong>1</Pong>
    the encoding is not stated; the messages read as nbfse
    <Ping>1</Ping>

    another protocol starts at offset 27 ("a/b")
    "#);
}

#[test]
fn messages_are_counted_across_streams() {
    assert_eq!(strict().check(vector("streams.mode-and-encoding-change")).unwrap().messages, 3);
}

#[test]
fn a_receivers_encoding_is_worked_out() {
    let ids = ["one-message", "sized-nbfs", "unsized", "text", "gzip", "deflate"];
    let texts = ids.map(|id| decoded(&strict(), vector(&format!("receiver.{id}"))));
    assert_snapshot!(texts.join("\n"), @r#"
    <Ping>1</Ping>
    the encoding is not stated; the messages read as nbfse
    <Envelope>hi</Envelope>
    the encoding is not stated; the messages read as nbfs
    <Envelope>hi</Envelope>
    the encoding is not stated; the messages read as nbfs
    <a>é𝟚</a>
    the encoding is not stated; the messages read as text XML
    <Ping>1</Ping>
    the encoding is not stated; the messages read as nbfse in gzip
    <Ping>1</Ping>
    the encoding is not stated; the messages read as nbfse in raw deflate
    "#);
}

#[test]
fn a_damaged_reply_gets_the_error_of_its_likeliest_encoding() {
    let zipped = |hex| gzip::encode(&unhex(hex), &gzip::Header::default(), 6).unwrap();
    let messages = [
        unhex("00 4202 ff"),
        unhex("4202 420e ff"),
        b"<a></b>".to_vec(),
        zipped("00 4202 ff"),
        zipped("00 4202 01")[..15].to_vec(),
        miniz_oxide::deflate::compress_to_vec(&unhex("00 4202 420e 420e 420e 420e ff"), 6),
    ];
    let refusals =
        messages.map(|message| strict().check(&reply(&message)).unwrap_err().to_string());
    assert_snapshot!(refusals.join("\n"), @r#"
    nbfx.record.reserved at offset 6 (message 1, /Envelope): record type 0xFF is reserved
    nbfx.record.reserved at offset 7 (message 1, /Envelope/Body): record type 0xFF is reserved
    nmf.text.not-xml at offset 6 (message 1, line 1, column 4): expected the end tag of "a"
    nbfx.record.reserved at offset 3 (message 1, offset 3 once inflated, /Envelope): record type 0xFF is reserved
    gzip.input.truncated at offset 18 (message 1, member 1): the input ends before the final DEFLATE block does
    nbfx.record.reserved at offset 3 (message 1, offset 11 once inflated, /Envelope/Body/Body/Body/Body): record type 0xFF is reserved
    "#);
}

#[test]
fn a_strictly_valid_reading_wins_unless_the_user_names_another() {
    // As nbfs, an element that is left open. As nbfse, a table of 64 bytes and then <Body>.
    let both = [&unhex("40 3f")[..], &[b'a'; 63], &unhex("420e 01")].concat();
    let chunked = [
        Record::PreambleAck,
        Record::UnsizedEnvelope,
        Record::DataChunk(&both),
        Record::Terminator,
        Record::End,
    ];
    let spec = Decoder::new(Profile::Spec.into());
    assert!(decoded(&spec, &reply(&both)).starts_with("<Body>"));
    assert!(decoded(&spec, &written(&chunked)).starts_with("<Body>"));
    assert!(decoded(&spec.payload_format(Format::Nbfs), &reply(&both)).starts_with("<aaa"));
}

#[test]
fn a_stated_format_is_not_second_guessed() {
    let as_format = |format, id| decoded(&strict().payload_format(format), vector(id));
    assert_eq!(as_format(Format::Nbfse, "receiver.gzip"), "<Ping>1</Ping>\n");
    assert_eq!(as_format(Format::Nbfs, "duplex.one-message"), "<Ping>1</Ping>\n");
    assert!(
        as_format(Format::Nbfx, "receiver.sized-nbfs").starts_with("nbfx.dictionary.unknown-id")
    );
    assert!(as_format(Format::Gzip, "receiver.gzip").starts_with("nmf.encoding.unsupported"));
}

#[test]
fn placeholders_let_a_capture_begin_in_mid_session() {
    let capture = unhex("06 04 00 4205 01  06 04 00 420e 01  07");
    assert_snapshot!(decoded(&strict().placeholders(true), &capture), @r#"
    <unknown-id-5></unknown-id-5>
    <Body></Body>
    the encoding is not stated; the messages read as nbfse; message 1 has placeholders for unknown ids: 1
    "#);
    assert!(
        strict().placeholders(true).check(vector("duplex.one-message")).unwrap().notices.is_empty()
    );
}

#[test]
fn other_encodings_pass_check_and_are_refused_by_decode() {
    let stream = request("text/xml; charset=koi8-r", &[b"1", b"2"]);
    let summary = strict().check(&stream).unwrap();
    assert_snapshot!(format!("{summary:?}\n{}", decoded(&strict(), &stream)), @r#"
    Summary { messages: 2, notices: ["messages of type \"text/xml; charset=koi8-r\" are not validated"] }
    nmf.encoding.unsupported at offset 39 (message 1): the messages' content type is "text/xml; charset=koi8-r" [explain shows where each message's bytes are]
    "#);
}

#[test]
fn an_mtom_reply_is_recognized_as_the_request_is() {
    let message = b"MIME-Version: 1.0\r\nContent-Type: multipart/related\r\n\r\n--x";
    for stream in
        [request("multipart/related; type=\"application/xop+xml\"", &[message]), reply(message)]
    {
        assert!(
            strict()
                .check(&stream)
                .unwrap()
                .notices
                .last()
                .unwrap()
                .contains("(MTOM) are not validated")
        );
        let refusal = decoded(&strict(), &stream);
        assert!(
            refusal.starts_with("nmf.encoding.unsupported") && refusal.contains("MTOM"),
            "{refusal}"
        );
    }
}

#[test]
fn a_tolerant_decoder_says_what_a_piece_of_a_connection_lacks() {
    let pieces =
        ["06 07 03024869 4201 01", "06 0a 03024869 4201 4205 0101 07", "05 03 420201 00 07"];
    let pieces = pieces.map(unhex);
    assert!(pieces.iter().all(|piece| strict().check(piece).is_err()));
    assert_snapshot!(pieces.map(|piece| decoded(&strict().tolerant(true), &piece)).join("\n"), @r"
    <Hi></Hi>
    the stream has no start: its preamble is missing, and any earlier messages; the encoding is not stated; the messages read as nbfse; the capture stops before the stream's End record
    <unknown-id-1><Hi></Hi></unknown-id-1>
    the stream has no start: its preamble is missing, and any earlier messages; the encoding is not stated; the messages read as nbfse; message 1 has placeholders for unknown ids: 1
    <Envelope></Envelope>
    the stream has no start: its preamble is missing, and any earlier messages; the encoding is not stated; the messages read as nbfs
    ");
}

#[test]
fn tolerance_reaches_no_other_fault() {
    for vector in crate::nmf_vectors().filter(|it| it.limits.is_none() && it.hex.is_some()) {
        let is_tolerated =
            vector.rule.as_deref().is_none_or(|rule| rule == "nmf.stream.unfinished");
        let outcome = strict().tolerant(true).check(&vector.inputs()[0]);
        assert_eq!(
            outcome.is_ok(),
            is_tolerated || vector.id == "nmf.order.no-ack",
            "{}",
            vector.id
        );
    }
    // Only the stream that lacks its start gets placeholders.
    let then_whole = unhex("06 04 00420501 07  0b 06 04 00420501 07");
    assert_eq!(strict().tolerant(true).check(&then_whole).unwrap_err().offset(), 12);
}

#[test]
fn text_is_printed_as_binary_xml_is() {
    let xml = "\u{FEFF}<?xml version='1.0' encoding='utf-16'?>\r\n<a>\t<b c='é'/></a>\n";
    let little: Vec<u8> = xml.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let big: Vec<u8> = xml.encode_utf16().flat_map(u16::to_be_bytes).collect();
    let stream = request("text/xml", &[&little, &big, &little[2..], &big[2..], xml.as_bytes()]);
    assert_eq!(decoded(&strict(), &stream), "<a>\t<b c=\"é\"></b></a>\n".repeat(5));

    let mut style = XmlStyle::default();
    style.pretty = true;
    let stream = request("application/xml; Charset=\"UTF-8\"", &[b"<a><b>1</b></a>"]);
    assert_eq!(decoded(&strict().style(style), &stream), "<a>\n  <b>1</b>\n</a>\n");
}

#[test]
fn faults_in_text_point_at_its_bytes() {
    let offset = |content_type, message: &[u8], options| {
        let stream = request(content_type, &[message]);
        let error = nmf::check(&stream, options).unwrap_err();
        (error.rule().id(), error.offset() as usize + message.len() + 1 - stream.len())
    };
    let xml = "\u{FEFF}<a>é<!DOCTYPE a></a>";
    let wide: Vec<u8> = xml.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let mut options = Options::default();
    assert_eq!(offset("text/xml", xml.as_bytes(), options), ("nmf.text.not-xml", 8));
    assert_eq!(offset("text/xml;charset=unicodeFFFE", &wide, options), ("nmf.text.not-xml", 10));
    assert_eq!(offset("text/xml;charset=utf-8", &wide, options), ("nmf.text.misencoded", 0));
    assert_eq!(offset("text/xml", "<a>\u{FFFF}</a>".as_bytes(), options), ("nmf.text.not-xml", 3));
    options.limits.max_depth = 1;
    assert_eq!(offset("text/xml", b"<a><b/></a>", options), ("limit.depth", 3));
}

#[test]
fn the_output_limit_covers_all_messages_and_their_newlines() {
    let stream = vector("limit.output-reached");
    for max_output in [14, 27] {
        let (mut options, mut xml) = (Options::default(), Vec::new());
        options.limits.max_output = max_output;
        assert_eq!(nmf::decode(stream, options, &mut xml).unwrap_err().rule().id(), "limit.output");
        assert!(xml.len() as u64 <= max_output);
    }
}

#[test]
fn encode_writes_either_direction() {
    let messages = ["<Ping>a</Ping>", "<Ping>b</Ping>"];
    let body = "06 0b 050450696e67 4201 990161  06 06 00 4201 990162  07";
    let encode = |via| nmf::encode(&messages, via, Options::default());
    assert_eq!(encode(None).unwrap(), unhex(&format!("0b {body}")));
    assert_eq!(
        encode(Some("a:b")).unwrap(),
        unhex(&format!("000100 0102 0203613a62 0308 0c {body}"))
    );
    assert_eq!(encode(Some("host")).unwrap_err().rule().id(), "nmf.via.not-uri");
    let error = nmf::encode(&["<a/>", "<a>"], None, Options::default()).unwrap_err();
    assert!(error.location().unwrap().starts_with("message 2, "), "{error}");
}
