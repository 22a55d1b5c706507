//! `wireproof hunt`

use std::path::PathBuf;
use std::time::{Duration, Instant};

use indicatif::ProgressBar;
use wireproof::Format;
use wireproof::conformance::{Case, Finding, Hunt, Status, TextReport};

use super::target::{Target, seconds};
use super::{is_stdout, save, show};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::Output;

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
    // A path that cannot be written should fail now, not after the search.
    drop(Output::open(args.output.as_deref())?);
    let adapter = args.target.start()?;
    let mut hunt = Hunt::new(adapter.as_ref(), args.format, args.target.demands(), args.seed);
    let to_stderr = args.output.as_deref().is_some_and(is_stdout);
    let (started, spinner, mut findings) = (Instant::now(), ProgressBar::new_spinner(), Vec::new());
    for tried in (1..=args.inputs).take_while(|_| started.elapsed() < args.seconds) {
        if let Some(finding) = hunt.step()? {
            spinner.suspend(|| report(&args, &finding, tried, to_stderr))?;
            findings.push(finding);
            // Saved as they come, so that an interrupted search loses none.
            if !to_stderr {
                save_vectors(&args, &findings)?;
            }
        }
        spinner.set_message(format!("{} inputs, {} found", hunt.tested(), findings.len()));
    }
    spinner.finish_and_clear();
    if hunt.tested() > 0 {
        save_vectors(&args, &findings)?;
    }
    show(to_stderr, |out| writeln!(out, "{}", summary(&args, hunt.tested(), &findings)))?;
    Ok(if hunt.tested() > 0 && findings.is_empty() { Verdict::Pass } else { Verdict::Fail })
}

fn report(args: &Args, finding: &Finding, tried: u64, to_stderr: bool) -> std::io::Result<()> {
    let saved = args.output.as_ref().filter(|path| !is_stdout(path));
    let repeat = |id: &str| match saved.map(|path| path.to_string_lossy()) {
        Some(file) => args.target.command_line("conform", &["--vectors", &file, "--only", id]),
        None => {
            let (format, seed, tried) =
                (args.format.name(), args.seed.to_string(), tried.to_string());
            args.target.command_line("hunt", &["-f", format, "--seed", &seed, "--inputs", &tried])
        }
    };
    let cases = [Case::new(&finding.vector)];
    show(to_stderr, |out| {
        TextReport::new(&cases, &repeat).write_fault(out, &finding.result)?;
        writeln!(out)
    })
}

fn save_vectors(args: &Args, findings: &[Finding]) -> Result<(), Failure> {
    let Some(path) = &args.output else { return Ok(()) };
    save(Output::open(Some(path))?, |out| {
        findings.iter().try_for_each(|it| writeln!(out, "{}", serde_json::to_string(&it.vector)?))
    })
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
