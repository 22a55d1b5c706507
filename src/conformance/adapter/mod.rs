//! The implementations under test: another program, or wireproof itself.

mod long_lived;
mod one_shot;
mod process;
mod reference;

use std::{ffi::OsString, io, time::Duration};

pub use long_lived::LongLived;
pub use one_shot::OneShot;
pub use reference::Reference;

use super::{Answer, Greeting, Request};

/// An implementation that the runner can question. Implement it to test a Rust decoder in process.
pub trait Adapter: Sync {
    /// Who it is and what it can do.
    fn greeting(&self) -> &Greeting;

    /// Carries out one request.
    ///
    /// # Errors
    /// Only if the run cannot go on, as when the program does not exist.
    fn ask(&self, request: &Request) -> io::Result<Answer>;
}

/// Kills every running adapter with its children, removes their temporary files, and lets no more
/// start.
///
/// Adapters run in process groups of their own, out of reach of the terminal's Ctrl-C, so a
/// program calls this from its signal handler.
pub fn stop_adapters() {
    process::kill_all();
    one_shot::remove_files();
}

/// A program to start as an adapter.
#[derive(Clone, Debug)]
pub struct Program {
    name: OsString,
    arguments: Vec<OsString>,
    timeout: Duration,
}

impl Program {
    /// The program `name`, which is given `timeout` for each answer.
    pub fn new(
        name: impl Into<OsString>,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
        timeout: Duration,
    ) -> Self {
        let arguments = arguments.into_iter().map(Into::into).collect();
        Self { name: name.into(), arguments, timeout }
    }

    /// The command as it would be typed in a POSIX shell.
    pub fn command_line(&self) -> String {
        let quote = |word: &OsString| {
            let word = word.to_string_lossy();
            shlex::try_quote(&word).map_or_else(|_| word.to_string(), Into::into)
        };
        let words: Vec<_> = [&self.name].into_iter().chain(&self.arguments).map(quote).collect();
        words.join(" ")
    }
}
