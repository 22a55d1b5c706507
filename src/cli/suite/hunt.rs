//! `wireproof hunt`

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use wireproof::Format;
use wireproof::conformance::{Case, Finding, Hunt, Status, TextReport};

use super::save;
use super::target::{Target, seconds};
use crate::outcome::{Outcome, Verdict};
use crate::output::{Destination, Output};
use crate::signals;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  wireproof hunt -f nbfs -o found.jsonl -- ./my-decoder
  wireproof conform --vectors found.jsonl -- ./my-decoder")]
pub struct Args {
    /// The format: nbfx, nbfs, nbfse, nmf, fastser, minilzo or gzip
    #[arg(short, long, value_name = "F")]
    format: Format,
    /// The same seed gives the same inputs
    #[arg(long, default_value_t = 0)]
    seed: u64,
    /// Try no more inputs after this long
    #[arg(long, default_value = "30", value_parser = seconds)]
    seconds: Duration,
    /// Try at most this many inputs
    #[arg(long, value_name = "N", default_value_t = 100_000)]
    inputs: u64,
    /// Save the disagreements as vectors, for `conform --vectors`
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    target: Target,
}

pub fn run(args: Args) -> Outcome {
    let destination = args.output.as_deref().map(|path| Destination::of(Some(path))).transpose()?;
    let mut lines = Output::beside(destination.as_slice())?;
    // A path that cannot be written should fail now, not after the search.
    let mut saved = destination.as_ref().map(Output::to).transpose()?;
    let file = destination.as_ref().filter(|it| matches!(it, Destination::File { .. }));
    let adapter = args.target.start()?;
    let mut hunt = Hunt::new(adapter.as_ref(), args.format, args.target.demands(), args.seed);
    let (started, spinner, mut findings) = (Instant::now(), ProgressBar::new_spinner(), Vec::new());
    for tried in (1..=args.inputs).take_while(|_| started.elapsed() < args.seconds) {
        if let Some(finding) = hunt.step()? {
            signals::wait_if_stopping();
            spinner.suspend(|| report(&args, &finding, tried, file.is_some(), &mut lines))?;
            findings.push(finding);
            // A file is replaced after each, so that an interrupted search loses none.
            if let Some(file) = file {
                saved = None;
                save(Output::to(file)?, |out| {
                    findings.iter().try_for_each(|finding| write_vector(out, finding))
                })?;
            } else if let Some(stream) = &mut saved {
                write_vector(stream, &findings[findings.len() - 1])
                    .and_then(|()| stream.flush())?;
            }
        }
        spinner.set_message(format!("{} inputs, {} found", hunt.tested(), findings.len()));
    }
    spinner.finish_and_clear();
    signals::wait_if_stopping();
    saved.filter(|_| hunt.tested() > 0).map_or(Ok(()), Output::commit)?;
    save(lines, |out| writeln!(out, "{}", summary(&args, hunt.tested(), &findings)))?;
    Ok(if hunt.tested() > 0 && findings.is_empty() { Verdict::Pass } else { Verdict::Fail })
}

fn report(
    args: &Args,
    finding: &Finding,
    tried: u64,
    is_in_a_file: bool,
    out: &mut Output,
) -> io::Result<()> {
    let saved = args.output.as_ref().filter(|_| is_in_a_file);
    let repeat = |id: &str| match saved.map(|path| path.to_string_lossy()) {
        Some(file) => args.target.command_line("conform", &["--vectors", &file, "--only", id]),
        None => {
            let (format, seed, tried) =
                (args.format.name(), args.seed.to_string(), tried.to_string());
            args.target.command_line("hunt", &["-f", format, "--seed", &seed, "--inputs", &tried])
        }
    };
    let cases = [Case::new(&finding.vector)];
    writeln!(out, "== {}", finding.result.cause.as_deref().unwrap_or_default())?;
    TextReport::new(&cases, &repeat).write_fault(out, &finding.result)?;
    writeln!(out)?;
    out.flush()
}

fn write_vector(out: &mut dyn Write, finding: &Finding) -> io::Result<()> {
    writeln!(out, "{}", serde_json::to_string(&finding.vector)?)
}

fn summary(args: &Args, tested: u64, findings: &[Finding]) -> String {
    let count = |&status: &Status| {
        let count = findings.iter().filter(|finding| finding.result.status == status).count();
        (count > 0).then(|| format!("{count} {status}"))
    };
    let counts: Vec<_> = Status::ALL.iter().filter_map(count).collect();
    let scope = format!("{tested} inputs from seed {}", args.seed);
    match (tested, args.format) {
        (0, Format::Fastser) => {
            "FAIL: nothing was tested; fastser needs the capability schema".into()
        }
        (0, _) => "FAIL: nothing was tested".into(),
        _ if counts.is_empty() => format!("PASS: no disagreement in {scope}"),
        _ => format!("FAIL: {} in {scope}", counts.join(", ")),
    }
}
