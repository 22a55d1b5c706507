//! The law of causes: whichever record an adapter fails on, and however, the cause names it alone.

use std::collections::{BTreeMap, BTreeSet};
use std::num::NonZeroUsize;

use serde_json::json;
use wireproof::conformance::{
    self, Adapter, Answer, Case, CaseResult, Class, Demands, Request, Results, TextReport, Vector,
    vectors,
};

use crate::{altered, assert_none, faulty, right_answer, run, vector};

fn small_valid(formats: &str) -> Vec<Case<'static>> {
    let is_small = |it: &Vector| it.inputs().concat().len() < 100 && it.limits.is_none();
    let is_wanted = |it: &&Vector| it.id.starts_with(formats) && it.class == Class::Accept;
    vectors().iter().filter(is_wanted).filter(|it| is_small(it)).map(Case::new).collect()
}

fn shrinking(adapter: &dyn Adapter, cases: &[Case]) -> Results {
    conformance::run_and_shrink(adapter, cases, Demands::default(), NonZeroUsize::MIN, &|_| {})
        .unwrap()
}

fn causes(results: &Results) -> BTreeSet<&str> {
    results.new_failures().map(|case| case.cause.as_deref().unwrap()).collect()
}

fn holds(request: &Request, family: &str) -> bool {
    faulty::annotations(request).concat().iter().any(|it| it.record.starts_with(family))
}

fn report(cases: &[Case], results: &Results) -> String {
    let mut text = Vec::new();
    TextReport::new(cases, &str::to_owned).write(&mut text, results).unwrap();
    String::from_utf8(text).unwrap()
}

#[rustfmt::skip]
const FAMILIES: &[(&str, &[&str])] = &[
    ("nbf", &[
        "Comment", "Array", "ShortAttribute", "Attribute", "ShortDictionaryAttribute",
        "DictionaryAttribute", "ShortXmlnsAttribute", "XmlnsAttribute", "DictionaryXmlnsAttribute",
        "ShortDictionaryXmlnsAttribute", "PrefixDictionaryAttribute", "PrefixAttribute", "Element",
        "ShortDictionaryElement", "DictionaryElement", "PrefixDictionaryElement", "PrefixElement",
        "ZeroText", "OneText", "FalseText", "TrueText", "Int8Text", "Int16Text", "Int32Text",
        "Int64Text", "FloatText", "DoubleText", "DecimalText", "DateTimeText", "Chars", "Chars16Text",
        "Bytes", "Bytes32Text", "StartListText", "EmptyText", "DictionaryText", "UniqueIdText",
        "TimeSpanText", "UuidText", "UInt64Text", "BoolText", "UnicodeChars", "QNameDictionaryText",
    ]),
    ("nmf", &["UnsizedEnvelope", "Fault", "ExtensibleEncoding", "PreambleAck"]),
    ("fastser", &["ObjectToken", "StringToken", "NullSequence", "BitArray", "ArrayList", "ZeroInt32", "Surrogate"]),
    ("minilzo", &["PairMatch", "NearMatch", "MiddleMatch", "LiteralRun"]),
    ("gzip", &["FNAME", "FCOMMENT", "CRC16", "XLEN"]),
];

#[test]
fn refusing_any_one_family_of_records_has_that_family_for_its_only_cause() {
    for &(formats, families) in FAMILIES {
        let cases = small_valid(formats);
        assert_none(families.iter().filter_map(|family| {
            let adapter = altered(|request| match holds(request, family) {
                true => Answer::Refuse("no".into()),
                false => right_answer(request),
            });
            let results = shrinking(&adapter, &cases);
            let causes = causes(&results);
            let is_named = causes.len() == 1 && causes.iter().all(|it| it.contains(family));
            (!is_named).then(|| format!("{family}: {causes:?}"))
        }));
    }
}

#[test]
fn bugs_keep_their_own_causes_side_by_side_and_rank_by_harm() {
    let bugs =
        ["dies on a list", "reads Int8 unsigned", "leaves out urn:uuid:", "replaces bad UTF-8"];
    let adapter = altered(|request| {
        let mut answers = bugs.iter().map(|bug| faulty::named(bug).ask(request).unwrap());
        let right = right_answer(request);
        answers.find(|answer| *answer != right).unwrap_or(right)
    });
    let is_small = |it: &&Vector| it.id.starts_with("nbfx") && it.inputs().concat().len() < 100;
    let cases: Vec<_> = vectors().iter().filter(is_small).map(Case::new).collect();
    let report = report(&cases, &shrinking(&adapter, &cases));
    let rows = report.lines().skip(2).take_while(|line| !line.is_empty());
    let rows: Vec<_> = rows.map(|row| (row[..18].trim(), &row[26..])).collect();
    let expected = [
        ("wrong value", "Int8Text: negative"),
        ("wrong value", "UniqueIdText"),
        ("crash or hang", "StartListText"),
        ("invalid accepted", "nbfx.string.utf8"),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn one_large_failure_alone_is_shrunk_and_named() {
    let real = vectors().iter().find(|it| it.id == "nbfs.wcf.core-to-mono.http.calls.0.client.3");
    let cases = [Case::new(real.unwrap())];
    for (bug, family) in
        [("dies on a decimal", "DecimalText"), ("leaves out urn:uuid:", "UniqueIdText")]
    {
        let adapter = faulty::named(bug);
        let results = shrinking(&adapter, &cases);
        let CaseResult { cause: Some(cause), shrunk: Some(shrunk), .. } = &results.cases[0] else {
            panic!("{results:?}")
        };
        assert!(cause.starts_with(family) && shrunk.vector.inputs()[0].len() <= 21, "{shrunk:?}");
        assert!(Case::new(&shrunk.vector).run(&adapter, Demands::default()).unwrap().failed());
        assert_eq!(Results::parse(json!(results).to_string().as_bytes()).as_ref(), Ok(&results));
    }
}

/// The record that the report marks, if `output` is the answer.
fn marked(vector: &Vector, output: &str) -> String {
    let adapter = altered(|_| Answer::Accept(vec![output.into()]));
    let results = run(&adapter, &[Case::new(vector)], Demands::default());
    let mut lines = results.cases[0].records.iter();
    lines.find_map(|line| Some(line.strip_prefix('>')?[32..].trim().to_owned())).unwrap_or_default()
}

#[test]
fn the_marked_record_is_where_the_outputs_part() {
    // Two attributes, a list, a comment, an array, and two texts.
    let hex =
        "400172 04016b8805 040161a4868807a6 020163 0340017601 8b0201000200 400174 980178 990179 01";
    let right = r#"<r k="5" a="true 7"><!--c--><v>1</v><v>2</v><t>xy</t></r>"#;
    let vector = vector(json!({"hex": hex.replace(' ', ""), "xml": right}));
    let changes = [
        ("\"5\"", "\"6\"", "Int8Text 5"),
        (" k=", " m=", "ShortAttribute k"),
        ("true 7", "True 8", "Int8Text 7"),
        ("<!--c-->", "", "Comment \"c\""),
        (">2<", ">3<", "ArrayItem 2"),
        ("<t>xy</t>", "<u>xy</u>", "ShortElement t"),
        ("xy", "zy", "Chars8Text \"x\""),
        ("xy", "xz", "Chars8TextWithEndElement \"y\""),
        ("</r>", "", "EndElement"),
    ];
    for (from, to, record) in changes {
        // Another order and style before the fault must not mislead.
        let output = right.replace(from, to).replace("<r ", "<r  ");
        assert_eq!(marked(&vector, &output), record, "{output}");
    }
}

#[test]
fn the_overview_fits_a_screen_and_counts_every_failure() {
    let cases = small_valid("");
    let mut results = run(&altered(right_answer), &cases, Demands::default());
    let answers =
        [Answer::Accept(vec![b"?".into()]), Answer::Crash("".into()), Answer::Refuse("".into())];
    for (index, (case, result)) in cases.iter().zip(&mut results.cases).enumerate().take(600) {
        *result = case.judge(&answers[index % 3], Demands::default());
        result.cause = Some(format!("cause {}", index % 90));
        result.id += if index % 2 == 0 { "/encode" } else { "" };
    }
    let report = report(&cases, &results);
    let overview: Vec<_> = report.lines().take_while(|line| !line.starts_with("==")).collect();
    let mut counts = BTreeMap::<_, usize>::new();
    for row in overview.iter().filter(|row| row.starts_with("  ")) {
        *counts.entry(row[..18].trim()).or_default() +=
            row[18..25].trim().parse::<usize>().unwrap();
    }
    assert_eq!((overview.len(), Vec::from_iter(counts.into_values())), (24, vec![200; 3]));
}

#[test]
fn a_run_in_another_format_lines_up_with_the_same_vectors() {
    let one = [vectors().iter().find(|it| it.id == "nbfx.record.decimal").unwrap().clone()];
    let runs = [wireproof::Format::Nbfx, wireproof::Format::Nbfs].map(|format| {
        let recast = conformance::recast(&one, &[format]);
        run(&altered(right_answer), &[Case::new(&recast[0])], Demands::default())
    });
    let (mut page, mut table) = (Vec::new(), Vec::new());
    conformance::write_html(&mut page, &runs).unwrap();
    conformance::write_markdown(&mut table, &runs).unwrap();
    let (page, table) = (String::from_utf8(page).unwrap(), String::from_utf8(table).unwrap());
    assert_eq!(page.matches("<section").count(), 1);
    assert!(page.contains(r#"id="nbfx" style="--columns: 2""#) && page.contains(", as nbfs"));
    assert_eq!(table.matches("| nbfx | 1 |").count(), 2, "{table}");
}
