//! Input as people bring it: from real tools, in real captures, and damaged.

use serde_json::Value;
use wireproof::conformance::vectors;

use crate::Folder;

const SAMPLE: &str = "$PROJECT/examples/messages/request.bin";

#[test]
fn the_dumps_of_od_are_read_in_each_of_its_notations() {
    let folder = Folder::with(&[]);
    folder.run(
        0,
        &format!("printf '<a>%0101d</a>' 7 | wireproof encode -f nbfx -o odd; cp {SAMPLE} soap"),
    );
    let notations = [
        "",
        "-b",
        "-c",
        "-x",
        "-t x1",
        "-t x4",
        "-t u1",
        "-t d1",
        "-A x -t x1z",
        "-A d -t x1 -w8",
        "-A n -v -t x1",
        "-A n -v -t u1",
    ];
    for file in ["odd", "soap"] {
        folder.run(0, &format!("wireproof decode {file} -o want"));
        for flags in notations {
            folder.run(0, &format!("LC_ALL=C od {flags} {file} | wireproof decode | cmp - want"));
        }
    }
}

#[test]
fn real_captures_decode_with_no_flags() {
    let folder = Folder::with(&[]);
    // The messages were counted in the streams as tshark reassembles them.
    for (name, count) in
        [("ms-tcp.pcapng", 76), ("mono-http.pcap", 13), ("ms-http-chunked.pcap", 6)]
    {
        let capture = format!("$PROJECT/tests/captures/{name}");
        folder.run(
            0,
            &format!(
                "wireproof decode {capture} -o xml; cat {capture} | wireproof decode | cmp - xml"
            ),
        );
        let xml = String::from_utf8(folder.read("xml")).unwrap();
        let objects =
            folder.run(0, &format!("wireproof decode --json --xml-safe {capture} 2>/dev/null"));
        let objects: Vec<Value> =
            objects.lines().map(|it| serde_json::from_str(it).unwrap()).collect();
        assert_eq!(
            (xml.matches("<!-- connection ").count(), objects.len()),
            (count, count),
            "{name}"
        );
        for object in &objects {
            let document = roxmltree::Document::parse(object["xml"].as_str().unwrap()).unwrap();
            assert_eq!(document.root_element().tag_name().name(), "Envelope");
        }
    }
    let xml = folder.run(0, "wireproof decode $PROJECT/tests/captures/ms-tcp.pcapng");
    let recorded = vectors()
        .iter()
        .filter(|it| it.id.starts_with("nmf.wcf."))
        .filter_map(|it| it.xml.as_ref());
    assert!(
        recorded
            .filter(|it| it.documents().len() > 1)
            .any(|it| it.documents().iter().all(|it| xml.contains(it)))
    );
}

#[test]
fn check_gives_a_verdict_for_each_direction_and_explain_takes_one() {
    let folder = Folder::with(&[]);
    folder.run(0, "cp $PROJECT/tests/captures/ms-tcp.pcapng c");
    let lines = folder.run(1, "wireproof check c 2>/dev/null");
    assert_eq!((lines.matches(": valid nmf").count(), lines.lines().count()), (17, 18));
    assert!(lines.contains(
        "c, connection 5, client 127.0.0.1:39832 to 127.0.0.1:28700: invalid: nmf.stream.unfinished"
    ));
    folder.run(0, "wireproof check --profile dotnet c");
    let object: Value =
        serde_json::from_str(&folder.run(1, "wireproof check --json --junit j c 2>/dev/null"))
            .unwrap();
    assert_eq!(
        (&object["rule"], object["parts"].as_array().unwrap().len()),
        (&"nmf.stream.unfinished".into(), 18)
    );
    assert_eq!(String::from_utf8(folder.read("j")).unwrap().matches("<testcase ").count(), 18);

    assert_eq!(folder.run(0, "wireproof explain c 2>/dev/null | grep -c '^part '"), "18\n");
    assert!(folder.run(2, "wireproof explain --json c").contains("18: connection 5, server"));
    let resent = folder
        .run(0, "wireproof explain --json --part 1 c | wireproof encode -f nmf | wireproof decode");
    assert!(resent.contains("IShop/Add"));
}

#[test]
fn a_dump_of_both_directions_gives_the_messages_of_both() {
    let folder = Folder::with(&[]);
    let dump = "00000000  00 01 00 01 02 02 0c 6e  65 74 2e 74 63 70 3a 2f   .......n et.tcp:/\n\
                00000010  2f 68 2f 03 07 0c 06 03  42 02 01                  /h/..... B..\n    \
                00000000  0b 06 03 42 0e 01 07                               ...B...\n\
                0000001B  07                                                 .\n";
    folder.write("m", dump.as_bytes());
    let raw = "\n====\nFollow: tcp,raw\nNode 0: 10.0.0.1:5\n0001000102020c6e65742e7463703a2f2f682f03070c0603420201\n\t0b0603420e0107\n07\n====\n";
    folder.write("raw", raw.as_bytes());
    folder.run(0, "wireproof decode raw -o 1; wireproof decode m | cmp - 1");
    insta::assert_snapshot!(folder.run(0, "wireproof decode m 2>/dev/null"), @r"
    <!-- client, message 1 -->
    <Envelope></Envelope>
    <!-- server, message 1 -->
    <Body></Body>
    ");
}

#[test]
fn salvage_exits_1_says_what_was_lost_and_replaces_no_file() {
    let folder = Folder::with(&[("m", "4202 990568656c"), ("old", "6f6c64"), ("hopeless", "78")]);
    insta::assert_snapshot!(folder.run(1, "wireproof decode -f nbfs --salvage m"), @r"
    <Envelope>hel</Envelope>
    error[nbfx.record.truncated]: 5 more bytes needed, 3 left
        at: m, offset 4 (0x4)
        in: /Envelope
            42 02 99 05 68 65 6c    |B...hel|
                        ^^
      rule: The input must not end inside a record. (MC-NBFX 2.1.1)
      lost: all from offset 7 on is lost; the elements open there are closed
    ");
    folder.run(1, "wireproof decode --salvage m -o new");
    assert!(folder.run(1, "wireproof decode --salvage m -o old").contains("old is left as it was"));
    assert!(
        folder
            .run(1, "wireproof decode --salvage hopeless -o none")
            .contains("nothing could be salvaged")
    );
    assert_eq!(folder.run(0, "cat new old; test ! -e none"), "<Envelope>hel</Envelope>\nold");
}

#[test]
fn a_character_that_xml_forbids_gets_a_warning_and_can_be_replaced() {
    let folder = Folder::with(&[]);
    folder.write("m.xml", b"<a b=\"&#65535;&#9;\"><!--&#7;-->&#7;&#13;&amp;#7;</a>\n");
    for format in ["nbfx", "nmf"] {
        folder.run(0, &format!("wireproof encode -f {format} m.xml -o m"));
        assert!(folder.run(0, "wireproof decode m | cmp - m.xml").contains("--xml-safe"));
        let safe = folder.run(0, "wireproof decode --xml-safe m 2>/dev/null");
        assert_eq!(safe, "<a b=\"\u{FFFD}&#9;\"><!--&#7;-->\u{FFFD}&#13;&amp;#7;</a>\n");
        roxmltree::Document::parse(&safe).unwrap();
    }
    assert!(!folder.run(0, &format!("wireproof decode {SAMPLE}")).contains("warning"));
}

#[test]
fn the_content_of_zlib_and_raw_deflate_can_be_had() {
    // Both are from Python's zlib.
    let folder = Folder::with(&[
        ("zlib", "789ccbc8040001 3b00d2"),
        ("raw", "cbc80400"),
        ("bad", "789ccbc80400013b00d3"),
    ]);
    for flags in ["zlib", "--compression zlib zlib", "--compression deflate raw", "--content raw"] {
        assert_eq!(folder.run(0, &format!("wireproof decode {flags} 2>/dev/null")), "hi");
    }
    assert!(folder.run(1, "wireproof decode raw").contains("--compression deflate"));
    assert!(folder.run(1, "wireproof decode bad").contains("gzip.zlib.invalid"));
    let line = "echo '<Body/>' | wireproof encode -f nbfs --compression zlib | wireproof decode --content | od -An -tx1";
    assert!(folder.run(0, line).starts_with(" 42 0e 01\n"));
}

#[test]
fn a_name_is_restored_from_a_file_that_was_pasted() {
    let line = "echo hello >a.txt; wireproof encode -f gzip --to base64 a.txt >m; rm a.txt; wireproof decode -N m; cat a.txt";
    assert!(Folder::with(&[]).run(0, line).starts_with("hello\n"));
}
