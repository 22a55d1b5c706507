//! Decoders with one realistic mistake each. The required vectors must catch them all, and the
//! report must name each mistake.
//!
//! Each is wireproof with a twist: a misread field is simulated by rewriting that field before
//! decoding, a misprint by rewriting the text, and a missing check by letting that rule pass.

use std::num::NonZeroUsize;

use Mistake::{Dies, Misprints, Misreads, Miswrites, Skips, Truncates, Twists};
use wireproof::conformance::{
    self, Adapter, Answer, Demands, Operation, Request, Status, TextReport, vectors,
};
use wireproof::{Annotation, Profile};

use crate::{altered, assert_none, right_answer};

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
    /// Crashes on a record of this name.
    Dies(&'static str),
    /// Prints at most so many bytes.
    Truncates(usize),
    /// Edits the bytes of each record of this name that it has encoded.
    Miswrites(&'static str, fn(&mut Vec<u8>)),
}

/// The name of each faulty decoder, the start of its formats' names, words that its first cause must
/// have, and its mistake.
#[rustfmt::skip]
const FAULTY: &[(&str, &str, &str, Mistake)] = &[
    ("drops the last byte of a table's size", "nbfse", "StringTable", Twists(drop_last_size_byte)),
    ("swaps static and session ids in text", "nbfse", "DictionaryText", Misreads("DictionaryText", |it| it[1] ^= 1)),
    ("forgets the session between messages", "nbfse", "session", Twists(forget_earlier_messages)),
    ("drops the last byte of an id", "nbf", "DictionaryText: with an id of 128", Misreads("DictionaryText", keep_one_id_byte)),
    ("loses a decimal's sign", "nbf", "DecimalText", Misreads("DecimalText", |it| it[4] = 0)),
    ("loses a decimal's top 32 bits", "nbf", "DecimalText: of 64 bits", Misreads("DecimalText", |it| it[5..9].fill(0))),
    ("reads a GUID big-endian", "nbf", "UuidText", Misreads("UuidText", |it| swap_guid(&mut it[1..]))),
    ("reads Int16 big-endian", "nbf", "Int16Text", Misreads("Int16Text", |it| it.swap(1, 2))),
    ("reads Int8 unsigned", "nbf", "Int8Text: negative", Misreads("Int8Text", |it| *it = vec![it[0] + 2, it[1], 0])),
    ("reads UInt64 signed", "nbf", "UInt64Text", Misreads("UInt64Text", |it| it[0] -= 0xB2 - 0x8E)),
    ("holds Int64 in a double", "nbf", "Int64Text", Misreads("Int64Text", through_double)),
    ("ignores a DateTime's kind", "nbf", "DateTimeText: UTC or local", Misreads("DateTimeText", |it| it[8] &= 0x3F)),
    ("keeps only a duration's milliseconds", "nbf", "TimeSpanText", Misreads("TimeSpanText", drop_ticks)),
    ("reads UTF-16 big-endian", "nbf", "UnicodeChars", Misreads("UnicodeChars8Text", |it| it[2..].chunks_mut(2).for_each(<[u8]>::reverse))),
    ("skips comments", "nbf", "Comment", Misreads("Comment", Vec::clear)),
    ("leaves out urn:uuid:", "nbf", "UniqueIdText", Misprints("urn:uuid:", "")),
    ("does not escape an ampersand", "nbf", "holding '&'", Misprints("&amp;", "&")),
    ("does not escape a quote", "nbf", "holding '\"'", Misprints("&quot;", "\"")),
    ("does not escape a carriage return", "nbf", "holding '\\r'", Misprints("&#13;", "\r")),
    ("loses the sign of zero", "nbf", "negative zero", Misprints(">-0<", ">0<")),
    ("has Mono's static dictionary", "nbfs", "with id 966", Misprints("faultcode", "FaultCode")),
    ("replaces bad UTF-8", "nbf", "nbfx.string.utf8", Skips("nbfx.string.utf8")),
    ("lets a varint overflow", "nbf", "nbfx.varint.overflow", Skips("nbfx.varint.overflow")),
    ("skips reserved records", "nbf", "nbfx.record.reserved", Skips("nbfx.record.reserved")),
    ("invents unknown strings", "nbf", "nbfx.dictionary.unknown-id", Skips("nbfx.dictionary.unknown-id")),
    ("takes records in any order", "nmf", "nmf.record.unexpected", Skips("nmf.record.unexpected")),
    ("takes a run's length off by one", "fastser", "NullSequence", Misreads("NullSequence", |it| it[1] = it[1].saturating_sub(1))),
    ("confuses DBNull with null", "fastser", "DBNull", Misreads("DBNull", |it| it[0] -= 2)),
    ("reads a tagged GUID big-endian", "fastser", "Guid", Misreads("Guid", |it| if it.len() == 17 { swap_guid(&mut it[1..]) })),
    ("takes any token", "fastser", "fastser.token.undefined", Skips("fastser.token.undefined")),
    ("takes a distance off by one", "minilzo", "NearMatch", Misreads("NearMatch", |it| it[0] ^= 4)),
    ("does not check the stored length", "minilzo", "minilzo.length.mismatch", Skips("minilzo.length.mismatch")),
    ("does not check the CRC", "gzip", "gzip.crc.mismatch", Skips("gzip.crc.mismatch")),
    ("does not check the header's CRC", "gzip", "gzip.header-crc.mismatch", Skips("gzip.header-crc.mismatch")),
    ("does not know the extra field", "gzip", "XLEN", Misreads("FLG", |it| it[0] &= !4)),
    ("reads only the first member", "gzip", "after the first Member", Twists(keep_first_member)),
    ("takes a prefix for the next letter", "nbf", "PrefixAttribute", Misreads("PrefixAttribute", |it| it[0] = 0x26 + (it[0] - 0x25) % 26)),
    ("dies on a decimal", "nbf", "DecimalText", Dies("DecimalText")),
    ("dies on a list", "nbf", "StartListText", Dies("StartListText")),
    ("never refuses", "nbf", "any invalid input", Skips("")),
    ("reads only 4 KiB", "nbf", "input of 4096 bytes", Twists(|it| it.inputs.iter_mut().for_each(|input| input.truncate(4096)))),
    ("reads only 64 KiB", "nbf", "65536", Twists(|it| it.inputs.iter_mut().for_each(|input| input.truncate(65536)))),
    ("takes a short read of a number", "nbf", "across a 512-byte boundary", Twists(zero_numbers_past::<512>)),
    ("takes a short read of a number at 64 KiB", "nbf", "Int64Text: across a 65536-byte", Twists(zero_numbers_past::<65536>)),
    ("decodes UTF-8 a buffer at a time", "nbf", "Chars: with a character across a 4096-byte", Twists(spoil_cut_characters)),
    ("keeps 1 KiB of bytes", "nbf", "Bytes: of 1024 bytes", Misreads("Bytes16Text", |it| it.iter_mut().skip(3 + 1024).for_each(|byte| *byte = 0))),
    ("keeps 16 bits of a length", "nbf", "of 65536 bytes", Misreads("Chars32Text", |it| it[3] = 0)),
    ("keeps 14 bits of an id", "nbfse", "16384", Misreads("DictionaryText", |it| if it.len() == 4 { *it = vec![it[0], it[1], it[2] & 0x7F] })),
    ("reads only 4 KiB of a connection", "nmf", "input of 4096 bytes", Twists(|it| it.inputs[0].truncate(4096))),
    ("keeps 1,024 tokens", "fastser", "StringToken: with an id of 1024", Misreads("StringToken", |it| if it.len() == 2 { it[1] %= 8 })),
    ("has a window of 32 KiB", "minilzo", "FarMatch: at a distance of 32768", Misreads("FarMatch", |it| it[0] &= !8)),
    ("inflates only 64 KiB", "gzip", "65536 bytes", Truncates(65536)),
];

/// The same for encoders. Each changes the text that it is given, or the records that it wrote.
#[rustfmt::skip]
const FAULTY_ENCODERS: &[(&str, &str, &str, Mistake)] = &[
    ("drops comments", "nbf", "Comment", Miswrites("Comment", Vec::clear)),
    ("counts characters, not bytes", "nbf", "Chars: beyond ASCII", Miswrites("Chars8Text", |it| count_characters(it))),
    ("takes digits for a number", "nbf", "Int8Text", Miswrites("Chars8Text", guess_number)),
    ("writes a declaration as an attribute", "nbf", "ShortXmlnsAttribute", Miswrites("ShortXmlnsAttribute", |it| it[0] = 4)),
    ("writes no end marker", "minilzo", "any input; output breaks minilzo.", Miswrites("EndMarker", Vec::clear)),
];

/// Fills with zeros what of a number lies past a multiple of `SIZE`.
fn zero_numbers_past<const SIZE: usize>(request: &mut Request) {
    let annotations = annotations(request);
    for (input, annotations) in request.inputs.iter_mut().zip(annotations) {
        let is_number = |name: &str| name.contains("Int") || name.starts_with("Double");
        for Annotation { span, .. } in annotations.into_iter().filter(|it| is_number(it.record)) {
            let boundary = (span.start + 2).next_multiple_of(SIZE);
            input[boundary.min(span.end)..span.end].fill(0);
        }
    }
}

/// Turns into question marks each character that a multiple of 4,096 cuts.
fn spoil_cut_characters(request: &mut Request) {
    let annotations = annotations(request);
    for (input, annotations) in request.inputs.iter_mut().zip(annotations) {
        for text in annotations.iter().filter(|it| it.record.starts_with("Chars")) {
            let cuts = ((text.span.start + 3).next_multiple_of(4096)..text.span.end).step_by(4096);
            for cut in cuts {
                let is_inside = |at: &usize| input.get(*at).is_some_and(|it| it & 0xC0 == 0x80);
                let start = (0..=cut).rfind(|at| !is_inside(at)).unwrap();
                let end = (cut..text.span.end).find(|at| !is_inside(at)).unwrap_or(text.span.end);
                input[start..end].fill(b'?');
            }
        }
    }
}

fn count_characters(record: &mut [u8]) {
    record[1] = str::from_utf8(&record[2..]).unwrap().chars().count() as u8;
}

fn guess_number(record: &mut Vec<u8>) {
    if let Ok(number @ -128.0..128.0) = str::from_utf8(&record[2..]).unwrap().parse::<f64>() {
        *record = vec![record[0] - 0x10, number as i8 as u8];
    }
}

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

pub fn annotations(request: &Request) -> Vec<Vec<Annotation>> {
    let Ok(mut codec) = request.codec(Profile::Strict) else { return Vec::new() };
    let explain = |input: &Vec<u8>| {
        let mut all = Vec::new();
        let _ = codec.explain(input, &mut |annotation| all.push(annotation));
        all
    };
    request.inputs.iter().map(explain).collect()
}

/// `name` leaves out `WithEndElement`, and the letter of a prefix.
fn is_named(annotation: &Annotation, name: &str) -> bool {
    let rest = annotation.record.strip_prefix(name);
    rest.is_some_and(|rest| rest.is_empty() || rest == "WithEndElement" || rest.len() == 1)
}

fn misread(request: &mut Request, name: &str, edit: fn(&mut Vec<u8>)) {
    let annotations = annotations(request);
    for (input, annotations) in request.inputs.iter_mut().zip(annotations) {
        for annotation in annotations.iter().rev().filter(|it| is_named(it, name)) {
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
        Dies(name) if annotations(&request).concat().iter().any(|it| is_named(it, name)) => {
            return Answer::Crash("segmentation fault".into());
        }
        _ => {}
    }
    match (mistake, right_answer(&request)) {
        (Skips(rule), Answer::Refuse(why)) if why.starts_with(rule) => Answer::Accept(Vec::new()),
        (Misprints(right, wrong), Answer::Accept(texts)) => {
            let misprint = |text| String::from_utf8(text).unwrap().replace(right, wrong).into();
            Answer::Accept(texts.into_iter().map(misprint).collect())
        }
        (Truncates(most), Answer::Accept(mut outputs)) => {
            outputs[0].truncate(most);
            Answer::Accept(outputs)
        }
        (Miswrites(name, edit), Answer::Accept(outputs)) => {
            (request.op, request.inputs) = (Operation::Decode, outputs);
            misread(&mut request, name, edit);
            Answer::Accept(request.inputs)
        }
        (_, answer) => answer,
    }
}

pub fn named(name: &str) -> impl Adapter {
    let &(.., mistake) =
        FAULTY.iter().chain(FAULTY_ENCODERS).find(|faulty| faulty.0 == name).unwrap();
    altered(move |request| answer(request, mistake))
}

/// What is wrong with the report on each of `faulty`.
fn complaints(faulty: &[(&str, &str, &str, Mistake)], op: Operation) -> Vec<String> {
    let (suite, jobs) = (conformance::cases(vectors()), std::thread::available_parallelism());
    let jobs = jobs.unwrap_or(NonZeroUsize::MIN);
    let complain = |&(name, formats, words, _): &(&str, &str, &str, Mistake)| {
        let mut cases = suite.clone();
        cases.retain(|it| it.request().op == op && it.id().starts_with(formats));
        let results =
            conformance::run_and_shrink(&named(name), &cases, Demands::default(), jobs, &|_| {});
        let (results, mut report) = (results.unwrap(), Vec::new());
        TextReport::new(&cases, &str::to_owned).write(&mut report, &results).unwrap();
        let report = String::from_utf8(report).unwrap();
        let causes: Vec<_> = report.lines().filter(|line| line.starts_with("== ")).collect();
        let passed = results.cases.iter().filter(|case| case.status == Status::Pass).count();
        println!("{name}: {causes:?}");
        let is_named = causes.len() <= 3 && causes.first().is_some_and(|it| it.contains(words));
        // One that fails most cases is broken outright, and shows nothing about the vectors.
        let is_subtle = results.new_failures().count() < passed || op == Operation::Encode;
        (!is_named || !is_subtle).then(|| format!("{name}: {passed} passed, {causes:#?}"))
    };
    faulty.iter().filter_map(complain).collect()
}

#[test]
fn every_faulty_decoder_is_caught_and_its_mistake_named() {
    assert_none(complaints(FAULTY, Operation::Decode));
}

#[test]
fn every_faulty_encoder_is_caught_and_its_mistake_named() {
    assert_none(complaints(FAULTY_ENCODERS, Operation::Encode));
}
