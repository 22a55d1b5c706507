//! The files that each release wrote still open. They are in tests/stored, and are never rewritten.

use wireproof::conformance::Results;

use crate::Folder;

fn release() -> Folder {
    let folder = Folder::with(&[]);
    folder.run(0, "cp $PROJECT/tests/stored/0.1.0/* .");
    folder
}

#[test]
fn documents_encode_to_their_streams_and_schemas_read_them() {
    let folder = release();
    for (name, schema) in
        [("columns", "columns.schema.json"), ("condition", "condition.document.json")]
    {
        folder.run(
            0,
            &format!("wireproof encode -f fastser {name}.document.json | cmp - {name}.bin"),
        );
        let decoded =
            folder.run(0, &format!("wireproof decode -f fastser --schema {schema} {name}.bin"));
        let values = |json: &[u8]| {
            let document: serde_json::Value = serde_json::from_slice(json).unwrap();
            document["ops"]
                .as_array()
                .unwrap()
                .iter()
                .map(|op| op["value"].clone())
                .collect::<Vec<_>>()
        };
        assert_eq!(
            values(decoded.as_bytes()),
            values(&folder.read(&format!("{name}.document.json")))
        );
    }
}

#[test]
fn explanations_encode_to_their_messages() {
    let folder = release();
    folder.run(0, "wireproof encode -f nbfs request.explain.json | cmp - request.bin");
    for json in ["session-1.explain", "session-2.explain", "session-2.placeholders"] {
        let name = json.split('.').next().unwrap();
        folder.run(0, &format!("wireproof encode -f nbfse {json}.json | cmp - {name}.bin"));
    }
}

#[test]
fn a_stored_session_can_be_edited() {
    let folder = release();
    let extra = r#"sed -i '2a {"record":"String","value":"Extra"},' session-1.explain.json"#;
    folder.write("third.xml", b"<Note><Extra/><New/></Note>");
    folder.run(
        0,
        &format!(
            "{extra}; mkdir o; wireproof encode -f nbfse session-?.explain.json third.xml -o o"
        ),
    );
    insta::assert_snapshot!(folder.run(0, "wireproof decode -f nbfse o/*"), @r"
    <Order><Line>1</Line></Order>
    <Order><Note>2</Note><Line>3</Line></Order>
    <Note><Extra></Extra><New></New></Note>
    ");
    // Without its first string, such a table no longer shows where it starts.
    let told = folder.run(1, "sed '3,4d' session-1.explain.json | wireproof encode -f nbfse");
    assert!(told.contains("first_id"), "{told}");
}

#[test]
fn results_known_failures_and_vectors_open_whole() {
    let folder = release();
    let stored: serde_json::Value =
        serde_json::from_slice(&folder.read("minilzo.results.json")).unwrap();
    let results = Results::parse(&folder.read("minilzo.results.json")).unwrap();
    assert_eq!(serde_json::to_value(&results).unwrap(), stored);
    let page = folder.run(0, "wireproof report minilzo.results.json");
    assert!(
        results.new_failures().count() > 0
            && results.new_failures().all(|case| page.contains(&case.id))
    );

    let listed = String::from_utf8(folder.read("minilzo.known-failures.txt")).unwrap();
    let only: String = listed
        .lines()
        .skip(1)
        .map(|it| format!(" --only {}", it.split(' ').next().unwrap()))
        .collect();
    let text = folder.run(
        0,
        &format!("wireproof conform {only} --known-failures minilzo.known-failures.txt -- false"),
    );
    assert!(text.contains(&format!("known failures: {}", listed.lines().count() - 1)), "{text}");

    let text = folder.run(0, "wireproof conform -l --exact --vectors own.vectors.jsonl --json - -- wireproof adapter 2>/dev/null");
    let cases = Results::parse(text.as_bytes()).unwrap().cases;
    assert_eq!(cases.iter().filter(|case| !case.id.ends_with("/encode")).count(), 12);
}
