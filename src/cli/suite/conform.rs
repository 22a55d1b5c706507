//! `wireproof conform`

use std::io::{self, Write};
use std::{borrow::Cow, num::NonZeroUsize, path::PathBuf, thread};

use indicatif::{ProgressBar, ProgressStyle};
use wireproof::conformance::{self, Adapter, Case, KnownFailures, Results, TextReport};

use super::{filter::Filter, load, save, target::Target};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::{Destination, Output};
use crate::signals;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wireproof conform -f gzip -- gzip -dc
  wireproof conform -f nbfs --only '*decimal*' -- ./my-decoder
  wireproof conform --long-lived --json result.json -- ./my-adapter")]
pub struct Args {
    /// Write the results as JSON, for `wireproof report`
    #[arg(long, value_name = "OUT")]
    json: Option<PathBuf>,
    /// Write the results as JUnit XML
    #[arg(long, value_name = "OUT")]
    junit: Option<PathBuf>,
    /// Expect the failures in this file; an entry that no longer fails is itself a failure
    #[arg(long, value_name = "FILE")]
    known_failures: Option<PathBuf>,
    /// Write this run's failures as such a file
    #[arg(long, value_name = "OUT")]
    write_known_failures: Option<PathBuf>,
    /// What reports call the implementation [default: its greeting's name, or COMMAND]
    #[arg(long)]
    name: Option<String>,
    /// Run the vectors in this file instead of the built-in ones
    #[arg(long, value_name = "FILE")]
    vectors: Option<PathBuf>,
    /// How many copies of the adapter run at once [default: one a core; 1 if long-lived]
    #[arg(short, long, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Show every fault in full, known and open ones too
    #[arg(short, long)]
    verbose: bool,
    #[command(flatten)]
    filter: Filter,
    #[command(flatten)]
    target: Target,
}

pub fn run(args: Args) -> Outcome {
    let vectors = match &args.vectors {
        Some(path) => Cow::Owned(load(path, conformance::parse_vectors)?),
        None => Cow::Borrowed(conformance::vectors()),
    };
    let known = args.known_failures.as_deref().map(|path| load(path, KnownFailures::parse));
    let known = known.transpose()?.unwrap_or_default();
    let (lines, reports) = open_outputs(&args)?;

    let adapter = args.target.start()?;
    let named = &args.filter.formats;
    let formats = if named.is_empty() { &adapter.greeting().formats } else { named };
    let vectors = conformance::recast(&vectors, formats);
    let suite = conformance::cases(&vectors);
    let mut cases = args.filter.select(&suite)?;
    cases.retain(|case| formats.contains(&case.vector().format));
    let mut results = run_cases(&args, adapter.as_ref(), &cases)?;
    known.apply(&mut results, &suite);
    results.implementation = args.name.clone().unwrap_or(results.implementation);

    signals::wait_if_stopping();
    for (out, write) in reports {
        save(out, |out| write(out, &results))?;
    }
    let repeat = |id: &str| repeat_command(&args, id);
    let report = TextReport::new(&cases, &repeat).verbose(args.verbose || cases.len() == 1);
    save(lines, |out| report.write(out, &results))?;
    Ok(if results.objection().is_none() { Verdict::Pass } else { Verdict::Fail })
}

fn run_cases(args: &Args, adapter: &dyn Adapter, cases: &[Case]) -> Result<Results, Failure> {
    let cores = thread::available_parallelism().ok().filter(|_| !args.target.is_long_lived());
    let jobs = args.jobs.or(cores).unwrap_or(NonZeroUsize::MIN);
    let style = ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}");
    let bar = ProgressBar::new(cases.len() as u64).with_style(style.expect("a valid template"));
    let results =
        conformance::run_and_shrink(adapter, cases, args.target.demands(), jobs, &|case| {
            bar.set_message(case.id.clone());
            bar.inc(1);
        });
    bar.finish_and_clear();
    Ok(results?)
}

type WriteReport = fn(&mut dyn Write, &Results) -> io::Result<()>;

/// The output for people, and that of each report. One that cannot be written fails before the run.
fn open_outputs(args: &Args) -> Result<(Output, Vec<(Output, WriteReport)>), Failure> {
    let wanted: [(_, WriteReport); 3] = [
        (&args.json, |out, results| writeln!(out, "{}", serde_json::to_string(results)?)),
        (&args.junit, conformance::write_junit),
        (&args.write_known_failures, |out, results| write!(out, "{}", KnownFailures::of(results))),
    ];
    let (mut destinations, mut reports) = (Vec::new(), Vec::new());
    for (path, write) in wanted {
        let Some(path) = path else { continue };
        let destination = Destination::of(Some(path))?;
        reports.push((Output::to(&destination)?, write));
        destinations.push(destination);
    }
    Ok((Output::beside(&destinations)?, reports))
}

fn repeat_command(args: &Args, id: &str) -> String {
    let file = args.vectors.as_ref().map(|path| path.to_string_lossy());
    let mut options: Vec<_> = args.filter.formats.iter().flat_map(|it| ["-f", it.name()]).collect();
    options.extend(["--only", id]);
    options.extend(file.iter().flat_map(|file| ["--vectors", file]));
    args.target.command_line("conform", &options)
}
