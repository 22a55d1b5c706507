//! `wireproof vectors`

use std::io::{self, Write};
use std::path::PathBuf;

use wireproof::Format;
use wireproof::conformance::{self, Case, Vector, vectors};

use super::{filter::Filter, save};
use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Print a line for each vector: its id, class, and rule or record type
    List {
        /// Print whole vectors, as JSON lines
        #[arg(long)]
        json: bool,
        #[command(flatten)]
        filter: Filter,
    },
    /// Print one vector with its annotated bytes
    Show {
        /// The vector's id
        id: String,
        /// Print the vector as JSON
        #[arg(long)]
        json: bool,
        /// Print only the input's bytes, to pipe into a decoder
        #[arg(long, conflicts_with = "json")]
        raw: bool,
    },
    /// Write the suite into a new folder, as JSON lines and as loose files
    Export {
        /// The folder
        dir: PathBuf,
        /// Only this format (repeatable)
        #[arg(short, long = "format", value_name = "F", value_delimiter = ',')]
        formats: Vec<Format>,
    },
}

pub fn run(args: Args) -> Outcome {
    match args.action {
        Action::List { json, filter } => {
            let cases = filter.select(&vectors().iter().map(Case::new).collect::<Vec<_>>())?;
            let write = if json { write_json } else { write_summary };
            print(|out| cases.iter().try_for_each(|case| write(out, case.vector())))?;
        }
        Action::Show { id, raw: true, .. } => {
            match Case::new(find(&id)?).request().inputs.as_slice() {
                [input] => print(|out| out.write_all(input))?,
                _ => return Err(Failure::usage("this vector has several messages: use --json")),
            }
        }
        Action::Show { id, json, .. } => {
            let (vector, write) =
                (find(&id)?, if json { write_json } else { conformance::describe });
            print(|out| write(out, vector))?;
        }
        Action::Export { dir, formats } => {
            let formats = if formats.is_empty() { Format::ALL } else { &formats };
            conformance::export(&dir, formats).map_err(|error| Failure::io(&dir, error))?;
        }
    }
    Ok(Verdict::Pass)
}

/// Also takes the id of a case, which can end in `/encode`.
fn find(id: &str) -> Result<&'static Vector, Failure> {
    let found = vectors().iter().find(|vector| vector.id == id.trim_end_matches("/encode"));
    found.ok_or_else(|| Failure::usage(format!("no vector {id:?}: see `wireproof vectors list`")))
}

fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Failure> {
    save(Output::open(None)?, write)
}

fn write_json(out: &mut dyn Write, vector: &Vector) -> io::Result<()> {
    writeln!(out, "{}", serde_json::to_string(vector)?)
}

fn write_summary(out: &mut dyn Write, vector: &Vector) -> io::Result<()> {
    writeln!(out, "{:<56} {:<7}{}", vector.id, vector.class, vector.topic())
}
