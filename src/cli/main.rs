//! The `wireproof` command.

mod check;
mod decode;
mod diagnostic;
mod encode;
mod explain;
mod input;
mod outcome;
mod output;
mod progress;
mod rules;
mod settings;
mod signals;
mod source;
mod suite;

use std::io::Write;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use outcome::{Outcome, Verdict};
use output::Output;

/// Strict reader, writer and conformance suite for .NET wire formats
#[derive(Parser)]
#[command(version, after_help = EXIT_STATUS)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

const EXIT_STATUS: &str = "Exit status: 0 valid or conforming; 1 invalid, over a limit or not \
                           conforming; 2 wrong usage or I/O.";

#[derive(clap::Subcommand)]
enum Command {
    /// Validate files or folders
    Check(check::Args),
    /// Turn bytes into their text form
    Decode(decode::Args),
    /// Turn a text form into bytes
    Encode(encode::Args),
    /// Show every byte, annotated
    Explain(explain::Args),
    #[command(flatten)]
    Suite(suite::Command),
    /// List the rules, or show one
    Rules(rules::Args),
    /// Print a completion script for a shell
    Completions { shell: clap_complete::Shell },
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Check(args) => check::run(args),
        Command::Decode(args) => decode::run(args),
        Command::Encode(args) => encode::run(args),
        Command::Explain(args) => explain::run(args),
        Command::Suite(command) => suite::run(command),
        Command::Rules(args) => rules::run(args),
        Command::Completions { shell } => completions(shell),
    };
    signals::wait_if_stopping();
    outcome::exit_code(outcome)
}

fn completions(shell: clap_complete::Shell) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "wireproof", &mut script);
    let mut out = Output::open(None)?;
    out.write_all(&script)?;
    out.commit().map(|()| Verdict::Pass)
}
