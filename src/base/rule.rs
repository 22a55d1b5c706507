use super::{Error, Profile};

/// One reason to refuse input. Its id never changes.
#[derive(Debug, PartialEq, Eq)]
pub struct Rule {
    id: &'static str,
    kind: RuleKind,
    profiles: &'static [Profile],
    section: &'static str,
    summary: &'static str,
}

/// What breaking a rule says about the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RuleKind {
    /// The bytes break the wire format.
    Wire,
    /// The records are sound, but the XML that they stand for is not well formed.
    Xml,
    /// The input may be valid, but costs more than a limit allows.
    Limit,
    /// A text form (XML, JSON, a schema) is malformed or holds a value that cannot be written.
    Text,
    /// No document is at fault: the calls made, or the choice of input, cannot work.
    Usage,
    /// What the bytes arrived in is damaged: a capture, an HTTP message or another wrapping.
    Layer,
}

impl Rule {
    pub(crate) const fn new(
        id: &'static str,
        kind: RuleKind,
        profiles: &'static [Profile],
        section: &'static str,
        summary: &'static str,
    ) -> Self {
        Self { id, kind, profiles, section, summary }
    }

    /// The permanent id, such as `nbfx.varint.padded`.
    pub const fn id(&self) -> &'static str {
        self.id
    }

    /// What breaking the rule says about the input.
    pub const fn kind(&self) -> RuleKind {
        self.kind
    }

    /// The profiles that enforce the rule.
    pub const fn profiles(&self) -> &'static [Profile] {
        self.profiles
    }

    /// The document and section that the rule comes from.
    pub const fn section(&self) -> &'static str {
        self.section
    }

    /// The rule in one sentence.
    pub const fn summary(&self) -> &'static str {
        self.summary
    }

    /// Whether `profile` enforces the rule.
    #[inline]
    pub fn applies(&self, profile: Profile) -> bool {
        self.profiles.contains(&profile)
    }

    /// The error for breaking this rule at `offset`.
    #[cold]
    #[inline(never)]
    pub(crate) fn at(&'static self, offset: impl TryInto<u64>, cause: impl Into<String>) -> Error {
        Error::new(self, offset.try_into().unwrap_or(u64::MAX), cause.into())
    }

    /// Reports a breach that was found: an error if `profile` enforces the rule.
    #[cold]
    #[inline(never)]
    pub(crate) fn broken(
        &'static self,
        profile: Profile,
        offset: impl TryInto<u64>,
        cause: impl std::fmt::Display,
    ) -> Result<(), Error> {
        if self.applies(profile) { Err(self.at(offset, cause.to_string())) } else { Ok(()) }
    }
}

/// Declares a static for each rule, and `ALL`, which lists them.
macro_rules! rules {
    ($($name:ident = $id:literal, $kind:ident, [$($profile:ident),+], $section:literal, $summary:literal;)*) => {
        $(pub(crate) static $name: $crate::Rule = $crate::Rule::new(
            $id,
            $crate::RuleKind::$kind,
            &[$($crate::Profile::$profile),+],
            $section,
            $summary,
        );)*
        pub(crate) static ALL: &[&$crate::Rule] = &[$(&$name),*];
    };
}
pub(crate) use rules;
