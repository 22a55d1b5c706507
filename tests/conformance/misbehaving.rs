//! Adapters that hang, flood, talk rubbish, die or leave children behind.

use std::{fs, path::Path, process::Command, thread, time::Duration};

use serde_json::json;
use wireproof::conformance::{
    Adapter, Case, Demands, LongLived, OneShot, Program, Results, Status,
};

use crate::{run, vector};

/// For adapters that are meant to answer; a busy machine must not fail them.
const PATIENT: Duration = Duration::from_secs(60);
const IMPATIENT: Duration = Duration::from_secs(2);
const GREETING: &str = r#"echo '{"protocol":1,"name":"test","formats":["gzip"]}'"#;

fn shell(script: &str, timeout: Duration) -> Program {
    Program::new("sh", ["-c", script], timeout)
}

/// Runs a case for each input, which must come back unchanged.
fn echo_test(adapter: &dyn Adapter, inputs: &[&str]) -> Results {
    let make = |it| {
        vector(json!({"format": "gzip", "hex": hex::encode(it), "plain_hex": hex::encode(it)}))
    };
    let vectors: Vec<_> = inputs.iter().map(make).collect();
    run(adapter, &vectors.iter().map(Case::new).collect::<Vec<_>>(), Demands::default())
}

/// The status of an input that sets off `misdeed`, for each kind of adapter. The run must go on.
#[track_caller]
fn statuses(misdeed: &str, timeout: Duration) -> [Status; 2] {
    let one_shot = format!("input=$(cat); if [ $input = bad ]; then {misdeed}; fi; printf $input");
    let long_lived = format!(
        r#"{GREETING}; while read -r line; do
            case $line in *626164*) {misdeed};; esac
            echo "${{line%%,*}},\"outcome\":\"accept\",\"outputs\":[${{line#*[}}"
        done"#
    );
    let adapters: [&dyn Adapter; 2] = [
        &OneShot::new(shell(&one_shot, timeout), &[]),
        &LongLived::start(shell(&long_lived, timeout)).unwrap(),
    ];
    adapters.map(|adapter| {
        let cases = echo_test(adapter, &["one", "bad", "two"]).cases;
        assert_eq!([cases[0].status, cases[2].status], [Status::Pass; 2], "{cases:?}");
        cases[1].status
    })
}

fn assert_all_ended(pid_file: &Path) {
    let pids = fs::read_to_string(pid_file).unwrap();
    assert_eq!(pids.lines().count(), 2);
    for pid in pids.lines() {
        let has_ended = |_| {
            thread::sleep(Duration::from_millis(20));
            let state = match fs::read_to_string(format!("/proc/{pid}/stat")) {
                Ok(stat) => return stat.contains(") Z"),
                Err(_) => Command::new("sh").args(["-c", "kill -0 $0", pid]).output().unwrap(),
            };
            !state.status.success()
        };
        assert!((0..500).any(has_ended), "process {pid} is still running");
    }
}

#[test]
fn a_hang_is_a_timeout_and_its_children_end() {
    let pids = tempfile::NamedTempFile::new().unwrap();
    let misdeed = format!("sleep 600 & echo $! >> {:?}; wait", pids.path());
    assert_eq!(statuses(&misdeed, IMPATIENT), [Status::Timeout; 2]);
    assert_all_ended(pids.path());
}

#[test]
fn a_child_that_keeps_the_pipes_open_does_no_harm() {
    let pids = tempfile::NamedTempFile::new().unwrap();
    let misdeed = format!("sleep 600 & echo $! >> {:?}", pids.path());
    assert_eq!(statuses(&misdeed, PATIENT), [Status::Pass; 2]);
    assert_all_ended(pids.path());
    assert_eq!(statuses("sleep 600 & exit 3", PATIENT), [Status::Crash; 2]);
}

#[test]
fn a_flood_is_a_crash() {
    assert_eq!(statuses("cat /dev/zero", PATIENT), [Status::Crash; 2]);
}

#[test]
fn much_on_standard_error_blocks_nothing() {
    assert_eq!(statuses("head -c 5000000 /dev/zero >&2", PATIENT), [Status::Pass; 2]);
}

#[test]
fn rubbish_never_passes() {
    assert_eq!(statuses(r"printf '\377\033[2J\n'", PATIENT), [Status::WrongValue, Status::Crash]);
    let stray_reply = r#"echo '{"id":999,"outcome":"refuse"}'"#;
    assert_eq!(statuses(stray_reply, PATIENT), [Status::WrongValue, Status::Crash]);
}

#[test]
fn only_exit_status_1_of_a_one_shot_adapter_is_a_refusal() {
    assert_eq!(statuses("exit 1", PATIENT), [Status::WronglyRefused, Status::Crash]);
    assert_eq!(statuses("exit 2", PATIENT), [Status::Crash; 2]);
    assert_eq!(statuses("kill -KILL $$", PATIENT), [Status::Crash; 2]);
}

#[test]
fn large_input_reaches_an_adapter_that_writes_as_it_reads_or_never_reads() {
    let input = "x".repeat(300_000);
    let status =
        |script| echo_test(&OneShot::new(shell(script, PATIENT), &[]), &[&input]).cases[0].status;
    assert_eq!(status("cat"), Status::Pass);
    assert_eq!(status("exit 1"), Status::WronglyRefused);
}

#[test]
fn an_adapter_that_never_answers_is_given_up_on() {
    let adapter = OneShot::new(shell("sleep 600", Duration::from_millis(20)), &[]);
    let cases = echo_test(&adapter, &["a"; 100]).cases;
    assert!(cases.iter().all(|case| case.status == Status::Timeout));
    assert_eq!(cases.iter().filter(|case| !case.detail.starts_with("not asked")).count(), 6);
}

#[test]
fn a_bad_greeting_is_explained() {
    let error = |script| LongLived::start(shell(script, PATIENT)).err().unwrap().to_string();
    insta::assert_snapshot!(error(r#"echo '{"protocol":2}'"#), @r#"the adapter's first line must be a greeting: its "protocol" is 2, and this wireproof reads only 1, in {"protocol":2}"#);
    insta::assert_snapshot!(error("echo oops >&2; exit 4"), @"the adapter's first line must be a greeting: ended with exit status: 4: oops");
}
