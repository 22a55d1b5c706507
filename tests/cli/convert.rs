//! `decode` and `encode`.

use crate::Folder;

#[test]
fn the_sample_message_decodes_and_encodes_back_to_the_same_xml() {
    let folder = Folder::with(&[]);
    let told = folder.run(0, "wireproof decode $PROJECT/examples/messages/request.bin -o a.xml");
    assert!(told.ends_with("request.bin: reading as nbfs\n"), "{told}");
    let again = folder.run(0, "wireproof encode -f nbfs a.xml | wireproof decode -f nbfs");
    assert!(again.starts_with("<s:Envelope") && again.as_bytes() == folder.read("a.xml"));
}

#[test]
fn layers_are_worked_out_and_announced() {
    let line = "echo '<Envelope/>' | wireproof encode -f nbfs --compression gzip --to base64 \
                | wireproof decode";
    insta::assert_snapshot!(Folder::with(&[]).run(0, line), @r"
    <Envelope></Envelope>
    (standard input): reading as nbfs inside gzip inside base64
    ");
}

#[test]
fn several_files_are_one_session() {
    let folder = Folder::with(&[]);
    folder.run(
        0,
        "echo '<aa/>' > 1; echo '<aa><bb/></aa>' > 2; mkdir o; wireproof encode -f nbfse 1 2 -o o",
    );
    let both = folder.run(0, "wireproof decode -f nbfse o/1.nbfse o/2.nbfse");
    assert_eq!(both, "<aa></aa>\n<aa><bb></bb></aa>\n");
    assert!(folder.run(1, "wireproof decode o/2.nbfse").contains("earlier messages"));
    let gaps = folder.run(0, "wireproof decode --placeholders o/2.nbfse");
    assert!(gaps.starts_with("<unknown-id-1><bb>") && gaps.contains("warning"), "{gaps}");
    assert!(
        folder
            .run(0, "wireproof explain -f nbfse --after o/1.nbfse o/2.nbfse")
            .contains("aa [session 1]")
    );
}

#[test]
fn a_framed_stream_goes_both_ways() {
    let line = "echo '<a>1</a> <a>2</a>' | wireproof encode -f nmf --via net.tcp://host/ \
                | wireproof decode 2>/dev/null";
    assert_eq!(Folder::with(&[]).run(0, line), "<a>1</a>\n<a>2</a>\n");
}

#[test]
fn a_dictionary_file_serves_both_ways() {
    let folder = Folder::with(&[]);
    folder.write("words", b"\xef\xbb\xbffirst\r\nsecond\r\n");
    let hex = folder
        .run(0, "echo '<second/>' | wireproof encode -f nbfx --dictionary words --to hex | tee m");
    assert_eq!(hex, "420201\n");
    assert_eq!(
        folder.run(0, "wireproof decode --dictionary words m 2>/dev/null"),
        "<second></second>\n"
    );
}

#[test]
fn a_payload_is_wrapped_and_unwrapped() {
    let folder = Folder::with(&[("bytes", "00ff0a80"), ("text", "7b223c223a317d")]);
    for (flag, name) in [("--wrap", "text"), ("--wrap=bytes", "bytes")] {
        folder.run(
            0,
            &format!("wireproof encode -f nbfx {flag} {name} | wireproof decode --unwrap -o out"),
        );
        assert_eq!(folder.read("out"), folder.read(name));
    }
}

#[test]
fn a_stream_inside_minilzo_decodes_in_one_command() {
    let folder = Folder::with(&[]);
    folder.write("d.json", br#"{"ops":[{"op":"int16","field":"n","value":-2}]}"#);
    folder.run(0, "wireproof encode -f fastser --compression minilzo d.json -o m");
    for flags in ["", "-f minilzo", "-f fastser --compression minilzo", "-f fastser"] {
        let json = folder.run(0, &format!("wireproof decode {flags} --schema d.json m"));
        assert!(json.contains(r#"[{"op":"int16","field":"n","value":-2}]"#), "{json}");
    }
    let unaided = folder.run(1, "wireproof encode -f fastser d.json | wireproof decode");
    assert!(unaided.contains("a schema is needed"), "{unaided}");
}

#[test]
fn output_is_replaced_only_on_success() {
    let folder =
        Folder::with(&[("cut", "4202 990161 4202"), ("good", "420201"), ("out", "6f6c64")]);
    folder.run(1, "wireproof decode -f nbfs good cut -o out");
    folder.run(1, "echo '<a>' | wireproof encode -f nbfs -o out");
    assert_eq!(folder.read("out"), b"old");
    assert_eq!(folder.run(1, "wireproof decode -f nbfs cut 2>/dev/null"), "");
    folder.run(0, "wireproof decode -f nbfs good -o out");
    assert_eq!(folder.run(0, "cat out; ls -A"), "<Envelope></Envelope>\ncut\ngood\nout\n");
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::with(&[("long", &format!("4202 {} 01", "420201".repeat(100_000)))]);
    for command in ["decode", "explain", "explain --json"] {
        let line = format!("(wireproof {command} -f nbfs long; echo $? >&2) | true");
        assert_eq!(folder.run(0, &line), "0\n");
    }
}

#[test]
fn refused_xml_is_shown_with_its_line() {
    let line = r"printf '<a>\r\n  <?pi?></a>' | wireproof encode -f nbfx";
    insta::assert_snapshot!(Folder::with(&[]).run(1, line), @r"
    error[nbfx.xml.processing-instruction]: found a processing instruction
        at: (standard input), offset 7 (0x7)
        in: line 2, column 3
              <?pi?></a>
              ^
      rule: XML text to encode must not have a processing instruction, which binary XML cannot hold. (MC-NBFX 1.3)
    ");
}
