//! The spellings that stand for one typed value of binary XML.

use std::collections::BTreeSet;

use super::number::{is_double, is_float, same_decimal};
use crate::{DateTime, DateTimeKind, TimeSpan};

/// Room for a double written out without an exponent.
const LONGEST_SPELLING: usize = 400;

/// What one record adds to a text or an attribute's value.
pub(super) struct Piece {
    /// As .NET prints it.
    pub text: String,
    pub kind: Kind,
}

pub(super) enum Kind {
    /// Has no other spelling.
    Characters,
    Bool(bool),
    /// An integer or a decimal.
    Number,
    Float(f32),
    Double(f64),
    DateTime(DateTime),
    TimeSpan(TimeSpan),
    Guid,
    /// Consecutive Bytes records, which may also be printed as one run of base64.
    Bytes(Vec<u8>),
}

/// Whether `text` is some spelling of each piece in turn.
pub(super) fn spells(pieces: &[Piece], text: &str) -> bool {
    let (count, ends) = follow(pieces, text);
    count == pieces.len() && ends.contains(&text.len())
}

/// How many of the pieces `text` spells from its start, and where in it the last of those can end.
pub(super) fn follow(pieces: &[Piece], text: &str) -> (usize, BTreeSet<usize>) {
    let mut starts = BTreeSet::from([0]);
    for (count, piece) in pieces.iter().enumerate() {
        let ends =
            |&start: &usize| piece.lengths(&text[start..]).into_iter().map(move |n| start + n);
        let ends: BTreeSet<_> = starts.iter().flat_map(ends).collect();
        if ends.is_empty() {
            return (count, starts);
        }
        starts = ends;
    }
    (pieces.len(), starts)
}

impl Piece {
    /// The length of each prefix of `text` that spells this piece.
    fn lengths(&self, text: &str) -> Vec<usize> {
        let literal = |spelling: &str| text.starts_with(spelling).then_some(spelling.len());
        let others = match &self.kind {
            Kind::Characters => Vec::new(),
            Kind::Bytes(all) => {
                Vec::from_iter(literal(&base64_simd::STANDARD.encode_to_string(all)))
            }
            _ => (1..=text.len().min(LONGEST_SPELLING))
                .filter(|&length| text.get(..length).is_some_and(|it| self.is_spelled(it)))
                .collect(),
        };
        others.into_iter().chain(literal(&self.text)).collect()
    }

    fn is_spelled(&self, text: &str) -> bool {
        match self.kind {
            Kind::Characters | Kind::Bytes(_) => false,
            Kind::Bool(value) if text == if value { "1" } else { "0" } => true,
            Kind::Bool(_) | Kind::Guid => text.eq_ignore_ascii_case(&self.text),
            Kind::Number => same_decimal(text, &self.text),
            Kind::Float(value) => is_float(text, value),
            Kind::Double(value) => is_double(text, value),
            Kind::DateTime(value) => date_time(text).is_some_and(|read| same_instant(read, value)),
            Kind::TimeSpan(value) => text.parse().ok().or_else(|| clock(text)) == Some(value),
        }
    }
}

/// `Z` and `+00:00` are the same zone, but neither is the lack of one.
fn same_instant(left: DateTime, right: DateTime) -> bool {
    let zoned = |value: DateTime| value.kind() != DateTimeKind::Unspecified;
    left.ticks() == right.ticks() && zoned(left) == zoned(right)
}

/// Also takes a bare date, a space for the `T`, and zeros beyond the seventh fraction digit.
fn date_time(text: &str) -> Option<DateTime> {
    let (date, rest) = text.split_at_checked("0001-01-01".len())?;
    let (time, zone) = rest.split_at(rest.find(['Z', '+', '-']).unwrap_or(rest.len()));
    let time = if time.is_empty() { "00:00:00" } else { time.strip_prefix(['T', ' '])? };
    format!("{date}T{}{zone}", without_idle_zeros(time)).parse().ok()
}

/// A duration in the style of MC-NBFX 2.2.3.23: `-1.02:03:04.5`.
fn clock(text: &str) -> Option<TimeSpan> {
    let (sign, unsigned) = text.split_at(usize::from(text.starts_with('-')));
    let (start, rest) = unsigned.split_once(':')?;
    let (days, hours) = start.split_once('.').unwrap_or(("0", start));
    let (minutes, seconds) = rest.split_once(':')?;
    format!("{sign}P{days}DT{hours}H{minutes}M{}S", without_idle_zeros(seconds)).parse().ok()
}

fn without_idle_zeros(time: &str) -> &str {
    if time.contains('.') { time.trim_end_matches('0').trim_end_matches('.') } else { time }
}
