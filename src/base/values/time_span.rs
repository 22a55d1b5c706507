use std::str::FromStr;

use super::{TICKS_PER_DAY, TICKS_PER_HOUR, TICKS_PER_MINUTE, TICKS_PER_SECOND};
use crate::UnrecognizedText;

/// A `System.TimeSpan`. Its text form is an `xs:duration` such as `-P3DT1H2M3.45S`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TimeSpan(i64);

impl TimeSpan {
    /// From a count of 100-nanosecond ticks.
    pub const fn from_ticks(ticks: i64) -> Self {
        Self(ticks)
    }

    /// The count of 100-nanosecond ticks.
    pub const fn ticks(self) -> i64 {
        self.0
    }

    pub(crate) fn write_text(&self, out: &mut Vec<u8>) {
        let ticks = self.0.unsigned_abs();
        out.extend_from_slice(if self.0 < 0 { b"-P" } else { b"P" });
        write_part(out, ticks / TICKS_PER_DAY, b'D');
        let clock = ticks % TICKS_PER_DAY;
        if clock == 0 && ticks != 0 {
            return;
        }
        out.push(b'T');
        write_part(out, clock / TICKS_PER_HOUR, b'H');
        write_part(out, clock / TICKS_PER_MINUTE % 60, b'M');
        if !clock.is_multiple_of(TICKS_PER_MINUTE) || ticks == 0 {
            let seconds = clock / TICKS_PER_SECOND % 60;
            out.extend_from_slice(itoa::Buffer::new().format(seconds).as_bytes());
            super::write_fraction(out, clock);
            out.push(b'S');
        }
    }
}

fn write_part(out: &mut Vec<u8>, count: u64, unit: u8) {
    if count != 0 {
        out.extend_from_slice(itoa::Buffer::new().format(count).as_bytes());
        out.push(unit);
    }
}

super::text_forms!(TimeSpan, write_text);

impl FromStr for TimeSpan {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = "a duration in days, hours, minutes and seconds, such as P3DT1H2M3.45S";
        parse(text).ok_or(UnrecognizedText { expected })
    }
}

fn parse(text: &str) -> Option<TimeSpan> {
    let parts = text.strip_prefix('-').unwrap_or(text).strip_prefix('P')?;
    if parts.is_empty() || parts.ends_with('T') {
        return None;
    }
    let (mut date, mut clock) = parts.split_once('T').unwrap_or((parts, ""));
    let mut ticks = take_part(&mut date, 'D', TICKS_PER_DAY)?
        + take_part(&mut clock, 'H', TICKS_PER_HOUR)?
        + take_part(&mut clock, 'M', TICKS_PER_MINUTE)?;
    if !clock.is_empty() {
        ticks += i128::from(super::parse_seconds(clock.strip_suffix('S')?)?);
    }
    let signed = if text.starts_with('-') { -ticks } else { ticks };
    signed.try_into().ok().filter(|_| date.is_empty()).map(TimeSpan)
}

/// Takes a leading count of `unit` off `text`, as ticks; zero if the unit is absent.
fn take_part(text: &mut &str, unit: char, ticks_each: u64) -> Option<i128> {
    let Some((count, rest)) = text.split_once(unit) else { return Some(0) };
    *text = rest;
    Some(i128::from(super::parse_digits(count)?) * i128::from(ticks_each))
}
