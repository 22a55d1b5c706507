//! The memory promise of docs/fuzzing.md, on the costliest shapes that we know, bare and in layers.

use std::io;

use wireproof::codec::{Codec, Compression};
use wireproof::{Format, Options, Profile};

use crate::support::unhex;

const PER_BYTE_HELD: u64 = 256;
const PER_BYTE_OF_OUTPUT_LIMIT: u64 = 8;
const PER_LEVEL_OF_DEPTH_LIMIT: u64 = 1 << 10;
const FIXED: u64 = 1 << 20;
/// Just past a power of two, where a vector has the most room to spare.
const COUNT: usize = (1 << 15) + 1;

fn repeated(head: &str, unit: &str, tail: &str) -> Vec<u8> {
    [unhex(head), unhex(unit).repeat(COUNT), unhex(tail)].concat()
}

fn shapes() -> Vec<(&'static str, Format, Vec<u8>)> {
    let unknown_ids =
        (0..COUNT).flat_map(|n| [0xAA, n as u8 | 0x81, (n >> 7) as u8 | 0x80, 1 + (n >> 14) as u8]);
    vec![
        ("attributes", Format::Nbfs, repeated("4202", "061c80", "01")),
        ("declarations", Format::Nbfs, repeated("4202", "0a1c", "01")),
        ("nested elements", Format::Nbfs, repeated("", "421c", "")),
        ("values", Format::Nbfs, repeated("4202", "80", "01")),
        ("table strings", Format::Nbfse, repeated("818002", "00", "420201")),
        ("unknown ids", Format::Nbfse, [unhex("004202"), unknown_ids.collect(), vec![1]].concat()),
        ("chunks", Format::Nmf, repeated("0b 05 024202", "0180", "0101 00 07")),
        ("faults", Format::Nmf, repeated("", "080161 080162", "")),
        ("objects", Format::Fastser, repeated("00000000", "80", "")),
        ("nested arrays", Format::Fastser, repeated("00000000", "cc 01", "80")),
        ("small arrays", Format::Fastser, repeated("00000000", "cc 01 80", "")),
        ("empty arrays", Format::Fastser, repeated("00000000", "ce", "")),
        ("runs", Format::Fastser, repeated("00000000", "cc 02 81 01", "")),
    ]
}

/// The most heap that any operation takes, from detection on.
fn peak(codec: &Codec, layer: Option<Compression>, input: &[u8], options: Options) -> u64 {
    let operations: [fn(&mut Codec, &[u8]) -> bool; 3] = [
        |codec, input| codec.check(input).is_ok(),
        |codec, input| codec.decode(input, &mut io::sink()).is_ok(),
        |codec, input| codec.explain_json(input, &mut io::sink()).is_ok(),
    ];
    let measure = |operation: &fn(&mut Codec, &[u8]) -> bool| {
        allocation_counter::measure(|| {
            let _ = codec.detect(input);
            let content = layer.map(|layer| layer.decompress(input, options).unwrap());
            operation(&mut codec.clone(), content.as_deref().unwrap_or(input));
        })
    };
    operations.iter().map(|operation| measure(operation).bytes_max).max().unwrap()
}

#[test]
fn peak_memory_is_bounded_by_the_bytes_held_and_the_output_limit() {
    for (name, format, content) in shapes() {
        for profile in [Profile::Spec, Profile::Dotnet] {
            let mut options = Options::from(profile);
            options.limits.max_output = 256 << 10;
            if name.starts_with("nested") {
                options.limits.max_depth = COUNT as u64;
            }
            let codec = Codec::new(format, options).placeholders(true);
            let layer =
                if format == Format::Fastser { Compression::Minilzo } else { Compression::Gzip };
            let packed = layer.compress(&content).unwrap();
            for (layer, input) in [(None, &content), (Some(layer), &packed)] {
                let held = content.len() + layer.map_or(0, |_| packed.len());
                let allowed = FIXED
                    + PER_BYTE_HELD * held as u64
                    + PER_BYTE_OF_OUTPUT_LIMIT * options.limits.max_output
                    + PER_LEVEL_OF_DEPTH_LIMIT * options.limits.max_depth;
                let peak = peak(&codec, layer, input, options);
                assert!(peak <= allowed, "{name} under {profile} in {layer:?}: {peak} bytes");
            }
        }
    }
}

#[test]
fn a_long_input_is_read_whole_whatever_length_it_states() {
    const MEGABYTE: u64 = 1 << 20;
    let bytes: Vec<u8> = (0..3 * MEGABYTE).map(|index| (index % 251) as u8).collect();
    for stated in [None, Some(5), Some(2 * MEGABYTE), Some(3 * MEGABYTE), Some(4 * MEGABYTE)] {
        for most in [5 * MEGABYTE / 2, 3 * MEGABYTE, u64::MAX] {
            let read = wireproof::codec::Input::new(&bytes[..], stated).into_bytes(most).unwrap();
            assert!(
                *read == bytes[..bytes.len().min(most.saturating_add(1) as usize)],
                "{stated:?} {most}"
            );
        }
    }
}
