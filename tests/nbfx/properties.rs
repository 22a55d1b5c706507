//! What holds for every generated message.

use std::cell::RefCell;
use std::collections::HashSet;

use wireproof::codec::{self, Codec};
use wireproof::nbfx::generate;
use wireproof::{Format, Options};

use crate::support::for_seeded_inputs;

const FORMATS: [Format; 3] = [Format::Nbfx, Format::Nbfs, Format::Nbfse];

fn codec(format: Format) -> Codec {
    Codec::new(format, Options::default())
}

#[test]
fn decoding_then_encoding_keeps_the_text() {
    for_seeded_inputs(600, |u| {
        let format = *u.choose(&FORMATS)?;
        let (mut first, mut encoder, mut second) = (codec(format), codec(format), codec(format));
        for message in generate::messages(u, format)? {
            let (mut xml, mut again) = (Vec::new(), Vec::new());
            first.decode(&message, &mut xml).unwrap();
            second.decode(&encoder.encode(&xml).unwrap(), &mut again).unwrap();
            assert_eq!(String::from_utf8(again), String::from_utf8(xml));
        }
        Ok(())
    });
}

#[test]
fn explain_covers_every_byte_once_and_meets_every_record_type() {
    let met = RefCell::new(HashSet::new());
    for_seeded_inputs(3000, |u| {
        let mut codec = codec(Format::Nbfse);
        for message in generate::messages(u, Format::Nbfse)? {
            let mut covered = 0;
            let explained = codec.explain(&message, &mut |annotation| {
                assert_eq!(annotation.span.start, covered);
                covered = annotation.span.end;
                met.borrow_mut().insert(annotation.record);
            });
            assert_eq!((explained.is_ok(), covered), (true, message.len()));
        }
        Ok(())
    });
    let mut missed = codec::records(Format::Nbfse);
    missed.retain(|record| !met.borrow().contains(record));
    assert!(missed.is_empty(), "never generated: {missed:?}");
}

#[test]
fn no_message_is_valid_when_cut_short() {
    for_seeded_inputs(100, |u| {
        let message = generate::messages(u, Format::Nbfs)?.concat();
        for length in 0..message.len().min(400) {
            let error = codec(Format::Nbfs).check(&message[..length]).unwrap_err();
            let cut = ["nbfx.record.truncated", "nbfx.element.unclosed", "nbfx.document.empty"];
            assert!(cut.contains(&error.rule().id()), "{error}");
        }
        Ok(())
    });
}
