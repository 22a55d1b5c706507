//! The JSON that is printed and read: plain, and lossless through tools that use doubles.

use insta::assert_snapshot;
use serde_json::{Value, json};
use wireproof::fastser::{Schema, generate};

use crate::support::for_seeded_inputs;
use crate::{decode, encode, plain, round_trip, schema, stream};

/// What jq 1.6 and Node make of a document: every number goes through a double.
fn through_doubles(json: &Value) -> Value {
    match json {
        Value::Number(number) => {
            serde_json::from_str(&number.as_f64().unwrap().to_string()).unwrap()
        }
        Value::Array(items) => items.iter().map(through_doubles).collect(),
        Value::Object(members) => {
            members.iter().map(|(key, value)| (key.clone(), through_doubles(value))).collect()
        }
        other => other.clone(),
    }
}

#[track_caller]
fn assert_survives_doubles(bytes: &[u8], schema: &Schema) {
    let json = serde_json::from_str(&decode(bytes, Some(schema)).unwrap()).unwrap();
    assert_eq!(encode(&through_doubles(&json).to_string()).unwrap(), bytes, "{json}");
}

#[test]
fn lossless_json_has_no_number_that_a_double_cannot_hold() {
    for_seeded_inputs(500, |source| {
        generate::stream(source).map(|(schema, bytes)| assert_survives_doubles(&bytes, &schema))
    });
    let odd = u64::MAX - 2;
    for condition in [
        json!({"field": "n", "equals": odd}),
        json!({"field": "n", "mask": odd}),
        json!({"field": "n", "mask": odd, "equals": odd}),
        // As release 0.1.0 printed a condition with only `equals`.
        json!({"field": "n", "mask": u64::MAX, "equals": odd}),
    ] {
        let ops = json!({"ops": [{"op": "uint64", "field": "n"}, {"op": "byte", "if": condition}]});
        assert_survives_doubles(
            &stream("fdffffffffffffff 07"),
            &Schema::from_json(&ops.to_string()).unwrap(),
        );
    }
}

#[test]
fn plain_values_have_no_tags_and_are_numbers_where_that_loses_nothing() {
    let ops = r#"[
        {"op":"int64","value":"9007199254740992"}, {"op":"int64","value":"-9007199254740993"},
        {"op":"decimal","value":"19.90"}, {"op":"decimal","value":"0.1234567890123456"},
        {"op":"single","value":"0.1"}, {"op":"double","value":"-inf"},
        {"op":"double","value":"nan:fff8000000000000"},
        {"op":"datetime","value":{"ticks":"632947392001230000","kind":"utc"}},
        {"op":"timespan","value":"900000000"}, {"op":"bitarray","value":"10"},
        {"op":"byte-array","value":"00ff"}, {"op":"char-array","value":"a\"b"},
        {"op":"object-array","value":[{"type":"dbnull"},{"type":"dbnull"},
            {"type":"enum","name":"Day","underlying":"int32","value":3},{"type":"empty-array","name":"Day"}]},
        {"op":"dictionary<string,object>","value":{"keys":["a","b","c"],"values":[null,null,{"type":"arraylist","value":[]}]}},
        {"op":"dictionary<byte,bool>","value":{"keys":"0102","values":[true,false]}},
        {"op":"dictionary<object,int32>","value":{"keys":[{"type":"bool","value":true}],"values":[5]}},
        {"op":"object-array-pair","value":[[{"type":"string","value":"x"},null],[{"type":"string","value":"x"},{"type":"dbnull"}]]},
        {"op":"bool","field":"twice","value":true}, {"op":"bool","field":"twice","value":false}]"#;
    let document = format!(r#"{{"ops":{ops}}}"#);
    assert_snapshot!(plain(&encode(&document).unwrap(), Schema::from_json(&document).ok().as_ref()), @r#"{"op0":9007199254740992,"op1":"-9007199254740993","op2":19.90,"op3":"0.1234567890123456","op4":0.1,"op5":"-Infinity","op6":"NaN","op7":"2006-09-25T00:00:00.123Z","op8":"PT1M30S","op9":[true,false],"op10":"00ff","op11":"a\"b","op12":[null,null,3,[]],"op13":{"a":null,"b":null,"c":[]},"op14":{"1":true,"2":false},"op15":{"keys":[true],"values":[5]},"op16":[["x",null],["x",null]],"twice":true,"twice#2":false}"#);
    assert_eq!(plain(&stream("85 a6 80"), None), "[true,1,null]");
}

#[test]
fn doubles_print_as_rust_prints_them() {
    for_seeded_inputs(2000, |source| {
        let short =
            f64::from(source.arbitrary::<i32>()?) * 10f64.powi(source.int_in_range(-14..=9)?);
        for number in [short, source.arbitrary()?].into_iter().filter(|it| !it.is_nan()) {
            let json =
                round_trip(&stream(&hex::encode(number.to_le_bytes())), Some(&schema("double")));
            assert!(json.contains(&format!("\"{number:?}\"")), "{number:?} in {json}");
        }
        Ok(())
    });
}

/// Each of these is printed again from text that is longer than the printer's buffer.
#[test]
fn long_runs_copies_tokens_and_idle_rounds_are_printed_whole() {
    let long = "cc a08d06 81 9f8d06";
    let idle =
        r#"{"ops":[{"op":"repeat","count":3,"ops":[{"op":"repeat","count":100000,"ops":[]}]}]}"#;
    for (schema, body, item, count) in [
        (schema("object"), format!("cc03 c7 {long} 02"), "null", 300_000),
        (schema("object-array-pair"), format!("03 {long} c7 {long} 01 c6 85 c6"), "null", 500_000),
        (
            schema("tokenized-object object tokenized-object"),
            format!("00 {long} {long} 00"),
            "null",
            300_000,
        ),
        (Schema::from_json(idle).unwrap(), String::new(), "{}", 300_000),
    ] {
        round_trip(&stream(&body), Some(&schema));
        assert_eq!(plain(&stream(&body), Some(&schema)).matches(item).count(), count, "{body}");
    }
}

#[test]
fn the_last_item_of_a_group_can_be_printed_again_from_inside_a_token() {
    let layout = r#"[{"op":"object-array-pair"},{"op":"tokenized-object"}]"#;
    let ops = r#"[{"op":"tokenized-object"},{"op":"tokenized-object"}]"#;
    let schema =
        Schema::from_json(&format!(r#"{{"types":{{"Y":{{"layout":{layout}}}}},"ops":{ops}}}"#))
            .unwrap();
    let bytes = stream("00 e4bc 01a6c6 0185 01");
    round_trip(&bytes, Some(&schema));
    assert_eq!(plain(&bytes, Some(&schema)), r#"{"op0":{"op0":[[1],[1]],"op1":true},"op1":true}"#);
}

#[test]
fn a_document_is_json_exactly_when_serde_json_says_so() {
    const SOUND: &str = "{\"id\": [-0, 1.5e+3, 20E-1, true, false, null, {}, [ ], \"\", \"a long \\\"\\u00e9\\ud83c\\udf32é text\"],\r\n\t\"ops\":[]}";
    const EDITS: &[u8] = b"\"\\,:[]{}01-+.eEtu \n\x0c\x00\x1f\x7f";
    for at in (0..SOUND.len()).filter(|&at| SOUND.get(at..=at).is_some()) {
        let edits = EDITS.iter().flat_map(|&edit| [(at, Some(edit)), (at + 1, Some(edit))]);
        for (rest, edit) in edits.chain([(at + 1, None), (SOUND.len(), None)]) {
            let text = format!(
                "{}{}{}",
                &SOUND[..at],
                String::from_iter(edit.map(char::from)),
                &SOUND[rest..]
            );
            let is_json =
                !encode(&text).is_err_and(|error| error.rule().id() == "fastser.json.syntax");
            assert_eq!(is_json, serde_json::from_str::<Value>(&text).is_ok(), "{text:?}");
        }
    }
}
