use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::{Limits, UnrecognizedText};

/// Whose idea of "valid" a reader applies.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Profile {
    /// Only what the specification allows, .NET also takes and, for XML, is well formed.
    #[default]
    Strict,
    /// Whatever the specification allows, including XML fragments.
    Spec,
    /// Whatever the .NET reader takes, short of losing or inventing data.
    Dotnet,
}

impl Profile {
    /// Every profile.
    pub const ALL: &[Self] = &[Self::Strict, Self::Spec, Self::Dotnet];

    /// The name that `--profile` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Strict => "strict",
            Self::Spec => "spec",
            Self::Dotnet => "dotnet",
        }
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Profile {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let found = Self::ALL.iter().find(|profile| profile.name() == text);
        found.copied().ok_or(UnrecognizedText { expected: "strict, spec or dotnet" })
    }
}

/// The settings that every reader takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Which rules are enforced.
    pub profile: Profile,
    /// How much input may cost.
    pub limits: Limits,
}

impl Options {
    /// Options with this profile and these limits.
    pub const fn new(profile: Profile, limits: Limits) -> Self {
        Self { profile, limits }
    }

    /// Sets the profile.
    #[must_use]
    pub const fn with_profile(self, profile: Profile) -> Self {
        Self { profile, ..self }
    }

    /// Sets the limits.
    #[must_use]
    pub const fn with_limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }
}

impl From<Profile> for Options {
    fn from(profile: Profile) -> Self {
        Self::new(profile, Limits::default())
    }
}
