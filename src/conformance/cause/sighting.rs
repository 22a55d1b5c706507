//! What one answer to one valid input shows.

use std::collections::{HashMap, HashSet};

use super::feature::{Condition, Feature, Measure};
use super::parts::{Part, Parts, Tie};
use crate::conformance::case::Trial;
use crate::conformance::{Case, Demands, Operation, Request};
use crate::{Format, Profile};

/// How likely a feature is to be the cause of a failure, by where it is.
const AT_THE_PLACE: f64 = 1.0;
const PLAUSIBLE: f64 = 0.7;
const REMOTE: f64 = 0.35;

/// A feature's weight, and the record that has it: which of the sighting's inputs, and its index.
#[derive(Clone, Copy)]
pub(super) struct Lead {
    pub weight: f64,
    pub record: Option<(Side, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Given,
    Written,
}

pub(in crate::conformance) struct Sighting {
    /// For a pass, every feature of the input. For a failure, those that can be its cause.
    pub(super) leads: HashMap<Feature, Lead>,
    /// The input; for an encoder, the value as wireproof writes it.
    given: Parts,
    is_encoding: bool,
    written: Option<Parts>,
    /// The record of `given`, and of `written`, at which the outputs part.
    places: [Option<usize>; 2],
}

impl Sighting {
    pub(in crate::conformance) fn new(case: &Case<'_>, trial: &Trial, demands: Demands) -> Self {
        let mut request = Case::new(case.vector()).request().clone();
        let is_encoding = case.request().op == Operation::Encode;
        // An encoder sees only text, so the vector's own choice of records tells nothing.
        if is_encoding && let Ok(inputs) = case.request().convert(Profile::Strict) {
            request.inputs = inputs;
        }
        let written = trial.written.clone().map(|inputs| Request { inputs, ..request.clone() });
        let written = written.map(|request| Parts::of(request, Profile::Strict));
        let given = Parts::of(request, demands.profile.unwrap_or_default());
        let places = [Some(&given), written.as_ref()].map(|it| it?.locate(trial.place.as_deref()?));
        let mut sighting = Self { leads: HashMap::new(), given, is_encoding, written, places };
        let is_plain = matches!(case.request().format, Format::Gzip | Format::Minilzo);
        if !(is_encoding && is_plain) {
            sighting.follow_given(trial);
        }
        sighting.follow_written();
        let is_of_content = |it: &Condition| {
            matches!(it, Condition::Always | Condition::AtLeast(Measure::Content, _))
        };
        let overall = sighting.given.overall().into_iter();
        for condition in overall.filter(|it| !(is_encoding && is_plain) || is_of_content(it)) {
            sighting.add(Feature::of(condition), PLAUSIBLE, None);
        }
        let rule = crate::codec::rules().find(|it| case.vector().rule.as_deref() == Some(it.id()));
        if let Some(rule) = rule {
            sighting.add(Feature::of(Condition::Breaks(rule.id())), AT_THE_PLACE, None);
        }
        sighting
    }

    fn add(&mut self, feature: Feature, weight: f64, record: Option<(Side, usize)>) {
        let lead = self.leads.entry(feature).or_insert(Lead { weight, record });
        if lead.weight < weight {
            *lead = Lead { weight, record };
        }
    }

    fn follow_given(&mut self, trial: &Trial) {
        let ties = match self.places[0].zip(trial.place.as_deref()) {
            Some((index, place)) => self.given.ties(index, place),
            None => vec![Tie::Near; self.given.list.len()],
        };
        let said = trial.said.to_lowercase();
        // Long inputs repeat themselves, and each repetition would cost as much as the first.
        let mut seen = foldhash::HashSet::default();
        let mut found = Vec::new();
        for (index, (part, tie)) in self.given.list.iter().zip(ties).enumerate() {
            if tie == Tie::None || !seen.insert((part.family, &part.conditions, tie)) {
                continue;
            }
            let is_named = self.is_named(part, &said);
            for feature in part.features() {
                let weight = match (tie, feature.condition, trial.character) {
                    (Tie::Remote, ..) => REMOTE,
                    (_, Some(Condition::Holds(held)), Some(wrong)) if held != wrong => REMOTE,
                    (Tie::Near, ..) if !is_named => PLAUSIBLE,
                    _ => AT_THE_PLACE,
                };
                found.push((feature, weight, index));
            }
        }
        for (feature, weight, index) in found {
            self.add(feature, weight, Some((Side::Given, index)));
        }
    }

    /// Whether an adapter's message, in lower case, names the record or its type code.
    fn is_named(&self, part: &Part, said: &str) -> bool {
        if said.is_empty() {
            return false;
        }
        let code = self.given.request.inputs[part.message].get(part.annotation.span.start);
        let code = code.map(|code| format!("0x{code:02x}"));
        let name = part.annotation.record.to_lowercase();
        said.split(|it: char| !it.is_ascii_alphanumeric())
            .any(|word| Some(word) == code.as_deref() || word == name && name.len() > 8)
    }

    fn follow_written(&mut self) {
        let Some(written) = &self.written else { return };
        let as_written = |part: &Part| Feature {
            record: Some(part.family),
            condition: Some(Condition::Written),
        };
        let mut found = Vec::new();
        for (index, part) in written.list.iter().enumerate() {
            let weight = if Some(index) == self.places[1] { AT_THE_PLACE } else { REMOTE };
            found.push((as_written(part), weight, Some((Side::Written, index))));
        }
        if let Some(fault) = &written.fault {
            // No pass has this feature, so it would otherwise outweigh what led to the breach.
            found.push((Feature::of(Condition::Breaks(fault.rule().id())), REMOTE, None));
        }
        found.into_iter().for_each(|(feature, weight, record)| self.add(feature, weight, record));
    }

    /// Inputs that differ little from this one had these features, and passed.
    pub(in crate::conformance) fn clear(&mut self, features: &HashSet<Feature>) {
        for (_, lead) in self.leads.iter_mut().filter(|(feature, _)| features.contains(feature)) {
            lead.weight *= REMOTE;
        }
    }

    /// The rule that an encoder's output breaks.
    pub(super) fn breach(&self) -> Option<&'static str> {
        Some(self.written.as_ref()?.fault.as_ref()?.rule().id())
    }

    /// The family of the record at which the outputs part.
    pub(in crate::conformance) fn parting_family(&self) -> Option<&'static str> {
        self.places[0].map(|index| self.given.list[index].family)
    }

    /// Where in which message the outputs part.
    pub(in crate::conformance) fn parting_offset(&self) -> Option<(usize, usize)> {
        let part = &self.given.list[self.places[0]?];
        Some((part.message, part.annotation.span.start))
    }

    /// The request to decode the input; for an encoder, the value as wireproof writes it.
    pub(in crate::conformance) fn input(&self) -> &Request {
        &self.given.request
    }

    pub(in crate::conformance) fn features(&self) -> impl Iterator<Item = Feature> {
        self.leads.keys().copied()
    }

    /// Whether `feature` is at or near the place of the failure, as far as that is known.
    pub(in crate::conformance) fn suspects(&self, feature: Feature) -> bool {
        self.leads.get(&feature).is_some_and(|lead| lead.weight >= PLAUSIBLE)
    }

    /// The family of the record that has `feature`.
    pub(super) fn family_with(&self, feature: Feature) -> Option<&'static str> {
        let (side, index) = self.leads.get(&feature)?.record?;
        let is_choice_of_text =
            |part: &&Part| part.conditions.contains(&Condition::Any("text record"));
        let given = self.given.list.get(index).filter(|_| side == Side::Given)?;
        // For a text, an encoder's own choice of record says more than ours.
        let written = self.written.as_ref().zip(self.places[1]).map(|(it, at)| &it.list[at]);
        let written = written.filter(|it| is_choice_of_text(it) && is_choice_of_text(&given));
        Some(written.unwrap_or(given).family)
    }

    /// The records around the place where the outputs part, or else around the one with `feature`.
    /// Of an encoder, they are those that it wrote.
    pub(in crate::conformance) fn excerpt(&self, feature: Feature) -> Vec<String> {
        let blamed = self.leads.get(&feature).and_then(|lead| lead.record);
        let on = |side| blamed.filter(|it| it.0 == side).map(|it| it.1);
        let (parts, index) = match &self.written {
            Some(written) => (written, self.places[1].or(written.list.len().checked_sub(1))),
            None if self.is_encoding => return Vec::new(),
            None => (&self.given, self.places[0].or(on(Side::Given))),
        };
        index.map_or_else(Vec::new, |index| parts.excerpt(index))
    }
}
