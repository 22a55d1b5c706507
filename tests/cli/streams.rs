//! FastSerializer streams: as JSON for other tools, and inside BinaryFormatter data.

use insta::assert_snapshot;

use crate::Folder;

const SAVED: &str = "$PROJECT/tests/serialized";

#[test]
fn each_stream_in_binary_formatter_data_is_named_and_decoded() {
    let folder = Folder::with(&[]);
    folder.run(0, &format!("cp {SAVED}/*.bin ."));
    assert_snapshot!(folder.run(0, "wireproof decode --plain archive.bin 2>names; cat names"), @r#"
    ["yew"]
    ["fir"]
    ["oak"]
    ["elm"]
    archive.bin, class "Shop.Archive", member "Packed", bytes from offset 238: reading as fastser inside minilzo inside binaryformatter
    archive.bin, class "Shop.Archive", member "Pages", bytes from offset 362: reading as fastser inside binaryformatter
    archive.bin, class "Shop.Order", member "data", bytes from offset 450: reading as fastser inside binaryformatter
    archive.bin, class "Shop.Order", member "data", bytes from offset 478: reading as fastser inside binaryformatter
    "#);
    assert_snapshot!(folder.run(0, "wireproof decode --plain --json --pretty order.bin 2>/dev/null"), @r#"{"path":"order.bin","class":"Shop.Order","member":"data","array_offset":142,"format":"fastser","json":["oak"]}"#);
    assert_snapshot!(folder.run(1, "wireproof check one-damaged.bin no-stream.bin 2>/dev/null"), @r#"
    one-damaged.bin, class "Shop.Order", member "data", bytes from offset 142: invalid: fastser.stream.truncated at offset 15 (op 0): 4 more bytes needed, 3 left
    one-damaged.bin, bytes from offset 188: valid fastser inside binaryformatter
    no-stream.bin: invalid: input.binary-formatter at offset 0: this is BinaryFormatter data (MS-NRBF), with no FastSerializer stream in its byte arrays (1)
    2 checked: 0 valid, 2 invalid
    "#);
    folder.run(0, "wireproof explain order.bin | grep -q '\"oak\"'");
}

#[test]
fn binary_formatter_data_is_read_under_any_flags_and_layers() {
    let folder = Folder::with(&[]);
    folder.write("schema.json", br#"{"ops":[{"op":"string","field":"tree"}]}"#);
    for source in ["cat", "base64", "gzip -c", "od -t x1"] {
        for flags in ["", "-f fastser --compression gzip", "-f fastser"] {
            if flags.is_empty() || flags.contains("gzip") == source.contains("gzip") {
                let decode =
                    format!("wireproof decode --plain --schema schema.json {flags} 2>/dev/null");
                let printed = folder.run(0, &format!("{source} {SAVED}/order.bin | {decode}"));
                assert_eq!(printed.trim(), r#"{"tree":"oak"}"#, "{source} {flags}");
            }
        }
    }
}

#[test]
fn binary_formatter_data_that_is_cut_or_extended_never_passes() {
    let (folder, whole) = (Folder::with(&[]), include_bytes!("../serialized/order.bin"));
    (0..whole.len()).for_each(|length| folder.write(&format!("cut/{length}"), &whole[..length]));
    folder.write("cut/longer", &[&whole[..], b"\0"].concat());
    let report = folder.run(1, "wireproof check cut 2>/dev/null");
    let refused = report.lines().filter(|line| line.contains(": invalid")).count();
    assert_eq!(refused, whole.len() + 1, "{report}");
}

#[test]
fn pretty_json_is_indented_as_serde_json_does_it_and_encodes_the_same() {
    let folder = Folder::with(&[("stream", "00000000 cc03 ce 0000 06 5b2c5c227b3a cb01 c4")]);
    for flag in ["", "--plain"] {
        folder.run(0, &format!("wireproof decode {flag} stream -o compact"));
        folder.run(0, &format!("wireproof decode {flag} --pretty stream -o pretty{flag}"));
        let json: serde_json::Value = serde_json::from_slice(&folder.read("compact")).unwrap();
        assert_eq!(folder.read(&format!("pretty{flag}")), format!("{json:#}\n").as_bytes());
    }
    folder.run(0, "wireproof encode -f fastser pretty | cmp - stream");
    let limit = folder.read("pretty").len() - 1;
    folder.run(1, &format!("wireproof decode --pretty --max-output {limit} stream"));
}
