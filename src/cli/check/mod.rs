//! `wireproof check`

mod report;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;
use wireproof::codec::Codec;
use wireproof::{Error, Format};

use crate::diagnostic::describe_input;
use crate::input::{Input, InputFlags, Opener, is_standard_input, or_standard_input};
use crate::outcome::{Failure, Outcome, Verdict, printable_path, tell};
use crate::progress::Progress;

#[derive(clap::Args)]
pub struct Args {
    /// Files, or folders to go through [default: standard input]
    paths: Vec<PathBuf>,
    /// Print one JSON object a file
    #[arg(long)]
    json: bool,
    /// Also write the results to this file as JUnit XML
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
    let opener = Opener::new(&args.input)?;
    let mut session = opener.codec.clone();
    let mut findings = Vec::new();
    for path in or_standard_input(args.paths) {
        if path.is_dir() && !is_standard_input(&path) {
            findings.extend(check_folder(&opener, &path)?);
        } else {
            let result = check_file(&opener, &path, &mut session, true);
            findings.push(Finding { path, is_named: true, result });
        }
    }
    // A closed pipe must not turn a failing gate into a passing one.
    match report::print(&findings, args.json) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => return Err(error.into()),
        _ => {}
    }
    args.junit.iter().try_for_each(|path| report::write_junit(&findings, path))?;
    let unreadable = findings.iter().filter(|finding| finding.result.is_err()).count();
    match (unreadable, report::count_invalid(&findings)) {
        (0, 0) => Ok(Verdict::Pass),
        (0, _) => Ok(Verdict::Fail),
        _ => Err(Failure::usage(format!("{unreadable} of {} could not be read", findings.len()))),
    }
}

/// Each file in a folder stands alone, even with `-f nbfse`.
fn check_folder(opener: &Opener, folder: &Path) -> Result<Vec<Finding>, Failure> {
    let walk = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter();
    let mut paths = Vec::new();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || entry.file_name() != ".git") {
        let path = entry.map_err(|error| Failure::io(folder, error.into()))?.into_path();
        // Pipes and devices could block for ever. A broken link is kept, to be reported.
        if path.is_file() || !path.exists() {
            paths.push(path);
        }
    }
    if paths.is_empty() {
        return Err(Failure::usage(format!("{} holds no file to check", printable_path(folder))));
    }
    let (progress, done) = (Progress::files(paths.len()), AtomicU64::new(0));
    let check = |path: PathBuf| {
        let result = check_file(opener, &path, &mut opener.codec.clone(), false);
        progress.show(done.fetch_add(1, Ordering::Relaxed) + 1);
        Finding { path, is_named: false, result }
    };
    Ok(paths.into_par_iter().map(check).collect())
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
    let verdict = opener
        .codec_for(&mut input, session)
        .and_then(|codec| validate(&mut input, codec, is_named).map(|()| codec.notices().to_vec()));
    let (notices, fault) = match verdict {
        Ok(notices) => (notices, None),
        Err(error) if error.as_io().is_some() => return Err(Failure::io(path, error.into())),
        Err(error) => {
            let description = describe_input(&input, &error);
            (Vec::new(), Some((error, description)))
        }
    };
    notices.iter().for_each(|notice| tell(format_args!("{}: warning: {notice}", input.name)));
    Ok(Checked {
        format: input.format,
        reading: input.reading(),
        layers: input.layers,
        notices,
        fault,
    })
}

fn validate(input: &mut Input, codec: &mut Codec, show_progress: bool) -> wireproof::Result<()> {
    if codec.format() != Format::Gzip {
        return codec.check(&input.bytes);
    }
    Ok(io::copy(&mut input.gzip_reader(show_progress), &mut io::sink()).map(drop)?)
}
