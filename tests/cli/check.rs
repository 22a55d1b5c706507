//! `check` and `rules`.

use serde_json::{Value, json};

use crate::Folder;

fn mixed() -> Folder {
    Folder::with(&[("in/a", "420201"), ("in/deep/b", "4008456e76656c6f7065 78"), ("in/c", "")])
}

#[test]
fn a_folder_gets_a_line_for_each_bad_file_and_a_summary() {
    insta::assert_snapshot!(mixed().run(1, "wireproof check in"), @r"
    in/c: invalid: input.empty at offset 0: the input is empty
    in/deep/b: invalid: nbfx.record.reserved at offset 10 (/Envelope): record type 0x78 is reserved
    3 checked: 1 valid, 2 invalid
    ");
}

#[test]
fn json_and_junit_hold_every_file() {
    let folder = mixed();
    let text = folder.run(1, "wireproof check -f nbfs --json --junit r.xml in 2>/dev/null");
    let objects: Vec<Value> = text.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
    assert_eq!(objects[0], json!({"path": "in/a", "format": "nbfs", "valid": true}));
    let fields = ["valid", "rule", "offset"].map(|key| objects[2][key].clone());
    assert_eq!(json!(fields), json!([false, "nbfx.record.reserved", 10]));
    let junit = String::from_utf8(folder.read("r.xml")).unwrap();
    let junit = roxmltree::Document::parse(&junit).unwrap();
    let count = |name| junit.descendants().filter(|node| node.has_tag_name(name)).count();
    assert_eq!((count("testcase"), count("failure")), (3, 2));
}

#[test]
fn a_refusal_shows_the_rule_the_place_the_bytes_and_what_to_try() {
    let folder = Folder::with(&[("m", "400176 4202 01 01")]);
    insta::assert_snapshot!(folder.run(1, "wireproof decode -f nbfx m"), @r"
    error[nbfx.dictionary.unknown-id]: the dictionary has no string with id 2
        at: m, offset 4 (0x4)
        in: /v
            40 01 76 42 02 01 01    |@.vB...|
                        ^^
      rule: A DictionaryString must name a string in the agreed dictionary. (MC-NBFX 2.1.4)
       try: use -f nbfs for WCF's static dictionary, or give your own with --dictionary
      note: without -f it reads as nbfs
    ");
}

#[test]
fn the_exit_status_tells_invalid_input_from_a_failure_to_look() {
    let folder = Folder::with(&[("two", "400161 01 400162 01"), ("deep", "4202 4202 01 01")]);
    folder.run(1, "wireproof check -f nbfx two");
    folder.run(0, "wireproof check -f nbfx --profile spec - < two");
    assert!(folder.run(1, "wireproof check --max-depth 1 deep").contains("--max-depth"));
    assert!(folder.run(1, "wireproof check --max-input 5 deep").contains("--max-input"));
    folder.run(2, "wireproof check deep missing");
    folder.run(2, "mkdir empty && wireproof check empty");
    folder.run(2, "wireproof check -f gzip --dictionary two deep");
}

#[test]
fn a_file_name_cannot_steer_the_terminal() {
    let text = Folder::with(&[("in/\u{1b}[2Jx", "")]).run(1, "wireproof check in");
    assert!(text.starts_with(r"in/\u{1b}[2Jx: invalid"), "{text}");
}

#[test]
fn rules_are_listed_and_shown_and_completions_printed() {
    let folder = Folder::with(&[]);
    let listed = folder.run(0, "wireproof rules").lines().count();
    assert_eq!(listed, wireproof::codec::rules().count());
    assert!(folder.run(0, "wireproof rules nbfx.varint.padded").contains("MC-NBFX 2.1.2"));
    folder.run(2, "wireproof rules no.such.rule");
    assert!(folder.run(0, "wireproof completions bash").contains("--placeholders"));
}
