//! The exit status does not depend on where the output goes.

use crate::Folder;

/// Far more output than a pipe holds, and for each command the fault comes after it.
fn inputs() -> Folder {
    let long = format!("4202 {}", "420201".repeat(250_000));
    let folder = Folder::with(&[("good", &format!("{long} 01")), ("bad", &format!("{long} ff"))]);
    (0..1100).for_each(|number| folder.write(&format!("many/{number}"), b"\x42\x02\xb5\x02"));
    folder.write("good.xml", format!("<a>{}</a>", "x".repeat(200_000)).as_bytes());
    folder.write("bad.xml", b"<a>");
    folder.run(0, "head -c 6000000 /dev/zero | wireproof encode -f gzip | head -c -1 > cut.gz");
    folder
}

#[test]
fn every_command_keeps_its_status_when_its_reader_leaves() {
    let folder = inputs();
    let commands = [
        (1, "check -f nbfs many"),
        (1, "check -f nbfs --json many"),
        (1, "check -f nbfs --junit - many"),
        (1, "check -f nbfs --junit /dev/stdout many"),
        (2, "check -f nbfs --junit - many missing"),
        (0, "decode -f nbfs good"),
        (1, "decode -f nbfs bad"),
        (1, "decode -f nbfs good bad"),
        (2, "decode -f nbfs good missing"),
        (1, "decode cut.gz"),
        (1, "explain -f nbfs bad"),
        (1, "explain -f nbfs --json bad"),
        (1, "explain -f nbfs --html bad"),
        (1, "encode -f nbfx good.xml bad.xml"),
        (2, "encode -f gzip --level 0 good missing"),
        (1, "conform -f minilzo --json - -- false"),
        (1, "conform -f minilzo --junit - -- false"),
        (1, "conform -f minilzo --write-known-failures - -- false"),
        (1, "hunt -f nbfs --inputs 2 -o - -- false"),
        (0, "vectors list --json"),
        (0, "completions bash"),
    ];
    for (status, command) in commands {
        folder.run(status, &format!("wireproof {command} >/dev/null 2>&1"));
        // The pipe is closed before the command starts.
        let line = format!(
            "(until [ -e closed ]; do sleep 0.01; done; wireproof {command} 2>&1; echo $? >status) \\
             | (exec <&-; touch closed); rm closed; cat status"
        );
        assert_eq!(folder.run(0, &line), format!("{status}\n"), "{command}");
    }
}

#[test]
fn compressing_an_endless_input_ends_with_its_reader() {
    let line = "(timeout 60 wireproof encode -f gzip --level 0 </dev/zero; echo $? >&2) | true";
    assert_eq!(Folder::with(&[]).run(0, line), "0\n");
}

#[test]
fn a_report_on_standard_output_is_the_only_thing_there() {
    let folder = Folder::with(&[("in/bad", "4202b502"), ("in/good", "420201")]);
    for to in ["-", "/dev/stdout", "/dev/fd/1"] {
        for command in
            [format!("check in --junit {to}"), format!("conform -f minilzo --junit {to} -- false")]
        {
            let told = folder.run(1, &format!("wireproof {command} >report"));
            let report = String::from_utf8(folder.read("report")).unwrap();
            assert!(roxmltree::Document::parse(&report).is_ok() && !told.is_empty(), "{command}");
        }
    }
    for command in [
        "check --json --junit - in",
        "conform --json - --junit /dev/stdout -- false",
        "conform --json r --junit ./r -- false",
    ] {
        assert!(folder.run(2, &format!("wireproof {command}")).starts_with("error: two reports"));
    }
}

#[test]
fn a_linked_folder_is_checked_and_a_loop_is_mentioned() {
    let folder = Folder::with(&[("in/good", "420201"), ("elsewhere/bad", "4202b502")]);
    let text = folder
        .run(1, "ln -s ../elsewhere in/link; ln -s . in/loop; mkfifo in/pipe; wireproof check in");
    insta::assert_snapshot!(text, @r"
    in/link/bad: invalid: nbfx.bool.value at offset 3 (/Envelope): the value is 2
    2 checked: 1 valid, 1 invalid
    in/loop: warning: passed over, as it links to a folder around it
    in/pipe: warning: passed over, as it is a pipe, socket or device
    ");
}

#[test]
fn a_folder_that_cannot_be_read_is_reported_beside_all_other_results() {
    use std::os::unix::process::CommandExt;
    const NOBODY: u32 = 65534;
    let folder =
        Folder::with(&[("in/a", "420201"), ("in/locked/b", "420201"), ("in/z", "4202b502")]);
    folder.run(0, "mkdir empty; cp $(command -v wireproof) .; chmod -R a+rx .; chmod 0 in/locked");
    let path = folder.0.path();
    let mut command = std::process::Command::new(path.join("wireproof"));
    command.args(["check", "--junit", "-", "in", "empty"]).current_dir(path);
    // Permissions do not stop root.
    if path.join("in/locked").read_dir().is_ok() {
        command.uid(NOBODY);
    }
    let output = command.output().unwrap();
    folder.run(0, "chmod u+rwx in/locked");
    assert_eq!(output.status.code(), Some(2));
    assert_eq!(String::from_utf8(output.stdout).unwrap().matches("<testcase").count(), 4);
    insta::assert_snapshot!(String::from_utf8(output.stderr).unwrap(), @r"
    in/z: invalid: nbfx.bool.value at offset 3 (/Envelope): the value is 2
    error: in/locked: Permission denied (os error 13)
    error: empty holds no file to check
    2 checked: 1 valid, 1 invalid
    error: 2 of 4 could not be read
    ");
}
