//! One short text for the failures that have the same subject.

use std::{cmp::Reverse, collections::BTreeMap};

use super::feature::{Condition, Feature, IN_MIXED_CONTENT};
use super::sighting::Sighting;

const MOST_LISTED: usize = 3;

/// The records to blame, then the condition that they fail under: `DecimalText: negative`.
pub(in crate::conformance) fn name(failures: &[(Feature, &Sighting)]) -> String {
    let name = records_and_conditions(failures);
    match commonest_first(failures.iter().map(|(_, sighting)| sighting.breach()))[0] {
        Some(rule) if rule == name => format!("output breaks {rule}"),
        Some(rule) => format!("{name}; output breaks {rule}"),
        None => name,
    }
}

fn records_and_conditions(failures: &[(Feature, &Sighting)]) -> String {
    let conditions = commonest_first(failures.iter().map(|(feature, _)| feature.condition));
    let family = |(feature, sighting): &(Feature, &Sighting)| {
        sighting.family_with(*feature).or(feature.record)
    };
    let subject = failures[0].0.subject();
    let (records, conditions) = match (failures[0].0.record, &conditions[..]) {
        (_, [Some(alone @ (Condition::Breaks(_) | Condition::Any(_))), ..])
            if failures[0].0.record.is_none() =>
        {
            return alone.to_string();
        }
        (_, [Some(Condition::Stands(IN_MIXED_CONTENT))]) => return subject,
        (Some(record), [Some(Condition::Type(name))]) if name.contains(record) => {
            return (*name).to_owned();
        }
        (Some(record), [only]) if record == subject => (vec![record], Vec::from_iter(*only)),
        (Some(record), _) if record == subject => (vec![record], Vec::new()),
        _ => {
            let mut conditions: Vec<_> = conditions.into_iter().flatten().collect();
            // A buffer has one size, whichever bounds its victims happen to reach.
            if conditions[0].is_about_size() {
                conditions.truncate(1);
            }
            let all = conditions.clone();
            conditions.retain(|it| !all.iter().any(|other| other.includes(*it)));
            (commonest_first(failures.iter().filter_map(family)), conditions)
        }
    };
    let halves = [listed(&records), listed(&conditions)];
    halves.into_iter().filter(|half| !half.is_empty()).collect::<Vec<_>>().join(": ")
}

fn commonest_first<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    let mut counts = BTreeMap::<T, usize>::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counted = Vec::from_iter(counts);
    counted.sort_by_key(|(_, count)| Reverse(*count));
    counted.into_iter().map(|(item, _)| item).collect()
}

fn listed(items: &[impl ToString]) -> String {
    let shown = if items.len() > MOST_LISTED { MOST_LISTED - 1 } else { items.len() };
    let list = items[..shown].iter().map(ToString::to_string).collect::<Vec<_>>().join(", ");
    if shown < items.len() { format!("{list} and {} more", items.len() - shown) } else { list }
}
