//! Works out why cases fail, so that each bug is named once. `docs/conformance.md` has the method.

mod evidence;
mod feature;
mod name;
mod parts;
mod sighting;
mod valid;

use std::collections::{HashMap, HashSet};
use std::io;

pub(super) use evidence::Evidence;
pub(super) use feature::Feature;
pub(super) use name::name;
pub(super) use sighting::Sighting;

use super::case::Trial;
use super::shrink::Allowance;
use super::{Case, CaseResult, Demands, Operation, Status};
use crate::Format;

/// Failing on invalid input under this many rules, and on nearly all of it, is one bug.
const MANY_RULES: usize = 10;

/// Gives each failed trial its cause. With an `allowance`, the first of each cause is shrunk.
pub(super) fn diagnose(
    cases: &[Case<'_>],
    trials: &mut [Trial],
    demands: Demands,
    mut allowance: Option<Allowance<'_>>,
) -> io::Result<()> {
    // Evidence is pooled where the same code is likely to be at work.
    let mut pools = Vec::<(_, Vec<_>)>::new();
    for (case, trial) in cases.iter().zip(trials) {
        let format = case.request().format;
        let format =
            if format.is_binary_xml() || format == Format::Nmf { Format::Nbfx } else { format };
        let key = (format, case.request().op);
        let index = pools.iter().position(|pool| pool.0 == key).unwrap_or(pools.len());
        pools.extend((index == pools.len()).then(|| (key, Vec::new())));
        if trial.result.required && trial.result.status != Status::Unsupported {
            pools[index].1.push((case, trial));
        }
    }
    for (_, pool) in pools {
        let (mut valid, mut invalid): (Vec<_>, Vec<_>) =
            pool.into_iter().partition(|(case, _)| case.must_be_accepted(demands));
        valid::diagnose(&mut valid, demands, allowance.as_mut())?;
        diagnose_invalid(&mut invalid, &valid);
    }
    Ok(())
}

type Tried<'a> = (&'a Case<'a>, &'a mut Trial);

/// An invalid vector has one fault, so its rule is the cause unless something wider is at work.
fn diagnose_invalid(invalid: &mut [Tried<'_>], valid: &[Tried<'_>]) {
    let twins: HashMap<_, _> = valid.iter().map(|(case, it)| (case.id(), &it.result)).collect();
    let results = || invalid.iter().map(|(_, trial)| &trial.result);
    let is_wholesale = |status: &&Status| {
        let alike = || results().filter(|result| result.status == **status);
        let rules: HashSet<_> = alike().map(|result| &result.topic).collect();
        rules.len() >= MANY_RULES && alike().count() * 10 >= invalid.len() * 9
    };
    let passed = results().filter(|result| result.status == Status::Pass);
    let enforced: HashSet<_> = passed.map(|result| result.topic.clone()).collect();
    let wholesale = Status::ALL.iter().find(is_wholesale);
    for (case, Trial { result, .. }) in invalid.iter_mut().filter(|it| it.1.result.failed()) {
        let twin = case.vector().twin.as_deref().and_then(|id| twins.get(id));
        result.cause = match twin {
            // The adapter died before it came to the fault, or knows the rule and never came there.
            Some(twin) if twin.status == result.status => twin.cause.clone(),
            Some(twin) if twin.failed() && enforced.contains(&result.topic) => twin.cause.clone(),
            _ if wholesale == Some(&result.status) => Some(any_invalid_input(result)),
            _ => Some(result.topic.clone()),
        };
    }
}

fn any_invalid_input(result: &CaseResult) -> String {
    format!("any invalid {}", if result.op == Operation::Encode { "text" } else { "input" })
}
