//! The list of faults that an implementation is known to have.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fmt;

use super::text::{printable, without_bom};
use super::{Case, Results, Status, Unreadable};

const HEADER: &str = "wireproof-known-failures 1";

/// Cases that are expected to fail, each in one way. `Display` gives the file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct KnownFailures(BTreeMap<String, Status>);

impl KnownFailures {
    /// The failures of a run.
    pub fn of(results: &Results) -> Self {
        let failed = results.cases.iter().filter(|case| case.failed());
        Self(failed.map(|case| (case.id.clone(), case.status)).collect())
    }

    /// Reads a file: its header line, then `ID STATUS` lines. `#` starts a comment.
    ///
    /// # Errors
    /// Names the first line that is wrong.
    pub fn parse(file: &[u8]) -> Result<Self, Unreadable> {
        let text = str::from_utf8(without_bom(file)).map_err(Unreadable::new)?;
        let lines = text.lines().map(|line| line.split('#').next().unwrap_or_default().trim());
        let mut lines = (1..).zip(lines).filter(|(_, line)| !line.is_empty());
        if lines.next().is_none_or(|(_, line)| line != HEADER) {
            return Err(Unreadable::new(format_args!("the first line must be \"{HEADER}\"")));
        }
        let mut entries = BTreeMap::new();
        for (number, line) in lines {
            let fault = |what| Unreadable::new(format_args!("line {number} {what}: {line}"));
            let (id, status) = entry(line).ok_or_else(|| fault("is not an id and a fault"))?;
            if entries.insert(id.to_owned(), status).is_some() {
                return Err(fault("repeats an id"));
            }
        }
        Ok(Self(entries))
    }

    /// Marks the listed faults as known, and records as stale each entry that ran without
    /// failing or is not in `suite`. An entry that the run's filters left out is neither.
    pub fn apply(&self, results: &mut Results, suite: &[Case<'_>]) {
        let mut failed = HashMap::new();
        for case in &mut results.cases {
            case.known = case.failed() && self.0.get(&case.id) == Some(&case.status);
            failed.insert(case.id.as_str(), case.failed());
        }
        let existing: HashSet<_> = suite.iter().map(Case::id).collect();
        let is_live = |id: &str| failed.get(id).copied().unwrap_or_else(|| existing.contains(id));
        let stale = self.0.keys().filter(|id| !is_live(id));
        results.stale = stale.map(|id| printable(id.as_bytes())).collect();
    }
}

fn entry(line: &str) -> Option<(&str, Status)> {
    let (id, name) = line.split_once(char::is_whitespace)?;
    let status =
        Status::ALL.iter().find(|status| status.is_fault() && status.name() == name.trim());
    Some((id, *status?))
}

impl fmt::Display for KnownFailures {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{HEADER}")?;
        self.0.iter().try_for_each(|(id, status)| writeln!(f, "{id} {status}"))
    }
}
