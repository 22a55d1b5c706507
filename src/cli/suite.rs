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

use crate::outcome::{Failure, Outcome};
use crate::output::Output;
use crate::source::read_settings;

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
    let bytes = read_settings(path)?;
    let parsed = || io::Result::Ok(parse(saved_text(&bytes)?.as_bytes())?);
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
