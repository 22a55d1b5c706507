//! After any edit of `explain --json`, the message says what the JSON says, or is refused.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use arbitrary::Unstructured;
use serde_json::{Value, json};
use wireproof::codec::Codec;
use wireproof::{Format, Options, nbfx};

use crate::support::for_seeded_inputs;
use crate::{rule, unhex};

fn codec(format: Format) -> Codec {
    Codec::new(format, Options::default())
}

fn explained(codec: &mut Codec, message: &[u8]) -> Value {
    let mut json = Vec::new();
    codec.explain_json(message, &mut json).unwrap();
    serde_json::from_slice(&json).unwrap()
}

/// The names and values in order, whatever records hold them.
fn says(document: &Value) -> Vec<(Value, String)> {
    let said = |record: &Value| {
        let [prefix, value] = ["prefix", "value"].map(|key| record[key].as_str().unwrap_or(""));
        (
            record["name"].clone(),
            if prefix.is_empty() { value.into() } else { format!("{prefix}:{value}") },
        )
    };
    document["records"].as_array().unwrap().iter().map(said).collect()
}

fn replace_everywhere(value: &mut Value, old: &Value, new: &Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(|it| replace_everywhere(it, old, new)),
        Value::Object(fields) => {
            fields.values_mut().for_each(|it| replace_everywhere(it, old, new))
        }
        _ if value == old => *value = new.clone(),
        _ => {}
    }
}

fn edit(u: &mut Unstructured, document: &mut Value) -> arbitrary::Result<()> {
    let records = document["records"].as_array_mut().unwrap();
    let strings = records.iter().filter(|it| it["record"] == "String").count();
    let (at, new) =
        (u.choose_index(records.len())?, json!(*u.choose(&["Verb", "To", "7", "x", ""])?));
    let key = if records[at].get("name").is_some() { "name" } else { "value" };
    match u.int_in_range(0..=6)? {
        0 => records[at][key] = new,
        1 => records[at][*u.choose(&["name", "value", "prefix"])?] = new,
        2 if records[0]["record"] == "StringTable" => {
            records.insert(
                u.int_in_range(1..=strings + 1)?,
                json!({"record": "String", "value": new}),
            );
        }
        3 if strings > 0 => _ = records.remove(u.int_in_range(1..=strings)?),
        4 if strings > 1 => records.swap(1, strings),
        _ => {
            let referring = records.iter().cycle().skip(at).take(records.len());
            if let Some(old) =
                referring.filter_map(|it| it.pointer("/dictionary/text")).next().cloned()
            {
                replace_everywhere(document, &old, &new);
            }
        }
    }
    Ok(())
}

#[test]
fn any_message_of_a_session_says_what_its_edited_json_says() {
    let (applied, refused) = (AtomicUsize::new(0), AtomicUsize::new(0));
    for_seeded_inputs(3000, |entropy| {
        let u = &mut Unstructured::new(entropy.bytes(12)?);
        let format = *u.choose(&[Format::Nbfse, Format::Nbfse, Format::Nbfs])?;
        let mut reader = codec(format);
        for message in nbfx::generate::messages(entropy, format)? {
            let mut peer = reader.clone();
            let mut document = explained(&mut reader, &message);
            (0..u.int_in_range(1..=2)?).try_for_each(|_| edit(u, &mut document))?;
            // The encoder has not seen the earlier messages; the peer has.
            let encoded = codec(format).encode(document.to_string().as_bytes());
            let Ok(encoded) = encoded.inspect_err(|_| _ = refused.fetch_add(1, Relaxed)) else {
                continue;
            };
            match peer.clone().check(&encoded) {
                // Only the peer knows whether an unseen table already has a new string.
                Err(error) => assert_eq!(error.rule().id(), "nbfse.table.duplicate"),
                Ok(()) => assert_eq!(says(&explained(&mut peer, &encoded)), says(&document)),
            }
            applied.fetch_add(1, Relaxed);
        }
        Ok(())
    });
    let (applied, refused) = (applied.into_inner(), refused.into_inner());
    assert!(applied > 2000 && refused > 100, "{applied} applied, {refused} refused");
}

#[test]
fn a_name_replaced_everywhere_is_written() {
    let mut document = explained(&mut codec(Format::Nbfs), &unhex("420a 01"));
    replace_everywhere(&mut document, &json!("Action"), &json!("Verb"));
    let encoded = codec(Format::Nbfs).encode(document.to_string().as_bytes());
    assert_eq!(encoded.unwrap(), b"\x40\x04Verb\x01");
}

#[test]
fn ids_follow_their_strings_through_an_edited_table() {
    let mut document =
        explained(&mut codec(Format::Nbfse), b"\x0b\x05Order\x04Line\x42\x01\x42\x03\x01\x01");
    document["records"]
        .as_array_mut()
        .unwrap()
        .insert(1, json!({"record": "String", "value": "Extra"}));
    let encoded = codec(Format::Nbfse).encode(document.to_string().as_bytes());
    assert_eq!(encoded.unwrap(), b"\x11\x05Extra\x05Order\x04Line\x42\x03\x42\x05\x01\x01");
}

#[test]
fn an_edit_that_would_have_no_effect_is_refused() {
    let edits = [
        (0, "dictionary", json!({"id": 10, "text": "Verb"})),
        (0, "value", json!("1")),
        (1, "bytes", json!("900000803f")),
        (1, "name", json!("a")),
        (2, "value", json!("1")),
    ];
    for (index, key, value) in edits {
        // The NaN has a payload, so its record is written from its bytes.
        let mut document = explained(&mut codec(Format::Nbfs), &unhex("420a 900100c07f 01"));
        document["records"][index][key] = value;
        assert_eq!(
            rule(codec(Format::Nbfs).encode(document.to_string().as_bytes())),
            "nbfx.json.record"
        );
    }
}
