//! How a command ends, and the exit status for each way.

use std::{fmt, io, path::Path, process::ExitCode};

pub type Outcome = Result<Verdict, Failure>;

/// The answer of a command that ran to its end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Valid, or conforming.
    Pass,
    /// Invalid, over a limit, or not conforming. The command has already said why.
    Fail,
}

/// Wrong usage or failed I/O: nothing is known about the input.
#[derive(Debug)]
pub struct Failure(String);

impl Failure {
    pub fn usage(message: impl fmt::Display) -> Self {
        Self(message.to_string())
    }

    pub fn io(path: impl AsRef<Path>, error: impl fmt::Display) -> Self {
        Self(format!("{}: {error}", printable_path(path.as_ref())))
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self(error.to_string())
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

pub fn exit_code(outcome: Outcome) -> ExitCode {
    match outcome {
        Ok(Verdict::Pass) => ExitCode::SUCCESS,
        Ok(Verdict::Fail) => ExitCode::from(1),
        Err(failure) => {
            tell(format_args!("error: {failure}"));
            ExitCode::from(2)
        }
    }
}

/// Prints a line on standard error. Unlike `eprintln!`, it does not panic on a closed pipe.
pub fn tell(message: impl fmt::Display) {
    let _ = io::Write::write_all(&mut io::stderr(), format!("{message}\n").as_bytes());
}

pub fn warn(name: &str, notices: &[String]) {
    notices.iter().for_each(|notice| tell(format_args!("{name}: warning: {notice}")));
}

/// A path with whatever could steer a terminal escaped.
pub fn printable_path(path: &Path) -> String {
    let mut printable = String::new();
    for character in path.to_string_lossy().chars() {
        match character {
            '\\' | '\'' | '"' => printable.push(character),
            _ => printable.extend(character.escape_debug()),
        }
    }
    printable
}
