//! What schemas can say of when an op is present, and how often.

use serde_json::{Value, json};
use wireproof::fastser::Schema;

use crate::{decode, encode, plain, round_trip, rule, stream, support};

fn parse(schema: Value) -> Schema {
    Schema::from_json(&schema.to_string()).unwrap()
}

/// The stream is the original's, from the C# on the schema page.
#[test]
fn the_example_of_the_schema_page_reads_what_its_method_writes() {
    let text = include_str!("../../examples/schemas/order.json");
    let page = include_str!("../../docs/fastser-schema.md");
    let bytes = support::unhex(
        "40000000050000000000000002020200000341646100f49d8a4b76dc08e3020100046769667402000472757368
         0300036f616b3a02c60f04000470696e653805",
    );
    let schema = Schema::from_json(text).unwrap();
    let printed = round_trip(&bytes, Some(&schema));
    assert_eq!(
        Schema::from_json(&printed).map(|it| decode(&bytes, Some(&it)).unwrap()).unwrap(),
        printed
    );
    assert!(printed.contains("Shop.Order, versions"), "the comment is kept");
    assert!(page.contains(text) && page.contains(&plain(&bytes, Some(&schema))));
}

#[test]
fn conditions_hold_as_they_would_in_a_program() {
    type Truth = fn(i8, bool, Option<&str>, [bool; 2]) -> bool;
    let cases: [(Value, Truth); 16] = [
        (json!("n >= 2"), |n, _, _, _| n >= 2),
        (json!("-1 < n && n <= 2"), |n, _, _, _| -1 < n && n <= 2),
        (json!("n > 2 || on && n != -1"), |n, on, _, _| n > 2 || (on && n != -1)),
        (json!("(n > 2 or on) and not n == 3"), |n, on, _, _| (n > 2 || on) && n != 3),
        (json!("!on"), |_, on, _, _| !on),
        (json!("on == false"), |_, on, _, _| !on),
        (json!("n & 0x6 == 2"), |n, _, _, _| n & 6 == 2),
        (json!("n[7]"), |n, _, _, _| n < 0),
        (json!("`the name` == 'Y'"), |_, _, name, _| name == Some("Y")),
        (json!("`the name` != null"), |_, _, name, _| name.is_some()),
        (json!("bits[1] && !bits[0] && !bits[9]"), |_, _, _, bits| bits == [false, true]),
        (json!({"field": "n", "equals": -1}), |n, _, _, _| n == -1),
        (json!({"field": "on", "equals": true}), |_, on, _, _| on),
        (json!({"field": "the name", "equals": ""}), |_, _, name, _| name == Some("")),
        (json!({"field": "the name", "equals": null}), |_, _, name, _| name.is_none()),
        (json!({"field": "bits", "bit": 0}), |_, _, _, bits| bits[0]),
    ];
    for (condition, truth) in cases {
        let schema = parse(json!({"ops": [
            {"op": "sbyte", "field": "n"},
            {"op": "bool", "field": "on"},
            {"op": "string", "field": "the name"},
            {"op": "optimized-bitarray", "field": "bits"},
            {"op": "byte", "if": condition},
        ]}));
        for n in [-2i8, -1, 0, 1, 2, 3] {
            for (code, name) in [("80", None), ("b9", Some("")), ("bc", Some("Y"))] {
                for flags in 0..8u8 {
                    let (on, bits) = (flags >> 2 == 1, [flags & 1 != 0, flags & 2 != 0]);
                    let last = if truth(n, on, name, bits) { "ff" } else { "" };
                    let body =
                        format!("{n:02x} {:02x} {code} 02{:02x} {last}", flags >> 2, flags & 3);
                    round_trip(&stream(&body), Some(&schema));
                }
            }
        }
    }
}

#[test]
fn a_condition_that_cannot_be_meant_is_refused_with_its_cause() {
    for (condition, cause) in [
        ("", "a field or a value at its end"),
        ("n >= ", "a field or a value at its end"),
        ("n = 2", "&&, || or the end"),
        ("(n", "needs )"),
        ("m > 1", "no earlier op"),
        ("s > 'a'", "cannot compare"),
        ("s == 1", "cannot compare"),
        ("s == 'a", "closing quote"),
        ("s[0]", "has no bits"),
        ("n[-1]", "from 0 up"),
        ("s & 1", "needs a number"),
        ("n > 1.5", "a whole number"),
        (&"(".repeat(10_000), "nests deeper"),
    ] {
        let ops = json!([{"op": "byte", "field": "n"}, {"op": "string", "field": "s"}, {"op": "byte", "if": condition}]);
        let error = Schema::from_json(&json!({"ops": ops}).to_string()).unwrap_err();
        assert!(error.cause().contains(cause), "{condition}: {error}");
    }
}

#[test]
fn the_fields_of_a_block_that_is_left_out_count_as_zero() {
    let schema = parse(json!({"ops": [{"op": "repeat", "field": "all", "until": "end", "ops": [
        {"op": "bool", "field": "on"},
        {"op": "block", "if": "on", "ops": [{"op": "byte", "field": "n"}]},
        {"op": "bytes-direct", "field": "data", "length": "n"},
    ]}]}));
    let bytes = stream("01 02 abcd 00");
    let json = round_trip(&bytes, Some(&schema));
    assert_eq!(
        plain(&bytes, Some(&schema)),
        r#"{"all":[{"on":true,"n":2,"data":"abcd"},{"on":false,"data":""}]}"#
    );
    assert_eq!(rule(encode(&json.replace("true}", "false}"))), "fastser.layout.mismatch");
    assert_eq!(rule(decode(&stream("01 02 ab"), Some(&schema))), "fastser.stream.truncated");
}

#[test]
fn a_repeat_until_the_end_stops_at_the_tables_and_must_read_something() {
    let bytes = parse(json!({"ops": [{"op": "repeat", "until": "end", "ops": [{"op": "byte"}]}]}));
    let version_21 = support::unhex("06000000 0708 00 00");
    round_trip(&version_21, Some(&bytes));
    assert_eq!(plain(&version_21, Some(&bytes)), r#"{"op0":[7,8]}"#);
    let nothing = parse(json!({"ops": [{"op": "repeat", "until": "end", "ops": []}]}));
    assert_eq!(rule(decode(&stream("07"), Some(&nothing))), "fastser.schema.idle");
}

#[test]
fn a_type_sees_the_fields_around_it_unless_it_is_tokenized() {
    let schema = |op: &str| {
        parse(json!({
            "types": {"Y": {"comment": "a child", "layout": [{"op": "byte", "field": "age", "if": "version >= 2"}]}},
            "ops": [{"op": "byte", "field": "version"}, {"op": op, "field": "child"}],
        }))
    };
    for (op, body, child) in [
        ("object", "02 e4bc 09", r#"{"age":9}"#),
        ("object", "01 e4bc", "{}"),
        ("typed-array", "02 d002bc 0807", r#"[{"age":8},{"age":7}]"#),
        ("tokenized-object", "02 00 e4bc", "{}"),
    ] {
        assert!(round_trip(&stream(body), Some(&schema(op))).contains("a child"));
        assert!(plain(&stream(body), Some(&schema(op))).ends_with(&format!(":{child}}}")), "{op}");
    }
}

/// The bytes are the original's, for `Write` and `WriteOptimized` of a `string[]`.
#[test]
fn string_array_names_the_ops_that_read_one() {
    let error = Schema::from_json(r#"{"ops":[{"op":"string-array"}]}"#).unwrap_err();
    for (op, body) in
        [("object-array", "cc030000026162800000"), ("optimized-object-array", "030000026162800000")]
    {
        assert!(error.cause().contains(&format!(" {op} for")), "{error}");
        assert_eq!(plain(&stream(body), Some(&crate::schema(op))), r#"{"op0":["ab",null,"ab"]}"#);
    }
}
