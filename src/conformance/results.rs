//! What a run found, and the file that records it.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::text::from_versioned_json;
use super::{Class, Operation, Unreadable, Vector, suite_version};
use crate::Format;

const FILE_VERSION: u32 = 1;

/// How one case ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// An allowed outcome, with the right value.
    Pass,
    /// Accepted, but with another value; for an encoder, also invalid output.
    WrongValue,
    /// Valid input was refused.
    WronglyRefused,
    /// Invalid input was accepted.
    WronglyAccepted,
    /// The adapter died, flooded its output or broke the protocol.
    Crash,
    /// The adapter gave no answer in time.
    Timeout,
    /// The case needs something that the adapter does not offer.
    Unsupported,
}

impl Status {
    /// Every status.
    pub const ALL: &[Self] = &[
        Self::Pass,
        Self::WrongValue,
        Self::WronglyRefused,
        Self::WronglyAccepted,
        Self::Crash,
        Self::Timeout,
        Self::Unsupported,
    ];

    /// The name in reports and files.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Pass => "pass",
            Self::WrongValue => "wrong-value",
            Self::WronglyRefused => "wrongly-refused",
            Self::WronglyAccepted => "wrongly-accepted",
            Self::Crash => "crash",
            Self::Timeout => "timeout",
            Self::Unsupported => "unsupported",
        }
    }

    /// Whether the adapter was asked and did something wrong.
    pub const fn is_fault(self) -> bool {
        !matches!(self, Self::Pass | Self::Unsupported)
    }
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The judgement of one case.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CaseResult {
    /// The case's id.
    pub id: String,
    /// The wire format.
    pub format: Format,
    /// The rule, or else the record type, that the vector is about.
    pub topic: String,
    /// The vector's class.
    pub class: Class,
    /// Whether a fault here counts against the implementation.
    pub required: bool,
    /// How the case ended.
    pub status: Status,
    /// Whether the known-failures file lists this fault.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub known: bool,
    /// What went wrong, or why the case was not run.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub detail: String,
    /// The expected output, around the first difference.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub expected: Option<String>,
    /// The actual output, around the first difference.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub actual: Option<String>,
    /// Whether the adapter was to decode or to encode.
    #[serde(default, skip_serializing_if = "Operation::is_decode")]
    pub op: Operation,
    /// What explains a failure: a rule, or a record type with any condition that it takes. The
    /// failures of one bug share it. [`run`](super::run) and [`Hunt`](super::Hunt) work it out.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cause: Option<String>,
    /// The annotated records around the one to blame, which is marked `>`.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub records: Vec<String>,
    /// A smaller input that fails in the same way, if one was found.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub shrunk: Option<Box<Finding>>,
}

/// A disagreement, made small.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The input, with wireproof's reading of it as the expected result.
    pub vector: Vector,
    /// What the other implementation did.
    pub result: CaseResult,
}

impl CaseResult {
    /// Whether this is a fault on a required case, known or not.
    pub fn failed(&self) -> bool {
        self.required && self.status.is_fault()
    }
}

/// The results of one run: the content of a `conform --json` file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Results {
    version: u32,
    /// The version of the built-in suite.
    pub suite: String,
    /// The implementation tested.
    pub implementation: String,
    /// Entries of the known-failures file that no longer fail.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub stale: Vec<String>,
    /// Every selected case, in the suite's order.
    pub cases: Vec<CaseResult>,
}

impl Results {
    pub(super) fn new(implementation: String, cases: Vec<CaseResult>) -> Self {
        let suite = suite_version().to_owned();
        Self { version: FILE_VERSION, suite, implementation, stale: Vec::new(), cases }
    }

    /// Reads a result file.
    ///
    /// # Errors
    /// If it is none, or is in another version of the format.
    pub fn parse(json: &[u8]) -> Result<Self, Unreadable> {
        from_versioned_json(json, "version", FILE_VERSION)
    }

    /// The failures that the known-failures file does not list.
    pub fn new_failures(&self) -> impl Iterator<Item = &CaseResult> {
        self.cases.iter().filter(|case| case.failed() && !case.known)
    }

    /// Why the run does not pass, or `None` if it does.
    pub fn objection(&self) -> Option<String> {
        let untested = |case: &CaseResult| case.status == Status::Unsupported;
        let mut valid = self.cases.iter().filter(|case| case.class == Class::Accept).peekable();
        match (self.new_failures().count(), self.stale.len()) {
            (failed @ 1.., _) => Some(format!("{failed} of the required cases failed")),
            (_, stale @ 1..) => Some(format!("{stale} of the known failures no longer fail")),
            _ if self.cases.iter().all(untested) => Some("nothing was tested".into()),
            // Otherwise a program that refuses everything could pass.
            _ if valid.peek().is_some() && valid.all(untested) => {
                Some("no valid input was tested".into())
            }
            // And so could one that accepts everything, where each case needs a capability.
            _ => {
                let format = Format::ALL.iter().find(|&&it| self.skips_invalid_input(it))?;
                Some(format!("no invalid {format} input was tested"))
            }
        }
    }

    /// Whether the run tested valid input of `format`, and none of the invalid input that it had.
    fn skips_invalid_input(&self, format: Format) -> bool {
        let of =
            |class| self.cases.iter().filter(move |it| it.format == format && it.class == class);
        let any_tested = |class| of(class).any(|case| case.status != Status::Unsupported);
        any_tested(Class::Accept)
            && of(Class::Refuse).next().is_some()
            && !any_tested(Class::Refuse)
    }
}
