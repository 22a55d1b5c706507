//! net.tcp framing.
#![cfg(feature = "conformance")]

mod costs;
mod editing;
mod framing;
mod messages;
mod sessions;
#[path = "../support/mod.rs"]
mod support;

use wireproof::conformance::{Vector, vectors};
use wireproof::nmf::{Decoder, Mode, Record, Writer};
use wireproof::{Error, Format};

fn nmf_vectors() -> impl Iterator<Item = &'static Vector> {
    vectors().iter().filter(|vector| vector.format == Format::Nmf)
}

fn vector(id: &str) -> &'static [u8] {
    &nmf_vectors().find(|vector| vector.id == format!("nmf.{id}")).expect(id).inputs()[0]
}

fn written(records: &[Record<'_>]) -> Vec<u8> {
    let mut writer = Writer::new(Vec::new());
    records.iter().for_each(|&record| writer.write(record).unwrap());
    writer.finish().unwrap()
}

/// An initiator's duplex stream.
fn request(content_type: &str, messages: &[&[u8]]) -> Vec<u8> {
    let mut records = vec![
        Record::Version { major: 1, minor: 0 },
        Record::Mode(Mode::Duplex),
        Record::Via("a:b"),
        Record::ExtensibleEncoding(content_type),
        Record::PreambleEnd,
    ];
    records.extend(messages.iter().map(|message| Record::SizedEnvelope(message)));
    records.push(Record::End);
    written(&records)
}

fn reply(message: &[u8]) -> Vec<u8> {
    written(&[Record::PreambleAck, Record::SizedEnvelope(message), Record::End])
}

fn described(error: &Error) -> String {
    format!("{error}{}", error.hint().map_or(String::new(), |hint| format!(" [{hint}]")))
}

/// The text form, then the notices or the error.
fn decoded(decoder: &Decoder, input: &[u8]) -> String {
    let mut xml = Vec::new();
    let outcome = decoder.decode(input, &mut xml);
    let ending =
        outcome.map_or_else(|error| described(&error), |summary| summary.notices.join("; "));
    String::from_utf8(xml).unwrap() + &ending
}
