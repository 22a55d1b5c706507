//! Searches for inputs on which another decoder disagrees with wireproof.

mod corpus;
mod mutate;
mod recipe;

use std::{collections::HashSet, io};

use self::recipe::{Base, Recipe, Recipes};
use super::cause::{self, Evidence, Feature};
use super::shrink::{Shrinker, Specimen};
use super::{Adapter, Case, Demands, Finding, Operation, Status};
use crate::Format;

/// A search. The same seed gives the same inputs in the same order.
pub struct Hunt<'a> {
    adapter: &'a dyn Adapter,
    demands: Demands,
    recipes: Recipes,
    tested: u64,
    evidence: Evidence,
    /// What explains the failures on valid input so far.
    causes: Vec<Feature>,
    /// The subjects of those causes, and the rules of the failures on invalid input.
    reported: HashSet<String>,
}

impl<'a> Hunt<'a> {
    /// A search for disagreements between `adapter` and wireproof.
    pub fn new(adapter: &'a dyn Adapter, format: Format, demands: Demands, seed: u64) -> Self {
        let (recipes, (evidence, causes, reported)) =
            (Recipes::new(format, seed), Default::default());
        Self { adapter, demands, recipes, tested: 0, evidence, causes, reported }
    }

    /// How many inputs the adapter has answered, those tried while shrinking aside.
    pub fn tested(&self) -> u64 {
        self.tested
    }

    /// Tries one input. Returns a finding if it shows a disagreement with a new cause.
    ///
    /// # Errors
    /// Those of [`Adapter::ask`].
    pub fn step(&mut self) -> io::Result<Option<Finding>> {
        let recipe = self.recipes.next();
        let Some(input) = recipe.make() else { return Ok(None) };
        let Some(vector) = input.to_vector() else { return Ok(None) };
        let first = Specimen::take(input, vector, Operation::Decode, self.adapter, self.demands)?;
        let Some(first) = first else { return Ok(None) };
        self.tested += 1;
        let is_valid = Case::new(&first.vector).must_be_accepted(self.demands);
        match (first.trial.result.status, is_valid) {
            (Status::Pass, true) => self.evidence.add_pass(first.sighting.features()),
            (Status::Pass, false) => {}
            (_, true) => return self.follow_valid(first, &recipe),
            (_, false) => return self.follow_invalid(first, &recipe),
        }
        Ok(None)
    }

    fn follow_valid(&mut self, first: Specimen, recipe: &Recipe) -> io::Result<Option<Finding>> {
        if self.causes.iter().any(|&cause| first.sighting.suspects(cause)) {
            return Ok(None);
        }
        let smallest = self.shrink(first, recipe)?;
        self.evidence.add_failure(&smallest.sighting);
        let known = self.causes.iter().copied().find(|&it| smallest.sighting.suspects(it));
        let cause = known.unwrap_or_else(|| self.evidence.likeliest(&smallest.sighting));
        self.evidence.settle(&smallest.sighting, Some(cause));
        self.causes.extend(known.is_none().then_some(cause));
        let name = cause::name(&[(cause, &smallest.sighting)]);
        Ok(self.reported.insert(cause.subject()).then(|| smallest.into_finding(cause, Some(name))))
    }

    fn follow_invalid(&mut self, first: Specimen, recipe: &Recipe) -> io::Result<Option<Finding>> {
        let rule = first.vector.topic().to_owned();
        if !self.reported.insert(rule.clone()) {
            return Ok(None);
        }
        let Specimen { vector, trial, .. } = self.shrink(first, recipe)?;
        let mut result = trial.result;
        result.cause = Some(rule);
        Ok(Some(Finding { vector, result }))
    }

    fn shrink(&mut self, first: Specimen, recipe: &Recipe) -> io::Result<Specimen> {
        let mut shrinker =
            Shrinker::new(self.adapter, self.demands, &mut self.evidence, first, usize::MAX);
        // Shrinking what the generator draws on keeps lengths, checksums and the schema right.
        if !shrinker.isolate_record()?
            && let Base::Generated(format, entropy) = &recipe.base
        {
            shrinker.edit_bytes(entropy.clone(), |entropy| {
                Recipe { base: Base::Generated(*format, entropy.to_vec()), ..*recipe }.make()
            })?;
        }
        shrinker.repeat(|it| it.drop_parts().and_then(|()| it.edit_messages()))?;
        Ok(shrinker.finish())
    }
}
