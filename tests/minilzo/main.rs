//! The MiniLZO reader and writer.
#![cfg(feature = "conformance")]

#[path = "../support/mod.rs"]
mod support;

use std::collections::BTreeSet;
use std::fmt::Write as _;
use std::sync::Mutex;

use allocation_counter::measure;
use insta::assert_snapshot;
use support::{for_seeded_inputs, unhex};
use wireproof::conformance::{Vector, vectors};
use wireproof::{Error, Format, Options, Profile, minilzo};

fn minilzo_vectors() -> impl Iterator<Item = &'static Vector> {
    vectors().iter().filter(|vector| vector.format == Format::Minilzo)
}

fn vector(id: &str) -> &'static [u8] {
    &minilzo_vectors().find(|vector| vector.id == format!("minilzo.{id}")).expect(id).inputs()[0]
}

fn explained(container: &[u8]) -> String {
    let mut text = String::new();
    let outcome = minilzo::explain(container, Options::default(), &mut |note| {
        let indent = "  ".repeat(note.depth);
        writeln!(text, "{indent}{:?} {}: {}", note.span, note.record, note.meaning).unwrap();
    });
    text + &outcome.err().map_or(String::new(), |error| error.to_string())
}

fn noise(length: usize) -> Vec<u8> {
    let mut bytes = vec![0; length];
    fastrand::Rng::with_seed(length as u64).fill(&mut bytes);
    bytes
}

/// Compresses `plain`, and checks that it reads back and avoids the forms that the original fails on.
fn round_trip(plain: &[u8]) -> Vec<u8> {
    let container = minilzo::compress(plain).unwrap();
    assert!(minilzo::decompress(&container, Options::default()).unwrap() == plain);
    assert!(plain.len() < 4 || !(18..=20).contains(&container[0]), "a short opening run");
    minilzo::explain(&container, Options::default(), &mut |note| {
        assert_ne!(note.record, "TripleMatch")
    })
    .unwrap();
    container
}

/// Four literals, then one match of about 255 bytes for each of `zeros`.
fn bomb(zeros: usize, stored: impl Fn(usize) -> usize) -> Vec<u8> {
    let length = stored(4 + 34 + 255 * zeros) as u32;
    [unhex("1561626364 20"), vec![0; zeros], unhex("01 0000 110000"), length.to_le_bytes().into()]
        .concat()
}

#[test]
fn check_and_decode_give_each_vector_its_outcome() {
    let fault = |error: Error| (error.rule().id(), error.offset());
    for vector in minilzo_vectors() {
        for &profile in Profile::ALL {
            let options = Options::new(profile, vector.limits.unwrap_or_default());
            let expected = vector.rule.as_deref().zip(vector.offset);
            let expected = expected.filter(|_| !vector.accepted_by.contains(&profile));
            let (input, mut content) = (&vector.inputs()[0], Vec::new());
            assert_eq!(minilzo::check(input, options).err().map(fault), expected, "{}", vector.id);
            let decoded = minilzo::decode(input, options, &mut content);
            assert_eq!(decoded.err().map(fault), expected, "{}", vector.id);
            let plain = vector.plain_hex.as_deref().filter(|_| expected.is_none());
            assert_eq!(content, plain.unwrap_or_default(), "{}", vector.id);
        }
    }
}

#[test]
fn errors_say_what_is_wrong_and_where() {
    let ids = "cut.in-run trailing.after-length distance.near marker.longer-length \
        marker.literal-count length.minus-one length.match-overruns length.largest";
    let refusal = |id| minilzo::decompress(vector(id), Options::default()).unwrap_err().to_string();
    assert_snapshot!(ids.split(' ').map(refusal).collect::<Vec<_>>().join("\n"), @r#"
    minilzo.input.truncated at offset 2: 19 more bytes needed, 10 left
    minilzo.input.trailing at offset 8: 5 bytes follow the end marker, and the length takes 4
    minilzo.distance.before-start at offset 5: the distance is 5, and the content so far has length 4
    minilzo.marker.malformed at offset 5: the marker has another length; it must be 11 00 00
    minilzo.marker.malformed at offset 5: the marker counts literals; it must be 11 00 00
    minilzo.length.negative at offset 8: -1 is stored
    minilzo.length.mismatch at offset 10: 6 is stored, and the content's length is 7
    minilzo.length.mismatch at offset 8: 2147483647 is stored, and the content's length is 4
    "#);
}

#[test]
fn explain_shows_each_instruction() {
    let ids = ["pair.chained", "triple.farthest", "far.nearest", "distance.pair"];
    assert_snapshot!(ids.map(|id| explained(vector(id))).join("\n"), @r#"
    0..5 OpeningRun: length 4: "abcd"
    5..7 NearMatch: length 3, distance 4
      7..8 Literals: length 1: "x"
    8..10 PairMatch: length 2, distance 4
      10..11 Literals: length 1: "y"
    11..13 PairMatch: length 2, distance 2
    13..16 EndMarker: no more instructions
    16..20 Length: 13, correct

    0..5 OpeningRun: length 4: "abcd"
    5..20 MiddleMatch: length 3064, distance 1
    20..25 LiteralRun: length 4: "wxyx"
    25..27 TripleMatch: length 3, distance 3072
    27..30 EndMarker: no more instructions
    30..34 Length: 3075, correct

    0..5 OpeningRun: length 4: "abcd"
    5..73 MiddleMatch: length 16381, distance 1
    73..76 FarMatch: length 3, distance 16385
    76..79 FarMatch: length 9, distance 16388
    79..83 FarMatch: length 10, distance 16397
    83..86 EndMarker: no more instructions
    86..90 Length: 16407, correct

    0..5 OpeningRun: length 4: "abcd"
    5..7 NearMatch: length 3, distance 4
      7..8 Literals: length 1: "x"
    minilzo.distance.before-start at offset 8: the distance is 9, and the content so far has length 8
    "#);
}

#[test]
fn every_cut_is_refused_as_truncation() {
    let whole = vector("original.trailing-literals-1");
    for cut in 0..whole.len() {
        let error = minilzo::decompress(&whole[..cut], Profile::Dotnet.into()).unwrap_err();
        assert_eq!(error.rule().id(), "minilzo.input.truncated", "{cut}");
    }
}

#[test]
fn the_input_limit_applies() {
    let mut options = Options::default();
    options.limits.max_input = 6;
    let empty = vector("original.empty-1");
    assert_eq!(minilzo::check(empty, options).unwrap_err().rule().id(), "limit.input");
    assert_eq!(minilzo::decompress(empty, options).unwrap_err().rule().id(), "limit.input");
}

#[test]
fn short_content_is_spelled_as_the_original_spells_it() {
    for id in [
        "empty-1",
        "tiny-1",
        "tiny-2",
        "literal-1",
        "literal-3",
        "literal-4",
        "literal-6",
        "literal-7",
    ] {
        let theirs = vector(&format!("original.{id}"));
        assert_eq!(round_trip(&minilzo::decompress(theirs, Options::default()).unwrap()), theirs);
    }
}

#[test]
fn matches_of_every_short_length_and_distance_copy_correctly() {
    for distance in 1..40 {
        for length in (0..40).chain([288, 289, 543, 544]) {
            let pattern = noise(distance);
            let repeated = pattern.iter().cycle().take(4 + distance + length).copied();
            round_trip(&repeated.chain(noise(length % 21)).collect::<Vec<u8>>());
        }
    }
}

#[test]
fn each_distance_gets_its_shortest_form() {
    for (distance, length, form) in [
        (2048, 8, Some("NearMatch")),
        (2048, 9, Some("MiddleMatch")),
        (2049, 8, Some("MiddleMatch")),
        (16_384, 8, Some("MiddleMatch")),
        (16_385, 8, Some("FarMatch")),
        (32_768, 10, Some("FarMatch")),
        (49_151, 9, Some("FarMatch")),
        (49_152, 9, None),
    ] {
        let word = &b"0123456789"[..length];
        let text =
            explained(&round_trip(&[b"head", word, &vec![0; distance - length], word].concat()));
        let line =
            text.lines().find(|line| line.ends_with(&format!("{length}, distance {distance}")));
        assert_eq!(line.map(|line| line.split([' ', ':']).nth(1).unwrap()), form, "{text}");
    }
}

#[test]
fn noise_grows_by_under_half_a_percent() {
    assert!(round_trip(&noise(200_000)).len() < 201_000);
}

#[test]
fn generated_containers_are_valid_and_reach_every_record() {
    let seen = Mutex::new(BTreeSet::new());
    for_seeded_inputs(200, |u| {
        let container = minilzo::generate::stream(u)?;
        let mut covered = 0;
        let explained = minilzo::explain(&container, Options::default(), &mut |note| {
            assert_eq!(note.span.start, covered);
            covered = note.span.end;
            seen.lock().unwrap().insert(note.record);
        });
        explained.unwrap();
        assert_eq!(covered, container.len());
        round_trip(&minilzo::decompress(&container, Options::default()).unwrap());
        Ok(())
    });
    assert_eq!(seen.lock().unwrap().len(), 10, "{seen:?}");
}

#[test]
fn a_stored_length_that_the_input_does_not_back_earns_no_memory() {
    let mut small_limit = Options::default();
    small_limit.limits.max_output = 1000;
    for (container, options, rule) in [
        (bomb(0, |_| 1 << 30), Options::default(), "minilzo.length.mismatch"),
        (bomb(1000, |length| length + 1), Options::default(), "minilzo.length.mismatch"),
        (bomb(5_000_000, |length| length), Options::default(), "limit.output"),
        (minilzo::compress(&noise(100_000)).unwrap(), small_limit, "limit.output"),
    ] {
        let cost = measure(|| {
            assert_eq!(minilzo::decompress(&container, options).unwrap_err().rule().id(), rule);
        });
        assert!(cost.bytes_max < 1000, "{rule}: {cost:?}");
    }
}

#[test]
fn checking_allocates_nothing_and_decompressing_only_the_content() {
    for zeros in [1000, 10_000] {
        let container = bomb(zeros, |length| length);
        assert_eq!(
            measure(|| minilzo::check(&container, Options::default()).unwrap()).count_total,
            0
        );
        let cost = measure(|| drop(minilzo::decompress(&container, Options::default()).unwrap()));
        assert!((255 * zeros as u64..256 * zeros as u64).contains(&cost.bytes_total), "{cost:?}");
    }
}
