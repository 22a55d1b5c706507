//! Costly shapes, measured by what they allocate and print.

use std::io::{self, Write};

use allocation_counter::{AllocationInfo, measure};
use wireproof::nbfx::{Decoder, Dictionary, Encoder, Event, Value, Word};
use wireproof::{Options, Result};

use crate::{plain_decoder, plain_encoder, rule, unhex};

const MEGABYTE: u64 = 1 << 20;

/// Counts what is written to it.
#[derive(Default)]
struct Meter(u64);

impl Write for Meter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Checks and decodes, and returns the outcome, the heap use and the bytes printed.
fn cost(decoder: &Decoder, message: &[u8]) -> (Result<()>, AllocationInfo, u64) {
    let (mut outcome, mut printed) = (Ok(()), Meter::default());
    let heap = measure(|| {
        outcome = decoder.clone().decode(message, &mut printed);
        let checked = decoder.clone().check(message);
        assert_eq!(checked.map_err(|e| e.rule()), outcome.as_ref().map_err(|e| e.rule()).copied());
    });
    (outcome, heap, printed.0)
}

fn one_tag(count: usize, attribute: fn(usize) -> String) -> String {
    format!("<v{}/>", (0..count).map(attribute).collect::<String>())
}

/// An element that holds one session string of `length` bytes `uses` times.
fn repeated_string(length: usize, uses: usize) -> Vec<u8> {
    let mut encoder = Encoder::session(Options::default());
    let mut writer = encoder.writer();
    writer.start_element("v").word(Word::Session(&"x".repeat(length))).comment("").end_element();
    let mut message = writer.finish().unwrap();
    message.splice(message.len() - 1..message.len() - 1, unhex("aa01").repeat(uses - 1));
    message
}

/// An Array of booleans whose element has an attribute of 60,000 bytes.
fn array_of_a_huge_element(count: &str, items: usize) -> Vec<u8> {
    let head = unhex("03 400176 040161 9a 60ea");
    [head, vec![b'x'; 60_000], unhex("01 b5"), unhex(count), vec![1; items]].concat()
}

#[test]
fn records_allocate_nothing_each() {
    let allocations = |count: usize| {
        let records = unhex("5e0177 040161 82 26016b 8805 0901610175 a4 82 a6 930000000000002440");
        let message = [unhex("400176"), records.repeat(count), unhex("01")].concat();
        measure(|| plain_decoder().check(&message).unwrap()).count_total
    };
    assert_eq!(allocations(10), allocations(10_000));
}

#[test]
fn ten_times_the_attributes_or_declarations_cost_about_ten_times_as_much() {
    let shapes: [fn(usize) -> String; 3] = [
        |n| format!(" a{n}='1'"),
        |n| format!(" xmlns:p{n}='u'"),
        |n| format!(" p{n}:a='1' xmlns:p{n}='u{n}'"),
    ];
    for shape in shapes {
        let [few, many] = [10_000, 100_000].map(|count| {
            let message = plain_encoder().encode(&one_tag(count, shape)).unwrap();
            let (outcome, heap, _) = cost(&plain_decoder(), &message);
            outcome.unwrap();
            heap
        });
        assert!(many.bytes_total < 17 * few.bytes_total, "{few:?}, then {many:?}");
        assert!(many.bytes_max < 100 * MEGABYTE, "{many:?}");
    }
}

#[test]
fn a_start_tag_over_its_limit_is_not_held() {
    let message = [unhex("400176"), unhex("04016180").repeat(1_000_000), unhex("01")].concat();
    let mut options = Options::default();
    options.limits.max_start_tag = 4096;
    let (outcome, heap, _) = cost(&Decoder::new(Dictionary::empty(), options), &message);
    assert_eq!(rule(outcome), "limit.start-tag");
    assert!(heap.bytes_max < MEGABYTE, "{heap:?}");
}

#[test]
fn expansion_within_the_limit_streams_in_constant_memory() {
    let session = Decoder::session(Options::default());
    for (decoder, message) in [
        (&session, repeated_string(60_000, 100)),
        (&plain_decoder(), array_of_a_huge_element("64", 100)),
    ] {
        let (outcome, heap, printed) = cost(decoder, &message);
        outcome.unwrap();
        assert!(printed > 6_000_000 && heap.bytes_max < MEGABYTE, "{printed}, {heap:?}");
    }
}

#[test]
fn expansion_over_the_limit_is_refused_before_it_is_printed() {
    let session = Decoder::session(Options::default());
    for (decoder, message) in [
        (&session, repeated_string(60_000, 1_000_000)),
        (&plain_decoder(), array_of_a_huge_element("c0843d", 1_000_000)),
    ] {
        let (outcome, heap, printed) = cost(decoder, &message);
        assert_eq!(rule(outcome), "limit.output");
        assert!(printed < 4 * MEGABYTE && heap.bytes_max < MEGABYTE, "{printed}, {heap:?}");
    }
}

#[test]
fn a_raised_output_limit_keeps_every_item_of_a_list() {
    let items = 1100;
    let mut message = repeated_string(MEGABYTE as usize, 1);
    let list = [unhex("a4"), unhex("aa01").repeat(items), unhex("a6")].concat();
    message.splice(message.len() - 1..message.len() - 1, list);
    assert_eq!(rule(Decoder::session(Options::default()).check(&message)), "limit.output");

    let (mut options, mut counted) = (Options::default(), 0);
    options.limits.max_output = u64::MAX;
    let read = Decoder::session(options).read(&message, |reader| {
        while let Some(event) = reader.next_event()? {
            if let Event::Text(Value::List(list)) = event {
                counted += list.iter().count();
            }
        }
        Ok(())
    });
    read.unwrap();
    assert_eq!(counted, items);
}

#[test]
fn a_length_that_the_input_does_not_back_earns_no_memory() {
    let claims =
        ["400176 9c ffffff7f", "400176 a2 ffffff7f", "40 ffffffff07", "03400176 01 b1 ffffffff07"];
    for hex in claims {
        let (outcome, heap, _) = cost(&plain_decoder(), &unhex(hex));
        assert_eq!(rule(outcome), "nbfx.record.truncated");
        assert!(heap.bytes_max < 100_000, "{hex}: {heap:?}");
    }
}

#[test]
fn depth_is_limited_and_a_raised_limit_needs_no_stack() {
    let xml = "<v>".repeat(100_000) + &"</v>".repeat(100_000);
    assert_eq!(rule(plain_encoder().encode(&xml)), "limit.depth");
    let mut options = Options::default();
    options.limits.max_depth = 100_000;
    let message = Encoder::new(Dictionary::empty(), options).encode(&xml).unwrap();
    let (outcome, _, printed) = cost(&Decoder::new(Dictionary::empty(), options), &message);
    assert_eq!((outcome.is_ok(), printed), (true, xml.len() as u64));
    assert_eq!(rule(cost(&plain_decoder(), &message).0), "limit.depth");
}
