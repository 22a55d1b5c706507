//! `wireproof decode`

mod restore;

use std::io::{self, Write};
use std::path::PathBuf;

use wireproof::Format;
use wireproof::nbfx::{XmlStyle, Zone};

use crate::diagnostic::refuse_input;
use crate::input::{InputFlags, Opener};
use crate::outcome::{Outcome, Verdict};
use crate::output::Output;
use crate::source::or_standard_input;

#[derive(clap::Args)]
pub struct Args {
    /// With -f nbfse, several files are consecutive messages [default: standard input]
    files: Vec<PathBuf>,
    /// Write to this file, which is replaced only on success
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    /// Indent XML elements that hold no text
    #[arg(long)]
    pretty: bool,
    /// Show local times in this zone, such as +05:30 or Europe/Oslo [default: +00:00]
    #[arg(long, allow_hyphen_values = true)]
    zone: Option<Zone>,
    /// Print only the payload of an Azure Service Bus body
    #[arg(long, conflicts_with = "pretty")]
    unwrap: bool,
    /// Save each gzip file's content under its stored name, in this folder [default: the current one]
    #[arg(
        short = 'N',
        long,
        value_name = "FOLDER",
        num_args = 0..=1,
        require_equals = true,
        default_missing_value = ".",
        conflicts_with_all = ["output", "pretty", "unwrap", "compression", "schema"]
    )]
    restore: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

pub fn run(mut args: Args) -> Outcome {
    if args.restore.is_some() {
        args.input.insist_on("--restore", Format::Gzip)?;
    }
    let mut opener = Opener::new(&args.input)?;
    let mut style = XmlStyle::default();
    (style.pretty, style.zone) = (args.pretty, args.zone);
    opener.codec = opener.codec.style(style);
    let mut session = opener.codec.clone();
    let mut out = Output::open(args.output.as_deref())?;
    for path in or_standard_input(args.files) {
        let mut input = opener.open(&path, true)?;
        input.announce();
        let mut held = HeldBack { held: Some(Vec::new()), out: &mut out };
        let decoded = opener.read(&mut input, &mut session, |input, codec| match &args.restore {
            Some(folder) => restore::restore(input, &path, folder),
            None if args.unwrap => codec.unwrap_payload(&input.bytes, &mut held),
            None if input.is_streamed() => codec.decode_stream(&mut input.whole(true), &mut held),
            None => codec.decode(&input.bytes, &mut held),
        });
        if let Err(error) = decoded {
            return refuse_input(&input, error);
        }
        held.flush()?;
    }
    out.commit().map(|()| Verdict::Pass)
}

/// Keeps the start of a result back, so that a refused file of ordinary size prints nothing.
/// A flush ends that, as after each message of a connection.
struct HeldBack<'a> {
    held: Option<Vec<u8>>,
    out: &'a mut Output,
}

impl Write for HeldBack<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const MOST_HELD: usize = 4 << 20;
        match &mut self.held {
            Some(held) if held.len() + bytes.len() <= MOST_HELD => return held.write(bytes),
            Some(_) => self.flush()?,
            None => {}
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.write_all(&self.held.take().unwrap_or_default())?;
        self.out.flush()
    }
}
