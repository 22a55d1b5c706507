use std::{fmt, io};

use super::{Profile, Rule, RuleKind};

/// The result of reading or writing any format.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A refusal: the rule that was broken, at which byte, and why.
///
/// Input text inside the cause, location and hint is escaped, so all are safe to print.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    rule: &'static Rule,
    offset: u64,
    cause: String,
    location: Option<String>,
    hint: Option<String>,
    io: Option<io::Error>,
    custom: Option<Box<dyn std::error::Error + Send + Sync>>,
}

/// Not in the rule table: it says nothing about the input.
static IO_FAILED: Rule = Rule::new(
    "io.failed",
    RuleKind::Usage,
    Profile::ALL,
    "wireproof",
    "The source must be readable and the destination writable.",
);

/// Nor is this: the caller judged the input.
static CALLER_FAILED: Rule = Rule::new(
    "caller.failed",
    RuleKind::Usage,
    Profile::ALL,
    "wireproof",
    "The caller's own code must accept what it is given.",
);

impl Error {
    pub(super) fn new(rule: &'static Rule, offset: u64, cause: String) -> Self {
        Self(Box::new(Details {
            rule,
            offset,
            cause,
            location: None,
            hint: None,
            io: None,
            custom: None,
        }))
    }

    /// An error of the caller's own, or just a message, for code that the library calls back. Its
    /// rule is `caller.failed`.
    pub fn custom(offset: u64, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Self {
        let cause = cause.into();
        let mut error = Self::new(&CALLER_FAILED, offset, super::printable(&cause));
        error.0.custom = Some(cause);
        error
    }

    /// What was given to [`custom`](Self::custom), if it is a `T`.
    pub fn as_custom<T: std::error::Error + 'static>(&self) -> Option<&T> {
        self.0.custom.as_ref()?.downcast_ref()
    }

    /// The rule that was broken.
    pub fn rule(&self) -> &'static Rule {
        self.0.rule
    }

    /// The offset in the input of the first byte of the faulty field.
    pub fn offset(&self) -> u64 {
        self.0.offset
    }

    /// What is wrong with this input in particular.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// Where the fault sits: an element path, op index, member or message number, or line.
    pub fn location(&self) -> Option<&str> {
        self.0.location.as_deref()
    }

    /// What to try next, where that is known.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The underlying failure, if the source or destination was at fault and not the data.
    pub fn as_io(&self) -> Option<&io::Error> {
        self.0.io.as_ref()
    }

    /// `Error` is not `Clone`, because `io::Error` is not.
    pub(crate) fn duplicate(&self) -> Self {
        let Details { rule, offset, cause, location, hint, io, .. } = &*self.0;
        Self(Box::new(Details {
            rule,
            offset: *offset,
            cause: cause.clone(),
            location: location.clone(),
            hint: hint.clone(),
            io: io.as_ref().map(|io| io::Error::new(io.kind(), io.to_string())),
            custom: None,
        }))
    }

    /// Puts `outer` in front of the location known so far.
    #[cold]
    pub(crate) fn within(mut self, outer: impl fmt::Display) -> Self {
        self.0.location = Some(match self.0.location.take() {
            Some(inner) => format!("{outer}, {inner}"),
            None => outer.to_string(),
        });
        self
    }

    #[cold]
    pub(crate) fn with_hint(mut self, hint: impl Into<String>) -> Self {
        self.0.hint = Some(hint.into());
        self
    }

    /// Replaces the offset, for a fault found in one part of a larger input.
    #[cold]
    pub(crate) fn with_offset(mut self, offset: u64) -> Self {
        self.0.offset = offset;
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(io) = self.as_io() {
            return io.fmt(f);
        }
        write!(f, "{} at offset {}", self.rule().id(), self.offset())?;
        if let Some(location) = self.location() {
            write!(f, " ({location})")?;
        }
        write!(f, ": {}", self.cause())
    }
}

impl std::error::Error for Error {}

/// Recovers a refusal that travelled through `Read` or `Write`; wraps any other failure.
impl From<io::Error> for Error {
    fn from(error: io::Error) -> Self {
        error.downcast().unwrap_or_else(|io| {
            let mut wrapped = Self::new(&IO_FAILED, 0, io.to_string());
            wrapped.0.io = Some(io);
            wrapped
        })
    }
}

impl From<Error> for io::Error {
    fn from(mut error: Error) -> Self {
        error.0.io.take().unwrap_or_else(|| Self::new(io::ErrorKind::InvalidData, error))
    }
}

/// A string is not the text form of the type that it was parsed as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnrecognizedText {
    pub(crate) expected: &'static str,
}

impl fmt::Display for UnrecognizedText {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "expected {}", self.expected)
    }
}

impl std::error::Error for UnrecognizedText {}
