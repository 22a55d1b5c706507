//! Named fields, repeats, conditions and user types.

use insta::assert_snapshot;
use wireproof::fastser::Schema;

use crate::{decode, encode, round_trip, rule, stream};

fn parse(text: &str) -> Schema {
    Schema::from_json(text).unwrap()
}

/// The `ops` that a body decodes to, which must encode to it again.
#[track_caller]
fn ops(schema: &str, body: &str) -> String {
    let json = round_trip(&stream(body), Some(&parse(schema)));
    json[json.find(r#"false,"#).unwrap()..].split_once(r#""ops":"#).unwrap().1.to_owned()
}

#[test]
fn columns_read_only_the_fields_that_their_flags_name() {
    let schema = parse(include_str!("../../examples/schemas/columns.json"));
    let json = round_trip(&stream("02 02bc c002bd9a28"), Some(&schema));
    assert_snapshot!(json.rsplit_once(r#"}}],"value":"#).unwrap().1, @r#"[[{"op":"optimized-bitvector32","field":"flags","value":2},{"op":"string","field":"name","value":"Y"}],[{"op":"optimized-bitvector32","field":"flags","value":320},{"op":"string","field":"name","value":"N"},{"op":"object","field":"default value","value":{"type":"int32","value":0}},{"op":"optimized-int32","field":"max length","value":40}]]}]}"#);
    for (from, to) in [
        (":320", ":64"),
        (":320", ":256"),
        (":320", ":321"),
        (r#""columns","value":2"#, r#""columns","value":3"#),
        (r#""name","value":"N""#, r#""caption","value":"N""#),
    ] {
        assert_eq!(rule(encode(&json.replace(from, to))), "fastser.layout.mismatch", "{to}");
    }
}

#[test]
fn an_outer_op_that_is_left_out_has_no_value_and_counts_as_zero() {
    let schema = r#"{"ops":[{"op":"bool","field":"more"},{"op":"byte","field":"n","if":{"field":"more","bit":0}},{"op":"bytes-direct","length":"n"}]}"#;
    assert_snapshot!(ops(schema, "00"), @r#"[{"op":"bool","field":"more","value":false},{"op":"byte","field":"n","if":{"field":"more","bit":0}},{"op":"bytes-direct","length":"n","value":""}]}"#);
    assert!(ops(schema, "01 02 abcd").ends_with(r#""length":"n","value":"abcd"}]}"#));
    let json = decode(&stream("01 02 abcd"), Some(&parse(schema))).unwrap();
    assert_eq!(rule(encode(&json.replace("true}", "false}"))), "fastser.layout.mismatch");
    assert_eq!(rule(encode(&json.replace("abcd", "ab"))), "fastser.layout.mismatch");
}

#[test]
fn a_round_does_not_see_the_numbers_of_the_last() {
    let round = r#"[{"op":"bool","field":"more"},{"op":"byte","field":"n","if":{"field":"more","bit":0}},{"op":"bytes-direct","length":"n"}]"#;
    let schema = format!(r#"{{"ops":[{{"op":"repeat","count":2,"ops":{round}}}]}}"#);
    assert!(
        ops(&schema, "01 01 ff 00")
            .ends_with(r#""value":false},{"op":"bytes-direct","length":"n","value":""}]]}]}"#)
    );
}

#[test]
fn inner_names_hide_outer_ones_and_types_keep_their_own() {
    let schema = r#"{"types":{"T":{"layout":[{"op":"byte","field":"n"},{"op":"bytes-direct","length":"n"}]}},"ops":[
        {"op":"byte","field":"n"},
        {"op":"repeat","count":"n","ops":[{"op":"byte","field":"n"},{"op":"bytes-direct","length":"n"}]},
        {"op":"owned","name":"T"},
        {"op":"bytes-direct","length":"n"}]}"#;
    assert!(ops(schema, "01 02aaaa 03bbbbbb cc").ends_with(r#""value":"cc"}]}"#));
}

#[test]
fn conditions_test_masks_and_values() {
    for (condition, met, unmet) in [
        (r#""if":{"field":"f","mask":6}"#, "04", "09"),
        (r#""if":{"field":"f","mask":6,"equals":2}"#, "0b", "06"),
        (r#""if":{"field":"f","equals":7}"#, "07", "0f"),
        (r#""unless":{"field":"f","bit":3}"#, "07", "08"),
    ] {
        let schema =
            format!(r#"{{"ops":[{{"op":"byte","field":"f"}},{{"op":"sbyte",{condition}}}]}}"#);
        assert!(ops(&schema, &format!("{met} ff")).ends_with(r#""value":-1}]}"#), "{condition}");
        assert!(ops(&schema, unmet).ends_with("}}]}"), "{condition}");
    }
}

#[test]
fn rounds_that_read_nothing_are_all_printed() {
    let schema = r#"{"ops":[{"op":"repeat","count":3,"ops":[]}]}"#;
    assert!(ops(schema, "").ends_with(r#""value":[[],[],[]]}]}"#));
}

#[test]
fn a_type_may_be_declared_without_its_assembly() {
    let schema = r#"{"types":{"A[[B, C]]":{"layout":[{"op":"byte"}]}},"ops":[{"op":"object"}]}"#;
    let body = format!("e4 0000 0c{} 07", hex::encode("A[[B, C]], D"));
    assert!(
        ops(schema, &body).contains(r#""name":"A[[B, C]], D","value":[{"op":"byte","value":7}]"#)
    );
}

#[test]
fn a_schema_prints_what_it_was_given_and_no_values() {
    let text = r#"{"version":"2.1","header":"full","preserve_decimal_scale":true,"types":{"E":{"underlying":"byte"}},"ops":[{"op":"list<owned>","name":"T"}]}"#;
    assert_eq!(parse(text).to_json(), text);
    let document = "\u{FEFF}{\r\n\"id\":1,\"hex\":\"\",\"read\":[],\"quirk\":\"Q1\",\"ops\":[{\"op\":\"int32\",\"value\":5}]}";
    assert_eq!(parse(document).to_json(), r#"{"ops":[{"op":"int32"}]}"#);
}

#[test]
fn numbers_may_stand_for_strings_of_digits() {
    let document = r#"{"header":"short","ops":[{"op":"uint64","value":18446744073709551615},{"op":"optimized-decimal","value":1.50},{"op":"single","value":2.5}]}"#;
    assert_eq!(encode(document).unwrap(), stream("ffffffffffffffff 3a029601 00002040"));
}

#[test]
fn repeats_nest_32_deep_and_no_more() {
    let nested = |depth| {
        format!(
            r#"{{"ops":[{}{}]}}"#,
            r#"{"op":"repeat","count":1,"ops":["#.repeat(depth),
            "]}".repeat(depth)
        )
    };
    round_trip(&stream(""), Some(&parse(&nested(32))));
    assert_eq!(rule(Schema::from_json(&nested(33))), "fastser.schema.invalid");
}

#[test]
fn rounds_that_read_nothing_are_all_there() {
    let repeat = r#"{"ops":[{"op":"repeat","count":3,"ops":[]}]}"#;
    let json = round_trip(&stream(""), Some(&parse(repeat)));
    assert!(json.ends_with(r#""value":[[],[],[]]}]}"#), "{json}");
}
