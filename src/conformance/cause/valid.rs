//! The causes of failures on valid input.

use std::{collections::BTreeMap, io};

use super::{Evidence, Feature, Sighting, Tried, name};
use crate::conformance::case::Trial;
use crate::conformance::shrink::{Allowance, Specimen};
use crate::conformance::{Demands, Status};

struct Failure {
    /// Its index among the cases.
    index: usize,
    sighting: Sighting,
    shrunk: Option<Specimen>,
}

impl Failure {
    fn clearest(&self) -> &Sighting {
        self.shrunk.as_ref().map_or(&self.sighting, |shrunk| &shrunk.sighting)
    }
}

/// Small inputs have few suspects, so they go first. What they show explains most large ones.
pub(super) fn diagnose(
    cases: &mut [Tried<'_>],
    demands: Demands,
    mut allowance: Option<&mut Allowance<'_>>,
) -> io::Result<()> {
    if !cases.iter().any(|(_, trial)| trial.result.failed()) {
        return Ok(());
    }
    let (mut evidence, mut unexplained) = gather(cases, demands);
    let mut subjects = BTreeMap::<String, Vec<(Feature, Failure)>>::new();
    while let Some(mut failure) = unexplained.pop() {
        let mut cause = evidence.likeliest(&failure.sighting);
        let (case, trial) = &cases[failure.index];
        if !evidence.is_blamed(cause)
            && let Some(allowance) = &mut allowance
        {
            failure.shrunk = allowance.shrink(case, trial, &mut evidence)?;
            if let Some(shrunk) = &failure.shrunk {
                evidence.settle(&failure.sighting, None);
                evidence.add_failure(&shrunk.sighting);
            }
            cause = evidence.likeliest(failure.clearest());
        }
        let alike = unexplained.extract_if(.., |other| evidence.explains(cause, &other.sighting));
        for failure in [failure].into_iter().chain(alike.collect::<Vec<_>>()) {
            evidence.settle(failure.clearest(), Some(cause));
            subjects.entry(cause.subject()).or_default().push((cause, failure));
        }
    }
    subjects.into_values().for_each(|failures| record(cases, failures));
    Ok(())
}

/// The evidence of all the cases, and the failures from the largest input to the smallest.
fn gather(cases: &[Tried<'_>], demands: Demands) -> (Evidence, Vec<Failure>) {
    let (mut evidence, mut failures) = (Evidence::default(), Vec::new());
    for (index, (case, trial)) in cases.iter().enumerate() {
        let sighting = Sighting::new(case, trial, demands);
        if trial.result.status == Status::Pass {
            evidence.add_pass(sighting.features());
        } else {
            evidence.add_failure(&sighting);
            failures.push(Failure { index, sighting, shrunk: None });
        }
    }
    failures.sort_by_key(|it| std::cmp::Reverse((cases[it.index].0.vector().size(), it.index)));
    (evidence, failures)
}

fn record(cases: &mut [Tried<'_>], failures: Vec<(Feature, Failure)>) {
    let named: Vec<_> = failures.iter().map(|(cause, it)| (*cause, it.clearest())).collect();
    let name = Some(name(&named));
    for (cause, failure) in failures {
        let (case, Trial { result, .. }) = &mut cases[failure.index];
        result.cause.clone_from(&name);
        result.records = failure.sighting.excerpt(cause);
        // For a few bytes less, the vector with its name is the better example.
        let shrunk = failure.shrunk.filter(|it| it.vector.size() * 4 < case.vector().size() * 3);
        result.shrunk = shrunk.map(|it| Box::new(it.into_finding(cause, name.clone())));
    }
}
