//! The bit layouts of optimized times and decimals. The reader packs what it read again, and so
//! finds every spelling that the writer would not have chosen.

use crate::Decimal;

pub(super) const TICKS_PER_MILLISECOND: u64 = 10_000;
const MILLISECONDS_PER_DAY: u64 = 86_400_000;
pub(super) const TICKS_PER_DAY: u64 = MILLISECONDS_PER_DAY * TICKS_PER_MILLISECOND;

/// In an optimized timespan's clock word.
pub(super) const NEGATIVE: u32 = 1;
pub(super) const HAS_DAYS: u32 = 2;
/// In an optimized date: a clock word follows.
pub(super) const HAS_CLOCK: u32 = 1 << 23;

const HAS_TIME: u32 = 4;
const HAS_SECONDS: u32 = 8;
const HAS_MILLISECONDS: u32 = 16;

/// A time of day as a clock word holds it.
#[derive(Clone, Copy)]
pub(super) struct Clock {
    pub(super) hours: u32,
    pub(super) minutes: u32,
    pub(super) seconds: u32,
    pub(super) milliseconds: u32,
}

impl Clock {
    /// The part of `ticks` below one day.
    #[inline]
    pub(super) fn of_ticks(ticks: u64) -> Self {
        let total = (ticks % TICKS_PER_DAY / TICKS_PER_MILLISECOND) as u32;
        Self {
            hours: total / 3_600_000,
            minutes: total / 60_000 % 60,
            seconds: total / 1000 % 60,
            milliseconds: total % 1000,
        }
    }

    #[inline]
    pub(super) fn ticks(self) -> u64 {
        let seconds = (self.hours * 60 + self.minutes) * 60 + self.seconds;
        u64::from(seconds * 1000 + self.milliseconds) * TICKS_PER_MILLISECOND
    }

    #[inline]
    pub(super) fn is_in_range(self) -> bool {
        self.hours < 24 && self.minutes < 60 && self.seconds < 60 && self.milliseconds < 1000
    }

    /// The clock word, with its two lowest bits clear.
    #[inline]
    pub(super) fn pack(self) -> u32 {
        let flag = |field: u32, flag: u32| if field == 0 { 0 } else { flag };
        let flags = flag(self.hours + self.minutes, HAS_TIME)
            + flag(self.seconds, HAS_SECONDS)
            + flag(self.milliseconds, HAS_MILLISECONDS);
        let fields = (self.hours << 5) + (self.minutes << 10) + (self.milliseconds << 22);
        flags + fields + (self.seconds << Self::seconds_shift(flags))
    }

    /// The fields that `word` flags.
    #[inline]
    pub(super) fn unpack(word: u32) -> Self {
        let field =
            |flag, shift: u32, mask| if word & flag == 0 { 0 } else { word >> shift & mask };
        Self {
            hours: field(HAS_TIME, 5, 31),
            minutes: field(HAS_TIME, 10, 63),
            seconds: field(HAS_SECONDS, Self::seconds_shift(word), 63),
            milliseconds: field(HAS_MILLISECONDS, 22, 1023),
        }
    }

    /// Seconds alone take the place of the minutes, to fit two bytes.
    #[inline]
    fn seconds_shift(word: u32) -> u32 {
        if word & (HAS_TIME + HAS_MILLISECONDS) == 0 { 10 } else { 16 }
    }

    /// How many bytes of a clock word are stored, which its first byte decides.
    #[inline]
    pub(super) fn stored_length(word: u32) -> usize {
        if word & HAS_MILLISECONDS != 0 {
            4
        } else if word & HAS_TIME != 0 && word & HAS_SECONDS != 0 {
            3
        } else {
            2
        }
    }
}

/// In an optimized decimal's flags. The last two are shifted left by the word's index.
pub(super) const DECIMAL_NEGATIVE: u8 = 1;
pub(super) const HAS_SCALE: u8 = 2;
pub(super) const WORD_IS_ZERO: u8 = 4;
pub(super) const WORD_IS_VARINT: u8 = 32;

/// A decimal's low, middle and high words.
#[inline]
pub(super) fn decimal_words(number: Decimal) -> [u32; 3] {
    [0, 32, 64].map(|shift| (number.magnitude() >> shift) as u32)
}

#[inline]
pub(super) fn decimal_flags(number: Decimal) -> u8 {
    let mut flags =
        u8::from(number.is_negative()) + if number.scale() == 0 { 0 } else { HAS_SCALE };
    for (index, word) in decimal_words(number).into_iter().enumerate() {
        flags += match word {
            0 => WORD_IS_ZERO << index,
            1..0x20_0000 => WORD_IS_VARINT << index,
            _ => 0,
        };
    }
    flags
}

/// The same number at the smallest scale that holds it.
#[inline]
pub(super) fn without_trailing_zeros(number: Decimal) -> Decimal {
    let (mut magnitude, mut scale) = (number.magnitude(), number.scale());
    // Dividing 128 bits is slow, and most decimals fit in 64.
    let ends_in_zero = |magnitude: u128| match u64::try_from(magnitude) {
        Ok(small) => small.is_multiple_of(10),
        Err(_) => magnitude.is_multiple_of(10),
    };
    while scale > 0 && ends_in_zero(magnitude) {
        magnitude /= 10;
        scale -= 1;
    }
    Decimal::from_fields(magnitude as u64, (magnitude >> 64) as u32, scale, number.is_negative())
}

#[inline]
pub(super) fn power_of_ten(scale: u8) -> u128 {
    const POWERS: [u128; Decimal::MAX_SCALE as usize + 1] = {
        let (mut powers, mut index) = ([1; _], 1);
        while index < powers.len() {
            powers[index] = powers[index - 1] * 10;
            index += 1;
        }
        powers
    };
    POWERS.get(usize::from(scale)).copied().unwrap_or(u128::MAX)
}

#[inline]
pub(super) fn is_whole(number: Decimal) -> bool {
    let (magnitude, unit) = (number.magnitude(), power_of_ten(number.scale()));
    match (u64::try_from(magnitude), u64::try_from(unit)) {
        (Ok(magnitude), Ok(unit)) => magnitude.is_multiple_of(unit),
        _ => magnitude.is_multiple_of(unit),
    }
}
