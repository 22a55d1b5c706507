//! The options that choose cases.

use wireproof::Format;
use wireproof::conformance::Case;

use crate::outcome::Failure;

#[derive(clap::Args)]
#[command(next_help_heading = "Selection")]
pub struct Filter {
    /// Only this format (repeatable): nbfx, nbfs, nbfse, nmf, fastser, minilzo or gzip
    #[arg(short, long = "format", value_name = "F", value_delimiter = ',')]
    pub formats: Vec<Format>,
    /// Only cases with this id, rule, record type or class; * stands for anything (repeatable)
    #[arg(long, value_name = "PATTERN")]
    only: Vec<String>,
    /// Leave out cases with this id, rule, record type or class (repeatable)
    #[arg(long, value_name = "PATTERN")]
    skip: Vec<String>,
    /// Leave out the refusals that only XML well-formedness demands
    #[arg(long)]
    skip_xml_only: bool,
}

impl Filter {
    /// The chosen cases. A pattern that fits no case at all is taken for a slip of the keyboard.
    pub fn select<'a>(&self, cases: &[Case<'a>]) -> Result<Vec<Case<'a>>, Failure> {
        let is_idle = |pattern: &&String| !cases.iter().any(|case| fits(pattern, case));
        if let Some(pattern) = self.only.iter().chain(&self.skip).find(is_idle) {
            let hint = "`wireproof vectors list` shows the ids, and * stands for anything";
            return Err(Failure::usage(format!("no case fits {pattern:?}: {hint}")));
        }
        Ok(cases.iter().filter(|case| self.admits(case)).cloned().collect())
    }

    fn admits(&self, case: &Case<'_>) -> bool {
        let any_fits = |patterns: &[String]| patterns.iter().any(|pattern| fits(pattern, case));
        (self.formats.is_empty() || self.formats.contains(&case.vector().format))
            && (self.only.is_empty() || any_fits(&self.only))
            && !(any_fits(&self.skip) || self.skip_xml_only && case.vector().xml_only)
    }
}

fn fits(pattern: &str, case: &Case<'_>) -> bool {
    let names = [case.id(), case.vector().topic(), case.vector().class.name()];
    names.iter().any(|name| matches_wildcards(pattern, name))
}

fn matches_wildcards(pattern: &str, name: &str) -> bool {
    let Some((first, rest)) = pattern.split_once('*') else { return pattern == name };
    let (middle, last) = rest.rsplit_once('*').unwrap_or(("", rest));
    let inner = name.strip_prefix(first).and_then(|name| name.strip_suffix(last));
    let after = |name: &'_ str, part| name.find(part).map(|at| at + str::len(part));
    let find_all =
        |name: &str| middle.split('*').try_fold(0, |at, part| Some(at + after(&name[at..], part)?));
    inner.and_then(find_all).is_some()
}
