//! Choices about how XML is printed.

use std::str::FromStr;

use jiff::tz::{Offset, TimeZone};

use crate::base::UNIX_EPOCH_SECONDS;
use crate::{DateTime, UnrecognizedText};

/// How [`Decoder::decode`](crate::nbfx::Decoder::decode) prints. The default adds no character.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct XmlStyle {
    /// Indents elements that hold no text.
    pub pretty: bool,
    /// The zone in which local DateTimes are shown. Without one they are at `+00:00`.
    pub zone: Option<Zone>,
    /// Prints U+FFFD for each character that XML forbids, instead of a reference such as `&#7;`.
    pub xml_safe: bool,
}

impl XmlStyle {
    /// Sets [`Self::pretty`].
    #[must_use]
    pub fn with_pretty(self, pretty: bool) -> Self {
        Self { pretty, ..self }
    }

    /// Sets [`Self::zone`].
    #[must_use]
    pub fn with_zone(self, zone: Zone) -> Self {
        Self { zone: Some(zone), ..self }
    }

    /// Sets [`Self::xml_safe`].
    #[must_use]
    pub fn with_xml_safe(self, xml_safe: bool) -> Self {
        Self { xml_safe, ..self }
    }
}

/// A time zone, parsed from an offset such as `+05:30` or a name such as `Asia/Kolkata`.
///
/// Names need a time zone database: the `cli` feature bundles one, as do jiff's `tzdb` features.
#[derive(Clone, Debug)]
pub struct Zone(TimeZone);

impl Zone {
    pub(super) fn offset_minutes(&self, utc: DateTime) -> i16 {
        let seconds = (utc.ticks() / 10_000_000) as i64 - UNIX_EPOCH_SECONDS;
        let instant = jiff::Timestamp::from_second(seconds).unwrap_or(jiff::Timestamp::MAX);
        (self.0.to_offset(instant).seconds() / 60) as i16
    }
}

impl FromStr for Zone {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = "an offset such as +05:30, or a zone name such as Asia/Kolkata";
        let zone = fixed_offset(text).map(TimeZone::fixed).or_else(|| TimeZone::get(text).ok());
        zone.map(Self).ok_or(UnrecognizedText { expected })
    }
}

fn fixed_offset(text: &str) -> Option<Offset> {
    let parsed = jiff::fmt::strtime::parse("%:z", text).ok()?.offset()?;
    (parsed.seconds() % 60 == 0).then_some(parsed)
}
