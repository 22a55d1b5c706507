//! The value types as Rust programs use them.

use std::time::{Duration, SystemTime};

use jiff::{SignedDuration, Timestamp, civil};
use wireproof::nbfx::XmlStyle;
use wireproof::{DateTime, DateTimeKind, Decimal, Guid, Limits, Options, Profile, TimeSpan};

use crate::support::for_seeded_inputs;

fn time(text: &str) -> DateTime {
    text.parse().unwrap()
}

#[test]
fn values_sort_by_what_they_stand_for_and_are_equal_only_if_identical() {
    fn assert_ascending<T: Ord + std::str::FromStr<Err: std::fmt::Debug>>(texts: &str) {
        let values: Vec<T> = texts.split(' ').map(|text| text.parse().unwrap()).collect();
        for (left, right) in
            (0..values.len()).flat_map(|left| (0..values.len()).map(move |right| (left, right)))
        {
            assert_eq!(
                values[left].cmp(&values[right]),
                left.cmp(&right),
                "{left} and {right} of {texts}"
            );
        }
    }
    assert_ascending::<Decimal>(
        "-79228162514264337593543950335 -2 -1.5 -0.0000000000000000000000000001 -0 0 0.0 0.09 0.1 1.5 1.50 \
         7.9228162514264337593543950335 10 79228162514264337593543950335",
    );
    assert_ascending::<DateTime>("2031-01-01T00:00:00 2031-01-01T00:00:00Z 2031-01-01T00:00:01");
    assert_ascending::<TimeSpan>("-P1D PT0S PT1S P1D");
    assert_ascending::<Guid>(
        "000000ff-0000-0000-0000-000000000001 000000ff-00ff-0000-0000-000000000000 \
         000000ff-0100-0000-0000-000000000000 80000000-0000-0000-0000-000000000000",
    );
}

#[test]
fn debug_and_serde_use_the_text_forms() {
    let json =
        r#"["2031-05-17T08:30:00.25Z","-0.00","PT1M30S","88785d61-80c6-1b4c-31da-b81e67babf42"]"#;
    let values: (DateTime, Decimal, TimeSpan, Guid) = serde_json::from_str(json).unwrap();
    assert_eq!(serde_json::to_string(&values).unwrap(), json);
    assert_eq!(
        format!("{values:?}"),
        "(DateTime(2031-05-17T08:30:00.25Z), Decimal(-0.00), TimeSpan(PT1M30S), Guid(88785d61-80c6-1b4c-31da-b81e67babf42))"
    );
    assert!(serde_json::from_str::<Guid>(r#""x""#).unwrap_err().to_string().contains("8-4-4-4-12"));
}

#[test]
fn a_time_of_day_can_be_taken_off_and_put_on() {
    let (moment, clock) = (time("2031-05-17T08:30:09.25Z"), "PT8H30M9.25S".parse().unwrap());
    assert_eq!((moment.time(), moment.time_of_day()), ((8, 30, 9), clock));
    let midnight = DateTime::from_date(2031, 5, 17, DateTimeKind::Utc).unwrap();
    assert_eq!((midnight.checked_add(clock), moment.since(midnight)), (Some(moment), clock));
    assert_eq!(time("0001-01-01T00:00:00").checked_add(TimeSpan::from_ticks(-1)), None);
    assert_eq!(moment.with_kind(DateTimeKind::Unspecified), time("2031-05-17T08:30:09.25"));
}

#[test]
fn times_convert_to_those_with_the_same_text_and_back() {
    for_seeded_inputs(500, |source| {
        // jiff's instants end a day or so before the year 9999 does.
        let ticks = source.int_in_range(0..=DateTime::MAX_TICKS - 2 * 864_000_000_000)?;
        let [plain, utc] = [DateTimeKind::Unspecified, DateTimeKind::Utc]
            .map(|kind| DateTime::new(ticks, kind).unwrap());
        let (clock, instant) = (civil::DateTime::from(plain), Timestamp::try_from(utc).unwrap());
        assert_eq!((clock.to_string(), instant.to_string()), (plain.to_string(), utc.to_string()));
        assert_eq!((clock.try_into(), instant.try_into()), (Ok(plain), Ok(utc)));
        let since = instant.as_duration();
        let shift =
            if since.is_negative() { SystemTime::checked_sub } else { SystemTime::checked_add };
        let system = shift(&SystemTime::UNIX_EPOCH, since.unsigned_abs()).unwrap();
        assert_eq!((utc.try_into(), system.try_into()), (Ok(system), Ok(utc)));
        let span = TimeSpan::from_ticks(source.arbitrary()?);
        assert_eq!(SignedDuration::from(span).as_nanos(), i128::from(span.ticks()) * 100);
        assert_eq!(SignedDuration::from(span).try_into(), Ok(span));
        assert_eq!(
            Duration::try_from(span).and_then(TimeSpan::try_from).ok(),
            Some(span).filter(|_| span.ticks() >= 0)
        );
        Ok(())
    });
    assert!(Timestamp::try_from(time("2031-05-17T08:30:00")).is_err());
    assert!(
        DateTime::try_from(Timestamp::MIN).is_err() && TimeSpan::try_from(Duration::MAX).is_err()
    );
    let just_before = SystemTime::UNIX_EPOCH - Duration::from_nanos(1);
    assert_eq!(just_before.try_into(), Ok(time("1969-12-31T23:59:59.9999999Z")));
}

#[test]
fn a_date_exists_exactly_when_it_does_in_jiff() {
    for year in [0, 1, 4, 100, 400, 1900, 2000, 2023, 2024, 9999, 10_000] {
        for (month, day) in (0..=13).flat_map(|month| (0..=32).map(move |day| (month, day))) {
            let theirs =
                civil::Date::new(year as i16, month as i8, day as i8).ok().filter(|_| year > 0);
            let ours = DateTime::from_date(year, month, day, DateTimeKind::Utc);
            assert_eq!(ours.map(|it| civil::DateTime::from(it).date()), theirs);
        }
    }
}

#[test]
fn each_builder_sets_its_own_field() {
    let limits =
        Limits::default().with_max_depth(1).with_max_input(2).with_max_output(3).with_max_string(4);
    let limits =
        limits.with_max_array(5).with_max_start_tag(6).with_max_session(7).with_max_attributes(8);
    let options = Options::default().with_profile(Profile::Dotnet).with_limits(limits);
    assert_eq!(options, Options::new(Profile::Dotnet, limits));
    assert_eq!(
        serde_json::to_string(&limits).unwrap(),
        r#"{"max_depth":1,"max_input":2,"max_output":3,"max_string":4,"max_array":5,"max_start_tag":6,"max_session":7,"max_attributes":8}"#
    );
    let style = XmlStyle::default().with_xml_safe(true).with_zone("+01:00".parse().unwrap());
    assert!(style.xml_safe && style.zone.is_some() && !style.pretty);
}
