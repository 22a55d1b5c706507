//! `explain --json`, edited and encoded again.

use wireproof::codec::Codec;
use wireproof::{Format, Options, Result};

use crate::{rule, unhex};

fn edited(format: Format, hex: &str, old: &str, new: &str) -> Result<Vec<u8>> {
    let (mut codec, mut json) = (Codec::new(format, Options::default()), Vec::new());
    codec.explain_json(&unhex(hex), &mut json).unwrap();
    let json = String::from_utf8(json).unwrap();
    assert!(json.contains(old), "{json}");
    codec.encode(json.replacen(old, new, 1).as_bytes())
}

#[test]
fn only_the_edited_value_and_its_lengths_change() {
    let long = "x".repeat(256);
    let cases = [
        ("8d 05000000", "5", "7", "8d 07000000".into()),
        ("89 05", "5", "300", "8b 2c01".into()),
        ("89 05", "5", "007", "99 03 303037".into()),
        ("87", "true", "false", "85".into()),
        ("9b 0100 61", "a", "bc", "9b 0200 6263".into()),
        ("99 01 61", "a", &long, format!("9b 0001 {}", hex::encode(&long))),
        ("b7 02 6100", "a", "bc", "b7 04 62006300".into()),
        ("9f 01 41", "QQ==", "QUI=", "9f 02 4142".into()),
        ("ab 0e", "Body", "b", "99 01 62".into()),
        ("91 0100c07f", "NaN", "1.5", "91 0000c03f".into()),
    ];
    for (before, old, new, after) in cases {
        let around = |record: &str| format!("4202 8c01000000 400176 {record} 9a01007a 01");
        let [old, new] = [old, new].map(|text| format!(r#""value":"{text}""#));
        assert_eq!(
            edited(Format::Nbfs, &around(before), &old, &new).unwrap(),
            unhex(&around(&after))
        );
    }
}

#[test]
fn a_string_table_keeps_its_size_right() {
    let message = edited(Format::Nbfse, "02 0161 4201 01", r#""value":"a""#, r#""value":"abc""#);
    // The element is still named a, which the table no longer holds.
    assert_eq!(message.unwrap(), unhex("04 03616263 400161 01"));
}

#[test]
fn an_edit_that_does_not_fit_is_refused() {
    let array = "03 400176 01 8b 01 0500";
    let refusal = |old, new| rule(edited(Format::Nbfx, array, old, new));
    assert_eq!(refusal(r#""value":"5""#, r#""value":"70000""#), "nbfx.json.record");
    assert_eq!(refusal(r#""name":"v""#, r#""name":"a b""#), "nbfx.name.characters");
    assert_eq!(refusal("ShortElement", "Nothing"), "nbfx.json.record");
    assert_eq!(refusal(r#""version":1"#, r#""version":2"#), "nbfx.json.record");
    assert_eq!(refusal("nbfx", "nbfs"), "nbfx.json.record");
}

#[test]
fn every_valid_vector_comes_back_byte_for_byte() {
    use wireproof::conformance::{Case, vectors};
    let mut messages = 0;
    for vector in vectors().iter().filter(|it| it.format.is_binary_xml() && it.limits.is_none()) {
        for &profile in wireproof::Profile::ALL.iter().filter(|&&it| vector.is_accepted_by(it)) {
            let mut codec = Case::new(vector).request().codec(profile).unwrap();
            for message in vector.inputs() {
                let mut json = Vec::new();
                codec.explain_json(message, &mut json).unwrap();
                assert_eq!(&codec.encode(&json).unwrap(), message, "{} under {profile}", vector.id);
                messages += 1;
            }
        }
    }
    assert!(messages > 1500, "only {messages}");
}
