use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::io;
use std::sync::Mutex;

use insta::assert_snapshot;
use wireproof::nmf::{self, Mode, Reader, Record, Writer};
use wireproof::{Error, Options, Profile};

use crate::support::for_seeded_inputs;
use crate::{described, nmf_vectors, request, vector, written};

fn explained(input: &[u8]) -> String {
    let mut text = String::new();
    let outcome = nmf::explain(input, Options::default(), &mut |note| {
        let indent = "  ".repeat(note.depth);
        writeln!(text, "{indent}{:?} {}: {}", note.span, note.record, note.meaning).unwrap();
    });
    text + &outcome.err().map_or(String::new(), |error| error.to_string())
}

#[test]
fn check_decode_and_explain_give_each_vector_its_outcome() {
    let fault = |error: Error| (error.rule().id(), error.offset());
    for vector in nmf_vectors().filter(|vector| vector.hex.is_some()) {
        for &profile in Profile::ALL {
            let options = Options::new(profile, vector.limits.unwrap_or_default());
            let expected = vector.rule.as_deref().zip(vector.offset);
            let expected = expected.filter(|_| !vector.accepted_by.contains(&profile));
            let (input, mut xml) = (&vector.inputs()[0], Vec::new());
            let outcomes = [
                nmf::check(input, options),
                nmf::decode(input, options, &mut xml),
                nmf::explain(input, options, &mut drop),
            ];
            assert_eq!(
                outcomes.map(|outcome| outcome.err().map(fault)),
                [expected; 3],
                "{} {profile}",
                vector.id
            );
            if expected.is_none() {
                let documents = vector.xml.as_ref().unwrap().documents();
                let expected: String = documents.iter().map(|it| format!("{it}\n")).collect();
                assert_eq!(String::from_utf8(xml).unwrap(), expected, "{}", vector.id);
            }
        }
    }
}

#[test]
fn errors_say_what_is_wrong_and_where() {
    let ids = "version.major-two version.minor-one mode.number-5 encoding.number-13 record.unknown-high \
        order.unsized-in-duplex order.no-ack order.message-after-end order.both-directions \
        order.ack-twice size.zero-first-chunk cut.no-input cut.in-chunk unfinished.after-message \
        string.via-latin1 via.length-2049 via.no-scheme extensible.no-subtype text.lone-surrogate \
        text.unclosed message.fault-in-second-chunk message.session-string-of-earlier-stream \
        compressed.wrong-crc compressed.bad-message";
    let refusal = |id| described(&nmf::check(vector(id), Options::default()).unwrap_err());
    assert_snapshot!(ids.split(' ').map(refusal).collect::<Vec<_>>().join("\n"), @r#"
    nmf.version.major at offset 1: the version is 2.0
    nmf.version.minor at offset 2: the version is 1.1
    nmf.mode.unknown at offset 4: the mode is 5
    nmf.encoding.unknown at offset 21: the encoding is 13
    nmf.record.unknown at offset 1: 0x87 is no record type
    nmf.record.unexpected at offset 23: expected SizedEnvelope or End, found UnsizedEnvelope
    nmf.record.unexpected at offset 0: expected Version or PreambleAck or UpgradeResponse or Fault, found SizedEnvelope [if the capture began in mid-session, use --placeholders]
    nmf.record.unexpected at offset 35: expected Version, found SizedEnvelope
    nmf.record.unexpected at offset 24: expected Version, found PreambleAck [this may be the other direction: save each in a file of its own]
    nmf.record.unexpected at offset 1: expected SizedEnvelope or UnsizedEnvelope or End or Fault, found PreambleAck
    nmf.size.zero at offset 24 (message 1): DataChunk is empty
    nmf.input.truncated at offset 0: the input ends where Version or PreambleAck or UpgradeResponse or Fault should come
    nmf.input.truncated at offset 29 (message 1): 3 more bytes needed, 2 left
    nmf.stream.unfinished at offset 34: the input ends where SizedEnvelope or End should come [--profile dotnet takes a capture that stops between records, and prints its messages]
    nmf.string.utf8 at offset 19: 0xe9 begins no UTF-8 character here
    nmf.string.too-long at offset 6: the size is 2049, and WCF takes at most 2048
    nmf.via.not-uri at offset 7: "h/a" is not an absolute URI
    nmf.content-type.malformed at offset 22: "a" is not type/subtype with parameters
    nmf.text.misencoded at offset 35 (message 1): a lone UTF-16 surrogate
    nmf.text.not-xml at offset 28 (message 1, line 1, column 4): the text ends inside an element
    nbfx.record.reserved at offset 28 (message 1, /Envelope): record type 0xFF is reserved
    nbfse.session.unknown-id at offset 62 (message 2): the session has no string with id 1 [earlier messages of the session are missing: give them first, in order, with -f nbfse, or show the gaps with --placeholders]
    gzip.crc.mismatch at offset 71 (message 1, member 1): d3141bb6 is stored, and the content gives d3141bb7
    nbfx.record.reserved at offset 56 (message 1, offset 2 once inflated, /Envelope): record type 0xFF is reserved
    "#);
}

#[test]
fn explain_shows_messages_inside_their_envelopes() {
    let ids =
        ["duplex.one-message", "unsized.cut-inside-record", "singleton-sized.nbfs", "cut.in-chunk"];
    assert_snapshot!(ids.map(|id| explained(vector(id))).join("\n"), @r#"
    0..3 Version: 1.0
    3..5 Mode: duplex
    5..20 Via: "net.tcp://h/a"
    20..22 KnownEncoding: 8, application/soap+msbinsession1
    22..23 PreambleEnd: messages follow
    23..25 SizedEnvelope: size 9
      25..26 StringTable: 5 bytes of new strings
        26..31 String: "Ping"
      31..33 ShortDictionaryElement: Ping
        33..34 OneTextWithEndElement: 1
    34..35 End: no more messages

    0..3 Version: 1.0
    3..5 Mode: singleton unsized
    5..20 Via: "net.tcp://h/a"
    20..22 KnownEncoding: 7, application/soap+msbin1
    22..23 PreambleEnd: messages follow
    23..24 UnsizedEnvelope: a message in chunks
      24..25 DataChunk: size 3
      25..27 ShortDictionaryElement: Envelope
        27..28 Chars8TextWithEndElement: "hi"
        28..29 DataChunk: size 3
        29..32 Chars8TextWithEndElement: continued
      32..33 Terminator: no more chunks
    33..34 End: no more messages

    0..3 Version: 1.0
    3..5 Mode: singleton sized
    5..20 Via: "net.tcp://h/a"
    20..22 KnownEncoding: 7, application/soap+msbin1
    22..22 Message: size 6
      22..24 ShortDictionaryElement: Envelope
        24..28 Chars8TextWithEndElement: "hi"

    0..3 Version: 1.0
    3..5 Mode: singleton unsized
    5..20 Via: "net.tcp://h/a"
    20..22 KnownEncoding: 7, application/soap+msbin1
    22..23 PreambleEnd: messages follow
    23..24 UnsizedEnvelope: a message in chunks
      24..25 DataChunk: size 3
      25..28 Payload: the start of a message
    nmf.input.truncated at offset 29 (message 1): 3 more bytes needed, 2 left
    "#);
}

#[test]
fn explain_shows_what_is_not_binary_xml_as_one_stretch() {
    let ids = ["receiver.gzip", "receiver.text", "fault.vendor-defined", "upgrade.response"];
    let mtom = explained(&request("multipart/related", &[b"--x"]));
    assert_snapshot!(ids.map(|id| explained(vector(id))).join("\n") + "\n" + &mtom, @r#"
    0..1 PreambleAck: the receiver is ready
    1..3 SizedEnvelope: size 29
      3..32 Payload: nbfse in gzip
    32..33 End: no more messages

    0..1 PreambleAck: the receiver is ready
    1..3 SizedEnvelope: size 13
      3..16 Payload: text XML
    16..17 End: no more messages

    0..12 Fault: "urn:x:busy"

    0..1 UpgradeResponse: the upgrade is agreed
    1..6 UpgradeData: the upgraded protocol's bytes

    0..3 Version: 1.0
    3..5 Mode: duplex
    5..10 Via: "a:b"
    10..29 ExtensibleEncoding: "multipart/related"
    29..30 PreambleEnd: messages follow
    30..32 SizedEnvelope: size 3
      32..35 Payload: "multipart/related"
    35..36 End: no more messages
    "#);
}

#[test]
fn the_reader_gives_spans_and_ends_after_an_error() {
    let mut reader = Reader::new(b"\x0b\x06\x02hi\x0d\x07", Options::default());
    assert_eq!(reader.next().unwrap().unwrap(), (0..1, Record::PreambleAck));
    assert_eq!(reader.next().unwrap().unwrap(), (1..5, Record::SizedEnvelope(b"hi")));
    assert_eq!(reader.next().unwrap().unwrap_err().offset(), 5);
    assert!(reader.next().is_none());
}

#[test]
fn a_string_may_have_256_bytes() {
    let fault = format!("a:{}", "b".repeat(254));
    nmf::check(&written(&[Record::Fault(&fault)]), Options::default()).unwrap();
}

#[test]
fn content_types_follow_mime() {
    let is_valid = |text| {
        let mut writer = Writer::new(io::sink());
        for record in [
            Record::Version { major: 1, minor: 0 },
            Record::Mode(Mode::Duplex),
            Record::Via("a+1-.:b"),
        ] {
            writer.write(record).unwrap();
        }
        writer.write(Record::ExtensibleEncoding(text)).is_ok()
    };
    for valid in ["a/b ;\tc = d ", r#"a/b;c="""#, r#"a/b;c="\"";d=e"#, r#"a/b;c="\\""#] {
        assert!(is_valid(valid), "{valid}");
    }
    for invalid in ["a/b;", "a/b/c", "a/é", "a/b;=c", "a/b;c=", r#"a/b;c="\""#, r#"a/b;c="d"e"#] {
        assert!(!is_valid(invalid), "{invalid}");
    }
}

#[test]
fn the_writer_refuses_a_bad_record_and_carries_on() {
    let mut writer = Writer::new(Vec::new());
    let mut refusals = Vec::new();
    for record in [
        Record::End,
        Record::Version { major: 1, minor: 1 },
        Record::Version { major: 1, minor: 0 },
        Record::Mode(Mode::SingletonSized),
        Record::Via("a:"),
        Record::Via("a:b"),
        Record::KnownEncoding(9),
        Record::KnownEncoding(7),
        Record::Message(b""),
        Record::Message(b"hi"),
        Record::End,
    ] {
        refusals.extend(writer.write(record).err().map(|error| error.to_string()));
    }
    assert_eq!(writer.finish().unwrap(), b"\0\x01\0\x01\x04\x02\x03a:b\x03\x07hi");
    assert_snapshot!(refusals.join("\n"), @r#"
    nmf.record.unexpected at offset 0: expected Version or PreambleAck or UpgradeResponse or Fault, found End
    nmf.version.minor at offset 2: the version is 1.1
    nmf.via.not-uri at offset 7: "a:" is not an absolute URI
    nmf.encoding.reserved at offset 11: the encoding is 9
    nmf.size.zero at offset 12: Message is empty
    nmf.record.unexpected at offset 14: expected nothing more, found End
    "#);
}

#[test]
fn the_writer_finishes_only_whole_streams() {
    let mut writer = Writer::new(Vec::new());
    writer.write(Record::PreambleAck).unwrap();
    for unfinished in [writer, Writer::new(Vec::new())] {
        assert_eq!(unfinished.finish().unwrap_err().rule().id(), "nmf.stream.unfinished");
    }
}

#[test]
fn a_torn_record_fails_everything_after_it() {
    let mut space = [0; 4];
    let mut writer = Writer::new(&mut space[..]);
    writer.write(Record::PreambleAck).unwrap();
    assert!(writer.write(Record::SizedEnvelope(b"long")).unwrap_err().as_io().is_some());
    assert!(writer.write(Record::End).unwrap_err().to_string().contains("earlier record"));
    assert!(writer.finish().unwrap_err().as_io().is_some());
}

#[test]
fn generated_streams_are_valid_reach_every_record_and_rewrite_exactly() {
    let seen = Mutex::new(BTreeSet::new());
    for_seeded_inputs(400, |u| {
        let stream = nmf::generate::stream(u)?;
        nmf::decode(&stream, Options::default(), &mut io::sink()).unwrap();
        let mut covered = 0;
        let explained = nmf::explain(&stream, Options::default(), &mut |note| {
            assert_eq!(note.span.start, covered);
            covered = note.span.end;
            seen.lock().unwrap().insert(note.record);
        });
        explained.unwrap();
        assert_eq!(covered, stream.len());
        let records: Vec<_> =
            Reader::new(&stream, Options::default()).map(|item| item.unwrap().1).collect();
        assert_eq!(written(&records), stream);
        Ok(())
    });
    let seen = seen.lock().unwrap();
    for record in nmf_vectors().filter_map(|vector| vector.covers.as_deref()) {
        assert!(seen.contains(record), "{record}");
    }
}
