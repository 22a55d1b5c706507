//! Results as plain text.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::io::{self, Write};

use super::causes::{Group, groups};
use super::{Tally, fault, home_format, overview, rule_text};
use crate::Format;
use crate::conformance::{Case, CaseResult, Results, Status, text::printable};

const MOST_LISTED: usize = 5;

/// A run's causes of failure on one screen, then each with its smallest input, then the totals.
#[derive(Clone, Copy)]
pub struct TextReport<'a> {
    cases: &'a [Case<'a>],
    repeat: &'a dyn Fn(&str) -> String,
    verbose: bool,
}

impl<'a> TextReport<'a> {
    /// A report on a run of `cases`. `repeat` gives the command that runs one again, by its id.
    pub fn new(cases: &'a [Case<'a>], repeat: &'a dyn Fn(&str) -> String) -> Self {
        Self { cases, repeat, verbose: false }
    }

    /// Shows every fault in full, known and open ones too, instead of one for each cause.
    #[must_use]
    pub fn verbose(self, verbose: bool) -> Self {
        Self { verbose, ..self }
    }

    /// Writes the report.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write(&self, out: &mut dyn Write, results: &Results) -> io::Result<()> {
        let sizes: HashMap<_, _> =
            self.cases.iter().map(|it| (it.id(), it.vector().size())).collect();
        let size = |id: &str| sizes.get(id).copied();
        let causes = groups(results.new_failures(), size);
        if !causes.is_empty() {
            overview::write(out, &title(results, causes.len()), &causes)?;
        }
        let faults = results.cases.iter().filter(|case| case.status.is_fault());
        for group in if self.verbose { groups(faults, size) } else { causes } {
            self.write_group(out, &group)?;
        }
        for id in &results.stale {
            writeln!(out, "stale known failure: {id}")?;
        }
        write_totals(out, results)
    }

    fn write_group(&self, out: &mut dyn Write, group: &Group<'_>) -> io::Result<()> {
        let faults = &group.faults;
        writeln!(out, "== {}: {} ({})", group.direction(), group.name, faults.len())?;
        rule_text(&group.name).map_or(Ok(()), |text| writeln!(out, "   {text}"))?;
        let (in_full, others) = faults.split_at(if self.verbose { faults.len() } else { 1 });
        in_full.iter().try_for_each(|fault| self.write_fault(out, fault))?;
        for fault in others.iter().take(MOST_LISTED) {
            writeln!(out, "{}: {}", fault.status, fault.id)?;
        }
        if others.len() > MOST_LISTED {
            writeln!(out, "and {} more (see --verbose)", others.len() - MOST_LISTED)?;
        }
        writeln!(out)
    }

    /// Writes one fault in full.
    ///
    /// # Errors
    /// If writing fails.
    pub fn write_fault(&self, out: &mut dyn Write, fault: &CaseResult) -> io::Result<()> {
        let case = self.cases.iter().find(|case| case.id() == fault.id);
        let shown = fault::show(fault, case.map(Case::vector));
        writeln!(out, "{}", shown.heading)?;
        shown.records.iter().try_for_each(|line| writeln!(out, "    | {line}"))?;
        let repeat = fault::fact("repeat", &(self.repeat)(&fault.id));
        shown.facts.iter().chain([&repeat]).try_for_each(|line| writeln!(out, "    {line}"))
    }
}

fn title(results: &Results, causes: usize) -> String {
    let (failed, tested) = (results.new_failures().count(), Tally::of(&results.cases).tested());
    let new = if results.cases.iter().any(|case| case.known) { " anew" } else { "" };
    let causes = if causes == 1 { "1 cause".into() } else { format!("{causes} causes") };
    format!("{failed} of {tested} required cases failed{new}, from {causes}")
}

fn write_totals(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let name = printable(results.implementation.as_bytes());
    writeln!(out, "{name} against suite {}", results.suite)?;
    let heads: Vec<_> = Status::ALL.iter().map(|status| status.name()).chain(["open"]).collect();
    writeln!(out, "format   {}", heads.join("  "))?;
    for (format, tally) in by_format(results, |case| case.format) {
        let counts = tally.required.iter().chain([&tally.open]);
        let cells = counts.zip(&heads).map(|(count, head)| format!("{count:>0$}", head.len()));
        writeln!(out, "{format:<9}{}", cells.collect::<Vec<_>>().join("  "))?;
    }
    let mut skipped = BTreeMap::<_, usize>::new();
    for case in results.cases.iter().filter(|case| case.status == Status::Unsupported) {
        *skipped.entry(case.detail.as_str()).or_default() += 1;
    }
    for (why, count) in skipped.iter().filter(|(why, _)| !why.is_empty()).take(2 * MOST_LISTED) {
        writeln!(out, "unsupported: {count} ({why})")?;
    }
    let (tally, known) = (Tally::of(&results.cases), results.cases.iter().filter(|it| it.known));
    if tally.open_faults > 0 {
        writeln!(out, "faults on open cases, which do not count: {}", tally.open_faults)?;
    }
    let passed =
        format!("{} of {} required cases passed", tally.count(Status::Pass), tally.tested());
    match (results.objection(), known.count()) {
        (Some(objection), _) => writeln!(out, "FAIL: {objection}; {passed}"),
        (None, 0) => writeln!(out, "PASS: {passed}"),
        (None, known) => writeln!(out, "PASS: {passed}; known failures: {known}"),
    }
}

fn by_format(
    results: &Results,
    format_of: fn(&CaseResult) -> Format,
) -> impl Iterator<Item = (Format, Tally)> {
    let formats: BTreeSet<_> = results.cases.iter().map(format_of).collect();
    let of = move |format| Tally::of(results.cases.iter().filter(|case| format_of(case) == format));
    formats.into_iter().map(move |format| (format, of(format)))
}

/// Writes a Markdown table with a row for each implementation and each format whose vectors it ran.
///
/// # Errors
/// If writing fails.
pub fn write_markdown(out: &mut dyn Write, runs: &[Results]) -> io::Result<()> {
    let heads: Vec<_> = Status::ALL.iter().map(|status| status.name()).collect();
    writeln!(out, "| Implementation | Format | {} | open |", heads.join(" | "))?;
    writeln!(out, "|---|---|{}", "---:|".repeat(heads.len() + 1))?;
    for results in runs {
        // A code span keeps markup in the name inert, if nothing in it can end the span or cell.
        let name = printable(results.implementation.as_bytes()).replace(['`', '|'], "'");
        for (format, tally) in
            by_format(results, home_format).filter(|(_, tally)| tally.tested() > 0)
        {
            let counts = tally.required.map(|count| count.to_string()).join(" | ");
            writeln!(out, "| `{name}` | {format} | {counts} | {} |", tally.open)?;
        }
    }
    Ok(())
}
