//! `wireproof report`

use std::path::PathBuf;

use wireproof::conformance::{self, Results};

use super::{load, save};
use crate::outcome::{Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  wireproof report mine.json theirs.json -o comparison.html")]
pub struct Args {
    /// Files written by `conform --json`
    #[arg(value_name = "RESULT.json", default_value = "-", hide_default_value = true)]
    results: Vec<PathBuf>,
    /// Write to this file instead of standard output
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Print only the totals, as a Markdown table
    #[arg(long)]
    markdown: bool,
}

pub fn run(args: Args) -> Outcome {
    let runs = args.results.iter().map(|path| load(path, Results::parse));
    let runs = runs.collect::<Result<Vec<_>, _>>()?;
    let write = if args.markdown { conformance::write_markdown } else { conformance::write_html };
    save(Output::open(args.output.as_deref())?, |out| write(out, &runs))?;
    Ok(Verdict::Pass)
}
