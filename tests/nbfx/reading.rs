//! Events, errors, dictionaries and quotas.

use wireproof::nbfx::{Decoder, Dictionary, Event, Reader, Value};
use wireproof::{Error, Limits, Options, Profile};

use crate::{decode, plain_decoder, plain_encoder, rule, soap_decoder, unhex};

fn error(hex: &str) -> String {
    soap_decoder().check(&unhex(hex)).unwrap_err().to_string()
}

#[test]
fn events_carry_values_spans_depths_and_namespaces() {
    let input =
        unhex("5e0176 26016b 8805 0901610175  020163  03 400169 01 8d02 01000000 02000000 990178");
    let dictionary = Dictionary::empty();
    let mut reader = Reader::new(&input, &dictionary, Options::default()).unwrap();
    let mut lines = String::new();
    while let Some(event) = reader.next_event().unwrap() {
        let what = match event {
            Event::Start(name) => {
                assert_eq!((reader.resolve("a"), reader.resolve("b")), (Some("u"), None));
                let [own, declared] = reader.attributes() else { panic!("two attributes") };
                assert_eq!((own.namespace, own.value, own.span.clone()), ("u", 5.into(), 3..8));
                assert!(declared.is_declaration && !own.is_declaration);
                format!("<{name} {}> in {}", declared.name, reader.namespace())
            }
            Event::Array(name, items) => format!("{name} {items:?}"),
            Event::End(name) => format!("</{name}>"),
            other => format!("{other:?}"),
        };
        lines += &format!("{:?} {} {what}\n", reader.span(), reader.depth());
    }
    insta::assert_snapshot!(lines, @r#"
    0..13 1 <a:v xmlns:a> in u
    13..16 1 Comment("c")
    16..31 1 i [Int(1), Int(2)]
    31..34 1 Text(Text("x"))
    31..34 0 </a:v>
    "#);
}

#[test]
fn errors_name_the_rule_the_offset_the_path_and_the_cause() {
    let errors = [
        "4202 4208 9903 61ff63",
        "4202 8d 0100",
        "4202 4208",
        "4202 ab 8200",
        "4202 78",
        "4202 4003 611b62 01",
        "4202 040161 80 040161 82 01",
        "5e0176 01",
    ];
    insta::assert_snapshot!(errors.map(error).join("\n"), @r#"
    nbfx.string.utf8 at offset 7 (/Envelope/Header): the bytes ff are not a whole UTF-8 character
    nbfx.record.truncated at offset 3 (/Envelope): 4 more bytes needed, 2 left
    nbfx.element.unclosed at offset 4 (/Envelope/Header): the input ends inside "Header"
    nbfx.varint.padded at offset 3 (/Envelope): 2 is written in 2 bytes and fits in fewer
    nbfx.record.reserved at offset 2 (/Envelope): record type 0x78 is reserved
    nbfx.name.characters at offset 3 (/Envelope): the name "a\u{1b}b" is not an XML name
    nbfx.attribute.duplicate at offset 6 (/Envelope): "a" repeats an attribute
    nbfx.prefix.undeclared at offset 0 (/a:v): no declaration in scope binds the prefix "a"
    "#);
    let deep = error(&("400176".repeat(15) + "78"));
    assert!(deep.contains(&format!("(/(3 more){})", "/v".repeat(12))), "{deep}");
    assert_eq!(size_of::<Error>(), size_of::<usize>());
}

#[test]
fn an_unknown_id_says_what_to_try() {
    let hint = |mut decoder: Decoder, hex| {
        decoder.check(&unhex(hex)).unwrap_err().hint().unwrap().to_owned()
    };
    assert!(hint(plain_decoder(), "420201").contains("-f nbfs "));
    assert!(hint(soap_decoder(), "42ce0701").contains("--dictionary"));
    for (decoder, hex) in [
        (plain_decoder(), "420301"),
        (soap_decoder(), "420301"),
        (Decoder::session(Options::default()), "00 420301"),
    ] {
        assert!(hint(decoder, hex).contains("earlier messages of the session are missing"));
    }
}

#[test]
fn a_failed_reader_yields_nothing_more_and_its_error_cannot_be_dropped() {
    let input = unhex("400176 78 01");
    let ignore_errors = |reader: &mut Reader<'_>| {
        let outcomes = [(); 4].map(|()| reader.next_event().map(|it| it.is_some()).ok());
        assert_eq!(outcomes, [Some(true), None, Some(false), Some(false)]);
        Ok(())
    };
    assert_eq!(rule(plain_decoder().read(&input, ignore_errors)), "nbfx.record.reserved");
    assert_eq!(rule(plain_decoder().read(&input, |_| Ok(()))), "nbfx.record.reserved");
}

#[test]
fn a_dictionary_file_takes_three_shapes() {
    for file in [r#"{"0":"a","2":"b"}"#, r#" ["a","b"]"#, "a\nb\n", "a\r\nb"] {
        let mut decoder = Decoder::new(Dictionary::parse(file).unwrap(), Options::default());
        assert_eq!(decode(&mut decoder, &unhex("4200 ab02")).unwrap(), "<a>b</a>", "{file}");
    }
    assert_eq!(Dictionary::parse(r#"{"2147483647":"a"}"#).unwrap().get(i32::MAX as u32), Some("a"));
    for file in [r#"{"x":"a"}"#, "[1]", r#"{"2147483648":"a"}"#] {
        assert_eq!(rule(Dictionary::parse(file)), "nbfx.dictionary.file", "{file}");
    }
}

#[test]
fn the_static_dictionary_has_487_strings_at_even_ids() {
    let soap = Dictionary::soap();
    assert_eq!((0..2000).filter(|&id| soap.get(id).is_some()).count(), 487);
    assert_eq!([0xA2, 0x3C6, 0x3CC].map(|id| soap.get(id).unwrap()), ["", "faultcode", "detail"]);
}

#[test]
fn each_wcf_quota_may_be_reached_but_not_passed() {
    let text = |length: usize| format!("<v>{}</v>", "é".repeat(length));
    let tag = |length: usize| format!("<v a='{}'/>", "x".repeat(length - 9));
    let nested = |depth: usize| "<v>".repeat(depth) + &"</v>".repeat(depth);
    let check = |message: &[u8]| {
        Decoder::new(Dictionary::empty(), Options::new(Profile::Strict, Limits::wcf()))
            .check(message)
    };
    let encoded = |xml: String| plain_encoder().encode(&xml).unwrap();
    let bytes = |length: usize| {
        let mut encoder = plain_encoder();
        let mut writer = encoder.writer();
        writer.start_element("v").text(Value::Bytes(&vec![7; length])).end_element();
        writer.finish().unwrap()
    };
    type OfSize<'a> = &'a dyn Fn(usize) -> Vec<u8>;
    let cases: [(OfSize<'_>, usize, &str); 4] = [
        (&|size| encoded(text(size)), 8192, "limit.string"),
        (&|size| encoded(tag(size)), 4096, "limit.start-tag"),
        (&|size| encoded(nested(size)), 32, "limit.depth"),
        (&bytes, 16_384, "limit.array"),
    ];
    for (message, most, id) in cases {
        check(&message(most)).unwrap();
        let error = check(&message(most + 1)).unwrap_err();
        assert_eq!(error.rule().id(), id);
        assert!(error.cause().contains(&id.replace("limit.", "--max-")), "{error}");
    }
}

#[test]
fn a_quota_counts_a_run_of_records_and_starts_afresh_at_each_tag() {
    let mut options = Options::default();
    (options.limits.max_string, options.limits.max_array) = (3, 2);
    let check = |hex| Decoder::new(Dictionary::empty(), options).check(&unhex(hex));
    check("400176 98026162 82 400177 9903616263 9903616263").unwrap();
    assert_eq!(rule(check("400176 98026162 020163 82 83")), "limit.string");
    assert_eq!(rule(check("400176 040161 980461626364 01")), "limit.string");
    assert_eq!(rule(check("400176 a4 98026162 82 a6 01")), "limit.string");
    check("400176 a4 82 82 a6 01").unwrap();
    check("03 400176 01 b5 02 0001").unwrap();
    assert_eq!(rule(check("03 400176 01 b5 03 000100")), "limit.array");
}

#[test]
fn explain_nests_attributes_lists_and_arrays() {
    let input = unhex("400176 040161 a4 82 a6  03 400169 01 b5 02 0100  400177 83  01");
    let mut depths = Vec::new();
    plain_decoder().explain(&input, &mut |annotation| depths.push(annotation.depth)).unwrap();
    assert_eq!(depths, [0, 1, 2, 3, 3, 1, 2, 3, 2, 3, 3, 1, 2, 1]);
}

#[test]
fn an_arrays_start_tag_is_measured_without_its_items() {
    let array = unhex("03 4005 6974656d73 01 8f 01 0100000000000000");
    let check = |max_start_tag| {
        let mut options = Options::default();
        options.limits.max_start_tag = max_start_tag;
        Decoder::new(Dictionary::empty(), options).check(&array)
    };
    check(11).unwrap();
    assert_eq!(rule(check(10)), "limit.start-tag");
}

#[test]
fn checking_charges_each_further_copy_of_an_arrays_element() {
    let array = unhex("03 6d027676 040161 98027879 0901700175 01 b5 03 000100");
    let copy = r#"<pvv a="xy" xmlnsp="u">0</pvv>"#.len() as u64;
    let check = |max_output| {
        let mut options = Options::default();
        options.limits.max_output = max_output;
        Decoder::new(Dictionary::empty(), options).check(&array)
    };
    check(2 * copy).unwrap();
    assert_eq!(rule(check(2 * copy - 1)), "limit.output");
}

#[test]
fn a_fault_outside_any_element_has_no_path() {
    assert_eq!(plain_decoder().check(&unhex("78")).unwrap_err().location(), None);
}
