//! `wireproof adapter`

use std::io;

use wireproof::{Profile, conformance::Reference};

use crate::outcome::{Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  wireproof conform --long-lived -- wireproof adapter")]
pub struct Args {
    /// Whose idea of "valid" applies: strict, spec or dotnet
    #[arg(long, default_value_t)]
    profile: Profile,
}

pub fn run(args: Args) -> Outcome {
    Reference::new(args.profile).serve(io::stdin().lock(), Output::open(None)?)?;
    Ok(Verdict::Pass)
}
