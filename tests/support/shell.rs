//! Running the command as a user would.

use std::{path::Path, process::Command};

/// Runs a shell line in `folder` with our binary on the path, and asserts its exit status.
/// Returns its standard output, then its standard error.
#[track_caller]
pub fn expect(folder: &Path, status: i32, line: &str) -> String {
    let ours = Path::new(env!("CARGO_BIN_EXE_wireproof")).parent().unwrap();
    let path = format!("{}:{}", ours.display(), std::env::var("PATH").unwrap());
    let mut command = Command::new("sh");
    command.args(["-c", line]).env("PATH", path).env("PROJECT", env!("CARGO_MANIFEST_DIR"));
    let output = command.current_dir(folder).output().unwrap();
    let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert_eq!(output.status.code(), Some(status), "{line}\n{text}");
    text
}
