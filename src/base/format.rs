use std::{fmt, str::FromStr};

use serde::{Deserialize, Serialize};

use super::UnrecognizedText;

/// A wire format, by the name that `-f` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Format {
    /// Binary XML with no dictionary, or the user's own (MC-NBFX).
    Nbfx,
    /// Binary XML with WCF's static dictionary (MC-NBFS).
    Nbfs,
    /// Binary XML after a string table, with a session across messages (MC-NBFSE).
    Nbfse,
    /// net.tcp framing (MC-NMF).
    Nmf,
    /// A FastSerializer 2.2 or 2.1 stream.
    Fastser,
    /// FastSerializer's compression container.
    Minilzo,
    /// gzip (RFC 1952).
    Gzip,
}

impl Format {
    /// Every format.
    pub const ALL: &[Self] =
        &[Self::Nbfx, Self::Nbfs, Self::Nbfse, Self::Nmf, Self::Fastser, Self::Minilzo, Self::Gzip];

    /// The name that `-f` takes.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Nbfx => "nbfx",
            Self::Nbfs => "nbfs",
            Self::Nbfse => "nbfse",
            Self::Nmf => "nmf",
            Self::Fastser => "fastser",
            Self::Minilzo => "minilzo",
            Self::Gzip => "gzip",
        }
    }

    /// Whether this is `nbfx`, `nbfs` or `nbfse`.
    pub const fn is_binary_xml(self) -> bool {
        matches!(self, Self::Nbfx | Self::Nbfs | Self::Nbfse)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = "nbfx, nbfs, nbfse, nmf, fastser, minilzo or gzip";
        let found = Self::ALL.iter().find(|format| format.name() == text);
        found.copied().ok_or(UnrecognizedText { expected })
    }
}
