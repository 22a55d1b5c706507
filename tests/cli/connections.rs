//! Real WCF traffic, and sessions, on the command line.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use wireproof::Format;
use wireproof::conformance::vectors;

use crate::Folder;

#[test]
fn recorded_traffic_decodes_with_no_flags_and_only_check_is_exact() {
    let folder = Folder::with(&[]);
    let recorded =
        vectors().iter().filter(|it| it.id.contains(".wcf.") && it.format != Format::Nbfse);
    for vector in recorded {
        folder.write("m", &vector.inputs()[0]);
        let expected: String =
            vector.xml.as_ref().unwrap().documents().iter().map(|it| format!("{it}\n")).collect();
        let breach = i32::from(vector.rule.is_some());
        for command in ["wireproof decode m >out", "cat m | wireproof decode >out"] {
            let told = folder.run(0, command);
            assert_eq!(told.contains("warning: the capture stops"), breach == 1, "{}", vector.id);
            assert_eq!(folder.read("out"), expected.as_bytes(), "{}", vector.id);
        }
        folder.run(0, "wireproof explain m");
        for exact in
            ["check m", "check <m", "decode --profile strict m", "explain --profile strict m"]
        {
            folder.run(breach, &format!("wireproof {exact}"));
        }
    }
}

/// A request that dotnet/wcf 2.1.0 streamed over HTTP with gzip. It stops after a flush.
const FLUSHED: &str = "1f8b08000000000000030a63e2662c66e1664c640be370e19263689aa99851525260a5af9f5a91985b90\
    93aa975f94ae5f9c915fa0ef190c221d53525ca4d6964af788f39ba73aad39ca2a3eeb21b3878b8e8bd66a1146171e9009ea5013\
    0c8dccf50cf40cf40cad8c2c8c0c8cf441c2bac52545a989b9bae95599058c617c0ecc8e29291ce238ac74604cec6472604cea64\
    66646404000000ffff";

#[test]
fn a_gzip_body_with_no_end_is_read_if_its_document_is_whole() {
    let folder = Folder::with(&[("m", FLUSHED)]);
    for command in ["decode", "decode -f nbfs --compression gzip", "explain"] {
        let text = folder.run(0, &format!("wireproof {command} m"));
        assert!(
            text.contains("IShop/Add")
                && text.contains("warning: the gzip data has no final block"),
            "{text}"
        );
    }
    for command in
        ["check m", "decode --profile strict m", "decode --profile dotnet m", "decode -f gzip m"]
    {
        assert!(folder.run(1, &format!("wireproof {command}")).contains("gzip.input.truncated"));
    }
    folder.run(1, "head -c -1 m | wireproof decode");
    // A stored block of `42 02` or of text, then a flush.
    for content in ["0200fdff 4202", "0200fdff 6869"] {
        let unfinished = format!("1f8b0800000000000003 00 {content} 00 0000ffff");
        Folder::with(&[("m", &unfinished)]).run(1, "wireproof decode m");
    }
}

#[test]
fn a_piece_that_starts_at_an_envelope_is_found_and_said_to_be_one() {
    let folder = Folder::with(&[("m", "06 07 03024869 4201 01")]);
    for command in ["wireproof decode m", "cat m | wireproof decode", "wireproof decode -f nmf m"] {
        let text = folder.run(0, command);
        assert!(
            text.starts_with("<Hi></Hi>\n") && text.contains("warning: the stream has no start"),
            "{text}"
        );
    }
    assert!(folder.run(1, "wireproof check m").contains("nmf.record.unexpected at offset 0"));
}

#[test]
fn a_message_on_a_pipe_is_printed_once_it_is_whole() {
    let preamble = b"\0\x01\0\x01\x02\x02\x0cnet.tcp://h/\x03\x08\x0c";
    for (start, flags) in [(&preamble[..], &[][..]), (b"\x0b", &[]), (b"\x0b", &["-f", "nmf"])] {
        let mut command = Command::new("timeout");
        command.args(["60", env!("CARGO_BIN_EXE_wireproof"), "decode"]).args(flags);
        let mut child = command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        let mut input = child.stdin.take().unwrap();
        let mut lines = BufReader::new(child.stdout.take().unwrap()).lines();
        input.write_all(start).unwrap();
        for message in [&b"\x06\x07\x03\x02Hi\x42\x01\x01"[..], b"\x06\x04\x00\x42\x01\x01"] {
            input.write_all(message).unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), "<Hi></Hi>");
        }
        input.write_all(b"\x07").unwrap();
        drop(input);
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn the_input_limit_bounds_each_message_and_whole_ones_precede_a_fault() {
    let many = format!("0b {}", "06 04 00420201 ".repeat(20_000));
    let folder = Folder::with(&[
        ("good", &format!("{many} 07")),
        ("bad", &format!("{many} 06 04 004202ff")),
    ]);
    for from in ["good", "<good", "-f nmf good"] {
        folder.run(0, &format!("wireproof check --wcf-quotas {from}"));
    }
    for from in ["bad", "<bad", "--wcf-quotas bad"] {
        assert!(folder.run(1, &format!("wireproof decode {from} >out")).contains("message 20001"));
        assert_eq!(folder.read("out"), b"<Envelope></Envelope>\n".repeat(20_000));
    }
}

#[test]
fn a_session_is_encoded_within_wcfs_quota_unless_another_is_given() {
    let folder = Folder::with(&[]);
    let names: String =
        (0..400).map(|number| format!("<element{number}></element{number}>")).collect();
    folder.write("m.xml", format!("<a>{names}</a>\n").as_bytes());
    for format in ["nbfse", "nmf"] {
        folder.run(0, &format!("wireproof encode -f {format} m.xml | wireproof decode -f {format} --wcf-quotas | cmp - m.xml"));
        folder.run(0, &format!("wireproof encode -f {format} --max-session 8K m.xml -o large"));
        assert!(
            folder
                .run(1, &format!("wireproof check -f {format} --wcf-quotas large"))
                .contains("limit.session")
        );
        // Records keep the tables that they have.
        folder.run(0, &format!("wireproof explain -f {format} --json large | wireproof encode -f {format} | cmp - large"));
    }
}

#[test]
fn compression_is_declared_and_applied_to_each_envelope() {
    let folder = Folder::with(&[]);
    for layer in ["gzip", "deflate"] {
        folder.run(0, &format!("echo '<a>1</a><a>2</a>' | wireproof encode -f nmf --via net.tcp://h/ --compression {layer} -o m"));
        let tree = folder.run(0, "wireproof explain m");
        assert!(
            tree.contains(&format!(
                "ExtensibleEncoding \"application/soap+msbinsession1+{layer}\""
            )),
            "{tree}"
        );
        assert_eq!(tree.matches("Payload nbfse in").count(), 2);
        for flags in [String::new(), format!("-f nmf --compression {layer}")] {
            assert_eq!(
                folder.run(0, &format!("wireproof decode {flags} m 2>/dev/null")),
                "<a>1</a>\n<a>2</a>\n"
            );
        }
    }
    // A whole stream that was compressed afterwards still opens.
    let line = "echo '<a/>' | wireproof encode -f nmf | wireproof encode -f gzip | wireproof decode -f nmf --compression gzip";
    assert!(folder.run(0, line).starts_with("<a></a>\n"));
}

#[test]
fn a_soap_1_1_envelope_gets_a_warning_wherever_wcf_would_refuse_it() {
    let warns = |format: &str, namespace: &str| {
        let line = format!(
            "echo '<!--c--><s:Envelope xmlns:s=\"{namespace}\"/>' | wireproof encode -f {format} >/dev/null"
        );
        Folder::with(&[]).run(0, &line).contains("warning: this is a SOAP 1.1 envelope")
    };
    let formats = ["nbfs", "nbfse", "nmf", "nbfx"];
    assert_eq!(
        formats.map(|it| warns(it, "http://schemas.xmlsoap.org/soap/envelope/")),
        [true, true, true, false]
    );
    assert_eq!(formats.map(|it| warns(it, "http://www.w3.org/2003/05/soap-envelope")), [false; 4]);
}

#[test]
fn an_empty_input_makes_a_stream_of_no_messages_with_a_warning() {
    let text = Folder::with(&[("empty", "")]).run(0, "wireproof encode -f nmf --to hex empty");
    assert_eq!(text, "0b07\nempty: warning: an input is empty, and adds no message\n");
}
