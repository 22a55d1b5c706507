//! `wireproof check`

mod folder;
mod report;

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use wireproof::codec::Codec;
use wireproof::{Error, Format};

use crate::diagnostic::describe_input;
use crate::input::{InputFlags, Opener};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::{Destination, Output};
use crate::progress::Progress;
use crate::source::{is_standard_input, or_standard_input};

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
    result: Result<Checked, Failure>,
}

struct Checked {
    format: Option<Format>,
    layers: Vec<&'static str>,
    reading: String,
    notices: Vec<String>,
    /// The refusal, and its long description.
    fault: Option<(Error, String)>,
}

pub fn run(args: Args) -> Outcome {
    let mut opener = Opener::new(&args.input)?;
    opener.codec = opener.codec.tolerant(false);
    let junit = args.junit.as_deref().map(|path| Destination::of(Some(path))).transpose()?;
    let json = args.json.then_some(Destination::StandardOutput);
    let reports: Vec<Destination> = json.into_iter().chain(junit.clone()).collect();
    let mut lines = Output::beside(&reports)?;
    let mut session = opener.codec.clone();
    let mut findings = Vec::new();
    for path in or_standard_input(args.paths) {
        if path.is_dir() && !is_standard_input(&path) {
            findings.extend(check_folder(&opener, &path));
        } else {
            let result = check_file(&opener, &path, &mut session, true);
            findings.push(Finding { path, is_named: true, result });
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
fn check_folder(opener: &Opener, folder: &Path) -> Vec<Finding> {
    let entries = folder::files(folder);
    let (progress, done) = (Progress::files(entries.len()), AtomicU64::new(0));
    let check = |(path, listed): (PathBuf, Result<(), Failure>)| {
        let mut session = opener.codec.clone();
        let result = listed.and_then(|()| check_file(opener, &path, &mut session, false));
        progress.show(done.fetch_add(1, Ordering::Relaxed) + 1);
        Finding { path, is_named: false, result }
    };
    entries.into_par_iter().map(check).collect()
}

fn check_file(
    opener: &Opener,
    path: &Path,
    session: &mut Codec,
    is_named: bool,
) -> Result<Checked, Failure> {
    let mut input = opener.open(path, true)?;
    if is_named {
        input.announce();
    }
    let verdict = opener.read(&mut input, session, |input, codec| {
        if input.is_streamed() {
            codec.check_stream(&mut input.whole(is_named))
        } else {
            codec.check(&input.bytes)
        }
    });
    let fault = match verdict {
        Ok(()) => None,
        Err(error) if error.as_io().is_some() => return Err(Failure::io(path, error)),
        Err(error) => {
            let description = describe_input(&input, &error);
            Some((error, description))
        }
    };
    Ok(Checked {
        format: input.format,
        reading: input.reading(),
        layers: input.layers,
        notices: input.notices,
        fault,
    })
}
