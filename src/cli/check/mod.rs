//! `wireproof check`

mod folder;
mod report;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use wireproof::codec::{self, Pipeline};

use crate::diagnostic::Subject;
use crate::input::{self, InputFlags};
use crate::outcome::{Failure, Outcome, Verdict, warn};
use crate::output::{Destination, Output};
use crate::progress::Progress;
use crate::source::{display_name, is_standard_input, or_standard_input};

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to go through [default: standard input]
    paths: Vec<PathBuf>,
    /// Print one JSON object a file
    #[arg(long)]
    json: bool,
    /// Also write the results to this file as JUnit XML; - is standard output
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

/// What became of one file.
struct Finding {
    path: PathBuf,
    /// Whether it was named on the command line rather than found in a folder.
    is_named: bool,
    subject: Subject,
    /// One for each part that has its own, and last that of the whole file.
    result: Result<Vec<codec::Verdict>, Failure>,
}

pub fn run(args: Args) -> Outcome {
    let fresh = args.input.pipeline(|codec| codec.tolerant(false))?;
    let skip = args.input.skip;
    let junit = args.junit.as_deref().map(|path| Destination::of(Some(path))).transpose()?;
    let json = args.json.then_some(Destination::StandardOutput);
    let reports: Vec<Destination> = json.into_iter().chain(junit.clone()).collect();
    let mut lines = Output::beside(&reports)?;
    let mut pipeline = fresh.clone();
    let mut findings = Vec::new();
    for path in or_standard_input(args.paths) {
        if path.is_dir() && !is_standard_input(&path) {
            findings.extend(check_folder(&fresh, &path, skip));
        } else {
            findings.push(check_file(&mut pipeline, path, skip, true));
        }
    }
    if args.json {
        report::write_json(&findings, Output::open(None)?)?;
    } else {
        report::write_lines(&findings, &mut lines)?;
    }
    report::write_summary(&findings, &mut lines)?;
    lines.commit()?;
    if let Some(junit) = &junit {
        report::write_junit(&findings, Output::to(junit)?)?;
    }
    let unreadable = findings.iter().filter(|finding| finding.result.is_err()).count();
    match (unreadable, report::count_invalid(&findings)) {
        (0, 0) => Ok(Verdict::Pass),
        (0, _) => Ok(Verdict::Fail),
        _ => Err(Failure::usage(format!("{unreadable} of {} could not be read", findings.len()))),
    }
}

/// Each file in a folder stands alone, even with `-f nbfse`.
fn check_folder(pipeline: &Pipeline, folder: &Path, skip: u64) -> Vec<Finding> {
    let entries = folder::files(folder);
    let (progress, done) = (Progress::files(entries.len()), AtomicU64::new(0));
    let check = |(path, listed): (PathBuf, Result<(), Failure>)| {
        let finding = match listed {
            Ok(()) => check_file(&mut pipeline.clone(), path, skip, false),
            Err(failure) => {
                let subject = Subject { name: display_name(&path), skip };
                Finding { path, is_named: false, subject, result: Err(failure) }
            }
        };
        progress.show(done.fetch_add(1, Ordering::Relaxed) + 1);
        finding
    };
    entries.into_par_iter().map(check).collect()
}

fn check_file(pipeline: &mut Pipeline, path: PathBuf, skip: u64, is_named: bool) -> Finding {
    let subject = Subject { name: display_name(&path), skip };
    let result = input::open(&path, is_named).and_then(|input| {
        let mut verdicts = Vec::new();
        pipeline.check(input, &mut |verdict| verdicts.push(verdict))?;
        Ok(verdicts)
    });
    for verdict in result.iter().flatten() {
        if is_named {
            subject.announce(verdict);
        }
        warn(&subject.part(verdict), &verdict.notices);
    }
    Finding { path, is_named, subject, result }
}
