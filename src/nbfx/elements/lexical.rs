//! Text as .NET's `XmlConvert` parses it, which is more than the forms that it prints.

use std::cmp::Ordering;
use std::str::FromStr;

use crate::base::FRACTION_DIGITS;
use crate::nbfx::is_white_space;
use crate::{DateTime, Decimal, Guid, TimeSpan};

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn boolean(text: &str) -> Option<bool> {
    match text {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

pub(super) fn integer<T: TryFrom<i128>>(text: &str) -> Option<T> {
    text.parse::<i128>().ok()?.try_into().ok()
}

pub(super) fn float<T: FromStr>(text: &str) -> Option<T> {
    // Rust takes this word in any case and with any sign.
    let is_odd_infinity = text.trim_start_matches(['+', '-']).eq_ignore_ascii_case("inf")
        && !matches!(text, "INF" | "-INF");
    text.parse().ok().filter(|_| !is_odd_infinity)
}

/// Whether dropping the digits `rest` adds one to `kept`. A half goes to the even neighbour.
fn rounds_up(kept: u128, rest: &str) -> bool {
    match rest.trim_end_matches('0').cmp("5") {
        Ordering::Equal => kept % 2 == 1,
        order => order == Ordering::Greater,
    }
}

pub(super) fn decimal(text: &str) -> Option<Decimal> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if !is_digits(whole) || !is_digits(fraction) || whole.len() + fraction.len() == 0 {
        return None;
    }
    let whole = whole.trim_start_matches('0');
    // As many fraction digits are kept as there is room for.
    (0..=fraction.len().min(Decimal::MAX_SCALE.into())).rev().find_map(|scale| {
        let mut digits = whole.bytes().chain(fraction[..scale].bytes());
        let kept = digits.try_fold(0u128, |sum, digit| {
            sum.checked_mul(10)?.checked_add((digit - b'0').into())
        })?;
        let rounded = kept.checked_add(rounds_up(kept, &fraction[scale..]).into())?;
        Decimal::new(rounded, scale as u8, text.starts_with('-'))
    })
}

pub(super) fn date_time(text: &str) -> Option<DateTime> {
    let zone_length = match text.as_bytes() {
        [.., b'Z'] => 1,
        [.., b'+' | b'-', _, _, b':', _, _] => 6,
        _ => 0,
    };
    let (moment, zone) = text.split_at(text.len() - zone_length);
    let (seconds, fraction) = moment.split_once('.').unwrap_or((moment, "0"));
    let missing = match moment.len() {
        length @ (4 | 7 | 10) if seconds == moment => &"0000-01-01T00:00:00"[length..],
        _ => "",
    };
    let (kept, rest) = fraction
        .split_at_checked(fraction.len().min(FRACTION_DIGITS))
        .filter(|_| is_digits(fraction))?;
    let time: DateTime = format!("{seconds}{missing}.{kept}{zone}").parse().ok()?;
    DateTime::new(time.ticks() + u64::from(rounds_up(time.ticks().into(), rest)), time.kind())
}

/// A year counts as 365 days, and each month short of one as 30. Parts of a tick are dropped.
pub(super) fn duration(text: &str) -> Option<TimeSpan> {
    let (sign, parts) = text
        .split_once('P')
        .filter(|(sign, parts)| matches!(*sign, "" | "-") && !parts.is_empty())?;
    let (mut date, clock) = parts.split_at(parts.find('T').unwrap_or(parts.len()));
    let mut take = |unit: char| {
        let Some((count, rest)) = date.split_once(unit) else { return Some(0) };
        date = rest;
        count.parse::<u32>().ok().filter(|_| is_digits(count)).map(u64::from)
    };
    let (years, months, days) = (take('Y')?, take('M')?, take('D')?);
    let days = (years + months / 12) * 365 + months % 12 * 30 + days;
    let clock = match clock.strip_suffix('S').and_then(|clock| clock.split_once('.')) {
        Some((before, fraction)) if is_digits(fraction) => {
            let zero =
                if before.ends_with(|last: char| last.is_ascii_digit()) || fraction.is_empty() {
                    ""
                } else {
                    "0"
                };
            format!("{before}{zero}.{fraction:0<FRACTION_DIGITS$.FRACTION_DIGITS$}S")
        }
        _ => clock.into(),
    };
    format!("{sign}P{days}D{clock}").parse().ok().filter(|_| date.is_empty())
}

pub(super) fn guid(text: &str) -> Option<Guid> {
    let inside = |open, close| text.strip_prefix(open)?.strip_suffix(close);
    if text.len() != 32 || !text.is_ascii() {
        return inside('{', '}').or(inside('(', ')')).unwrap_or(text).parse().ok();
    }
    [&text[..8], &text[8..12], &text[12..16], &text[16..20], &text[20..]].join("-").parse().ok()
}

/// Each Bytes record is padded by itself, so padding can come before the end.
pub(super) fn base64(text: &str) -> Option<Vec<u8>> {
    let (digits, mut bytes) = (text.replace(is_white_space, ""), Vec::new());
    let mut rest = digits.as_bytes();
    while !rest.is_empty() {
        let end = memchr::memchr(b'=', rest)
            .map_or(rest.len(), |padding| padding + 1)
            .next_multiple_of(4);
        let (piece, after) =
            rest.split_at_checked(end).filter(|(piece, _)| !piece.contains(&b'\x0C'))?;
        bytes.extend(base64_simd::forgiving_decode_to_vec(piece).ok()?);
        rest = after;
    }
    Some(bytes)
}
