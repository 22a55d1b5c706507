//! To and from the time types of `std` and `jiff`. Parts of a tick are dropped.

use std::fmt;
use std::time::{Duration, SystemTime};

use jiff::{SignedDuration, Timestamp, civil};

use super::{DateTime, DateTimeKind, TICKS_PER_SECOND, TimeSpan, UNIX_EPOCH_SECONDS};

const NANOSECONDS_PER_TICK: i128 = 100;
const FIRST_MOMENT: civil::DateTime = civil::DateTime::constant(1, 1, 1, 0, 0, 0, 0);
const UNIX_EPOCH_TICKS: i64 = UNIX_EPOCH_SECONDS * TICKS_PER_SECOND as i64;

/// A time or duration has no counterpart in the type that it was converted to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Unrepresentable(&'static str);

const OUT_OF_RANGE: Unrepresentable = Unrepresentable("it is out of that type's range");

impl fmt::Display for Unrepresentable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the value cannot be converted: {}", self.0)
    }
}

impl std::error::Error for Unrepresentable {}

impl From<TimeSpan> for SignedDuration {
    fn from(span: TimeSpan) -> Self {
        let (ticks, second) = (span.ticks(), TICKS_PER_SECOND as i64);
        Self::new(ticks / second, (ticks % second) as i32 * NANOSECONDS_PER_TICK as i32)
    }
}

impl TryFrom<SignedDuration> for TimeSpan {
    type Error = Unrepresentable;

    fn try_from(duration: SignedDuration) -> Result<Self, Self::Error> {
        let ticks = duration.as_nanos() / NANOSECONDS_PER_TICK;
        ticks.try_into().map(Self::from_ticks).or(Err(OUT_OF_RANGE))
    }
}

impl TryFrom<TimeSpan> for Duration {
    type Error = Unrepresentable;

    fn try_from(span: TimeSpan) -> Result<Self, Self::Error> {
        SignedDuration::from(span).try_into().or(Err(Unrepresentable("it is negative")))
    }
}

impl TryFrom<Duration> for TimeSpan {
    type Error = Unrepresentable;

    fn try_from(duration: Duration) -> Result<Self, Self::Error> {
        SignedDuration::try_from(duration).or(Err(OUT_OF_RANGE))?.try_into()
    }
}

/// The date and clock as stored, without the kind.
impl From<DateTime> for civil::DateTime {
    fn from(time: DateTime) -> Self {
        FIRST_MOMENT.saturating_add(SignedDuration::from(TimeSpan::from_ticks(time.ticks() as i64)))
    }
}

/// Of the kind `Unspecified`.
impl TryFrom<civil::DateTime> for DateTime {
    type Error = Unrepresentable;

    fn try_from(time: civil::DateTime) -> Result<Self, Self::Error> {
        at_nanosecond(time.duration_since(FIRST_MOMENT).as_nanos(), 0, DateTimeKind::Unspecified)
    }
}

fn at_nanosecond(
    nanoseconds: i128,
    after_ticks: i64,
    kind: DateTimeKind,
) -> Result<DateTime, Unrepresentable> {
    let ticks = nanoseconds.div_euclid(NANOSECONDS_PER_TICK) + i128::from(after_ticks);
    ticks.try_into().ok().and_then(|ticks| DateTime::new(ticks, kind)).ok_or(OUT_OF_RANGE)
}

/// A local value's ticks are taken as UTC, which is how binary XML stores them.
fn since_unix_epoch(time: DateTime) -> Result<SignedDuration, Unrepresentable> {
    match time.kind() {
        DateTimeKind::Unspecified => Err(Unrepresentable("it has no zone; with_kind gives it one")),
        _ => Ok(TimeSpan::from_ticks(time.ticks() as i64 - UNIX_EPOCH_TICKS).into()),
    }
}

/// Only the kinds `Utc` and `Local` name an instant.
impl TryFrom<DateTime> for Timestamp {
    type Error = Unrepresentable;

    fn try_from(time: DateTime) -> Result<Self, Self::Error> {
        Self::from_duration(since_unix_epoch(time)?).or(Err(OUT_OF_RANGE))
    }
}

/// Of the kind `Utc`.
impl TryFrom<Timestamp> for DateTime {
    type Error = Unrepresentable;

    fn try_from(instant: Timestamp) -> Result<Self, Self::Error> {
        at_nanosecond(instant.as_nanosecond(), UNIX_EPOCH_TICKS, DateTimeKind::Utc)
    }
}

/// Only the kinds `Utc` and `Local` name an instant.
impl TryFrom<DateTime> for SystemTime {
    type Error = Unrepresentable;

    fn try_from(time: DateTime) -> Result<Self, Self::Error> {
        let since = since_unix_epoch(time)?;
        let shift = if since.is_negative() { Self::checked_sub } else { Self::checked_add };
        shift(&Self::UNIX_EPOCH, since.unsigned_abs()).ok_or(OUT_OF_RANGE)
    }
}

/// Of the kind `Utc`.
impl TryFrom<SystemTime> for DateTime {
    type Error = Unrepresentable;

    fn try_from(instant: SystemTime) -> Result<Self, Self::Error> {
        let nanoseconds = match instant.duration_since(SystemTime::UNIX_EPOCH) {
            Ok(after) => after.as_nanos() as i128,
            Err(before) => -(before.duration().as_nanos() as i128),
        };
        at_nanosecond(nanoseconds, UNIX_EPOCH_TICKS, DateTimeKind::Utc)
    }
}
