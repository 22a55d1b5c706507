//! The suite's commands, run as a user would.

use std::{fs, path::Path};

use serde_json::json;
use wireproof::conformance::{self, Capability, Case, Class, Results, Status, vectors};

use crate::shell::expect;
use crate::vector;

#[test]
fn our_own_adapter_passes_every_case_and_makes_a_page() {
    let folder = tempfile::tempdir().unwrap();
    let line = "wireproof conform -l --exact --profile strict --json r.json -- wireproof adapter";
    expect(folder.path(), 0, line);
    let results = Results::parse(&fs::read(folder.path().join("r.json")).unwrap()).unwrap();
    assert_eq!(results.cases.len(), conformance::cases(vectors()).len());
    assert!(results.cases.iter().all(|case| case.status == Status::Pass));
    let page = expect(folder.path(), 0, "wireproof report r.json r.json");
    assert!(vectors().iter().all(|vector| page.contains(&vector.id)));
}

#[test]
fn a_plain_decoder_needs_no_flag() {
    let here = Path::new(".");
    expect(here, 0, "wireproof conform -f nbfs -- wireproof decode -f nbfs");
    let any =
        r#"wireproof conform -f nbfse,minilzo -- sh -c 'wireproof decode -f $WIREPROOF_FORMAT'"#;
    assert!(expect(here, 0, any).contains("needs the capability session"));
}

#[test]
fn programs_that_decode_nothing_do_not_conform() {
    for program in ["true", "false", "cat"] {
        expect(Path::new("."), 1, &format!("wireproof conform -f minilzo -- {program}"));
    }
    expect(Path::new("."), 1, "wireproof conform -f fastser -- false");
}

#[test]
fn every_capability_reaches_a_one_shot_adapter() {
    let folder = tempfile::tempdir().unwrap();
    let shows = |field: &str| {
        vectors().iter().find(|it| it.class == Class::Accept && json!(it).get(field).is_some())
    };
    let session = vectors().iter().find(|it| it.class == Class::Accept && it.messages.len() > 2);
    let too_deep =
        vector(json!({"class": "refuse", "hex": "420242020101", "limits": {"max_depth": 1}}));
    let chosen = [shows("dictionary"), shows("schema"), session, Some(&too_deep)];
    let lines: String = chosen.iter().map(|it| format!("{}\n", json!(it.unwrap()))).collect();
    fs::write(folder.path().join("v.jsonl"), lines).unwrap();
    let script = r#"
        [ "$WIREPROOF_LIMITS" = '{"max_depth":1}' ] && set -- --max-depth 1
        exec wireproof $WIREPROOF_OP -f $WIREPROOF_FORMAT "$@" $WIREPROOF_EARLIER - \
            ${WIREPROOF_DICTIONARY:+--dictionary $WIREPROOF_DICTIONARY} \
            ${WIREPROOF_SCHEMA:+--schema $WIREPROOF_SCHEMA}"#;
    fs::write(folder.path().join("adapter.sh"), script).unwrap();
    let all = Capability::ALL.iter().map(|it| it.name()).collect::<Vec<_>>().join(",");
    let conform = "wireproof conform --vectors v.jsonl";
    let text = expect(folder.path(), 0, &format!("{conform} --with {all} -- sh adapter.sh"));
    assert!(text.contains("6 of 6 required"), "{text}");
    let text = expect(folder.path(), 1, &format!("{conform} -- sh adapter.sh"));
    assert!(text.contains("nothing was tested"), "{text}");
    let named = "sh -c 'wireproof decode -f fastser --schema $WIREPROOF_SCHEMA'";
    expect(folder.path(), 0, &format!("{conform} -f fastser -- {named}"));
}

#[test]
fn a_failure_can_be_read_repeated_and_listed_as_known() {
    let folder = tempfile::tempdir().unwrap();
    let one = vector(json!({"covers": "Int8Text", "hex": "40017689fb", "xml": "<v>-5</v>"}));
    fs::write(folder.path().join("v.jsonl"), json!(one).to_string()).unwrap();
    let (conform, unsigned) = ("wireproof conform --vectors v.jsonl", "echo '<v>251</v>'");
    let text =
        expect(folder.path(), 1, &format!("{conform} --write-known-failures known -- {unsigned}"));
    insta::assert_snapshot!(text.replace(conformance::suite_version(), "N"), @r#"
    1 of 1 required cases failed, from 1 cause
    decoding           cases  cause
      wrong value          1  Int8Text

    == decoding: Int8Text (1)
    wrong-value: nbfs.test.case
        |      0  40 01 76                 ShortElement v
        | >    3  89 fb                      Int8TextWithEndElement -5
        why      expected text "-5", got text "251", in /v
        expected <v>-5</v>
        actual   <v>251</v>
        repeat   wireproof conform --only nbfs.test.case --vectors v.jsonl -- echo '<v>251</v>'

    echo '<v>251</v>' against suite N
    format   pass  wrong-value  wrongly-refused  wrongly-accepted  crash  timeout  unsupported  open
    nbfs        0            1                0                 0      0        0            1     0
    unsupported: 1 (needs the capability encode)
    FAIL: 1 of the required cases failed; 0 of 1 required cases passed
    "#);

    let repeat = text.lines().find_map(|line| line.trim().strip_prefix("repeat")).unwrap();
    assert!(expect(folder.path(), 1, repeat).contains("wrong-value: nbfs.test.case"));
    expect(folder.path(), 0, &format!("{conform} --known-failures known -- {unsigned}"));
    let fixed = format!("{conform} --known-failures known -- wireproof decode -f nbfs");
    assert!(expect(folder.path(), 1, &fixed).contains("stale known failure: nbfs.test.case"));
    let json = expect(folder.path(), 1, &format!("{conform} --json - -- {unsigned} 2>/dev/null"));
    assert!(Results::parse(json.as_bytes()).unwrap().cases[0].failed());
}

#[test]
fn mistakes_in_the_command_are_usage_errors() {
    let error = |line| expect(Path::new("."), 2, &format!("wireproof {line}"));
    insta::assert_snapshot!(error("conform -f nbfs -- ./absent"), @"error: cannot start ./absent: No such file or directory (os error 2)");
    insta::assert_snapshot!(error("conform -f nbfs -- wireproof adapter"), @"error: the adapter printed a greeting: add --long-lived");
    insta::assert_snapshot!(error("conform --only nbfs.absent -- cat"), @r#"error: no case fits "nbfs.absent": `wireproof vectors list` shows the ids, and * stands for anything"#);
    insta::assert_snapshot!(error("vectors show absent"), @r#"error: no vector "absent": see `wireproof vectors list`"#);
    insta::assert_snapshot!(error("report Cargo.toml"), @"error: Cargo.toml: expected value at line 1 column 2");
    assert!(error("conform --json absent/r.json -- cat").contains("absent/r.json"));
}

#[test]
fn filters_choose_what_is_listed() {
    let count = |options: &str| {
        expect(Path::new("."), 0, &format!("wireproof vectors list {options}")).lines().count()
    };
    let matching =
        |keep: fn(&conformance::Vector) -> bool| vectors().iter().filter(|it| keep(it)).count();
    assert_eq!(count(""), vectors().len());
    assert_eq!(count("--skip-xml-only"), matching(|it| !it.xml_only));
    assert_eq!(
        count("-f gzip --skip open"),
        matching(|it| it.id.starts_with("gzip") && it.class != Class::Open)
    );
    assert_eq!(count("--only 'l*t.*e*th'"), matching(|it| it.topic() == "limit.depth"));
}

#[test]
fn export_writes_loose_files_and_spares_other_folders() {
    let folder = tempfile::tempdir().unwrap();
    expect(
        folder.path(),
        0,
        "wireproof vectors export out -f nbfs && wireproof vectors export out -f nbfs",
    );
    let valid = vectors()
        .iter()
        .find(|it| it.id.starts_with("nbfs.") && it.class == Class::Accept)
        .unwrap();
    let read = |name: &str| fs::read(folder.path().join("out").join(name)).unwrap();
    assert_eq!(
        [read(&format!("nbfs/accept/{}.bin", valid.id))],
        Case::new(valid).request().inputs[..]
    );
    let xml = read(&format!("nbfs/accept/{}.expected.xml", valid.id));
    assert_eq!(xml, valid.xml.as_ref().unwrap().documents()[0].as_bytes());
    assert!(conformance::parse_vectors(&read("nbfs.jsonl")).unwrap().contains(valid));
    expect(
        folder.path(),
        0,
        &format!("wireproof vectors show --raw {0} | cmp - out/nbfs/accept/{0}.bin", valid.id),
    );
    assert!(expect(folder.path(), 2, "wireproof vectors export .").contains("not empty"));
}

#[test]
fn hunt_saves_what_it_finds_as_vectors() {
    let folder = tempfile::tempdir().unwrap();
    expect(folder.path(), 0, "wireproof hunt -f nbfse -l --inputs 50 -- wireproof adapter");
    expect(folder.path(), 1, "wireproof hunt -f nbfs --inputs 4 -o found.jsonl -- false");
    expect(folder.path(), 1, "wireproof conform --vectors found.jsonl -- false");
    expect(folder.path(), 0, "wireproof conform --vectors found.jsonl -- wireproof decode -f nbfs");
}
