//! Known-failures, result, JUnit and HTML files.

use serde_json::json;
use wireproof::conformance::{self, Answer, Case, Demands, KnownFailures, Results, Vector};

use crate::{altered, right_answer, run, vector};

const HOSTILE: &str = "</pre><script>alert(1)</script>]]>\u{1b}[2J\u{202e}\0\u{ffff}|`";

fn two_vectors() -> [Vector; 2] {
    [
        vector(json!({"id": "nbfs.a", "hex": "420201", "xml": "<Envelope></Envelope>"})),
        vector(json!({"id": "nbfs.b", "hex": "420801", "xml": "<Header></Header>"})),
    ]
}

/// A run in which `nbfs.b` is wrongly refused.
fn one_failure(cases: &[Case]) -> Results {
    let adapter = altered(|request| match request.inputs[0][1] {
        8 => Answer::Refuse(HOSTILE.into()),
        _ => right_answer(request),
    });
    run(&adapter, cases, Demands::default())
}

/// The objection to running the first `count` cases with these known failures.
fn objection(entries: &str, count: usize) -> Option<String> {
    let vectors = two_vectors();
    let suite: Vec<_> = vectors.iter().map(Case::new).collect();
    let mut results = one_failure(&suite[..count]);
    let file = format!("\u{feff}# ours\r\nwireproof-known-failures 1\r\n{entries}");
    KnownFailures::parse(file.as_bytes()).unwrap().apply(&mut results, &suite);
    results.objection()
}

#[test]
fn a_known_failure_must_still_fail_and_in_the_same_way() {
    let (new, stale) = ("1 of the required cases failed", "1 of the known failures no longer fail");
    assert_eq!(objection("nbfs.b wrongly-refused # why", 2), None);
    assert_eq!(objection("nbfs.b wrongly-refused", 1), None, "left out by a filter");
    assert_eq!(objection("", 2).unwrap(), new);
    assert_eq!(objection("nbfs.b crash", 2).unwrap(), new);
    assert_eq!(objection("nbfs.a crash", 1).unwrap(), stale);
    assert_eq!(objection("nbfs.gone crash", 1).unwrap(), stale);
    assert_eq!(objection("", 0).unwrap(), "nothing was tested");
}

#[test]
fn refusing_everything_does_not_pass_by_skipping_the_valid_cases() {
    // Only a case that needs a capability can be skipped.
    let valid =
        json!({"hex": "420201", "xml": "<Envelope></Envelope>", "limits": {"max_depth": 9}});
    let vectors = [vector(valid), vector(json!({"class": "refuse", "hex": "42"}))];
    let adapter = altered(|request| match right_answer(request) {
        Answer::Accept(_) => Answer::Unsupported("".into()),
        refusal => refusal,
    });
    let results = run(&adapter, &conformance::cases(&vectors), Demands::default());
    assert_eq!(results.objection().unwrap(), "no valid input was tested");
}

#[test]
fn a_bad_file_is_explained() {
    let known = |text: &str| KnownFailures::parse(text.as_bytes()).unwrap_err();
    insta::assert_snapshot!(known("wireproof-known-failures 2"), @r#"the first line must be "wireproof-known-failures 1""#);
    insta::assert_snapshot!(known("wireproof-known-failures 1\n\na pass"), @"line 3 is not an id and a fault: a pass");
    insta::assert_snapshot!(known("wireproof-known-failures 1\na crash\na crash"), @"line 3 repeats an id: a crash");
    insta::assert_snapshot!(Results::parse(br#"{"version":2}"#).unwrap_err(), @r#"its "version" is 2, and this wireproof reads only 1"#);
    let valueless = format!("\n{}", json!(vector(json!({"hex": "01"}))));
    insta::assert_snapshot!(conformance::parse_vectors(valueless.as_bytes()).unwrap_err(), @"line 2: a vector to accept has exactly one of xml, ops and plain_hex");
}

#[test]
fn an_adapters_words_stay_text_in_every_report() {
    let vectors = two_vectors();
    let cases: Vec<_> = vectors.iter().map(Case::new).collect();
    let mut results = one_failure(&cases);
    (results.implementation, results.cases[0].topic) = (HOSTILE.into(), HOSTILE.into());
    let written = |write: &dyn Fn(&mut Vec<u8>) -> std::io::Result<()>| {
        let mut out = Vec::new();
        write(&mut out).unwrap();
        let text = String::from_utf8(out).unwrap();
        assert!(
            text.contains("alert(1)") && !text.contains(['\u{1b}', '\u{202e}', '\0']),
            "{text}"
        );
        text
    };
    let runs = std::slice::from_ref(&results);
    assert!(!written(&|out| conformance::write_html(out, runs)).contains("<script"));
    written(&|out| conformance::TextReport::new(&cases, &str::to_owned).write(out, &results));
    let table = written(&|out| conformance::write_markdown(out, runs));
    assert!(table.lines().all(|row| row.matches('|').count() == 11), "{table}");

    let junit = written(&|out| conformance::write_junit(out, &results));
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let counts = ["tests", "failures"].map(|name| junit.root_element().attribute(name));
    assert_eq!(counts, [Some("2"), Some("1")]);
}
