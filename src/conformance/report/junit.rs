//! Results as JUnit XML.

use std::io::{self, Write};

use quick_junit::{NonSuccessKind, Report, TestCase, TestCaseStatus, TestSuite};

use super::facts;
use crate::conformance::{CaseResult, Results, Status, text::printable};

/// Writes a test suite for each format. Known failures and faults on open cases are skips.
///
/// # Errors
/// If writing fails.
pub fn write_junit(out: &mut dyn Write, results: &Results) -> io::Result<()> {
    let mut report = Report::new(printable(results.implementation.as_bytes()));
    for &format in crate::Format::ALL {
        let mut suite = TestSuite::new(format.name());
        suite.add_test_cases(results.cases.iter().filter(|it| it.format == format).map(test_case));
        report.add_test_suites((suite.tests > 0).then_some(suite));
    }
    // A run can fail although no case does.
    if let Some(objection) = results.objection().filter(|_| results.new_failures().count() == 0) {
        let mut status = TestCaseStatus::non_success(NonSuccessKind::Failure);
        status
            .set_message(objection)
            .set_description(printable(results.stale.join(" ").as_bytes()));
        let mut suite = TestSuite::new("run");
        suite.add_test_case(TestCase::new("run", status));
        report.add_test_suite(suite);
    }
    out.write_all(report.to_string().map_err(io::Error::other)?.as_bytes())
}

fn test_case(case: &CaseResult) -> TestCase {
    let mut status = match case.status {
        Status::Pass => TestCaseStatus::success(),
        _ if !case.failed() || case.known => TestCaseStatus::skipped(),
        Status::Crash | Status::Timeout => TestCaseStatus::non_success(NonSuccessKind::Error),
        _ => TestCaseStatus::non_success(NonSuccessKind::Failure),
    };
    let cause = case.cause.as_deref().map(|cause| ("cause", cause));
    let line = |(label, text): (_, &str)| format!("{label}: {}\n", printable(text.as_bytes()));
    status
        .set_message(case.status.name())
        .set_description(cause.into_iter().chain(facts(case)).map(line).collect::<String>());
    let mut test = TestCase::new(printable(case.id.as_bytes()), status);
    test.set_classname(printable(case.topic.as_bytes()));
    test
}
