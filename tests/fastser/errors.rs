//! What errors and annotations say.

use std::fmt::Write;

use insta::assert_snapshot;
use wireproof::fastser::{self, Schema};
use wireproof::{Error, Options};

use crate::support::unhex;
use crate::{decode, encode, schema, stream};

fn with_hint(error: Error) -> String {
    error.hint().map_or_else(|| error.to_string(), |hint| format!("{error}\nhint: {hint}"))
}

fn explained(stream: &[u8], schema: Option<&Schema>) -> String {
    let mut text = String::new();
    let outcome = fastser::explain(stream, schema, Options::default(), &mut |note| {
        let (indent, source) =
            ("  ".repeat(note.depth), note.source.map(|source| format!(" [{source}]")));
        writeln!(
            text,
            "{indent}{:?} {}: {}{}",
            note.span,
            note.record,
            note.meaning,
            source.unwrap_or_default()
        )
        .unwrap();
    });
    text + &outcome.err().map_or(String::new(), |error| error.to_string())
}

#[test]
fn without_a_schema_a_failure_asks_for_one() {
    assert_snapshot!(with_hint(decode(&stream("85 f0"), None).unwrap_err()), @r#"
    fastser.code.reserved at offset 5 (op 1): code 240 (reserved) where an object should be
    hint: the bytes are not a series of tagged objects, so a schema is needed to say what was written, such as {"ops":[{"op":"optimized-int32"},{"op":"string"},{"op":"object"}]}
    "#);
    assert_snapshot!(with_hint(decode(&stream("e5 0000 02451b 01000000"), None).unwrap_err()), @r#"
    fastser.type.unknown at offset 5 (op 0): the schema gives no "underlying" for "E\u{1b}"
    hint: the bytes are not a series of tagged objects, so a schema is needed to say what was written, such as {"ops":[{"op":"optimized-int32"},{"op":"string"},{"op":"object"}]}; declare it in the schema, such as "types":{"E\u{1b}":{"underlying":"int32"}}
    "#);
    assert_eq!(decode(&stream("f0"), Some(&schema("object"))).unwrap_err().hint(), None);
}

#[test]
fn bytes_after_a_full_stream_are_not_taken_for_tables() {
    assert_snapshot!(decode(&unhex("0d000000 00000000 00000000 85 0d0a"), None).unwrap_err(), @"fastser.header.length at offset 0: the header says 13 bytes and the input has 15");
}

#[test]
fn errors_say_where_they_sit() {
    let table = Schema::from_json(include_str!("../../examples/schemas/table.json")).unwrap();
    assert_snapshot!(decode(&stream("02 0185 0285 dcd002 01 8000"), Some(&table)).unwrap_err(), @"fastser.varint.padded at offset 13 (op 1, item 1, op 0, item 1, item 1): 0 is written in 2 bytes and fits in fewer");
    assert_snapshot!(decode(&stream(&("cc01".repeat(9) + "ff")), None).unwrap_err(), @"fastser.code.reserved at offset 22 (op 0, item 0, item 0, item 0, item 0, item 0, 4 levels down): code 255 (reserved) where an object should be");
    assert_snapshot!(decode(&unhex("05000000 00 00 01 b7 d48778"), Some(&schema("tokenized-object"))).unwrap_err(), @"fastser.datetime.range at offset 8 (op 0, object table, entry 0): there is no 2004-02-30");
}

#[test]
fn documents_are_refused_at_their_line_and_column() {
    let op = |op: &str| format!("{{\"ops\":[\n{op}]}}");
    let value = |name: &str, value: &str| op(&format!(r#"{{"op":"{name}","value":{value}}}"#));
    let documents = [
        "[]".into(),
        "{\n\"ops\":[é]}".into(),
        r#"{"ops":[],"ops":[]}"#.into(),
        r#"{"version":"2.0","ops":[]}"#.into(),
        r#"{"version":"2.1","header":"short","ops":[]}"#.into(),
        r#"{"types":{"T":{}},"ops":[]}"#.into(),
        op(r#"{"op":"int32"}"#),
        op(r#"{"op":"int32","name":"age","value":1}"#),
        op(r#"{"op":"optimized-guid"}"#),
        op(r#"{"op":"string","field":"s"},{"op":"repeat","count":"s","ops":[]}"#),
        op(r#"{"op":"byte","field":"f"},{"op":"byte","if":{"field":"f","bit":64}}"#),
        value("string", r#""\ud83c""#),
        value("byte", "256"),
        value("single", r#""1e39""#),
        value("double", r#""nan:0000000000000001""#),
        value("optimized-int16", "16384"),
        value("optimized-bitarray", "null"),
        value("object", "5"),
        value("object", r#"{"type":"int","value":5}"#),
        value("object", r#"{"type":"single-instance","name":"T"}"#),
        value("object", r#"{"type":"other","value":"0b"}"#),
        value("nullable", r#"{"type":"string","value":"a"}"#),
        value("tokenized-object", "null"),
        value("object-array-pair", "[[null],[]]"),
        value("dictionary<int32,bool>", r#"{"keys":[1,1],"values":[true,true]}"#),
    ];
    let errors =
        documents.map(|document: String| with_hint(encode(&document).expect_err(&document)));
    assert_snapshot!(errors.join("\n"), @r#"
    fastser.schema.invalid at offset 0 (line 1, column 1): expected an object
    fastser.json.syntax at offset 9 (line 2, column 8): expected value
    fastser.schema.invalid at offset 10 (line 1, column 11): the key "ops" is given twice
    fastser.schema.invalid at offset 11 (line 1, column 12): the version must be "2.2" or "2.1"
    fastser.schema.invalid at offset 26 (line 1, column 27): version 2.1 has no short header
    fastser.schema.invalid at offset 14 (line 1, column 15): a type needs either "underlying" or "layout"
    fastser.value.invalid at offset 9 (line 2, column 1): expected a "value" in this op
    fastser.schema.invalid at offset 23 (line 2, column 15): unknown key "name"
    hint: the keys here are op, field, if, unless, comment, value
    fastser.schema.invalid at offset 15 (line 2, column 7): unknown op "optimized-guid": expected an op such as int32, optimized-int32, string, object or list<guid>
    fastser.schema.invalid at offset 60 (line 2, column 52): "s" is not an integer, bool or bitvector32
    fastser.schema.invalid at offset 72 (line 2, column 64): expected a whole number from 0 to 63
    fastser.json.syntax at offset 39 (line 2, column 31): unexpected end of hex escape
    fastser.value.invalid at offset 30 (line 2, column 22): expected byte: a whole number within its range
    fastser.value.invalid at offset 32 (line 2, column 24): expected single: such as "1.5", "-inf" or "nan:" and its bits
    fastser.value.invalid at offset 32 (line 2, column 24): expected double: such as "1.5", "-inf" or "nan:" and its bits
    fastser.value.range at offset 9 (line 2, column 1, op 0): optimized-int16 takes 0 to 16383, not 16384
    hint: the op int16 takes any value
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): optimized-bitarray cannot hold this null
    fastser.value.invalid at offset 32 (line 2, column 24): expected null or a tagged value, such as {"type":"int32","value":5}
    fastser.schema.invalid at offset 40 (line 2, column 32): unknown type "int"
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): an op other than tokenized-object cannot hold this single-instance
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): not one BinaryFormatter stream: fastser.stream.truncated at offset 0: 17 more bytes needed, 1 left
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): nullable cannot hold this string
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): tokenized-object cannot hold this null
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): a pair of 1 and 0 items
    fastser.value.invalid at offset 9 (line 2, column 1, op 0): key 1 is null or equals an earlier key
    "#);
}

#[test]
fn explain_shows_fields_runs_and_tokens() {
    let schema = r#"{"ops":[{"op":"optimized-int32","field":"id"},{"op":"optimized-object-array","field":"row"},{"op":"tokenized-object"},{"op":"tokenized-object"},{"op":"object-array-pair"}]}"#;
    let body = "ac02 07 8101 c7 0000026162 01 0000 dc d1020102 05 ffffffff c80a0103 00b7da47850d790f 00 01e6bc02c6";
    assert_snapshot!(explained(&stream(body), Schema::from_json(schema).ok().as_ref()), @r#"
    0..4 Header: version 2.2, short header
    4..6 Optimized: "id" = int32 300
    6..7 Count: "row" = 7 items
      7..9 NullSequence: 2 times
      9..10 DuplicateValueSequence: a run of the next value
      10..15 StringToken: "ab" [token 0]
      15..16 Count: 2 times
      16..18 StringToken: "ab" [token 0]
      18..19 Int32Array: an array of int32
        19..23 PartiallyOptimizedTypedArray: 2 items
          23..24 Optimized: int32 5
          24..28 Fixed: int32 -1
      28..32 BitArray: 10 bits: 1000000011
    32..33 ObjectToken: a tokenized object [token 0]
      33..40 OptimizedDateTime: 2010-05-01T08:30:15Z
    40..41 ObjectToken: a tokenized object [token 0]
      41..42 Count: 1 item
        42..45 OptimizedEnum: 2 of "Y"
        45..46 DuplicateValue: as in the first array
    "#);
}

#[test]
fn explain_shows_the_tables_where_they_stand() {
    let schema = schema("string tokenized-object");
    assert_snapshot!(explained(&unhex("07000000 0000 00 01026162 01cc010000"), Some(&schema)), @r#"
    0..4 Header: version 2.1, tables at offset 7
    4..6 StringToken: "ab" [token 0]
    6..7 ObjectToken: a tokenized object [token 0]
    7..8 StringTable: 1 strings
      8..11 RawString: token 0: "ab"
    11..12 ObjectTable: 1 objects
      12..14 ObjectArray: 1 item
        14..16 StringToken: "ab" [token 0]
    "#);
    assert_snapshot!(explained(&unhex("07000000 0000 00 02026162 02ffff 00"), Some(&schema)), @r#"
    0..4 Header: version 2.1, tables at offset 7
    4..7 Unread: the body, whose string table is damaged
    7..8 StringTable: 2 strings
      8..11 RawString: token 0: "ab"
    fastser.string.utf8 at offset 12 (string table): the bytes here are not UTF-8
    "#);
}

#[test]
fn explain_puts_each_kind_of_value_in_words() {
    let meanings = [
        ("85", "true"),
        ("89 c3a9", "'é'"),
        ("8c 0000c03f", "1.5"),
        ("8b 0000000000000440", "2.5"),
        ("8a 3b02e209", "-12.50"),
        ("b8 08ec", "PT59S"),
        ("c4", "00000000-0000-0000-0000-000000000000"),
        ("c5 05000000", "0b101"),
        ("c9 bc", "\"Y\""),
        ("d5 02 6162", "\"ab\""),
        ("d4 02 0102", "2 bytes"),
        ("c8 41 0100000000000000 00", &format!("65 bits: 1{}...", "0".repeat(63))),
        ("c8 40 0100000000000000", &format!("64 bits: 1{}", "0".repeat(63))),
        (
            "84 0001000000ffffffff010000000000000006010000000268690b",
            "a BinaryFormatter stream of 26 bytes",
        ),
    ];
    for (object, meaning) in meanings {
        let text = explained(&stream(object), None);
        assert!(text.ends_with(&format!(": {meaning}\n")), "{text}");
    }
}

#[test]
fn a_char_array_cut_short_says_how_much_is_missing() {
    let error = decode(&stream("d5 05 61c3a9"), None).unwrap_err();
    assert_eq!(error.cause(), "6 more bytes needed, 3 left");
}

#[test]
fn bytes_after_the_tables_are_explained_at_the_top_level() {
    let (input, mut last) = (unhex("05000000 00 00 01 85 ff"), None);
    let (schema, options) = (schema("tokenized-object"), wireproof::Profile::Dotnet.into());
    fastser::explain(&input, Some(&schema), options, &mut |note| last = Some(note)).unwrap();
    assert_eq!(last.map(|note| (note.record, note.depth)), Some(("Unread", 0)));
}
