//! The commands of the conformance suite.

mod adapter;
mod conform;
mod filter;
mod hunt;
mod report;
mod target;
mod vectors;

use std::{io, io::Write, path::Path};

use wireproof::codec::saved_text;
use wireproof::conformance::Unreadable;

use crate::input::Source;
use crate::outcome::{Failure, Outcome};
use crate::output::Output;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Test another implementation against the vectors
    Conform(conform::Args),
    /// Search for inputs on which another decoder disagrees with wireproof
    Hunt(hunt::Args),
    /// Make one comparison page from several results
    Report(report::Args),
    /// List, show or export the built-in vectors
    Vectors(vectors::Args),
    /// Run wireproof itself as a long-lived adapter
    Adapter(adapter::Args),
}

pub fn run(command: Command) -> Outcome {
    match command {
        Command::Conform(args) => conform::run(args),
        Command::Hunt(args) => hunt::run(args),
        Command::Report(args) => report::run(args),
        Command::Vectors(args) => vectors::run(args),
        Command::Adapter(args) => adapter::run(args),
    }
}

/// Reads and parses one of the suite's files; `-` is standard input.
fn load<T>(path: &Path, parse: fn(&[u8]) -> Result<T, Unreadable>) -> Result<T, Failure> {
    let mut bytes = Vec::new();
    Source::open(path)?.fill(&mut bytes, u64::MAX, path)?;
    let parsed = || Ok(parse(saved_text(&bytes)?.as_bytes())?);
    parsed().map_err(|error| Failure::io(path, error))
}

/// Fills `output` and puts it in place.
fn save(
    mut output: Output,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Failure> {
    write(&mut output)?;
    output.commit()
}

/// Prints a report. A reader that stops early must not turn a failed run into a success.
fn show(to_stderr: bool, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let mut text = Vec::new();
    write(&mut text)?;
    let written =
        if to_stderr { io::stderr().write_all(&text) } else { io::stdout().write_all(&text) };
    written.or_else(
        |error| if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) },
    )
}

fn is_stdout(path: &Path) -> bool {
    path == Path::new("-")
}
