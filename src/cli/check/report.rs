//! The results of `check` as lines, JSON and JUnit.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Map, Value, json};
use wireproof::codec::Verdict;

use super::Finding;
use crate::outcome::{Failure, tell};
use crate::output::Output;

pub fn count_invalid(findings: &[Finding]) -> usize {
    findings.iter().filter(|finding| shown(finding).any(|it| it.fault.is_some())).count()
}

/// A file that has parts gets a verdict of its own only for a fault outside them.
fn shown(finding: &Finding) -> impl Iterator<Item = &Verdict> {
    let verdicts = finding.result.as_deref().unwrap_or_default();
    verdicts.iter().filter(|it| verdicts.len() == 1 || it.part.is_some() || it.fault.is_some())
}

pub fn write_lines(findings: &[Finding], out: &mut Output) -> io::Result<()> {
    for finding in findings {
        for verdict in shown(finding) {
            let name = finding.subject.part(verdict);
            match &verdict.fault {
                Some(error) => writeln!(out, "{name}: invalid: {error}")?,
                None if finding.is_named => writeln!(out, "{name}: valid {}", verdict.reading())?,
                None => {}
            }
            if let Some(description) =
                finding.subject.describe(verdict).filter(|_| finding.is_named)
            {
                out.flush()?;
                tell(description);
            }
        }
    }
    out.flush()
}

pub fn write_json(findings: &[Finding], mut out: Output) -> Result<(), Failure> {
    for finding in findings {
        if let Some(object) = file_object(finding) {
            writeln!(out, "{}", Value::Object(object))?;
        }
    }
    out.commit()
}

/// Says what could not be read, then gives the totals unless one file was named.
pub fn write_summary(findings: &[Finding], out: &mut Output) -> io::Result<()> {
    let failures: Vec<_> = findings.iter().filter_map(|it| it.result.as_ref().err()).collect();
    failures.iter().for_each(|failure| tell(format_args!("error: {failure}")));
    if matches!(findings, [Finding { is_named: true, .. }]) {
        return Ok(());
    }
    let (checked, invalid) = (findings.len() - failures.len(), count_invalid(findings));
    writeln!(out, "{checked} checked: {} valid, {invalid} invalid", checked - invalid)
}

/// A file that has parts shows the first fault among them, or else the first of them.
fn file_object(finding: &Finding) -> Option<Map<String, Value>> {
    let (whole, parts) = finding.result.as_ref().ok()?.split_last()?;
    let leading = shown(finding).find(|it| it.fault.is_some()).or(shown(finding).next())?;
    let mut object = Map::from_iter([("path".into(), json!(finding.path.to_string_lossy()))]);
    object.extend(verdict_object(leading));
    if !parts.is_empty() {
        if leading.fault.is_none() {
            object.shift_remove("part");
        }
        object.shift_remove("warnings");
        object.extend(warnings(whole));
        object.insert("parts".into(), parts.iter().map(verdict_object).collect());
    }
    Some(object)
}

fn verdict_object(verdict: &Verdict) -> Map<String, Value> {
    let fault = verdict.fault.as_ref();
    let members = [
        ("part", verdict.part.as_ref().map(|part| json!(part))),
        ("format", Some(json!(verdict.format))),
        ("valid", Some(json!(fault.is_none()))),
        ("rule", fault.map(|error| json!(error.rule().id()))),
        ("offset", fault.map(|error| json!(error.offset()))),
        ("message", fault.map(|error| json!(error.cause()))),
        ("location", fault.and_then(|error| error.location()).map(Value::from)),
        ("hint", fault.and_then(|error| error.hint()).map(Value::from)),
        ("layers", (!verdict.layers.is_empty()).then(|| json!(verdict.layers))),
    ];
    let present = members.into_iter().filter_map(|(key, value)| Some((key.into(), value?)));
    present.chain(warnings(verdict)).collect()
}

fn warnings(verdict: &Verdict) -> Option<(String, Value)> {
    (!verdict.notices.is_empty()).then(|| ("warnings".into(), json!(verdict.notices)))
}

pub fn write_junit(findings: &[Finding], mut out: Output) -> Result<(), Failure> {
    let mut suite = TestSuite::new("wireproof check");
    suite.add_test_cases(findings.iter().flat_map(test_cases));
    let mut report = Report::new("wireproof");
    report.add_test_suite(suite);
    out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())?;
    out.commit()
}

fn test_cases(finding: &Finding) -> Vec<TestCase> {
    if let Err(failure) = &finding.result {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Error);
        status.set_message(failure.to_string());
        return vec![TestCase::new(finding.subject.name.as_str(), status)];
    }
    let test_case = |verdict: &Verdict| {
        let mut status = TestCaseStatus::success();
        if let (Some(error), Some(description)) =
            (&verdict.fault, finding.subject.describe(verdict))
        {
            status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_type(error.rule().id()).set_message(error.to_string());
            status.set_description(description);
        }
        TestCase::new(finding.subject.part(verdict), status)
    };
    shown(finding).map(test_case).collect()
}
