//! Results and vectors, laid out for people and for CI systems.

mod causes;
mod describe;
mod fault;
mod html;
mod junit;
mod overview;
mod terminal;

pub use describe::describe;
pub use html::write_html;
pub use junit::write_junit;
pub use terminal::{TextReport, write_markdown};

use super::{CaseResult, Status};
use crate::Format;

/// How many of `cases` ended in each way.
#[derive(Default)]
struct Tally {
    /// Of the required cases, by [`Status::ALL`]; every unsupported case is counted here too.
    required: [usize; Status::ALL.len()],
    open: usize,
    open_faults: usize,
}

impl Tally {
    fn of<'a>(cases: impl IntoIterator<Item = &'a CaseResult>) -> Self {
        let mut tally = Self::default();
        for case in cases {
            if case.required || case.status == Status::Unsupported {
                tally.required[case.status as usize] += 1;
            } else {
                tally.open += 1;
                tally.open_faults += usize::from(case.status.is_fault());
            }
        }
        tally
    }

    fn count(&self, status: Status) -> usize {
        self.required[status as usize]
    }

    fn failed(&self) -> usize {
        Status::ALL.iter().filter(|status| status.is_fault()).map(|&it| self.count(it)).sum()
    }

    /// The required cases that were run.
    fn tested(&self) -> usize {
        self.count(Status::Pass) + self.failed()
    }
}

/// The facts of a fault, each after its label.
fn facts(case: &CaseResult) -> impl Iterator<Item = (&'static str, &str)> {
    let detail = Some(case.detail.as_str()).filter(|detail| !detail.is_empty());
    let (expected, actual) = (case.expected.as_deref(), case.actual.as_deref());
    let all = [("why", detail), ("expected", expected), ("actual", actual)];
    all.into_iter().filter_map(|(label, text)| Some((label, text?)))
}

/// The format whose vector a case is. A run of `nbfs` or `nbfse` also has those of the formats below.
fn home_format(case: &CaseResult) -> Format {
    let named = case.id.split('.').next().and_then(|name| name.parse::<Format>().ok());
    named.filter(|it| it.is_binary_xml() && case.format.is_binary_xml()).unwrap_or(case.format)
}

/// The rule's sentence and source, if `topic` is a rule.
fn rule_text(topic: &str) -> Option<String> {
    let rule = crate::codec::rules().find(|rule| rule.id() == topic)?;
    Some(format!("{} ({})", rule.summary(), rule.section()))
}
