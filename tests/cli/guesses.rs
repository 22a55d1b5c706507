//! Nothing passes by coincidence, and a guess is called a guess.

use crate::Folder;

#[test]
fn files_that_are_something_else_pass_under_no_profile() {
    let folder = Folder::with(&[]);
    let texts = [
        "",
        "\n",
        "\n\n",
        "\r\n",
        " ",
        "\n<html><p>moved</p></html>",
        "\x0b",
        "\0",
        "ABBA BABA BAA",
        "\nhello",
    ];
    for (index, text) in texts.iter().enumerate() {
        folder.write(&format!("in/text-{index}"), text.as_bytes());
    }
    // A lone value, and twelve bytes that the original FastSerializer would take for a header.
    folder.write("in/value", b"\x86");
    folder.write("in/header", b"\xf1\xf2\xf3\x14\x15\x16\x17\x18\x19\x1a\x1b\x1c");
    for profile in ["strict", "spec", "dotnet"] {
        let text = folder.run(1, &format!("wireproof check --profile {profile} in"));
        assert!(text.contains("12 checked: 0 valid"), "{profile}: {text}");
        assert!(text.contains("in/text-0: invalid: input.empty"), "{profile}: {text}");
        for command in ["check", "decode"] {
            let on_a_pipe = format!("cat $file | wireproof {command} --profile {profile}");
            folder.run(0, &format!("for file in in/*; do {on_a_pipe}; [ $? = 1 ] || exit 1; done"));
        }
    }
    assert!(folder.run(1, "wireproof check -f nmf in").contains("12 checked: 0 valid"));
}

#[test]
fn a_lenient_profile_still_finds_what_resembles_a_format() {
    let folder = Folder::with(&[("padded", "40 8100 76 01"), ("open", "0b 0604 00420201")]);
    let text = folder.run(0, "wireproof check --profile dotnet padded open 2>/dev/null");
    assert!(text.starts_with("padded: valid nbfx\nopen: valid nmf\n"), "{text}");
}

#[test]
fn every_command_gives_the_same_warnings() {
    let cases = [
        ("08000000 b2e4870c 0000", "", "version 2.1 is inferred"),
        ("0a 1603010000", "", "encryption starts at offset 1"),
        ("0b 0604 00420201 07", "", "the encoding is not stated"),
        ("00 4205 01", "-f nbfse --placeholders", "unknown dictionary ids"),
    ];
    for (hex, flags, warning) in cases {
        let folder = Folder::with(&[("m", hex)]);
        for command in ["check", "decode", "explain", "explain --json", "explain --html"] {
            let told = folder.run(0, &format!("wireproof {command} {flags} m >/dev/null"));
            assert!(told.contains(&format!("m: warning: {warning}")), "{command} {hex}: {told}");
        }
    }
}

#[test]
fn version_2_1_needs_no_warning_once_it_is_stated() {
    let folder = Folder::with(&[("m", "08000000 b2e4870c 0000"), ("new", "00000000 b2e4870c")]);
    folder.write("silent", br#"{"ops":[{"op":"object"}]}"#);
    folder.write("stated", br#"{"version":"2.1","ops":[{"op":"object"}]}"#);
    let warns = |flags: &str| {
        folder.run(0, &format!("wireproof decode -f fastser {flags}")).contains("warning")
    };
    assert_eq!(
        ["m", "--schema silent m", "--schema stated m", "new"].map(warns),
        [true, true, false, false]
    );
}
