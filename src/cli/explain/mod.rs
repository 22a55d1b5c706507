//! `wireproof explain`

mod page;

use std::io::Write;
use std::path::PathBuf;

use wireproof::Error;
use wireproof::codec::{Codec, write_annotation};

use crate::diagnostic::refuse_input;
use crate::input::{InputFlags, Opener};
use crate::outcome::{Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    /// The file to explain
    #[arg(default_value = "-")]
    file: PathBuf,
    /// With -f nbfse: an earlier message of the session; repeat it for each, in order
    #[arg(long, value_name = "FILE", requires = "format")]
    after: Vec<PathBuf>,
    /// Print JSON, which for binary XML and nmf `encode` takes back
    #[arg(long)]
    json: bool,
    /// Print one self-contained page with a folding tree and a hex view
    #[arg(long, conflicts_with = "json")]
    html: bool,
    /// Write to this file; the explanation of invalid input is written too
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(mut args: Args) -> Outcome {
    if !args.after.is_empty() {
        args.input.insist_on("--after", wireproof::Format::Nbfse)?;
    }
    let opener = Opener::new(&args.input)?;
    let mut session = opener.codec.clone();
    for path in &args.after {
        let mut input = opener.open(path, false)?;
        let checked =
            opener.read(&mut input, &mut session, |input, codec| codec.check(&input.bytes));
        if let Err(error) = checked {
            return refuse_input(&input, error);
        }
    }
    let mut input = opener.open(&args.file, false)?;
    input.announce();
    let mut out = Output::open(args.output.as_deref())?;
    let limits = input.options.limits;
    let verdict = match input.fault.take() {
        Some(fault) if args.html => {
            page::write(Err(fault), &input, &mut limits.cap_output(&mut out))
        }
        Some(fault) => return refuse_input(&input, fault),
        None => opener.read(&mut input, &mut session, |input, codec| {
            if args.json {
                codec.explain_json(&input.bytes, &mut out)
            } else if args.html {
                page::write(Ok(codec), input, &mut limits.cap_output(&mut out))
            } else {
                write_tree(codec, &input.bytes, &mut limits.cap_output(&mut out))
            }
        }),
    };
    // An explanation that ends in a fault is whole. One that a limit or the disk cut off is not.
    let is_cut_off = |error: &Error| error.as_io().is_some() || error.rule().id() == "limit.output";
    if verdict.as_ref().is_err_and(is_cut_off) {
        out.flush()?
    } else {
        out.commit()?
    }
    verdict.map_or_else(|error| refuse_input(&input, error), |()| Ok(Verdict::Pass))
}

fn write_tree(codec: &mut Codec, bytes: &[u8], out: &mut impl Write) -> wireproof::Result<()> {
    let mut written = Ok(());
    let verdict = codec.explain(bytes, &mut |annotation| {
        if written.is_ok() {
            written = write_annotation(out, bytes, &annotation);
        }
    });
    written?;
    if let Err(error) = &verdict {
        writeln!(out, "{:>6}  FAULT {error}", error.offset())?;
    }
    verdict
}
