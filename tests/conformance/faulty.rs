//! Decoders with one realistic mistake each. The required vectors must catch them all.
//!
//! Each is wireproof with a twist: a misread field is simulated by rewriting that field before
//! decoding, a misprint by rewriting the text, and a missing check by letting that rule pass.

use Mistake::{Misprints, Misreads, Skips, Twists};
use wireproof::conformance::{self, Adapter, Answer, Demands, Operation, Request, Status, vectors};
use wireproof::{Annotation, Profile};

use crate::{altered, assert_none, right_answer, run};

#[derive(Clone, Copy)]
enum Mistake {
    /// Edits the bytes of each record of this name.
    Misreads(&'static str, fn(&mut Vec<u8>)),
    /// Prints the second text for the first.
    Misprints(&'static str, &'static str),
    /// Does not notice a breach of this rule.
    Skips(&'static str),
    /// Changes the request as a whole.
    Twists(fn(&mut Request)),
}

/// The name of each faulty decoder, the start of its formats' names, and its mistake.
#[rustfmt::skip]
const FAULTY: &[(&str, &str, Mistake)] = &[
    ("drops the last byte of a table's size", "nbfse", Twists(drop_last_size_byte)),
    ("swaps static and session ids in text", "nbfse", Misreads("DictionaryText", |it| it[1] ^= 1)),
    ("forgets the session between messages", "nbfse", Twists(forget_earlier_messages)),
    ("drops the last byte of an id", "nbf", Misreads("DictionaryText", keep_one_id_byte)),
    ("loses a decimal's sign", "nbf", Misreads("DecimalText", |it| it[4] = 0)),
    ("loses a decimal's top 32 bits", "nbf", Misreads("DecimalText", |it| it[5..9].fill(0))),
    ("reads a GUID big-endian", "nbf", Misreads("UuidText", |it| swap_guid(&mut it[1..]))),
    ("reads Int16 big-endian", "nbf", Misreads("Int16Text", |it| it.swap(1, 2))),
    ("reads Int8 unsigned", "nbf", Misreads("Int8Text", |it| *it = vec![it[0] + 2, it[1], 0])),
    ("reads UInt64 signed", "nbf", Misreads("UInt64Text", |it| it[0] -= 0xB2 - 0x8E)),
    ("holds Int64 in a double", "nbf", Misreads("Int64Text", through_double)),
    ("ignores a DateTime's kind", "nbf", Misreads("DateTimeText", |it| it[8] &= 0x3F)),
    ("keeps only a duration's milliseconds", "nbf", Misreads("TimeSpanText", drop_ticks)),
    ("reads UTF-16 big-endian", "nbf", Misreads("UnicodeChars8Text", |it| it[2..].chunks_mut(2).for_each(<[u8]>::reverse))),
    ("skips comments", "nbf", Misreads("Comment", Vec::clear)),
    ("leaves out urn:uuid:", "nbf", Misprints("urn:uuid:", "")),
    ("does not escape an ampersand", "nbf", Misprints("&amp;", "&")),
    ("does not escape a quote", "nbf", Misprints("&quot;", "\"")),
    ("does not escape a carriage return", "nbf", Misprints("&#13;", "\r")),
    ("loses the sign of zero", "nbf", Misprints(">-0<", ">0<")),
    ("has Mono's static dictionary", "nbfs", Misprints("faultcode", "FaultCode")),
    ("replaces bad UTF-8", "nbf", Skips("nbfx.string.utf8")),
    ("lets a varint overflow", "nbf", Skips("nbfx.varint.overflow")),
    ("skips reserved records", "nbf", Skips("nbfx.record.reserved")),
    ("invents unknown strings", "nbf", Skips("nbfx.dictionary.unknown-id")),
    ("takes records in any order", "nmf", Skips("nmf.record.unexpected")),
    ("takes a run's length off by one", "fastser", Misreads("NullSequence", |it| it[1] = it[1].saturating_sub(1))),
    ("confuses DBNull with null", "fastser", Misreads("DBNull", |it| it[0] -= 2)),
    ("reads a tagged GUID big-endian", "fastser", Misreads("Guid", |it| if it.len() == 17 { swap_guid(&mut it[1..]) })),
    ("takes any token", "fastser", Skips("fastser.token.undefined")),
    ("takes a distance off by one", "minilzo", Misreads("NearMatch", |it| it[0] ^= 4)),
    ("does not check the stored length", "minilzo", Skips("minilzo.length.mismatch")),
    ("does not check the CRC", "gzip", Skips("gzip.crc.mismatch")),
    ("does not check the header's CRC", "gzip", Skips("gzip.header-crc.mismatch")),
    ("does not know the extra field", "gzip", Misreads("FLG", |it| it[0] &= !4)),
    ("reads only the first member", "gzip", Twists(keep_first_member)),
];

/// Takes the continuation bit for the rest of the value, which is right up to 255.
fn drop_last_size_byte(request: &mut Request) {
    for message in &mut request.inputs {
        if let [0x80..=0xFF, last @ 1..=0x7F, ..] = &mut message[..] {
            *last = 1;
        }
    }
}

fn forget_earlier_messages(request: &mut Request) {
    let last = request.inputs.len() - 1;
    for message in &mut request.inputs[..last] {
        if let Some(&size @ ..0x80) = message.first() {
            let table = ..message.len().min(1 + usize::from(size));
            message.splice(table, [0]);
        }
    }
}

fn keep_one_id_byte(record: &mut Vec<u8>) {
    *record = vec![record[0], record[1] & 0x7F];
}

fn swap_guid(guid: &mut [u8]) {
    [0..4, 4..6, 6..8].into_iter().for_each(|field| guid[field].reverse());
}

fn edit_int64(record: &mut Vec<u8>, edit: fn(i64) -> i64) {
    let value = edit(i64::from_le_bytes(record[1..].try_into().unwrap()));
    record.splice(1.., value.to_le_bytes());
}

fn through_double(record: &mut Vec<u8>) {
    edit_int64(record, |value| value as f64 as i64);
}

fn drop_ticks(record: &mut Vec<u8>) {
    edit_int64(record, |ticks| ticks - ticks % 10_000);
}

fn keep_first_member(request: &mut Request) {
    let annotations = annotations(request).concat();
    if let Some(second) = annotations.iter().filter(|it| it.record == "Member").nth(1) {
        request.inputs[0].truncate(second.span.start);
    }
}

fn annotations(request: &Request) -> Vec<Vec<Annotation>> {
    let Ok(mut codec) = request.codec(Profile::Strict) else { return Vec::new() };
    let explain = |input: &Vec<u8>| {
        let mut all = Vec::new();
        let _ = codec.explain(input, &mut |annotation| all.push(annotation));
        all
    };
    request.inputs.iter().map(explain).collect()
}

fn misread(request: &mut Request, name: &str, edit: fn(&mut Vec<u8>)) {
    let annotations = annotations(request);
    for (input, annotations) in request.inputs.iter_mut().zip(annotations) {
        let is_named = |it: &&Annotation| it.record.trim_end_matches("WithEndElement") == name;
        for annotation in annotations.iter().rev().filter(is_named) {
            let mut record = input[annotation.span.clone()].to_vec();
            edit(&mut record);
            input.splice(annotation.span.clone(), record);
        }
    }
}

fn answer(request: &Request, mistake: Mistake) -> Answer {
    let mut request = request.clone();
    match mistake {
        Misreads(name, edit) => misread(&mut request, name, edit),
        Twists(twist) => twist(&mut request),
        Misprints(..) | Skips(_) => {}
    }
    match (mistake, right_answer(&request)) {
        (Skips(rule), Answer::Refuse(why)) if why.starts_with(rule) => Answer::Accept(Vec::new()),
        (Misprints(right, wrong), Answer::Accept(texts)) => {
            let misprint = |text| String::from_utf8(text).unwrap().replace(right, wrong).into();
            Answer::Accept(texts.into_iter().map(misprint).collect())
        }
        (_, answer) => answer,
    }
}

pub fn named(name: &str) -> impl Adapter {
    let &(_, _, mistake) = FAULTY.iter().find(|faulty| faulty.0 == name).unwrap();
    altered(move |request| answer(request, mistake))
}

#[test]
fn every_faulty_decoder_is_caught() {
    assert!(FAULTY.len() >= 25);
    let suite = conformance::cases(vectors());
    assert_none(FAULTY.iter().filter_map(|&(name, formats, _)| {
        let mut cases = suite.clone();
        cases.retain(|it| it.request().op == Operation::Decode && it.id().starts_with(formats));
        let results = run(&named(name), &cases, Demands::default());
        let caught = results.new_failures().count();
        let passed = results.cases.iter().filter(|case| case.status == Status::Pass).count();
        // One that fails most cases is broken outright, and shows nothing about the vectors.
        (caught == 0 || caught > passed)
            .then(|| format!("{name}: {caught} failed, {passed} passed"))
    }));
}
