use std::cmp::Ordering;
use std::str::FromStr;

use crate::UnrecognizedText;

/// A `System.Decimal`: a 96-bit magnitude, a sign and a count of fraction digits.
///
/// Equality is that of the stored fields, so `1.5` and `1.50` differ.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Decimal {
    low: u64,
    high: u32,
    scale: u8,
    negative: bool,
}

impl Decimal {
    /// The most fraction digits that a decimal can have.
    pub const MAX_SCALE: u8 = 28;

    /// `magnitude / 10^scale`, or `None` beyond 96 bits or [`Self::MAX_SCALE`].
    pub const fn new(magnitude: u128, scale: u8, negative: bool) -> Option<Self> {
        if magnitude >> 96 != 0 || scale > Self::MAX_SCALE {
            return None;
        }
        Some(Self::from_fields(magnitude as u64, (magnitude >> 64) as u32, scale, negative))
    }

    /// Takes any scale, as .NET 9's binary XML reader does.
    pub(crate) const fn from_fields(low: u64, high: u32, scale: u8, negative: bool) -> Self {
        Self { low, high, scale, negative }
    }

    /// The digits, without sign or point.
    pub const fn magnitude(self) -> u128 {
        (self.high as u128) << 64 | self.low as u128
    }

    /// How many of the digits follow the point.
    pub const fn scale(self) -> u8 {
        self.scale
    }

    /// Whether the sign is set, which it can be on zero.
    pub const fn is_negative(self) -> bool {
        self.negative
    }

    /// With the sign of zero, which .NET's text drops.
    #[inline]
    pub(crate) fn write_signed(&self, out: &mut Vec<u8>) {
        if self.negative && self.magnitude() == 0 {
            out.push(b'-');
        }
        self.write_text(out);
    }

    pub(crate) fn write_text(&self, out: &mut Vec<u8>) {
        if self.negative && self.magnitude() != 0 {
            out.push(b'-');
        }
        let mut buffer = itoa::Buffer::new();
        let digits = match self.high {
            0 => buffer.format(self.low),
            _ => buffer.format(self.magnitude()),
        };
        let scale = usize::from(self.scale);
        let (whole, fraction) = digits.as_bytes().split_at(digits.len().saturating_sub(scale));
        out.extend_from_slice(if whole.is_empty() { b"0" } else { whole });
        if scale > 0 {
            out.push(b'.');
            out.resize(out.len() + scale - fraction.len(), b'0');
            out.extend_from_slice(fraction);
        }
    }
}

super::text_forms!(Decimal, write_signed);

/// By number. Of two that differ only in spelling, `-0` comes before `0`, and `1.5` before `1.50`.
impl Ord for Decimal {
    fn cmp(&self, other: &Self) -> Ordering {
        let size = |number: &Self| {
            let unit = 10u128.checked_pow(number.scale.into()).unwrap_or(u128::MAX);
            let padding = 10u128.pow(Self::MAX_SCALE.saturating_sub(number.scale).into());
            (number.magnitude() / unit, number.magnitude() % unit * padding)
        };
        let by_size =
            if self.negative { size(other).cmp(&size(self)) } else { size(self).cmp(&size(other)) };
        other.negative.cmp(&self.negative).then(by_size).then(self.scale.cmp(&other.scale))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Keeps the scale and the sign of zero; never rounds.
impl FromStr for Decimal {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = "a decimal of up to 96 bits and 28 fraction digits, such as -12.50";
        parse(text).ok_or(UnrecognizedText { expected })
    }
}

fn parse(text: &str) -> Option<Decimal> {
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    if whole.is_empty() || unsigned.ends_with('.') {
        return None;
    }
    let magnitude = whole.chars().chain(fraction.chars()).try_fold(0u128, |sum, digit| {
        sum.checked_mul(10)?.checked_add(digit.to_digit(10)?.into())
    })?;
    Decimal::new(magnitude, fraction.len().try_into().ok()?, unsigned.len() < text.len())
}
