//! String tables across messages.

use wireproof::Options;
use wireproof::nbfx::{Decoder, Encoder};

use crate::{decode, rule, unhex};

fn session() -> Decoder {
    Decoder::session(Options::default())
}

#[test]
fn a_failed_message_leaves_the_decoder_as_it_was() {
    let mut decoder = session();
    decoder.check(&unhex("02 0161  4201 01")).unwrap();
    assert_eq!(rule(decoder.check(&unhex("02 0162  4203"))), "nbfx.element.unclosed");
    assert_eq!(rule(decoder.check(&unhex("00  4203 01"))), "nbfse.session.unknown-id");
    let xml = decode(&mut decoder, &unhex("04 0163 0162  4203 4205 ab01 01")).unwrap();
    assert_eq!(xml, "<c><b>a</b></c>");
}

#[test]
fn a_failed_or_abandoned_message_leaves_the_encoder_as_it_was() {
    let mut encoder = Encoder::session(Options::default());
    assert_eq!(encoder.encode("<aa/>").unwrap(), unhex("03 026161  4201 01"));
    assert!(encoder.encode("<lost><p:x/></lost>").is_err());
    encoder.writer().start_element(wireproof::nbfx::Word::Session("dropped"));
    assert_eq!(encoder.encode("<bb><aa/></bb>").unwrap(), unhex("03 026262  4203 4201 01 01"));
}

#[test]
fn once_a_string_does_not_fit_the_rest_go_inline() {
    let mut options = Options::default();
    options.limits.max_session = 7;
    let message = Encoder::session(options).encode("<aaa><bbbb/><z/><aaa/></aaa>").unwrap();
    assert_eq!(message, unhex("04 03616161  4201 400462626262 01 40017a 01 4201 01 01"));
}

#[test]
fn the_session_limit_adds_up_the_accepted_tables() {
    let mut options = Options::default();
    options.limits.max_session = 4;
    let mut decoder = Decoder::session(options);
    decoder.check(&unhex("02 0161 4201 01")).unwrap();
    decoder.check(&unhex("02 0162 4201")).unwrap_err();
    decoder.check(&unhex("02 0162 4201 01")).unwrap();
    assert_eq!(rule(decoder.check(&unhex("01 00 4201 01"))), "limit.session");
}

#[test]
fn placeholders_stand_in_for_the_missing_messages_only() {
    let mut encoder = Encoder::session(Options::default());
    let messages = ["<aa><bb/></aa>", "<aa><cc/><dd/></aa>", "<dd><bb/><ee/></dd>"]
        .map(|xml| encoder.encode(xml).unwrap());
    let mut late = session().placeholders(true);
    let second = decode(&mut late, &messages[1]).unwrap();
    assert_eq!(second, "<unknown-id-1><cc></cc><dd></dd></unknown-id-1>");
    assert_eq!(late.placeholders_used(), 1);
    let third = decode(&mut late, &messages[2]).unwrap();
    assert_eq!(third, "<dd><unknown-id-3></unknown-id-3><ee></ee></dd>");

    let mut whole = session().placeholders(true);
    assert_eq!(decode(&mut whole, &messages[0]).unwrap(), "<aa><bb></bb></aa>");
    assert_eq!(whole.placeholders_used(), 0);
}

#[test]
fn a_table_that_the_ids_do_not_place_is_left_unplaced() {
    let message = unhex("04 0161 0162  4209 4203 01 01");
    let xml = decode(&mut session().placeholders(true), &message).unwrap();
    assert_eq!(xml, "<unknown-id-9><unknown-id-3></unknown-id-3></unknown-id-9>");
}

#[test]
fn a_string_takes_its_length_prefix_out_of_the_session_size() {
    for (length, size) in [(127, 128), (128, 130)] {
        let table_is_empty = |max_session| {
            let mut options = Options::default();
            options.limits.max_session = max_session;
            Encoder::session(options).encode(&format!("<{}/>", "x".repeat(length))).unwrap()[0] == 0
        };
        assert!(table_is_empty(size - 1) && !table_is_empty(size), "{length}");
    }
}
