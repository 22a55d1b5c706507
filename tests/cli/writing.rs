//! Writing loses nothing, and leaves nothing behind.

use crate::Folder;

/// Every way to name an output, with the command's exit status. `OUT` stands for the path.
const WRITERS: [(i32, &str); 8] = [
    (0, "decode m -o OUT"),
    (0, "encode -f nbfs m.xml --to hex -o OUT"),
    (0, "explain m -o OUT"),
    (0, "check m --junit OUT"),
    (1, "conform --only minilzo.far.nearest --json OUT -- false"),
    (1, "conform --only minilzo.far.nearest --write-known-failures OUT -- false"),
    (1, "hunt -f nbfs --inputs 1 -o OUT -- false"),
    (0, "report $PROJECT/tests/stored/0.1.0/minilzo.results.json --markdown -o OUT"),
];

fn inputs() -> Folder {
    Folder::with(&[("m", "420201"), ("m.xml", "3c612f3e")])
}

#[test]
fn a_file_that_the_shell_has_opened_is_added_to() {
    let folder = inputs();
    let ways = [
        ("/dev/stdout", ">>log"),
        ("/dev/stderr", "2>>log"),
        ("/dev/fd/3", "3>>log"),
        ("log", ">>log"),
        ("link", ">>log"),
    ];
    folder.run(0, "ln -s /dev/stdout link");
    for (status, command) in WRITERS {
        for (path, redirection) in ways {
            let command = command.replace("OUT", path);
            folder.run(status, &format!("echo earlier >log; wireproof {command} {redirection}"));
            let log = folder.read("log");
            assert!(log.starts_with(b"earlier\n") && log.len() > 12, "{command} {redirection}");
        }
    }
}

#[test]
fn a_read_only_file_is_not_replaced() {
    let folder = inputs();
    folder.run(0, "echo kept >out; chmod a-w out");
    for (_, command) in WRITERS {
        let told = folder.run(2, &format!("wireproof {}", command.replace("OUT", "out")));
        assert!(told.contains("out: the file is read-only"), "{told}");
    }
    assert_eq!(folder.run(0, "cat out; ls -A"), "kept\nm\nm.xml\nout\n");
}

#[test]
fn a_link_stays_a_link_even_to_a_file_not_yet_there() {
    let line = "ln -s new link; wireproof decode -f nbfs m -o link; test -L link && cat new";
    assert_eq!(inputs().run(0, line), "<Envelope></Envelope>\n");
}

/// Runs `command` until `ready` holds, sends it `signal`, and returns its status.
fn stopped(folder: &Folder, command: &str, ready: &str, signal: &str) -> String {
    let line = format!(
        "mkfifo slow; exec 3<>slow; TMPDIR=$PWD/out wireproof {command} <slow >/dev/null 2>&1 3>&- &
         for _ in $(seq 3000); do {ready} && break; sleep 0.01; done
         kill -{signal} $!; exec 3>&-; wait $! 2>/dev/null; echo $?; rm slow"
    );
    folder.run(0, &line)
}

#[test]
fn a_signal_leaves_no_staging_file_and_the_old_output_as_it_was() {
    let folder = Folder::with(&[("out/kept", "6f6c64"), ("m.xml", "3c612f3e")]);
    let commands = [
        "decode -o out/kept slow",
        "encode -f gzip -o out/kept slow",
        "encode -f nbfx m.xml slow -o out",
    ];
    for (signal, status) in [("INT", "130\n"), ("TERM", "143\n")] {
        for command in commands {
            assert_eq!(stopped(&folder, command, "ls -A out | grep -q wireproof", signal), status);
            assert_eq!(folder.run(0, "ls -A out; cat out/kept"), "kept\nold", "{command} {signal}");
        }
    }
}

#[test]
fn a_signal_ends_the_adapters_and_writes_no_results() {
    let folder = Folder::with(&[("out/kept", "")]);
    let adapter =
        "--with schema --timeout 600 -- sh -c 'sleep 600 & echo $! >pid.new; mv pid.new pid; wait'";
    for signal in ["INT", "TERM"] {
        for command in ["conform -f fastser -j 1 --json out/r.json", "hunt -f fastser -o out/found"]
        {
            stopped(&folder, &format!("{command} {adapter}"), "test -e pid", signal);
            let has_ended =
                "{ ! kill -0 $(cat pid) || grep -q ') Z' /proc/$(cat pid)/stat; } 2>/dev/null";
            folder.run(0, &format!("for _ in $(seq 500); do {has_ended} && exit; sleep 0.01; done; kill $(cat pid); exit 1"));
            assert_eq!(folder.run(0, "rm pid; ls -A out"), "kept\n", "{command} {signal}");
        }
    }
}

#[test]
fn a_folder_takes_more_files_than_can_be_open_and_all_or_none() {
    let folder = Folder::with(&[("bad", "3c613e")]);
    (0..200).for_each(|number| folder.write(&format!("in/{number}"), b"<a/>"));
    folder.run(1, "mkdir out; ulimit -n 64; wireproof encode -f nbfx in/* bad -o out");
    assert_eq!(folder.run(0, "ls -A out"), "");
    let count =
        folder.run(0, "ulimit -n 64; wireproof encode -f nbfx in/* -o out && ls -A out | wc -l");
    assert_eq!(count.trim(), "200");
}

#[test]
fn the_explanation_of_invalid_input_is_written() {
    let folder = Folder::with(&[("bad", "4202b502"), ("unknown", "ffffffff")]);
    for flag in ["--html", "--json", ""] {
        folder.run(1, &format!("wireproof explain {flag} bad -o out"));
        folder.run(
            0,
            &format!("wireproof explain {flag} bad | cmp - out && grep -q nbfx.bool.value out"),
        );
    }
    folder.run(1, "wireproof explain --html unknown -o out");
    folder.run(0, "grep -q input.unrecognized out");
}
