//! Inputs that are small but stand for much, measured by what they allocate.

use std::io::sink;

use allocation_counter::measure;
use wireproof::fastser::{self, Framing, Op, Reader, Schema, Value, Writer};
use wireproof::{Limits, Options, Profile};

use crate::{decode, encode, round_trip, rule, schema, stream};

const MEGABYTE: u64 = 1 << 20;

/// Asserts that every way of reading refuses `input` by `expected`, within `most` bytes of heap.
#[track_caller]
fn assert_refused(input: &[u8], schema: Option<&Schema>, expected: &str, most: u64) {
    let options = Options::default();
    let peak = measure(|| {
        assert_eq!(rule(fastser::check(input, schema, options)), expected);
        assert_eq!(rule(fastser::decode(input, schema, options, &mut sink())), expected);
        assert_eq!(rule(fastser::explain(input, schema, options, &mut drop)), expected);
    });
    println!("{} bytes refused in {} bytes of heap", input.len(), peak.bytes_max);
    assert!(peak.bytes_max < most, "{} bytes", peak.bytes_max);
}

fn with_limits(change: impl FnOnce(&mut Limits)) -> Options {
    let mut limits = Limits::default();
    change(&mut limits);
    Options::new(Profile::Strict, limits)
}

fn nested(depth: usize) -> Vec<u8> {
    stream(&("cc01".repeat(depth) + "85"))
}

#[test]
fn two_billion_nulls_are_refused_at_once() {
    let nulls = stream("ccffffffff07 81feffffff07");
    assert_refused(&nulls, None, "limit.output", MEGABYTE);
    assert_eq!(rule(Reader::new(&nulls, Options::default()).unwrap().object()), "limit.output");
}

#[test]
fn a_run_is_checked_without_expanding_it_and_expanded_only_within_the_limit() {
    let nulls = stream("80c2d72f 81ffc1d72f");
    let read = || Reader::new(&nulls, Options::default()).unwrap();
    let peak = measure(|| {
        fastser::check(&nulls, Some(&schema("optimized-object-array")), Options::default())
            .unwrap();
        let Ok(Value::Group(group)) = read().op(Op::OptimizedObjectArray) else {
            panic!("a group")
        };
        assert_eq!(group.len(), 100_000_000);
        assert_eq!(rule(read().optimized_object_array()), "limit.output");
        assert_eq!(
            rule(
                Reader::new(&stream("cc 80c2d72f 81ffc1d72f"), Options::default())
                    .unwrap()
                    .object_array()
            ),
            "limit.output"
        );
    });
    assert!(peak.bytes_max < MEGABYTE);
}

#[test]
fn nesting_100_000_deep_is_refused_at_once() {
    assert_refused(&nested(100_000), None, "limit.depth", 2 * MEGABYTE);
    let arrays = "10 ffffffff 01000000".repeat(100_000);
    let embedded = stream(&format!("84 00 01000000 ffffffff 01000000 00000000 {arrays}"));
    assert_refused(&embedded, None, "limit.depth", MEGABYTE);
}

#[test]
fn the_depth_limit_is_the_same_both_ways() {
    let json = round_trip(&nested(1024), None);
    assert_eq!(rule(decode(&nested(1025), None)), "limit.depth");
    let deeper =
        json.replace(r#"{"type":"bool","value":true}"#, r#"{"type":"arraylist","value":[]}"#);
    assert_eq!(rule(encode(&deeper)), "limit.depth");
    assert_eq!(
        rule(encode(&("[".repeat(500_000) + &"]".repeat(500_000)))),
        "fastser.schema.invalid"
    );
}

#[test]
fn a_raised_limit_needs_no_stack() {
    let (input, options) = (nested(50_000), with_limits(|limits| limits.max_depth = 50_000));
    let mut json = Vec::new();
    fastser::decode(&input, None, options, &mut json).unwrap();
    assert!(fastser::encode(str::from_utf8(&json).unwrap(), options).unwrap() == input);
    let read = || Reader::new(&input, options).unwrap().object().unwrap();
    let (value, mut writer) = (read(), Writer::new(Framing::Short));
    assert_eq!(value.clone(), read());
    assert!(format!("{value:?}").len() < 100);
    [value, read()].iter().try_for_each(|value| writer.op(Op::TokenizedObject, value)).unwrap();
    assert_eq!(writer.finish().unwrap().len(), input.len() + 2);
}

#[test]
fn nested_runs_are_refused_before_they_are_expanded() {
    let runs = stream(&format!("{} 85 {}", "cc7f c7".repeat(10), "7e".repeat(10)));
    assert_refused(&runs, None, "limit.output", MEGABYTE);
}

#[test]
fn a_long_token_used_a_million_times_is_refused() {
    let mut strings = stream("0000 80 80 01");
    strings.resize(strings.len() + (1 << 14), b'x');
    strings.resize(strings.len() + 2_000_000, 0);
    assert_refused(&strings, None, "limit.output", 8 * MEGABYTE);

    let repeat = r#"{"ops":[{"op":"repeat","count":1000000,"ops":[{"op":"tokenized-object"}]}]}"#;
    let mut objects = stream("00 cc808001 81ff7f");
    objects.resize(objects.len() + 999_999, 0);
    assert_refused(&objects, Schema::from_json(repeat).ok().as_ref(), "limit.output", 8 * MEGABYTE);
}

#[test]
fn a_count_alone_earns_no_memory() {
    for body in [
        "ccffffffff07",
        "dccfffffffff07",
        "d4ffffffff07",
        "d3ffffffff07",
        "d5ffffffff07",
        "0000ffffffff07",
    ] {
        assert_refused(&stream(body), None, "fastser.stream.truncated", MEGABYTE);
    }
    let header = crate::support::unhex("0c000000 ffffff7f ffffff7f");
    assert_refused(&header, None, "fastser.header.count", MEGABYTE);
    let empty_rounds =
        Schema::from_json(r#"{"ops":[{"op":"repeat","count":2147483647,"ops":[]}]}"#);
    assert_refused(&stream(""), empty_rounds.ok().as_ref(), "limit.output", MEGABYTE);
}

#[test]
fn ten_times_the_input_costs_about_ten_times_as_much() {
    let shapes: [fn(usize) -> String; 4] = [
        |count| "0000 026162".to_owned() + &"0000".repeat(count),
        |count| "cc03 c7 cc028101 02".repeat(count),
        |count| "cc02 d40107 d40107".repeat(count),
        |count| "dc d1020102 05 ffffffff".repeat(count),
    ];
    for shape in shapes {
        let [small, large] = [500, 5000].map(|count| {
            let input = stream(&shape(count));
            measure(|| drop(round_trip(&input, None))).bytes_total
        });
        assert!(large < 15 * small, "{small} bytes became {large}");
    }
}

#[test]
fn checking_keeps_no_rows() {
    let table = Schema::from_json(include_str!("../../examples/schemas/table.json")).unwrap();
    let rows = stream(&("a08d06".to_owned() + &"028586".repeat(100_000)));
    let series = stream(&"85".repeat(100_000));
    let peak = measure(|| {
        fastser::check(&rows, Some(&table), Options::default()).unwrap();
        fastser::check(&series, None, Options::default()).unwrap();
    });
    assert!(peak.bytes_max < 1 << 16, "{} bytes", peak.bytes_max);
}

#[test]
fn checking_and_decoding_allocate_nothing_for_each_value() {
    let table = Schema::from_json(r#"{"ops":[{"op":"repeat","until":"end","ops":[{"op":"object"},{"op":"object-array-pair"}]}]}"#).unwrap();
    let row = "cc06 8101 c7 b105 01 dcd00207 08 d40107  02 85 ce c6 86";
    let [few, many] = [5000, 20_000].map(|rows| {
        let (input, options) = (stream(&row.repeat(rows)), Options::default());
        measure(|| {
            fastser::check(&input, Some(&table), options).unwrap();
            fastser::decode(&input, Some(&table), options, &mut sink()).unwrap();
            fastser::decode_plain(&input, Some(&table), options, &mut sink()).unwrap();
        })
    });
    assert_eq!(few.count_total, many.count_total);
    assert!(many.bytes_max < MEGABYTE, "{} bytes", many.bytes_max);
}

#[test]
fn output_may_reach_its_limit_but_not_pass_it() {
    let input = stream("cc7f 8114 8314 c7 0000026162 14 c7 c4 14 c7 bf 14 c7 cc01d4026162 15");
    let length = decode(&input, None).unwrap().len() as u64;
    let within = |limit| {
        fastser::decode(&input, None, with_limits(|limits| limits.max_output = limit), &mut sink())
    };
    within(length).unwrap();
    assert_eq!(rule(within(length - 1)), "limit.output");
    // Checking counts over half of what decoding would print.
    assert_eq!(
        rule(fastser::check(&input, None, with_limits(|limits| limits.max_output = length / 2))),
        "limit.output"
    );
    assert_eq!(
        rule(fastser::check(&input, None, with_limits(|limits| limits.max_input = 9))),
        "limit.input"
    );
}
