//! One fault in full, for the terminal and the page alike.

use super::describe::{annotated, settings};
use super::facts;
use crate::conformance::text::{excerpt, hex_excerpt, printable};
use crate::conformance::{Case, CaseResult, Vector};

pub(super) const MOST_ANNOTATIONS: usize = 12;

/// Lines that are safe to print.
pub(super) struct Shown {
    pub heading: String,
    /// The input, and for an encoder what it wrote.
    pub records: Vec<String>,
    pub facts: Vec<String>,
}

/// Shows the fault by its smallest input. `vector` is that of its case, if it is at hand.
pub(super) fn show(fault: &CaseResult, vector: Option<&Vector>) -> Shown {
    let standing = match (fault.known, fault.required) {
        (true, _) => " (known)",
        (_, false) => " (open)",
        _ => "",
    };
    let mut heading = format!("{}: {}{standing}", fault.status, printable(fault.id.as_bytes()));
    let (mut fault, mut vector, mut input) = (fault, vector, None);
    if let Some(shrunk) = &fault.shrunk {
        heading += ", made smaller";
        (fault, vector) = (&shrunk.result, Some(&shrunk.vector));
        let messages = shrunk.vector.inputs().iter().map(|message| hex_excerpt(message, 0));
        input = fault.op.is_decode().then(|| messages.take(4).collect::<Vec<_>>().join(" "));
    }
    let facts = input.iter().map(|hex| ("input", hex.as_str())).chain(facts(fault));
    let facts = facts.map(|(label, text)| fact(label, text)).collect();
    Shown { heading, records: records(fault, vector), facts }
}

pub(super) fn fact(label: &str, text: &str) -> String {
    format!("{label:<9}{}", printable(text.as_bytes()))
}

fn records(fault: &CaseResult, vector: Option<&Vector>) -> Vec<String> {
    let blamed = fault.records.iter().map(|line| printable(line.as_bytes()));
    let Some(vector) = vector else { return blamed.collect() };
    // The bytes of a vector are not what an encoder was given.
    match Case::encoding(vector).filter(|case| case.id() == fault.id) {
        Some(case) => {
            let text = excerpt(&case.request().inputs.join(&b'\n'), 0);
            let wrote = (!fault.records.is_empty()).then(|| "wrote".into());
            [format!("text {text}")].into_iter().chain(wrote).chain(blamed).collect()
        }
        None if fault.records.is_empty() => annotated(vector, MOST_ANNOTATIONS),
        None => settings(vector).into_iter().chain(blamed).collect(),
    }
}
