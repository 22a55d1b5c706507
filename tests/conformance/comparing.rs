//! Meaning is compared, not spelling.

use serde_json::{Value, json};
use wireproof::Profile;
use wireproof::conformance::{self, Answer, Case, Demands, Status, Vector};

use crate::{right_answer, vector};

fn status(case: &Case, output: &[u8], demands: Demands) -> Status {
    case.judge(&Answer::Accept(vec![output.to_vec()]), demands).status
}

fn exact() -> Demands {
    let mut demands = Demands::default();
    demands.exact = true;
    demands
}

/// An nbfs vector whose expected text is our own.
fn document(hex: &str) -> Vector {
    let hex = hex.replace(' ', "");
    let Answer::Accept(text) = right_answer(Case::new(&vector(json!({"hex": hex}))).request())
    else {
        panic!("{hex} is invalid");
    };
    vector(json!({"hex": hex, "xml": str::from_utf8(&text[0]).unwrap().trim_end()}))
}

#[track_caller]
fn assert_sorted(vector: &Vector, wrap: impl Fn(&str) -> String, same: &[&str], other: &[&str]) {
    for (texts, expected) in [(same, Status::Pass), (other, Status::WrongValue)] {
        for text in texts.iter().map(|text| wrap(text)) {
            let found = status(&Case::new(vector), text.as_bytes(), Demands::default());
            assert_eq!(found, expected, "{text} for {:?} {:?}", vector.xml, vector.ops);
        }
    }
}

/// Tries the record as content and as an attribute's value.
#[track_caller]
fn assert_spellings(record: &str, same: &[&str], other: &[&str]) {
    let content = document(&format!("400176 {record} 01"));
    assert_sorted(&content, |text| format!("<v>{text}</v>"), same, other);
    let attribute = document(&format!("400176 040161 {record} 01"));
    assert_sorted(&attribute, |text| format!("<v a='{text}'/>"), same, other);
}

#[test]
fn markup_may_be_spelled_in_any_way() {
    // <v a="&" b="x"><w></w>&lt;<!--c--></v>
    let vector = document("400176 040161 980126 040162 980178 400177 01 98013c 020163 01");
    let same = [
        "<v b='x' a='&#38;'><w/><![CDATA[<]]><!--c--></v>",
        "\u{feff}<?xml version='1.0'?>\r\n<v a = \"&amp;\" b=\"x\" ><w></w >&#x3c;<!--c--></v>\r\n",
    ];
    let other = [
        "<v a='&amp;'><w/>&lt;<!--c--></v>",
        "<v a='&amp;' b='x' b='x'><w/>&lt;<!--c--></v>",
        "<v a='x' b='&amp;'><w/>&lt;<!--c--></v>",
        "<v a='&amp;' b='x'>&lt;<w/><!--c--></v>",
        "<v a='&amp;' b='x'> <w/>&lt;<!--c--></v>",
        "<v a='&amp;' b='x'><w/>&lt;</v>",
        "<v a='&amp;' b='x'><w/>&lt;<!--c--></v><v/>",
        "<v a='&amp;' b='x'><w/>&lt;<!--c--></v>debug",
        "<v a='&' b='x'><w/><<!--c--></v>",
        "",
    ];
    assert_sorted(&vector, str::to_owned, &same, &other);
}

#[test]
fn numbers_may_be_spelled_in_any_exact_way() {
    assert_spellings(
        "92 0000000000005940",
        &["100", "1E+2", "100.0"],
        &["100.00000000001", "-100", " 100", ""],
    );
    assert_spellings("92 0000000000000080", &["-0", "-0.0"], &["0"]);
    assert_spellings("92 000000000000f0ff", &["-INF", "-Infinity"], &["INF", "NaN"]);
    assert_spellings("90 cdcc8c3f", &["1.1", "1.100000023841858"], &["1.1000001", "1"]);
    assert_spellings(
        "94 00000280 00000000 9600000000000000",
        &["-1.50", "-1.5", "-15e-1"],
        &["1.50", "-150"],
    );
    assert_spellings("8e 0100000000002000", &["9007199254740993"], &["9007199254740992"]);
    assert_spellings("86", &["true", "True", "1"], &["false", "0", "yes"]);
}

#[test]
fn dates_durations_and_guids_may_too() {
    let midnight = ["2006-05-17T00:00:00", "2006-05-17", "2006-05-17 00:00:00.000"];
    assert_spellings("96 00408ef95b47c808", &midnight, &["2006-05-17T00:00:00Z", "2006-05-18"]);
    let utc = ["2006-05-17Z", "2006-05-17T02:00:00+02:00"];
    assert_spellings("96 00408ef95b47c848", &utc, &["2006-05-17", "2006-05-17T00:00:00+02:00"]);
    assert_spellings(
        "ae 00b08ef01b000000",
        &["PT3H20M", "PT200M", "03:20:00", "0.03:20:00.0"],
        &["-03:20:00", "3:20"],
    );
    let guid = ["03020100-0504-0706-0809-0A0B0C0D0E0F"];
    assert_spellings(
        "b0 000102030405060708090a0b0c0d0e0f",
        &guid,
        &["00010203-0405-0607-0809-0a0b0c0d0e0f"],
    );
}

#[test]
fn characters_have_one_spelling() {
    assert_spellings("9803 303037", &["007"], &["7"]);
    assert_spellings("9804 74727565", &["true"], &["True", "1"]);
    assert_spellings("a4 8807 980137 a6", &["7.0 7"], &["7 7.0", "7  7"]);
    // The same text is typed in one place and not in the next.
    let vector = document("400176 400161 8907 400162 990137 01");
    let wrap = |texts: &str| format!("<v><a>{}</b></v>", texts.replace(',', "</a><b>"));
    assert_sorted(&vector, wrap, &["07,7"], &["7,07"]);
}

#[test]
fn arrays_and_runs_of_records_keep_their_types() {
    let array = document("400176 03 400161 01 b5 02 0100 8907");
    let same = ["<v><a>True</a><a>0</a>7.0</v>"];
    assert_sorted(&array, str::to_owned, &same, &["<v><a>0</a><a>1</a>7</v>"]);
    let bytes = document("400176 9e01ed 9f020044");
    assert_sorted(
        &bytes,
        |text| format!("<v>{text}</v>"),
        &["7Q==AEQ=", "7QBE"],
        &["7qbe", "7Q=="],
    );
}

#[test]
fn exact_demands_the_very_text() {
    let vector = document("420201");
    let judged = |text: &str| status(&Case::new(&vector), text.as_bytes(), exact());
    assert_eq!(judged("<Envelope></Envelope>"), Status::Pass);
    assert_eq!(judged("<Envelope></Envelope>\n"), Status::Pass);
    assert_eq!(judged("<Envelope/>\n"), Status::WrongValue);
}

#[test]
fn fastser_values_are_compared_by_kind() {
    let check = |op: &str, value: Value, same: &[&str], other: &[&str]| {
        let vector =
            vector(json!({"format": "fastser", "hex": "", "ops": [{"op": op, "value": value}]}));
        assert_sorted(
            &vector,
            |text| format!(r#"{{"ops": [{{"value": {text}, "op": "{op}"}}]}}"#),
            same,
            other,
        );
    };
    check("double", json!("100.0"), &["100", r#""1e2""#], &["100.5", "null"]);
    check("string", json!("100.0"), &[r#""100.0""#], &[r#""100""#, "100.0"]);
    check("optimized-int64-array", json!(["5"]), &["[5]"], &["[5, 5]", "[]", "[6]"]);
    check("byte-array", json!("0a"), &[r#""0A""#], &[r#""a""#]);
    check("byte-array", json!("0010"), &[], &[r#""10""#]);
    let tagged = json!({"type": "int32", "value": 7});
    check(
        "object",
        tagged,
        &[r#"{"value": "7", "type": "int32"}"#],
        &[r#"{"type": "int16", "value": 7}"#],
    );
    let (pairs, same) =
        (json!({"keys": ["1"], "values": ["1"]}), r#"{"keys": ["1"], "values": [1]}"#);
    check("dictionary<string,int64>", pairs, &[same], &[r#"{"keys": [1], "values": [1]}"#]);
}

#[test]
fn an_encoder_may_choose_records_but_not_change_values() {
    let vectors = [document("400176 9904 312e3530")];
    let cases = conformance::cases(&vectors);
    let judged = |hex: &str| status(&cases[1], &hex::decode(hex).unwrap(), Demands::default());
    assert_eq!(cases[1].id(), "nbfs.test.case/encode");
    assert_eq!(
        judged("4001769500000200000000009600000000000000"),
        Status::Pass,
        "the decimal 1.50"
    );
    assert_eq!(judged("400176910000c03f"), Status::WrongValue, "the float 1.5");
    assert_eq!(judged("4001769804312e3530"), Status::WrongValue, "no end");
}

#[test]
fn an_open_vector_counts_only_under_a_profile() {
    let vector = vector(json!({
        "class": "open", "outcomes": ["accept", "refuse"], "rule": "nbfx.varint.padded",
        "accepted_by": ["dotnet"], "hex": "4081007601", "xml": "<v></v>",
    }));
    let answers =
        [Answer::Accept(vec![b"<v/>".into()]), Answer::Refuse("".into()), Answer::Crash("".into())];
    let failures = |profile| {
        let mut demands = Demands::default();
        demands.profile = profile;
        answers.each_ref().map(|answer| Case::new(&vector).judge(answer, demands).failed())
    };
    assert_eq!(failures(None), [false, false, false]);
    assert_eq!(failures(Some(Profile::Strict)), [true, false, true]);
    assert_eq!(failures(Some(Profile::Dotnet)), [false, true, true]);
}
