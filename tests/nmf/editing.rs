//! `explain --json` of a stream, encoded again with and without edits.

use wireproof::codec::Codec;
use wireproof::nmf::{self, Record};
use wireproof::{Format, Options, Profile, Result};

use crate::support::for_seeded_inputs;
use crate::{nmf_vectors, request, vector};

fn codec() -> Codec {
    Codec::new(Format::Nmf, Options::default()).tolerant(true)
}

fn explained(codec: &mut Codec, stream: &[u8]) -> String {
    let mut json = Vec::new();
    codec.explain_json(stream, &mut json).unwrap();
    String::from_utf8(json).unwrap()
}

fn xml(stream: &[u8]) -> String {
    let mut xml = Vec::new();
    codec().decode(stream, &mut xml).unwrap();
    String::from_utf8(xml).unwrap()
}

fn edited(stream: &[u8], old: &str, new: &str) -> Result<Vec<u8>> {
    let json = explained(&mut codec(), stream);
    assert!(json.contains(old), "{old} in {json}");
    codec().encode(json.replace(old, new).as_bytes())
}

#[test]
fn every_valid_vector_comes_back_byte_for_byte() {
    let mut streams = 0;
    for vector in nmf_vectors().filter(|it| it.limits.is_none()) {
        for &profile in Profile::ALL.iter().filter(|&&it| vector.is_accepted_by(it)) {
            let mut codec = Codec::new(Format::Nmf, profile.into());
            let json = explained(&mut codec, &vector.inputs()[0]);
            let encoded = codec.encode(json.as_bytes());
            assert_eq!(encoded.unwrap(), vector.inputs()[0], "{} under {profile}", vector.id);
            streams += 1;
        }
    }
    assert!(streams > 300, "only {streams}");
    let (mtom, piece) =
        (request("multipart/related", &[b"--x"]), &vector("receiver.session-string-reused")[12..]);
    for stream in [&mtom, piece] {
        assert_eq!(codec().encode(explained(&mut codec(), stream).as_bytes()).unwrap(), stream);
    }
}

#[test]
fn generated_streams_come_back_and_their_records_still_tile_the_input() {
    for_seeded_inputs(400, |u| {
        let stream = nmf::generate::stream(u)?;
        let json = explained(&mut codec(), &stream);
        assert_eq!(codec().encode(json.as_bytes()).unwrap(), stream);
        let document: serde_json::Value = serde_json::from_str(&json).unwrap();
        let records = document["records"].as_array().unwrap();
        assert!(records.iter().all(|record| record["meaning"].is_string()));
        let bytes: String = records.iter().map(|it| it["bytes"].as_str().unwrap()).collect();
        assert_eq!(bytes, hex::encode(stream));
        Ok(())
    });
}

#[test]
fn a_name_changes_in_every_message_of_real_traffic_whatever_its_encoding() {
    let mut streams = 0;
    for vector in nmf_vectors().filter(|it| it.id.starts_with("nmf.wcf.")) {
        let (stream, old, new) =
            (&vector.inputs()[0], "example.org/shop", "example.org/a/much/longer/name");
        if xml(stream).contains(old) {
            assert_eq!(
                xml(&edited(stream, old, new).unwrap()),
                xml(stream).replace(old, new),
                "{}",
                vector.id
            );
            streams += 1;
        }
    }
    assert!(streams > 25, "only {streams}");
}

#[test]
fn a_string_added_to_one_table_moves_no_name_in_later_messages() {
    for id in ["fx-to-fx.tcp.calls.0.client", "core-to-fx.tcp-gzip.calls.0.server"] {
        let (stream, table) = (vector(&format!("wcf.{id}")), r#""first_id":1},"#);
        let longer =
            edited(stream, table, &format!(r#"{table}{{"record":"String","value":"Extra"}},"#))
                .unwrap();
        assert!(longer != stream && xml(&longer) == xml(stream), "{id}");
    }
}

#[test]
fn framing_is_edited_and_sizes_follow() {
    let via = edited(vector("duplex.one-message"), "net.tcp://h/a", "net.tcp://other/b").unwrap();
    assert_eq!(
        nmf::Reader::new(&via, Options::default()).nth(2).unwrap().unwrap().1,
        Record::Via("net.tcp://other/b")
    );
    let chunks = |value: &str| {
        let stream = edited(vector("unsized.cut-inside-record"), r#""value":"hi""#, value).unwrap();
        let size = |(_, record)| {
            if let Record::DataChunk(chunk) = record { Some(chunk.len()) } else { None }
        };
        nmf::Reader::new(&stream, Options::default()).flatten().filter_map(size).collect::<Vec<_>>()
    };
    assert_eq!([chunks(r#""value":"hello""#), chunks(r#""value":"""#)], [[3, 6], [3, 1]]);
}

#[test]
fn an_edit_that_cannot_hold_is_refused() {
    let edits = [
        ("duplex.one-message", "net.tcp://h/a", "net.tcp://h:x/a", "nmf.via.not-uri"),
        ("duplex.one-message", r#""value":"duplex""#, r#""value":"other""#, "nmf.json.record"),
        (
            "duplex.one-message",
            r#""record":"End""#,
            r#""record":"End","value":"1""#,
            "nmf.json.record",
        ),
        (
            "duplex.one-message",
            r#""record":"SizedEnvelope""#,
            r#""record":"End""#,
            "nmf.json.record",
        ),
        ("duplex.one-message", r#""value":"8""#, r#""value":"3""#, "nmf.text.misencoded"),
        ("compressed.nbfs-gzip", r#""value":"gzip""#, r#""value":"deflate""#, "gzip.magic.wrong"),
        (
            "compressed.nbfs-gzip",
            r#""record":"Payload""#,
            r#""record":"Payload","value":"x""#,
            "nmf.json.record",
        ),
        ("text.soap12-utf8", "</a>", "</b>", "nmf.text.not-xml"),
    ];
    for (id, old, new, rule) in edits {
        assert_eq!(edited(vector(id), old, new).unwrap_err().rule().id(), rule, "{new}");
    }
}
