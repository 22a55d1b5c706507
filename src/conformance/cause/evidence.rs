//! Which feature best tells the failures from the passes.

use std::collections::HashMap;

use super::feature::{Condition, Feature};
use super::sighting::Sighting;

/// A feature that fails in this share of the inputs that have it explains them all.
const DECISIVE: f64 = 0.75;
/// Many inputs meet a condition by chance, so most need this share before they are blamed.
const TELLING: f64 = 0.6;

#[derive(Clone, Copy, Default)]
struct Count {
    passed: f64,
    /// Only failures that nothing else explains count, so that one bug does not taint the rest.
    failed: f64,
    weight: f64,
    /// Whether it is the cause of a failure already.
    is_blamed: bool,
}

impl Count {
    fn failing_share(self) -> f64 {
        self.failed / (self.failed + self.passed)
    }
}

/// How often each feature went with a pass and with a failure.
#[derive(Default)]
pub(in crate::conformance) struct Evidence(HashMap<Feature, Count>);

impl Evidence {
    pub(in crate::conformance) fn add_pass(&mut self, features: impl IntoIterator<Item = Feature>) {
        features.into_iter().for_each(|feature| self.0.entry(feature).or_default().passed += 1.0);
    }

    pub(in crate::conformance) fn add_failure(&mut self, sighting: &Sighting) {
        self.count_failure(sighting, None, 1.0);
    }

    /// A failure that `cause` explains no longer speaks against its other features.
    pub(in crate::conformance) fn settle(&mut self, sighting: &Sighting, cause: Option<Feature>) {
        self.count_failure(sighting, cause, -1.0);
        cause.into_iter().for_each(|cause| self.0.entry(cause).or_default().is_blamed = true);
    }

    fn count_failure(&mut self, sighting: &Sighting, except: Option<Feature>, sign: f64) {
        for (&feature, lead) in sighting.leads.iter().filter(|it| Some(*it.0) != except) {
            let count = self.0.entry(feature).or_default();
            count.failed += sign;
            count.weight += sign * lead.weight;
        }
    }

    /// The likeliest cause of a failure that has been added.
    pub(in crate::conformance) fn likeliest(&self, sighting: &Sighting) -> Feature {
        let ranked = sighting.leads.iter().map(|(&feature, lead)| {
            // Rounded, so that the order of the sums cannot break a tie.
            let score = (self.score(feature) * lead.weight).log2() * 1e6;
            // Of records that always go together, the first holds the others.
            (
                -score.round() as i64,
                feature.condition,
                feature.record.is_none(),
                lead.record,
                feature,
            )
        });
        ranked.min().map_or(Feature::of(Condition::Always), |(.., feature)| feature)
    }

    /// A pass speaks against a feature far more than another failure speaks for it.
    fn score(&self, feature: Feature) -> f64 {
        let count = self.0.get(&feature).copied().unwrap_or_default();
        let share = count.failing_share();
        let simplicity = match (feature.record, feature.condition) {
            (_, Some(Condition::Always)) if count.passed > 0.0 => 0.0,
            // A handful of failures is too few to say that all input fails.
            (_, Some(Condition::Always)) => (count.failed / 5.0).min(2.0),
            (_, None | Some(Condition::Breaks(_))) => 1.0,
            (Some(_), Some(Condition::Written)) => 0.85,
            (_, Some(condition)) if condition.is_about_size() => 0.85,
            (Some(_), Some(condition)) if condition.concern().is_some() => 0.85,
            (Some(_), _) if share < TELLING => 0.1,
            (None, _) if share < TELLING => 0.0,
            _ => 0.85,
        };
        // One bug is likelier than two.
        let familiarity = if count.is_blamed { 3.0 } else { 1.0 };
        familiarity * simplicity * count.weight.max(0.0).sqrt() * share.powi(3)
    }

    /// Whether records of `family` have passed, and are not blamed as such.
    pub(in crate::conformance) fn trusts(&self, family: &'static str) -> bool {
        let count = self.0.get(&Feature { record: Some(family), condition: None });
        count.is_some_and(|count| count.passed > 0.0 && !count.is_blamed)
    }

    pub(super) fn is_blamed(&self, feature: Feature) -> bool {
        self.0.get(&feature).is_some_and(|count| count.is_blamed)
    }

    /// Whether `cause` fails so reliably that it explains this failure too.
    pub(in crate::conformance) fn explains(&self, cause: Feature, sighting: &Sighting) -> bool {
        let is_decisive = self.0.get(&cause).is_some_and(|it| it.failing_share() >= DECISIVE);
        is_decisive && sighting.suspects(cause)
    }
}
