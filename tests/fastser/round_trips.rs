//! Vectors, generated streams and the sample table, from bytes to JSON and back.

use std::collections::BTreeSet;
use std::sync::Mutex;

use insta::assert_snapshot;
use serde_json::Value as Json;
use wireproof::conformance::{Vector, vectors};
use wireproof::fastser::{self, Framing, Reader, Schema};
use wireproof::{Format, Options, Profile};

use crate::support::{for_seeded_inputs, unhex};
use crate::{decode, encode, round_trip, rule, sample_table, schema, stream};

fn binary_vectors() -> impl Iterator<Item = (&'static Vector, &'static [u8], Schema)> {
    vectors().iter().filter(|vector| vector.format == Format::Fastser).filter_map(|vector| {
        let schema = Schema::from_json(&vector.schema.as_ref()?.to_string()).unwrap();
        Some((vector, vector.hex.as_deref()?, schema))
    })
}

/// The records of a valid stream, whose annotations must cover each byte once.
fn records(stream: &[u8], schema: &Schema, options: Options) -> Vec<&'static str> {
    let (mut records, mut end) = (Vec::new(), 0);
    let mut note = |note: wireproof::Annotation| {
        assert_eq!(std::mem::replace(&mut end, note.span.end), note.span.start);
        records.push(note.record);
    };
    fastser::explain(stream, Some(schema), options, &mut note).unwrap();
    assert_eq!(end, stream.len());
    records
}

#[test]
fn vectors_give_their_values_or_their_fault() {
    for (vector, bytes, schema) in binary_vectors() {
        for &profile in Profile::ALL {
            let (options, mut json) =
                (Options::new(profile, vector.limits.unwrap_or_default()), Vec::new());
            let outcome = fastser::decode(bytes, Some(&schema), options, &mut json);
            if vector.rule.is_none() || vector.accepted_by.contains(&profile) {
                let document: Json = serde_json::from_slice(&json).expect(&vector.id);
                assert_eq!(document.get("ops"), vector.ops.as_ref(), "{}", vector.id);
                let shown = records(bytes, &schema, options);
                assert!(
                    vector.covers.as_deref().is_none_or(|record| shown.contains(&record)),
                    "{}",
                    vector.id
                );
            } else if let (Profile::Strict, error) = (profile, outcome.expect_err(&vector.id)) {
                let found = (Some(error.rule().id()), Some(error.offset()));
                assert_eq!(found, (vector.rule.as_deref(), vector.offset), "{}", vector.id);
            }
        }
    }
}

#[test]
fn valid_vectors_encode_to_their_bytes() {
    for (vector, bytes, schema) in binary_vectors().filter(|(vector, ..)| vector.rule.is_none()) {
        let json = round_trip(bytes, Some(&schema));
        if vector.origin.starts_with("FastSerializer")
            && vector.id != "fastser.runs.distinct-instances"
        {
            assert!(
                !json.contains("\"spelling\""),
                "{} is not written as the original does",
                vector.id
            );
        }
    }
}

#[test]
fn no_prefix_of_a_valid_vector_is_valid() {
    for (vector, bytes, schema) in
        binary_vectors().filter(|(vector, bytes, _)| vector.rule.is_none() && bytes.len() < 120)
    {
        for length in 0..bytes.len() {
            let error = fastser::check(&bytes[..length], Some(&schema), Options::default())
                .expect_err(&vector.id);
            assert!(error.offset() <= length as u64, "{}: {error}", vector.id);
        }
    }
}

#[test]
fn generated_streams_round_trip_and_reach_every_record() {
    let seen = Mutex::new(BTreeSet::new());
    for_seeded_inputs(1500, |source| {
        let (schema, stream) = fastser::generate::stream(source).expect("a stream from any input");
        let json = round_trip(&stream, Some(&schema));
        assert_eq!(Schema::from_json(&json).unwrap().to_json(), schema.to_json());
        seen.lock().unwrap().extend(records(&stream, &schema, Options::default()));
        Ok(())
    });
    let seen = seen.into_inner().unwrap();
    let covered: BTreeSet<_> =
        binary_vectors().filter_map(|(vector, ..)| vector.covers.as_deref()).collect();
    assert_eq!(Vec::from_iter(covered.difference(&seen)), [&"Unread"]);
}

#[test]
fn options_and_framing_are_worked_out_from_the_bytes() {
    assert_snapshot!(round_trip(&stream("8e2a000000"), None), @r#"{"version":"2.2","header":"short","optimize_for_size":false,"preserve_decimal_scale":false,"ops":[{"op":"object","value":{"type":"int32","value":42}}]}"#);
    assert_snapshot!(round_trip(&unhex("0b000000 b12a 8a3a02c801 0000"), None), @r#"{"version":"2.1","header":"full","optimize_for_size":true,"preserve_decimal_scale":true,"ops":[{"op":"object","value":{"type":"int32","value":42}},{"op":"object","value":{"type":"decimal","value":"2.00"}}]}"#);
}

#[test]
fn other_spellings_are_kept_beside_the_ops_and_never_change_a_value() {
    let json = round_trip(&stream("b12a 8e2a000000"), None);
    assert!(json.ends_with(r#""value":42}}],"spelling":{"6":142}}"#), "{json}");
    let edited =
        json.replace(r#"{"type":"int32","value":42}}]"#, r#"{"type":"int16","value":7}}]"#);
    assert_eq!(encode(&edited).unwrap(), stream("b12a ae07"));
}

#[test]
fn stated_options_are_not_second_guessed() {
    let stated =
        Schema::from_json(r#"{"optimize_for_size":true,"ops":[{"op":"object"}]}"#).unwrap();
    let json = round_trip(&stream("8e2a000000"), Some(&stated));
    assert!(json.contains(r#""optimize_for_size":true"#) && json.contains("spelling"), "{json}");
}

#[test]
fn what_only_dotnet_accepts_is_encoded_in_its_valid_form() {
    let mut json = Vec::new();
    fastser::decode(&stream("b18500"), None, Profile::Dotnet.into(), &mut json).unwrap();
    assert_eq!(encode(str::from_utf8(&json).unwrap()).unwrap(), stream("b105"));
}

#[test]
fn writing_loses_what_the_original_loses() {
    let values = [
        ("decimal", "1.5"),
        ("decimal", "1.50"),
        ("double", "-0.0"),
        ("double", "0.0"),
        ("single", "nan:7fc00001"),
        ("single", "nan:ffc00000"),
        ("decimal", "-0.00"),
        ("decimal", "0"),
        ("decimal", "1.000"),
        ("decimal", "-2.00"),
    ];
    let values = values.map(|(kind, value)| serde_json::json!({"type": kind, "value": value}));
    let document = serde_json::json!({"header": "short", "ops": [{"op": "optimized-object-array", "value": values}]});
    assert_eq!(
        encode(&document.to_string()).unwrap(),
        stream("0a c78a3a010f01 c79701 c78c0100c07f01 c79601 a2 8a3902")
    );
}

#[test]
fn an_undeclared_optimized_enum_takes_the_narrowest_kind() {
    assert!(
        round_trip(&stream("e6bc ffff7f"), None)
            .contains(r#""underlying":"int32","value":2097151"#)
    );
    assert!(
        round_trip(&stream("e6bc 80808001"), None)
            .contains(r#""underlying":"int64","value":"2097152""#)
    );
}

#[test]
fn an_enum_too_large_for_its_varint_is_written_back_fixed() {
    let (oversized, mut json) = (stream("e6bd 8080808080808001"), Vec::new());
    assert_eq!(rule(decode(&oversized, None)), "fastser.varint.range");
    fastser::decode(&oversized, None, Profile::Dotnet.into(), &mut json).unwrap();
    let repaired = encode(str::from_utf8(&json).unwrap()).unwrap();
    assert_eq!(repaired, stream("e5bd 0000000000000200"));

    assert_eq!(rule(decode(&repaired, None)), "fastser.type.unknown");
    let declared = r#"{"types":{"N":{"underlying":"int64"}},"ops":[{"op":"object"}]}"#;
    let json = round_trip(&repaired, Some(&Schema::from_json(declared).unwrap()));
    assert!(json.contains(&format!(r#""value":"{}""#, 1u64 << 49)), "{json}");
}

#[test]
fn string_tokens_grow_to_three_bytes_at_16384() {
    let mut writer = fastser::Writer::new(Framing::Short);
    (0..=16_384).try_for_each(|number| writer.string(format!("{number:05}").as_str())).unwrap();
    ["16383", "16384"].into_iter().try_for_each(|text| writer.string(text)).unwrap();
    let stream = writer.finish().unwrap();
    assert!(stream.ends_with(&unhex("7f7f 053136333833 008001 053136333834 7f7f 008001")));
    assert!(decode(&stream, None).unwrap().ends_with(r#""value":"16384"}}]}"#));
    assert!(decode(&stream, Some(&schema("string"))).is_err());
}

#[test]
fn the_sample_table_has_the_sizes_and_checksums_of_the_original() {
    let rows = sample_table::rows();
    let table = Schema::from_json(include_str!("../../examples/schemas/table.json")).unwrap();
    for (framing, optimize, size, crc) in [
        (Framing::Full, true, 2_387_250, 0xca4e30d5),
        (Framing::Full, false, 2_683_575, 0xe7b75c47),
        (Framing::Version21, true, 2_387_246, 0x08ac3e92),
        (Framing::Version21, false, 2_683_571, 0x29864b4e),
    ] {
        let stream = sample_table::write(&rows, framing, optimize).unwrap();
        assert_eq!((stream.len(), crc32fast::hash(&stream)), (size, crc));
        let part = sample_table::write(&rows[..300], framing, optimize).unwrap();
        assert!(!round_trip(&part, Some(&table)).contains("spelling"));
        if optimize {
            fastser::check(&stream, Some(&table), Options::default()).unwrap();
            continue;
        }
        let mut reader = Reader::new(&stream, Options::default()).unwrap();
        assert_eq!(reader.optimized::<i32>().unwrap(), 34_423);
        rows.iter().for_each(|row| assert_eq!(reader.optimized_object_array().unwrap(), row));
        assert_eq!(reader.finish().unwrap(), size);
    }
}
