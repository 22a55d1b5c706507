//! `wireproof decode`

mod restore;

use std::path::{Path, PathBuf};

use wireproof::Format;
use wireproof::codec::Product;
use wireproof::nbfx::{XmlStyle, Zone};

use crate::diagnostic::Subject;
use crate::input::{self, InputFlags};
use crate::outcome::{Failure, Outcome, Verdict, printable_path, tell};
use crate::output::Output;
use crate::source::{display_name, or_standard_input};

#[derive(clap::Args)]
pub struct Args {
    /// With -f nbfse, several files are consecutive messages [default: standard input]
    files: Vec<PathBuf>,
    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Indent JSON, and XML elements that hold no text
    #[arg(long)]
    pretty: bool,
    /// Print a FastSerializer stream as ordinary JSON, keyed by field name; encode does not take it back
    #[arg(long, conflicts_with_all = ["unwrap", "content", "restore"])]
    plain: bool,
    /// Show local times in this zone, such as +05:30 or Europe/Oslo [default: +00:00]
    #[arg(long, allow_hyphen_values = true)]
    zone: Option<Zone>,
    /// Print only the payload of an Azure Service Bus body
    #[arg(long, conflicts_with = "pretty")]
    unwrap: bool,
    /// Print what the compressed layer holds, even if that is one of the formats
    #[arg(long, conflicts_with_all = ["pretty", "unwrap", "format", "schema"])]
    content: bool,
    /// Print U+FFFD for each character that XML forbids, so that any XML parser takes the result
    #[arg(long, conflicts_with_all = ["unwrap", "content"])]
    xml_safe: bool,
    /// Print what a damaged input still holds, and say what was lost; the exit status is still 1
    #[arg(long)]
    salvage: bool,
    /// Print one JSON object a message, with where it came from
    #[arg(long)]
    json: bool,
    /// Save each gzip file's content under its stored name, in this folder [default: the current one]
    #[arg(
        short = 'N',
        long,
        value_name = "FOLDER",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = ".",
        conflicts_with_all = ["output", "pretty", "unwrap", "content", "salvage", "json", "compression", "schema"]
    )]
    restore: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(mut args: Args) -> Outcome {
    let files = or_standard_input(std::mem::take(&mut args.files));
    if let Some(folder) = &args.restore {
        args.input.insist_on("--restore", Format::Gzip)?;
        return restore::run(&files, folder, &args.input);
    }
    let mut style = XmlStyle::default();
    (style.pretty, style.zone, style.xml_safe) = (args.pretty, args.zone, args.xml_safe);
    let product = match (args.unwrap, args.content) {
        (true, _) => Product::Payload,
        (_, true) => Product::Content,
        _ => Product::TextForm,
    };
    let pipeline = args.input.pipeline(|codec| codec.style(style).plain(args.plain))?;
    let mut pipeline = pipeline.product(product).salvage(args.salvage).json(args.json);
    let mut out = Output::open(args.output.as_deref())?;
    for path in files {
        let subject = Subject { name: display_name(&path), skip: args.input.skip };
        let (mut has_failed, mut has_remains) = (false, false);
        pipeline.decode(input::open(&path, true)?, &mut out, &mut |verdict| {
            has_failed |= subject.tell(&verdict) == Verdict::Fail;
            has_remains |= verdict.loss.is_some() || verdict.part.is_some();
        })?;
        if has_failed && args.salvage {
            keep_remains(out, args.output.as_deref(), has_remains)?;
            return Ok(Verdict::Fail);
        }
        if has_failed {
            return Ok(Verdict::Fail);
        }
    }
    out.commit().map(|()| Verdict::Pass)
}

/// What was salvaged can become a new file, and never takes the place of one.
fn keep_remains(out: Output, path: Option<&Path>, has_remains: bool) -> Result<(), Failure> {
    if !has_remains {
        tell("nothing could be salvaged");
        return Ok(());
    }
    let (Some(staged), Some(path)) = (out.close()?, path) else { return Ok(()) };
    match staged.create() {
        Err(error) if error.kind() == std::io::ErrorKind::AlreadyExists => {
            tell(format_args!(
                "{} is left as it was: what is salvaged only goes to a new file",
                printable_path(path)
            ));
            Ok(())
        }
        created => created.map_err(|error| Failure::io(path, error)),
    }
}
