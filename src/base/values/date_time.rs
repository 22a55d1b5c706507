use std::str::FromStr;

use jiff::{SignedDuration, civil::Date};

use super::{TICKS_PER_DAY, TICKS_PER_HOUR, TICKS_PER_MINUTE, TICKS_PER_SECOND};
use super::{TimeSpan, fill_digits, parse_digits};
use crate::UnrecognizedText;

const FIRST_DAY: Date = Date::constant(1, 1, 1);

/// How a [`DateTime`] relates to UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DateTimeKind {
    /// No zone is stated.
    Unspecified = 0,
    /// UTC, printed with `Z`.
    Utc = 1,
    /// Local time, printed with an offset: `+00:00` unless a zone is named.
    Local = 2,
}

/// A `System.DateTime`: 100-nanosecond ticks since 0001-01-01, and a kind. Values are ordered by
/// their ticks, and then by kind.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct DateTime {
    ticks: u64,
    kind: DateTimeKind,
}

impl DateTime {
    /// The last tick of 9999-12-31.
    pub const MAX_TICKS: u64 = 3_155_378_975_999_999_999;

    /// `None` beyond [`Self::MAX_TICKS`].
    pub const fn new(ticks: u64, kind: DateTimeKind) -> Option<Self> {
        if ticks > Self::MAX_TICKS { None } else { Some(Self { ticks, kind }) }
    }

    /// Midnight at the start of a day, or `None` if there is no such day from year 1 to 9999.
    #[inline(always)]
    pub fn from_date(year: u16, month: u8, day: u8, kind: DateTimeKind) -> Option<Self> {
        const DAYS_BEFORE: [u16; 13] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365];
        let &[start, end] = DAYS_BEFORE.get(usize::from(month).checked_sub(1)?..)?.first_chunk()?;
        let is_leap = year.is_multiple_of(if year.is_multiple_of(100) { 400 } else { 4 });
        let day_of_year = start + u16::from(is_leap && month > 2) + u16::from(day.checked_sub(1)?);
        if day_of_year >= end + u16::from(is_leap && month >= 2) || year > 9999 {
            return None;
        }
        let years = u32::from(year.checked_sub(1)?);
        let days =
            u64::from(365 * years + years / 4 - years / 100 + years / 400 + u32::from(day_of_year));
        Self::new(days * TICKS_PER_DAY, kind)
    }

    /// The count of ticks as stored; no zone is applied.
    pub const fn ticks(self) -> u64 {
        self.ticks
    }

    /// How the ticks relate to UTC.
    pub const fn kind(self) -> DateTimeKind {
        self.kind
    }

    /// The year, month and day.
    pub fn date(self) -> (u16, u8, u8) {
        let days = SignedDuration::from_hours((self.ticks / TICKS_PER_DAY * 24) as i64);
        let date = FIRST_DAY.saturating_add(days);
        (date.year() as u16, date.month() as u8, date.day() as u8)
    }

    /// The hour, minute and second.
    pub const fn time(self) -> (u8, u8, u8) {
        let seconds = (self.ticks % TICKS_PER_DAY / TICKS_PER_SECOND) as u32;
        ((seconds / 3600) as u8, (seconds / 60 % 60) as u8, (seconds % 60) as u8)
    }

    /// The time since midnight.
    pub const fn time_of_day(self) -> TimeSpan {
        TimeSpan::from_ticks((self.ticks % TICKS_PER_DAY) as i64)
    }

    /// The same ticks with another kind.
    #[must_use]
    pub const fn with_kind(self, kind: DateTimeKind) -> Self {
        Self { kind, ..self }
    }

    /// `None` outside the years 1 to 9999.
    pub fn checked_add(self, span: TimeSpan) -> Option<Self> {
        Self::new(self.ticks.checked_add_signed(span.ticks())?, self.kind)
    }

    /// The difference in ticks, whatever the kinds.
    pub const fn since(self, earlier: Self) -> TimeSpan {
        TimeSpan::from_ticks(self.ticks as i64 - earlier.ticks as i64)
    }

    /// The 64 bits of `DateTime.ToBinary`: the kind above the ticks.
    pub(crate) const fn to_binary(self) -> u64 {
        (self.kind as u64) << 62 | self.ticks
    }

    pub(crate) fn write_text(&self, out: &mut Vec<u8>) {
        self.write_text_at_offset(out, 0);
    }

    /// A local value's ticks are UTC; it is shown as the clock read `offset_minutes` further east.
    pub(crate) fn write_text_at_offset(&self, out: &mut Vec<u8>, offset_minutes: i16) {
        if self.kind != DateTimeKind::Local {
            self.write_clock(out);
            out.extend((self.kind == DateTimeKind::Utc).then_some(b'Z'));
            return;
        }
        let shift = i64::from(offset_minutes) * TICKS_PER_MINUTE as i64;
        let shifted = self.ticks.checked_add_signed(shift).and_then(|t| Self::new(t, self.kind));
        // At the calendar's ends the shifted clock has no date, so the instant stays at +00:00.
        let (clock, minutes) = shifted.map_or((*self, 0), |clock| (clock, offset_minutes));
        clock.write_clock(out);
        let mut offset = *if minutes < 0 { b"-00:00" } else { b"+00:00" };
        fill_digits(&mut offset[1..3], u32::from(minutes.unsigned_abs() / 60));
        fill_digits(&mut offset[4..], u32::from(minutes.unsigned_abs() % 60));
        out.extend_from_slice(&offset);
    }

    fn write_clock(self, out: &mut Vec<u8>) {
        let (year, month, day) = self.date();
        let (hour, minute, second) = self.time();
        let mut text = *b"0000-00-00T00:00:00";
        fill_digits(&mut text[0..4], year.into());
        fill_digits(&mut text[5..7], month.into());
        fill_digits(&mut text[8..10], day.into());
        fill_digits(&mut text[11..13], hour.into());
        fill_digits(&mut text[14..16], minute.into());
        fill_digits(&mut text[17..19], second.into());
        out.extend_from_slice(&text);
        super::write_fraction(out, self.ticks);
    }
}

super::text_forms!(DateTime, write_text);

/// A value with an offset becomes a local one whose ticks are UTC, as .NET stores it.
impl FromStr for DateTime {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = "a date and time such as 2031-05-17T08:30:00.25, then nothing, Z or +01:00";
        parse(text).ok_or(UnrecognizedText { expected })
    }
}

fn parse(text: &str) -> Option<DateTime> {
    let (date, time) = text.split_once('T')?;
    let (clock, zone) = time.split_at(time.find(['Z', '+', '-']).unwrap_or(time.len()));
    let (kind, shift) = match zone.split_at_checked(1) {
        None => (DateTimeKind::Unspecified, 0),
        Some(("Z", "")) => (DateTimeKind::Utc, 0),
        Some(("+", offset)) => (DateTimeKind::Local, -(parse_hours_minutes(offset)? as i64)),
        Some(("-", offset)) => (DateTimeKind::Local, parse_hours_minutes(offset)? as i64),
        Some(_) => return None,
    };
    let [_, _, _, _, b'-', _, _, b'-', _, _] = date.as_bytes() else { return None };
    let field = |range| parse_digits(date.get(range)?);
    let midnight =
        DateTime::from_date(field(0..4)? as u16, field(5..7)? as u8, field(8..10)? as u8, kind)?;
    let (hours_minutes, seconds) = clock.rsplit_once(':')?;
    let seconds = super::parse_seconds(seconds).filter(|&ticks| ticks < TICKS_PER_MINUTE)?;
    let ticks = midnight.ticks + parse_hours_minutes(hours_minutes)? + seconds;
    DateTime::new(ticks.checked_add_signed(shift)?, kind)
}

/// `HH:mm` as ticks.
fn parse_hours_minutes(text: &str) -> Option<u64> {
    let (hours, minutes) = text.split_once(':').filter(|(h, m)| h.len() == 2 && m.len() == 2)?;
    let hours = parse_digits(hours).filter(|&hours| hours < 24)?;
    let minutes = parse_digits(minutes).filter(|&minutes| minutes < 60)?;
    Some(hours * TICKS_PER_HOUR + minutes * TICKS_PER_MINUTE)
}
