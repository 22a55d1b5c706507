//! Checks for the net.tcp framing reader and writer.

use std::io::{self, Write};

use arbitrary::Unstructured;
use wireproof::codec::{Codec, Input, Pipeline, Verdict};
use wireproof::nbfx::XmlStyle;
use wireproof::nmf::{self, Mode, Record};
use wireproof::{Format, Options, Profile, Result};

use super::agreement::{Reader, assert_agreement, assert_clear};
use super::layers::{self, Trickle};
use super::{memory, session};

const READER: Reader<'static> =
    Reader { check: &nmf::check, decode: &decode, explain: &nmf::explain };

/// Any bytes as a stream, and as the JSON of `explain`.
pub fn nmf_reader(data: &[u8]) {
    if data.starts_with(b"{") {
        return assert_records_encode_soundly(data);
    }
    assert_agreement(&READER, data);
    assert_rewritten_alike(data);
    assert_explained_in_order(data);
    assert_cutting_changes_nothing(data);
    assert_lossless(data);
    let mut style = XmlStyle::default();
    style.pretty = true;
    let mut mid_session =
        nmf::Decoder::new(memory::options(Profile::Dotnet)).placeholders(true).style(style);
    if let Some(&format) = Format::ALL.get(data.len() % 16) {
        mid_session = mid_session.payload_format(format);
    }
    match memory::bounded(data.len(), || mid_session.decode(data, &mut io::sink())) {
        Ok(summary) => assert!(!summary.notices.concat().contains(char::is_control), "{summary:?}"),
        Err(error) => assert_clear(&error, data),
    }
}

/// Generated streams are accepted, and no calls make the writer go wrong.
pub fn nmf_writer(data: &[u8]) {
    if let Ok(stream) = nmf::generate::stream(&mut Unstructured::new(data)) {
        nmf::decode(&stream, Options::default(), &mut io::sink())
            .expect("generated input is valid");
        nmf_reader(&stream);
    }
    let _ = assert_calls_give_valid_framing(&mut Unstructured::new(data));
    let _ = session::assert_peer_reads_what_is_sent(&mut Unstructured::new(data));
}

/// `check` passes a message that has no text form, such as MTOM, and `decode` refuses it.
fn decode(input: &[u8], options: Options, out: &mut dyn Write) -> Result<()> {
    match nmf::decode(input, options, out) {
        Err(error) if error.rule().id() == "nmf.encoding.unsupported" => nmf::check(input, options),
        outcome => outcome,
    }
}

/// Strict framing has one spelling, so writing its records gives its bytes.
fn assert_rewritten_alike(input: &[u8]) {
    let Ok(records) = nmf::Reader::new(input, Options::default()).collect::<Result<Vec<_>>>()
    else {
        assert!(nmf::check(input, Options::default()).is_err(), "check passes bad framing");
        return;
    };
    let mut writer = nmf::Writer::new(Vec::new());
    records.iter().for_each(|(_, record)| writer.write(*record).expect("the reader took it"));
    assert_eq!(writer.finish().expect("the reader took it"), input);
}

fn assert_explained_in_order(input: &[u8]) {
    let mut covered = 0;
    let outcome = nmf::explain(input, memory::options(Profile::Dotnet), &mut |note| {
        assert_eq!(note.span.start, covered, "{note:?} leaves a gap or overlaps");
        covered = note.span.end;
    });
    assert!(outcome.is_err() || covered == input.len(), "explain stops at {covered}");
}

fn assert_cutting_changes_nothing(input: &[u8]) {
    let [whole, cut] = [usize::MAX, 1 + input.len() % 7].map(|most| {
        let codec = Codec::new(Format::Nmf, memory::options(Profile::Strict)).tolerant(true);
        let pipeline = Pipeline::new(codec).format(Format::Nmf).text_form(None);
        let (xml, verdicts) =
            layers::decode(pipeline, Input::new(Trickle { rest: input, most }, None));
        let told = |it: Verdict| (it.fault.map(|fault| (fault.rule(), fault.offset())), it.notices);
        (xml, verdicts.into_iter().map(told).collect::<Vec<_>>())
    });
    assert_eq!(whole, cut, "the result depends on how the input is cut");
}

fn assert_records_encode_soundly(json: &[u8]) {
    let mut codec = Codec::new(Format::Nmf, memory::options(Profile::Strict)).tolerant(true);
    match memory::bounded(json.len(), || codec.encode(json)) {
        Ok(stream) => assert_lossless(&stream),
        // Offsets in text count its UTF-8, which takes at most three bytes for one.
        Err(error) => assert_clear(&error, &json.repeat(3)),
    }
}

fn assert_lossless(input: &[u8]) {
    let mut codec = Codec::new(Format::Nmf, memory::options(Profile::Dotnet)).tolerant(true);
    let mut json = Vec::new();
    if codec.explain_json(input, &mut json).is_ok() {
        assert_eq!(codec.encode(&json).expect("our own JSON"), input, "the JSON lost something");
    }
}

fn assert_calls_give_valid_framing(u: &mut Unstructured<'_>) -> arbitrary::Result<()> {
    let mut writer = nmf::Writer::new(Vec::new());
    let mut written = Vec::new();
    while !u.is_empty() {
        let record = any_record(u)?;
        written.extend(writer.write(record).ok().map(|()| record));
    }
    if let Ok(stream) = writer.finish() {
        let read = nmf::Reader::new(&stream, Options::default());
        let read: Vec<_> = read.map(|item| item.expect("we read what we write").1).collect();
        assert_eq!(read, written);
    }
    Ok(())
}

fn any_record<'a>(u: &mut Unstructured<'a>) -> arbitrary::Result<Record<'a>> {
    let modes = [Mode::SingletonUnsized, Mode::Duplex, Mode::Simplex, Mode::SingletonSized];
    let number = u.int_in_range(0..=15)?;
    let bytes = u.bytes(usize::from(number & 3).min(u.len()))?;
    let text = *u.choose(&["a:b", "a/b", "", str::from_utf8(bytes).unwrap_or("é")])?;
    let records = [
        Record::Version { major: 1, minor: number >> 3 },
        Record::Mode(modes[usize::from(number & 3)]),
        Record::Via(text),
        Record::KnownEncoding(number),
        Record::ExtensibleEncoding(text),
        Record::UnsizedEnvelope,
        Record::DataChunk(bytes),
        Record::Terminator,
        Record::SizedEnvelope(bytes),
        Record::Message(bytes),
        Record::End,
        Record::Fault(text),
        Record::UpgradeRequest(text),
        Record::UpgradeResponse,
        Record::UpgradeData(bytes),
        Record::PreambleAck,
        Record::PreambleEnd,
    ];
    u.choose(&records).copied()
}
