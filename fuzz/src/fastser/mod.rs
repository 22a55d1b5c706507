//! Checks for the FastSerializer reader, JSON notation and writer.

mod calls;

use arbitrary::Unstructured;
use serde_json::json;
use wireproof::conformance::vectors;
use wireproof::fastser::{self, Schema};
use wireproof::{Format, Options, Profile, RuleKind};

use super::agreement::{Reader, assert_agreement, assert_clear};
use super::memory;

const OPS: [&str; 20] = [
    "object",
    "tokenized-object",
    "string",
    "string-direct",
    "bitarray",
    "type",
    "nullable",
    "typed-array",
    "object-array",
    "optimized-object-array",
    "arraylist",
    "object-array-pair",
    "optimized-bitarray",
    "optimized-type",
    "optimized-bitvector32",
    "list<string>",
    "list<object>",
    "list<struct>",
    "list<class>",
    "dictionary<object,object>",
];
const KINDS: [&str; 16] = [
    "int16", "uint16", "int32", "uint32", "int64", "uint64", "datetime", "timespan", "decimal",
    "bool", "byte", "sbyte", "char", "single", "double", "guid",
];

/// A schema, then a stream. The schema is JSON up to a zero byte, or else a count of ops (none for
/// no schema) and a byte for each, which a fuzzer changes more easily.
pub fn fastser_reader(data: &[u8]) {
    let Some((schema, stream)) = split_schema(data) else { return };
    assert_read_alike(schema.as_ref(), stream);
}

/// Any text as a schema and as a document.
pub fn fastser_json(data: &[u8]) {
    let Ok(text) = str::from_utf8(data) else { return };
    let schema = memory::bounded(data.len(), || Schema::from_json(text));
    let stream =
        memory::bounded(data.len(), || fastser::encode(text, memory::options(Profile::Strict)));
    for error in [schema.as_ref().err(), stream.as_ref().err()].into_iter().flatten() {
        assert_clear(error, data);
    }
    let is_json = serde_json::from_str::<&serde_json::value::RawValue>(
        text.strip_prefix('\u{FEFF}').unwrap_or(text),
    )
    .is_ok();
    assert!(
        is_json || schema.as_ref().is_err_and(|error| error.rule().id() == "fastser.json.syntax")
    );
    let Ok(schema) = schema else {
        return assert!(stream.is_err(), "a document is encoded that is not a schema");
    };
    let printed = schema.to_json();
    assert_eq!(Schema::from_json(&printed).expect("our own schema").to_json(), printed);
    if let Ok(stream) = stream {
        if let Err(error) = fastser::check(&stream, Some(&schema), Options::default()) {
            // Encoding needs no declarations, as the values show their own layout.
            assert_eq!(
                error.rule().id(),
                "fastser.type.unknown",
                "we refuse what we wrote: {error}"
            );
        }
        assert_read_alike(Some(&schema), &stream);
    }
}

/// Typed calls read back. Generated streams are accepted, and their JSON gives the same bytes.
pub fn fastser_writer(data: &[u8]) {
    let _ = calls::assert_calls_read_back(&mut Unstructured::new(data));
    let Ok((schema, stream)) = fastser::generate::stream(&mut Unstructured::new(data)) else {
        return;
    };
    if let Err(error) = fastser::check(&stream, Some(&schema), memory::options(Profile::Strict)) {
        assert_eq!(error.rule().kind(), RuleKind::Limit, "generated input is refused: {error}");
    }
    assert_read_alike(Some(&schema), &stream);
}

/// Each vector as its schema and bytes, and as a document.
pub fn seeds() -> Vec<(&'static str, Vec<u8>)> {
    let order = include_bytes!("../../../examples/schemas/order.json");
    let mut seeds = vec![("fastser_json", order.to_vec())];
    for vector in vectors().iter().filter(|vector| vector.format == Format::Fastser) {
        seeds.extend(vector.source_text.clone().map(|text| ("fastser_json", text.into_bytes())));
        let Some((schema, stream)) = vector.schema.as_ref().zip(vector.hex.as_ref()) else {
            continue;
        };
        seeds.push(("fastser_reader", [schema.to_string().as_bytes(), &[0], stream].concat()));
        if let Some(ops) = &vector.ops {
            let mut document = schema.clone();
            document["ops"] = ops.clone();
            seeds.push(("fastser_json", document.to_string().into_bytes()));
        }
    }
    seeds
}

pub fn split_schema(data: &[u8]) -> Option<(Option<Schema>, &[u8])> {
    let (&first, rest) = data.split_first()?;
    if first == b'{' {
        let end = data.iter().position(|&byte| byte == 0)?;
        let schema = Schema::from_json(str::from_utf8(&data[..end]).ok()?).ok()?;
        return Some((Some(schema), &data[end + 1..]));
    }
    let (choices, stream) = rest.split_at_checked(usize::from(first % 8))?;
    let ops: Vec<_> = choices.iter().flat_map(|&choice| ops_for(choice)).collect();
    // The one-letter type names take two bytes in a stream.
    let types = json!({"Y": {"layout": ops}, "N": {"underlying": "int32"}});
    let schema = Schema::from_json(&json!({"types": types, "ops": ops}).to_string());
    Some((Some(schema.expect("known ops")).filter(|_| !choices.is_empty()), stream))
}

fn ops_for(choice: u8) -> Vec<serde_json::Value> {
    let index = usize::from(choice % 128);
    let kind = KINDS[index % 16];
    let op = match index / 16 {
        0 => kind.into(),
        1 if index % 16 < 9 => format!("optimized-{kind}"),
        2 => format!("{kind}-array"),
        3 => format!("list<{kind}>"),
        4 => format!("dictionary<{kind},string>"),
        _ => OPS[index % OPS.len()].into(),
    };
    let number = json!({"op": "sbyte", "field": "n"});
    match choice {
        ..128 => vec![json!({"op": op})],
        128..192 => vec![number, json!({"op": op, "if": {"field": "n", "bit": 0}})],
        _ if choice.is_multiple_of(8) => {
            vec![json!({"op": "repeat", "until": "end", "ops": [{"op": op}]})]
        }
        _ if choice % 8 == 1 => {
            vec![number, json!({"op": "block", "if": "n < 0 || n[1]", "ops": [{"op": op}]})]
        }
        _ => vec![number, json!({"op": "repeat", "count": "n", "ops": [{"op": op}]})],
    }
}

fn assert_read_alike(schema: Option<&Schema>, stream: &[u8]) {
    let reader = Reader {
        check: &|input, options| fastser::check(input, schema, options),
        decode: &|input, options, out| fastser::decode(input, schema, options, out),
        explain: &|input, options, note| fastser::explain(input, schema, options, note),
    };
    let Some((profile, text)) = assert_agreement(&reader, stream).into_iter().next() else {
        return;
    };
    let text = String::from_utf8(text).expect("UTF-8");
    let mut plain = Vec::new();
    match fastser::decode_plain(stream, schema, memory::options(profile), &mut plain) {
        Ok(()) => drop(
            serde_json::from_slice::<&serde_json::value::RawValue>(&plain).expect("plain JSON"),
        ),
        Err(error) => {
            assert_eq!(error.rule().kind(), RuleKind::Limit, "only plain JSON is refused")
        }
    }
    let again = fastser::encode(&text, Options::default());
    if profile == Profile::Strict {
        // The same bytes can only decode to the same values.
        assert_eq!(again.expect("our own JSON"), stream, "{text}");
    } else if let Ok(repaired) = again {
        let schema = schema_with_wide_enums(&text);
        fastser::check(&repaired, Some(&schema), Options::default()).expect("what we wrote");
    }
}

/// The schema of a decoded document, with its 64-bit enums declared. One whose varint was too
/// large is written back in the fixed encoding, which does not show its own length.
fn schema_with_wide_enums(document: &str) -> Schema {
    let schema = Schema::from_json(document).expect("a document is its own schema");
    let wide_name = |after_key: &str| {
        let mut strings = serde_json::Deserializer::from_str(after_key).into_iter::<String>();
        let name = strings.next()?.ok()?;
        after_key[strings.byte_offset()..].starts_with(r#","underlying":"int64""#).then_some(name)
    };
    let names: Vec<_> =
        document.split(r#"{"type":"enum","name":"#).skip(1).filter_map(wide_name).collect();
    if names.is_empty() {
        return schema;
    }
    let mut declared: serde_json::Value = schema.to_json().parse().expect("a schema is JSON");
    for name in names {
        declared["types"][name] = json!({"underlying": "int64"});
    }
    Schema::from_json(&declared.to_string()).expect("a schema with more enums")
}
