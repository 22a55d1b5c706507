//! The commands of the conformance suite.

use std::io::Write;

use crate::outcome::{Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the built-in vectors
    Vectors,
}

pub fn run(Command::Vectors: Command) -> Outcome {
    let mut out = Output::open(None)?;
    for vector in wireproof::conformance::vectors() {
        writeln!(out, "{}", vector.id)?;
    }
    out.commit()?;
    Ok(Verdict::Pass)
}
