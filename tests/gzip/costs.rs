//! Shapes that could cost far more than their size.

use std::io::{self, Read, Write};

use allocation_counter::measure;
use wireproof::{Error, Options, gzip};

use crate::support::unhex;
use crate::{member, with_max_output};

fn drain(source: impl Read, options: Options) -> wireproof::Result<u64> {
    io::copy(&mut gzip::Reader::new(source, options), &mut io::sink()).map_err(Error::from)
}

#[test]
fn tiny_members_allocate_nothing_each() {
    let allocated = |count| {
        let file = member(b"x").repeat(count);
        measure(|| gzip::check(&file, Options::default()).unwrap()).bytes_total
    };
    assert_eq!(allocated(10_000), allocated(1));
    assert!(allocated(1) < 20_000);
}

#[test]
fn endless_fields_and_tails_are_refused_in_bounded_memory() {
    for (start, rule) in [
        (unhex("1f8b 08 08 00000000 00 03"), "gzip.name.too-long"),
        (unhex("1f8b 08 10 00000000 00 03"), "gzip.comment.too-long"),
        (member(b"x"), "gzip.input.trailing"),
    ] {
        let cost = measure(|| {
            let error = drain(start.chain(io::repeat(b'n')), Options::default()).unwrap_err();
            assert_eq!(error.rule().id(), rule);
        });
        assert!(cost.bytes_max < 400_000, "{rule}: {cost:?}");
    }
}

#[test]
fn an_unbacked_extra_length_earns_no_memory() {
    let input = unhex("1f8b 08 04 00000000 00 03 ffff");
    let cost = measure(|| assert!(gzip::check(&input, Options::default()).is_err()));
    assert!(cost.bytes_max < 20_000, "{cost:?}");
}

#[test]
fn long_content_streams_both_ways_in_constant_memory() {
    const LENGTH: u64 = 16 << 20;
    let mut file = Vec::with_capacity(1 << 20);
    let writing = measure(|| {
        let mut writer = gzip::Writer::new(&mut file, &gzip::Header::default(), 1).unwrap();
        (0..LENGTH >> 12).for_each(|_| writer.write_all(&[0; 1 << 12]).unwrap());
        writer.finish().unwrap();
    });
    let reading = measure(|| {
        assert_eq!(drain(&file[..], Options::default()).unwrap(), LENGTH);
        let refusal = drain(&file[..], with_max_output(LENGTH - 1)).unwrap_err();
        assert_eq!(refusal.rule().id(), "limit.output");
    });
    assert!(writing.bytes_max.max(reading.bytes_max) < 600_000, "{writing:?} {reading:?}");
}
