//! .NET's value types as text, both ways.

use std::fmt::{Debug, Display};
use std::str::FromStr;

use wireproof::{DateTime, DateTimeKind, Decimal, Guid, TimeSpan};

use crate::support::for_seeded_inputs;

#[track_caller]
fn assert_parses_back<T: Display + FromStr<Err: Debug> + PartialEq + Debug>(value: T) {
    assert_eq!(value.to_string().parse::<T>().unwrap(), value);
}

#[track_caller]
fn assert_refused<T: FromStr>(texts: &str) {
    texts.split('|').for_each(|text| assert!(text.parse::<T>().is_err(), "{text:?} is taken"));
}

#[test]
fn every_value_parses_back() {
    for_seeded_inputs(2000, |u| {
        let kinds = [DateTimeKind::Unspecified, DateTimeKind::Utc, DateTimeKind::Local];
        let ticks = u.int_in_range(0..=DateTime::MAX_TICKS)?;
        assert_parses_back(DateTime::new(ticks, *u.choose(&kinds)?).unwrap());
        assert_parses_back(TimeSpan::from_ticks(u.arbitrary::<i64>()? >> u.int_in_range(0..=63)?));
        assert_parses_back(Guid::from_wire(u.arbitrary()?));
        let magnitude = u.arbitrary::<u128>()? >> u.int_in_range(32..=127)? | 1;
        assert_parses_back(
            Decimal::new(magnitude, u.int_in_range(0..=28)?, u.arbitrary()?).unwrap(),
        );
        Ok(())
    });
    assert_parses_back(TimeSpan::from_ticks(i64::MIN));
}

#[test]
fn an_offset_is_taken_off_to_give_utc_ticks() {
    let time: DateTime = "2024-03-01T00:15:00+01:00".parse().unwrap();
    assert_eq!((time.date(), time.kind()), ((2024, 2, 29), DateTimeKind::Local));
    assert_eq!(time.to_string(), "2024-02-29T23:15:00+00:00");
}

#[test]
fn text_that_would_be_rounded_or_guessed_is_refused() {
    assert_refused::<Decimal>(
        "|.5|1.|+1|1e3|79228162514264337593543950336|0.00000000000000000000000000001",
    );
    assert_refused::<TimeSpan>("|P|PT|P1Y|PT1.12345678S|P10675200D|PT-1S|03:20:00");
    assert_refused::<Guid>(
        "|00112233445566778899aabbccddeeff|0011223g-4455-6677-8899-aabbccddeeff",
    );
    assert_refused::<DateTime>(
        "2023-02-29T00:00:00|2024-01-01|2024-01-01T24:00:00|2024-01-01T00:00:60|0001-01-01T00:00:00+01:00",
    );
}

/// .NET 9 prints this. Rust's own formatting settles the tie upwards.
#[test]
fn a_tie_in_the_last_digit_goes_to_the_even_one() {
    let number = f64::from_bits(0x431F_B379_D4ED_F3D9);
    assert_eq!(wireproof::nbfx::Value::Double(number).to_string(), "2230765030702326.2");
}
