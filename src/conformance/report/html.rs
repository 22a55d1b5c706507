//! Several runs side by side, as one page without scripts.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, Write};

use minijinja::{Environment, Value, context};

use super::causes::{Group, groups};
use super::fault::{self, MOST_ANNOTATIONS};
use super::{Tally, describe::annotated, home_format, rule_text};
use crate::Format;
use crate::conformance::{CaseResult, Results, Status, Vector, text::printable, vectors};

const TEMPLATE: &str = include_str!("page.html");

/// For each case, by id, its result in each run.
type Rows<'a> = BTreeMap<&'a str, Vec<Option<&'a CaseResult>>>;

/// Writes a self-contained page: the causes of each run's failures, then implementations against
/// rules, opening to single vectors.
///
/// # Errors
/// If writing fails.
pub fn write_html(out: &mut dyn Write, runs: &[Results]) -> io::Result<()> {
    let mut formats = BTreeMap::<Format, BTreeMap<&str, Rows>>::new();
    for (column, results) in runs.iter().enumerate() {
        for case in results.cases.iter().filter(|case| case.status != Status::Unsupported) {
            let rows =
                formats.entry(home_format(case)).or_default().entry(&case.topic).or_default();
            rows.entry(&case.id).or_insert_with(|| vec![None; runs.len()])[column] = Some(case);
        }
    }
    let page = Page { runs, vectors: vectors().iter().map(|it| (it.id.as_str(), it)).collect() };
    let context = context! {
        statuses => list(Status::ALL.iter().map(|status| status.name().into())),
        runs => list(runs.iter().map(|results| page.run(results))),
        formats => list(formats.iter().map(|(&format, topics)| page.format(format, topics))),
    };
    // The name's ending turns on HTML escaping of every value.
    let html = Environment::new().render_named_str("page.html", TEMPLATE, context);
    out.write_all(html.map_err(io::Error::other)?.as_bytes())
}

fn list(items: impl Iterator<Item = Value>) -> Value {
    items.collect::<Vec<_>>().into()
}

fn text(foreign: &str) -> String {
    printable(foreign.as_bytes())
}

fn cell(tally: &Tally) -> Value {
    let (class, text) = match (tally.tested(), tally.failed(), tally.open) {
        (0, _, 0) => ("none", "–".into()),
        (0, _, open) => ("open", format!("{open} open")),
        (tested, 0, _) => ("pass", format!("✓ {tested}/{tested}")),
        (tested, failed, _) => ("fail", format!("✗ {}/{tested}", tested - failed)),
    };
    context! { class, text }
}

struct Page<'a> {
    runs: &'a [Results],
    vectors: HashMap<&'a str, &'a Vector>,
}

impl Page<'_> {
    fn vector(&self, case: &str) -> Option<&Vector> {
        self.vectors.get(case.trim_end_matches("/encode")).copied()
    }

    fn run(&self, results: &Results) -> Value {
        let tally = Tally::of(&results.cases);
        let failures = results.cases.iter().filter(|case| case.failed());
        let causes = groups(failures, |id| self.vector(id).map(Vector::size));
        context! {
            name => text(&results.implementation),
            suite => text(&results.suite),
            counts => list(tally.required.into_iter().chain([tally.open]).map(Value::from)),
            causes => list(causes.iter().map(|group| self.cause(group))),
        }
    }

    fn cause(&self, group: &Group<'_>) -> Value {
        let clearest = group.faults[0];
        let shown = fault::show(clearest, self.vector(&clearest.id));
        context! {
            name => group.name.clone(),
            direction => group.direction(),
            harm => group.harm().words(),
            rule => rule_text(&group.name).unwrap_or_default(),
            heading => shown.heading,
            example => [shown.records, shown.facts].concat().join("\n"),
            ids => list(group.faults.iter().map(|fault| text(&fault.id).into())),
        }
    }

    /// One table, with columns only for the runs that tested the format.
    fn format(&self, format: Format, topics: &BTreeMap<&str, Rows>) -> Value {
        let all =
            |column: usize| topics.values().flat_map(Rows::values).filter_map(move |it| it[column]);
        let columns: Vec<_> = (0..self.runs.len()).filter(|&it| all(it).next().is_some()).collect();
        let head = |&column: &usize| {
            let name = text(&self.runs[column].implementation);
            match all(column).find(|case| case.format != format) {
                Some(recast) => format!("{name}, as {}", recast.format).into(),
                None => name.into(),
            }
        };
        context! {
            name => format.name(),
            heads => list(columns.iter().map(head)),
            cells => list(columns.iter().map(|&column| cell(&Tally::of(all(column))))),
            topics => list(topics.iter().map(|(name, rows)| self.topic(name, rows, &columns))),
        }
    }

    fn topic(&self, name: &str, rows: &Rows, columns: &[usize]) -> Value {
        let tally = |column: usize| Tally::of(rows.values().filter_map(|row| row[column]));
        context! {
            name => text(name),
            rule => rule_text(name).unwrap_or_default(),
            failed => columns.iter().any(|&column| tally(column).failed() > 0),
            cells => list(columns.iter().map(|&column| cell(&tally(column)))),
            cases => list(rows.iter().map(|(id, row)| self.case(id, row, columns))),
        }
    }

    fn case(&self, id: &str, row: &[Option<&CaseResult>], columns: &[usize]) -> Value {
        let outcome = |case: Option<&CaseResult>| {
            let class = match case {
                None => "none",
                Some(case) if !case.required => "open",
                Some(case) if case.failed() => "fail",
                Some(_) => "pass",
            };
            context! { class, text => case.map_or("–", |case| case.status.name()) }
        };
        let fault = |(results, case): (&Results, &Option<&CaseResult>)| {
            let case = case.filter(|case| case.status.is_fault())?;
            let shown = fault::show(case, None);
            let cause = case.cause.as_deref().map(|cause| fault::fact("cause", cause));
            let facts = [shown.records, Vec::from_iter(cause), shown.facts].concat().join("\n");
            let name = text(&results.implementation);
            Some(context! { name, facts, status => case.status.name() })
        };
        let vector = self.vectors.get(id);
        context! {
            id => text(id),
            source => vector.map_or(String::new(), |it| format!("{}; {}", it.section, it.origin)),
            bytes => vector.map_or(String::new(), |it| annotated(it, MOST_ANNOTATIONS).join("\n")),
            cells => list(columns.iter().map(|&column| outcome(row[column]))),
            faults => list(self.runs.iter().zip(row).filter_map(fault)),
        }
    }
}
