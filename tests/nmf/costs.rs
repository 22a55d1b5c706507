//! Shapes that could cost far more than their size.

use std::io::{self, Write};

use allocation_counter::measure;
use wireproof::Format;
use wireproof::codec::{Codec, Input, Pipeline, Verdict};
use wireproof::{Options, gzip, nmf};

use crate::support::unhex;
use crate::{request, vector};

fn allocated(input: &[u8]) -> u64 {
    measure(|| nmf::decode(input, Options::default(), &mut io::sink()).unwrap()).bytes_total
}

#[test]
fn ten_times_the_input_costs_about_ten_times_as_much() {
    let shapes: [fn(usize) -> Vec<u8>; _] = [
        |count| vector("duplex.one-message").repeat(count),
        |count| vector("receiver.deflate").repeat(count),
        |count| vector("fault.vendor-defined").repeat(count),
        |count| unhex(&format!("0b {} 07", "06 04 00420201 ".repeat(count))),
        |count| unhex(&format!("0b 05 024202 {} 0101 00 07", "0180 ".repeat(count))),
    ];
    for (index, shape) in shapes.iter().enumerate() {
        let (small, large) = (allocated(&shape(256)), allocated(&shape(2560)));
        assert!(large <= 17 * small, "shape {index}: {small}, then {large}");
    }
}

#[test]
fn an_unbacked_size_earns_no_memory() {
    let input = vector("cut.largest-size");
    let cost = measure(|| assert!(nmf::check(input, Options::default()).is_err()));
    assert!(cost.bytes_max < 10_000, "{cost:?}");
}

#[test]
fn a_compressed_message_over_the_limit_earns_no_memory() {
    let mut bomb = gzip::Writer::new(Vec::new(), &gzip::Header::default(), 1).unwrap();
    (0..24).for_each(|_| bomb.write_all(&[0; 1 << 20]).unwrap());
    let input = request("application/soap+msbin1+gzip", &[&bomb.finish().unwrap()]);
    let mut options = Options::default();
    options.limits.max_output = 20 << 20;
    let cost = measure(|| {
        assert_eq!(nmf::check(&input, options).unwrap_err().rule().id(), "limit.output")
    });
    assert!(cost.bytes_max < 1 << 20, "{cost:?}");
}

/// `count` copies of a stream, made as they are read.
struct Repeated<'a> {
    stream: &'a [u8],
    rest: &'a [u8],
    count: usize,
}

impl io::Read for Repeated<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.rest.is_empty() && self.count > 0 {
            (self.rest, self.count) = (self.stream, self.count - 1);
        }
        self.rest.read(buffer)
    }
}

#[test]
fn memory_does_not_grow_with_the_length_of_a_connection() {
    let ids = ["wcf.core-to-fx.tcp.mixed.0.client", "fault.after-message", "receiver.unsized"];
    for stream in ids.map(vector) {
        let [short, long] = [200, 2000].map(|count| {
            let mut pipeline = Pipeline::new(Codec::new(Format::Nmf, Options::default()));
            let input = Input::new(Repeated { stream, rest: &[], count }, None);
            let mut report = |it: Verdict| assert!(it.fault.is_none());
            measure(|| pipeline.decode(input, &mut io::sink(), &mut report).unwrap()).bytes_max
        });
        assert!(long < short + 1000, "{short}, then {long}");
    }
}
