//! `wireproof explain`

mod page;

use std::io::Write;
use std::path::PathBuf;

use wireproof::codec::{self, Codec, Piece, write_annotation};

use crate::diagnostic::{Subject, refuse};
use crate::input::{self, InputFlags};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::Output;
use crate::source::display_name;

#[derive(clap::Args)]
pub struct Args {
    /// The file to explain
    #[arg(default_value = "-")]
    file: PathBuf,
    /// With -f nbfse: an earlier message of the session; repeat it for each, in order
    #[arg(long, value_name = "FILE", requires = "format")]
    after: Vec<PathBuf>,
    /// Of a capture or another input with several messages or directions: the one to explain, from 1
    #[arg(long, value_name = "N")]
    part: Option<std::num::NonZeroUsize>,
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
    let mut pipeline = args.input.pipeline(|codec| codec)?;
    let subject = |path| Subject { name: display_name(path), skip: args.input.skip };
    for path in &args.after {
        let mut has_failed = false;
        pipeline.check(input::open(path, false)?, &mut |verdict| {
            has_failed |= subject(path).tell(&verdict) == Verdict::Fail;
        })?;
        if has_failed {
            return Ok(Verdict::Fail);
        }
    }
    let (subject, mut verdicts) = (subject(&args.file), Vec::new());
    pipeline.open(input::open(&args.file, false)?, &mut |verdict| verdicts.push(verdict))?;
    let pieces = chosen_pieces(&args, &mut verdicts)?;
    let mut outcome = Verdict::Pass;
    for (index, verdict) in verdicts.iter().enumerate() {
        let is_concerned = args.part.is_none() || pieces.iter().any(|it| it.verdict == index);
        if is_concerned && subject.tell(verdict) == Verdict::Fail {
            outcome = Verdict::Fail;
        }
    }
    if !args.html && pieces.iter().all(|it| it.piece.codec.is_none()) {
        let no_records = Failure::usage("zlib and raw deflate have no records to explain");
        return if outcome == Verdict::Fail { Ok(outcome) } else { Err(no_records) };
    }
    let mut out = Output::open(args.output.as_deref())?;
    match write(&args, &subject, &verdicts, pieces, &mut out) {
        Ok(()) => out.commit().map(|()| outcome),
        Err(error) => {
            out.flush()?;
            refuse(&subject.name, None, error)
        }
    }
}

/// A piece, with its number and the index of its verdict.
struct Chosen {
    number: usize,
    verdict: usize,
    piece: Piece,
}

fn chosen_pieces(args: &Args, verdicts: &mut [codec::Verdict]) -> Result<Vec<Chosen>, Failure> {
    let mut all = Vec::new();
    for (verdict, found) in verdicts.iter_mut().enumerate() {
        for piece in found.pieces.drain(..) {
            all.push(Chosen { number: all.len() + 1, verdict, piece });
        }
    }
    let count = all.len();
    match args.part.map(usize::from) {
        Some(part) if part > count => {
            Err(Failure::usage(format!("there is no part {part}: the input has {count}")))
        }
        Some(part) => Ok(vec![all.swap_remove(part - 1)]),
        None if count > 1 && (args.json || args.html) => {
            let list: String =
                all.iter().map(|it| format!("\n  {}: {}", it.number, it.piece.origin)).collect();
            Err(Failure::usage(format!(
                "the input has {count} parts; choose one with --part N{list}"
            )))
        }
        None => Ok(all),
    }
}

/// An explanation that ends in a fault is whole. This fails if a limit or the disk cuts it off.
fn write(
    args: &Args,
    subject: &Subject,
    verdicts: &[codec::Verdict],
    mut pieces: Vec<Chosen>,
    out: &mut Output,
) -> wireproof::Result<()> {
    let unless_cut_off = |outcome: wireproof::Result<()>| match outcome {
        Err(error) if error.as_io().is_some() || error.rule().id() == "limit.output" => Err(error),
        _ => Ok(()),
    };
    let out = &mut args.input.options().limits.cap_output(out);
    if args.html {
        let (index, piece) =
            pieces.pop().map_or((verdicts.len() - 1, None), |it| (it.verdict, Some(it.piece)));
        return page::write(&subject.part(&verdicts[index]), &verdicts[index], piece, out);
    }
    for Chosen { number, piece, .. } in pieces {
        let Some(mut codec) = piece.codec else { continue };
        if args.json {
            return unless_cut_off(codec.explain_json(&piece.bytes, out));
        }
        if !piece.origin.is_empty() {
            writeln!(out, "part {number}: {}", piece.origin)?;
        }
        unless_cut_off(write_tree(&mut codec, &piece.bytes, out))?;
    }
    Ok(())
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
