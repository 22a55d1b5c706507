//! The results of `check` as lines, JSON and JUnit.

use std::io::{self, Write};
use std::path::Path;

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};
use serde_json::{Value, json};

use super::{Checked, Finding};
use crate::outcome::{Failure, tell};
use crate::output::Output;
use crate::source::display_name;

pub fn count_invalid(findings: &[Finding]) -> usize {
    findings.iter().filter(|each| matches!(each.result, Ok(Checked { fault: Some(_), .. }))).count()
}

pub fn write_lines(findings: &[Finding], out: &mut Output) -> io::Result<()> {
    for finding in findings {
        let name = display_name(&finding.path);
        match &finding.result {
            Ok(Checked { fault: Some((error, description)), .. }) => {
                writeln!(out, "{name}: invalid: {error}")?;
                if finding.is_named {
                    out.flush()?;
                    tell(description);
                }
            }
            Ok(checked) if finding.is_named => writeln!(out, "{name}: valid {}", checked.reading)?,
            _ => {}
        }
    }
    out.flush()
}

pub fn write_json(findings: &[Finding], mut out: Output) -> Result<(), Failure> {
    for finding in findings {
        if let Ok(checked) = &finding.result {
            writeln!(out, "{}", to_json(&finding.path, checked))?;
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

fn to_json(path: &Path, checked: &Checked) -> Value {
    let mut object = json!({
        "path": path.to_string_lossy(),
        "format": checked.format,
        "valid": checked.fault.is_none(),
    });
    if let Some((error, _)) = &checked.fault {
        object["rule"] = json!(error.rule().id());
        object["offset"] = json!(error.offset());
        object["message"] = json!(error.cause());
        for (key, text) in [("location", error.location()), ("hint", error.hint())] {
            text.into_iter().for_each(|text| object[key] = json!(text));
        }
    }
    if !checked.layers.is_empty() {
        object["layers"] = json!(checked.layers);
    }
    if !checked.notices.is_empty() {
        object["warnings"] = json!(checked.notices);
    }
    object
}

pub fn write_junit(findings: &[Finding], mut out: Output) -> Result<(), Failure> {
    let mut suite = TestSuite::new("wireproof check");
    suite.add_test_cases(findings.iter().map(test_case));
    let mut report = Report::new("wireproof");
    report.add_test_suite(suite);
    out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())?;
    out.commit()
}

fn test_case(finding: &Finding) -> TestCase {
    let mut status = TestCaseStatus::success();
    match &finding.result {
        Ok(Checked { fault: None, .. }) => {}
        Ok(Checked { fault: Some((error, description)), .. }) => {
            status = TestCaseStatus::non_success(NonSuccessKind::Failure);
            status.set_type(error.rule().id()).set_message(error.to_string());
            status.set_description(description.as_str());
        }
        Err(failure) => {
            status = TestCaseStatus::non_success(NonSuccessKind::Error);
            status.set_message(failure.to_string());
        }
    }
    TestCase::new(display_name(&finding.path), status)
}
