//! The runner passes exactly the right decoders.

use serde_json::{Value, json};
use wireproof::Format;
use wireproof::conformance::{
    self, Answer, Case, Class, Demands, Operation, Request, Status, Vector, vectors,
};

use crate::{altered, assert_none, right_answer, run, vector};

fn status(vector: &Vector, output: &str) -> Status {
    Case::new(vector).judge(&Answer::Accept(vec![output.into()]), Demands::default()).status
}

fn needs_no_capability(request: &Request) -> bool {
    let settings = (&request.dictionary, &request.schema, &request.limits);
    request.op == Operation::Decode
        && request.inputs.len() == 1
        && settings == (&None, &None, &None)
}

#[test]
fn declining_fails_every_required_case_that_needs_no_capability_and_no_other() {
    let cases = conformance::cases(vectors());
    let results = run(&altered(|_| Answer::Unsupported("no".into())), &cases, Demands::default());
    assert_none(cases.iter().zip(&results.cases).filter_map(|(case, result)| {
        let must_fail = result.required && needs_no_capability(case.request());
        (result.failed() != must_fail).then(|| format!("{result:?}"))
    }));
}

#[test]
fn declining_only_the_invalid_inputs_does_not_pass() {
    let adapter = altered(|request| match right_answer(request) {
        Answer::Refuse(why) => Answer::Unsupported(why),
        accepted => accepted,
    });
    for &format in Format::ALL {
        let cases: Vec<_> =
            vectors().iter().filter(|it| it.format == format).map(Case::new).collect();
        assert!(run(&adapter, &cases, Demands::default()).objection().is_some(), "{format}");
    }
}

/// The JSON of `value`, with the digits of every float, decimal and 64-bit integer left unquoted.
fn with_bare_numbers(value: &Value, is_numeric: bool) -> String {
    const KINDS: [&str; 5] = ["single", "double", "decimal", "int64", "timespan"];
    let join = |parts: Vec<String>| parts.join(",");
    match value {
        Value::String(text) if is_numeric && !text.contains(['n', ':']) => text.clone(),
        Value::Array(items) => {
            format!(
                "[{}]",
                join(items.iter().map(|it| with_bare_numbers(it, is_numeric)).collect())
            )
        }
        Value::Object(fields) => {
            let tag =
                ["underlying", "type", "op"].iter().find_map(|key| fields.get(*key)?.as_str());
            let is_numeric = tag.is_some_and(|tag| KINDS.iter().any(|kind| tag.contains(kind)));
            let field = |(key, value): (&String, &Value)| {
                let is_numeric = key == "ticks" || key == "value" && is_numeric;
                format!("{}:{}", json!(key), with_bare_numbers(value, is_numeric))
            };
            format!("{{{}}}", join(fields.iter().map(field).collect()))
        }
        _ => value.to_string(),
    }
}

#[test]
fn a_right_decoder_may_print_every_number_bare() {
    let mut changed = 0;
    assert_none(vectors().iter().filter(|it| it.class == Class::Accept).filter_map(|vector| {
        let document = json!({"ops": vector.ops.as_ref()?});
        let output = with_bare_numbers(&document, false);
        changed += usize::from(output != serde_json::to_string(&document).unwrap());
        (status(vector, &output) != Status::Pass).then(|| format!("{}: {output}", vector.id))
    }));
    assert!(changed > 100, "only {changed}");
}

#[test]
fn a_bare_number_is_compared_by_all_its_digits() {
    let cases = [
        ("decimal", "0.1", "0.10", "0.10000000000000000001"),
        (
            "decimal",
            "79228162514264337593543950335",
            "79228162514264337593543950335",
            "7.922816251426434e28",
        ),
        ("int64", "9007199254740992", "9007199254740992.0", "9007199254740993.0"),
        ("double", "2.2250738585072014e-308", "2.2250738585072014e-308", "2.225073858507201e-308"),
    ];
    for (op, value, same, other) in cases {
        let vector =
            vector(json!({"format": "fastser", "hex": "", "ops": [{"op": op, "value": value}]}));
        let judged =
            |number| status(&vector, &format!(r#"{{"ops":[{{"op":"{op}","value":{number}}}]}}"#));
        assert_eq!([judged(same), judged(other)], [Status::Pass, Status::WrongValue], "{value}");
    }
}

#[test]
fn typed_spellings_pass_inside_compressed_framing() {
    let vector = vectors().iter().find(|it| it.id == "nmf.wcf.core-to-fx.tcp-gzip.calls.0.client");
    let vector = vector.unwrap();
    let right = vector.xml.as_ref().unwrap().documents().join("\n");
    let respelled = right.replacen("mustUnderstand=\"1\"", "mustUnderstand=\"1.0\"", 1);
    assert_ne!(respelled, right);
    assert_eq!(status(vector, &respelled), Status::Pass);
}

#[test]
fn output_that_is_not_well_formed_never_passes() {
    let vector = vector(json!({"hex": "420201", "xml": "<Envelope></Envelope>"}));
    let around = [
        ("<?xml garbage?>", ""),
        ("<?xml version='2'?>", ""),
        ("<?xml version='1.0' standalone='maybe'?>", ""),
        ("\u{FEFF}\u{FEFF}", ""),
        ("<![CDATA[]]>", ""),
        ("", "<![CDATA[ ]]>"),
        ("&#32;", ""),
        ("", "&#10;"),
        ("", "\n<?xml version='1.0'?>"),
    ];
    for (before, after) in around {
        let output = format!("{before}<Envelope/>{after}");
        assert_eq!(status(&vector, &output), Status::WrongValue, "{output}");
    }
}

#[test]
fn each_message_of_one_output_may_have_its_own_declaration() {
    let messages = json!({"format": "nbfse", "messages": ["00420201", "00420e01"],
        "xml": ["<Envelope></Envelope>", "<Body></Body>"]});
    let (vector, declaration) = (vector(messages), "<?xml version='1.0'?>\n");
    let output = format!("{declaration}<Envelope/>\n{declaration}<Body/>\n");
    assert_eq!(status(&vector, &output), Status::Pass);
    assert_eq!(status(&vector, &format!("{output}{declaration}")), Status::WrongValue);
}
