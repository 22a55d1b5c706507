//! Searches for inputs on which another decoder disagrees with wireproof.

mod input;
mod mutate;
mod shrink;

use std::collections::BTreeSet;
use std::io;
use std::time::{Duration, Instant};

use self::input::{Input, Recipe};
use super::{Adapter, Case, CaseResult, Class, Demands, Status, Vector};
use crate::Format;

/// The most time spent on making one disagreement small.
const SHRINK_TIME: Duration = Duration::from_secs(10);

/// A search. The same seed gives the same inputs in the same order.
pub struct Hunt<'a> {
    adapter: &'a dyn Adapter,
    format: Format,
    demands: Demands,
    random: fastrand::Rng,
    tested: u64,
    found: Vec<Signature>,
}

/// A disagreement, made small.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Finding {
    /// The input, with wireproof's reading of it as the expected result.
    pub vector: Vector,
    /// What the other decoder did.
    pub result: CaseResult,
}

/// What tells one disagreement from another: the rule broken, or else the records involved.
#[derive(PartialEq)]
struct Signature {
    status: Status,
    parts: BTreeSet<String>,
}

impl<'a> Hunt<'a> {
    /// A search for disagreements between `adapter` and wireproof.
    pub fn new(adapter: &'a dyn Adapter, format: Format, demands: Demands, seed: u64) -> Self {
        let random = fastrand::Rng::with_seed(seed);
        Self { adapter, format, demands, random, tested: 0, found: Vec::new() }
    }

    /// How many inputs the adapter has answered, those tried while shrinking aside.
    pub fn tested(&self) -> u64 {
        self.tested
    }

    /// Tries one input. Returns a finding if it shows a disagreement of a new kind.
    ///
    /// # Errors
    /// Those of [`Adapter::ask`].
    pub fn step(&mut self) -> io::Result<Option<Finding>> {
        let recipe = Recipe::random(&mut self.random);
        let Some(input) = recipe.make(self.format) else { return Ok(None) };
        let Some(vector) = input.to_vector() else { return Ok(None) };
        let Some(first) = self.test(vector)? else { return Ok(None) };
        self.tested += 1;
        if !first.result.failed() || self.is_explained(&signature(&input, &first)) {
            return Ok(None);
        }
        let mut shrinker = Shrinker { hunt: self, started: Instant::now(), input, best: first };
        shrink::shrink(&mut shrinker, &recipe)?;
        let (signature, finding) = (signature(&shrinker.input, &shrinker.best), shrinker.best);
        if self.found.contains(&signature) {
            return Ok(None);
        }
        self.found.push(signature);
        Ok(Some(finding))
    }

    /// `None` if the adapter does not take such input, or there is no one right answer.
    fn test(&self, vector: Vector) -> io::Result<Option<Finding>> {
        if vector.class == Class::Open && self.demands.profile.is_none() {
            return Ok(None);
        }
        let result = Case::new(&vector).run(self.adapter, self.demands)?;
        Ok((result.status != Status::Unsupported).then_some(Finding { vector, result }))
    }

    /// Whether an earlier finding is part of this one, which makes shrinking it a waste.
    fn is_explained(&self, new: &Signature) -> bool {
        let within = |old: &Signature| !old.parts.is_empty() && old.parts.is_subset(&new.parts);
        self.found.iter().any(|old| old.status == new.status && within(old))
    }
}

fn signature(input: &Input, finding: &Finding) -> Signature {
    let parts = match &finding.vector.rule {
        Some(rule) => BTreeSet::from([rule.clone()]),
        None => input.telling_records(),
    };
    Signature { status: finding.result.status, parts }
}

/// Holds the smallest input so far that shows one disagreement.
struct Shrinker<'a> {
    hunt: &'a Hunt<'a>,
    started: Instant,
    input: Input,
    best: Finding,
}

impl Shrinker<'_> {
    fn has_time(&self) -> bool {
        self.started.elapsed() < SHRINK_TIME
    }

    /// Keeps `candidate` if it is smaller and fails in the same way.
    fn offer(&mut self, candidate: Input) -> io::Result<bool> {
        if !self.has_time() || candidate.size() >= self.input.size() {
            return Ok(false);
        }
        let vector = candidate.to_vector().filter(|it| it.rule == self.best.vector.rule);
        let finding = vector.map(|vector| self.hunt.test(vector)).transpose()?.flatten();
        let Some(finding) = finding.filter(|it| it.result.status == self.best.result.status) else {
            return Ok(false);
        };
        (self.input, self.best) = (candidate, finding);
        Ok(true)
    }
}
