//! `wireproof rules`

use std::io::Write;

use serde_json::json;
use wireproof::{Rule, codec};

use crate::outcome::{Failure, Outcome, Verdict};
use crate::output::Output;

#[derive(clap::Args)]
pub struct Args {
    /// A rule's id, or the start of several, such as `gzip` or `nbfx.varint`
    id: Option<String>,
    /// Print one JSON object a rule
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> Outcome {
    let wanted = args.id.as_deref().unwrap_or("");
    let exact = codec::rules().find(|rule| rule.id() == wanted);
    let by_start = || codec::rules().filter(|rule| rule.id().starts_with(wanted)).collect();
    let rules: Vec<&Rule> = exact.map_or_else(by_start, |rule| vec![rule]);
    let width = rules.iter().map(|rule| rule.id().len()).max().ok_or_else(|| {
        Failure::usage(format!("there is no rule {wanted:?}; `wireproof rules` lists them all"))
    })?;
    let mut out = Output::open(None)?;
    for rule in rules {
        let (id, summary, section) = (rule.id(), rule.summary(), rule.section());
        let profiles: Vec<_> = rule.profiles().iter().map(|profile| profile.name()).collect();
        if args.json {
            let object =
                json!({ "id": id, "summary": summary, "section": section, "profiles": profiles });
            writeln!(out, "{object}")?;
        } else if exact.is_some() {
            writeln!(out, "{id}\n{summary}\nSource: {section}\nProfiles: {}", profiles.join(", "))?;
        } else {
            writeln!(out, "{id:width$}  {:18}  {summary} ({section})", profiles.join(","))?;
        }
    }
    out.commit().map(|()| Verdict::Pass)
}
