//! Reading by name and by type.

use std::fmt::Display;

use wireproof::nbfx::{
    ArrayValues, Content, Decoder, Dictionary, Element, Encoder, Event, XmlStyle,
};
use wireproof::{DateTime, Decimal, Error, Guid, Options, Result, TimeSpan};

use crate::shop;
use crate::support::unhex;

fn encoder() -> Encoder {
    Encoder::new(Dictionary::empty(), Options::default())
}

fn in_root<T>(message: &[u8], read: impl FnOnce(Element<'_, '_>) -> Result<T>) -> Result<T> {
    let mut decoder = Decoder::new(Dictionary::empty(), Options::default());
    decoder.read(message, |reader| read(reader.element().child("r", "")?))
}

fn answer<T: Content, Shown: Display>(message: &[u8], show: impl Fn(T) -> Shown) -> String {
    match in_root(message, |mut root| root.field("a")) {
        Ok(value) => show(value).to_string(),
        Err(error) if error.rule().id() == "nbfx.content.type" => "!".into(),
        Err(error) => panic!("{error}"),
    }
}

/// `content/Ask.cs` made the table.
#[test]
fn content_converts_as_in_dotnet_unless_that_invents_or_loses_a_value() {
    let bits = |number: f64| {
        if number.is_nan() { "NaN".into() } else { format!("{:x}", number.to_bits()) }
    };
    let mut differences = Vec::new();
    for row in include_str!("content/answers.tsv").lines() {
        let (hex, wanted) = row.split_once('\t').unwrap();
        let message = &unhex(hex);
        let ours = [
            answer::<String, _>(message, hex::encode),
            answer(message, |it: bool| it),
            answer(message, |it: i32| it),
            answer(message, |it: i64| it),
            answer(message, |it: f32| bits(it.into())),
            answer(message, bits),
            answer(message, |it: Decimal| it),
            answer(message, |it: DateTime| it),
            answer(message, TimeSpan::ticks),
            answer(message, |it: Guid| it),
            answer::<Vec<u8>, _>(message, hex::encode),
        ];
        let text = answer(message, |it: String| it);
        let pairs =
            ours.into_iter().zip(wanted.split('\t')).filter(|(ours, wanted)| ours != wanted);
        differences.extend(pairs.map(|(ours, _)| format!("{text} as {ours}")));
    }
    let refused =
        [".", ".", "0001-01-01T00:00:00+01:00", "00:00:01"].map(|text| format!("{text} as !"));
    assert_eq!(differences[..4], refused);
    // Before a separate end tag, .NET reads a float as a double by its digits. Elsewhere it widens it.
    assert_eq!(differences[4..], ["0.1 as 3fb99999a0000000"]);
}

#[test]
fn orders_are_read_from_characters_and_from_typed_records_and_written_back() {
    let (xml, options) = (include_str!("../../examples/shop/orders.xml"), Options::default());
    let read = |message: &[u8]| shop::read_orders(&mut Decoder::session(options), message).unwrap();
    let orders = read(&Encoder::session(options).encode(xml).unwrap());
    let typed = shop::write_orders(&mut Encoder::session(options), &orders).unwrap();
    assert_eq!(read(&typed), orders);
    let mut printer = Decoder::session(options).style(XmlStyle::default().with_pretty(true));
    assert_eq!(printer.decode_to_string(&typed).unwrap(), xml.trim_end());
}

#[test]
fn whatever_is_not_asked_for_is_passed_over() {
    let xml = r#"<r>text<a><b>1</b></a><b xmlns="urn:other">2</b><!--c--><b n="7">3</b><c><d><e/></d><f/></c><g/><h>4</h></r>"#;
    let read = |mut root: Element<'_, '_>| {
        assert!(root.next_child_if("b", "")?.is_none());
        let b = root.child("b", "")?;
        assert_eq!(
            (b.attribute("n", "")?, b.attribute::<u8>("n", "urn:other")?),
            (Some(7u8), None)
        );
        assert_eq!(b.content::<u8>()?, 3);
        assert_eq!(root.child("c", "")?.next_child()?.unwrap().name().local, "d");
        root.next_child_if("g", "")?.unwrap().skip()?;
        let last: u8 = root.field("h")?;
        assert!(root.next_child()?.is_none() && root.next_child()?.is_none());
        Ok(last)
    };
    assert_eq!(in_root(&encoder().encode(xml).unwrap(), read).unwrap(), 4);
}

#[test]
fn the_items_of_an_array_are_children_like_any_other() {
    let mut encoder = encoder();
    let mut writer = encoder.writer();
    writer.start_element("r").array("a", ArrayValues::Int32(&[1, 2, 3])).element("a", "4");
    writer.array("b", ArrayValues::Int32(&[5, 6])).element("c", 7).end_element();
    let message = writer.finish().unwrap();
    let all = in_root(&message, |root| root.children(|item| item.content::<u8>()));
    assert_eq!(all.unwrap(), [1, 2, 3, 4, 5, 6, 7]);
    let some = in_root(&message, |mut root| {
        assert!(root.child("a", "")?.next_child()?.is_none());
        Ok([root.field::<u8>("a")?, root.field("b")?, root.field("c")?])
    });
    assert_eq!(some.unwrap(), [2, 5, 7]);
}

#[test]
fn events_go_on_after_an_element_that_was_skipped() {
    let message = encoder().encode("<r><a><b/>x</a><c/></r>").unwrap();
    let dictionary = Dictionary::empty();
    let mut reader =
        wireproof::nbfx::Reader::new(&message, &dictionary, Options::default()).unwrap();
    (0..2).for_each(|_| _ = reader.next_event().unwrap());
    reader.element().skip().unwrap();
    assert!(matches!(reader.next_event(), Ok(Some(Event::Start(name))) if name.local == "c"));
}

#[test]
fn what_is_missing_or_of_another_type_is_refused_at_its_place() {
    let xml = r#"<r xmlns:i="http://www.w3.org/2001/XMLSchema-instance"><n i:nil="1"/><m i:nil="no"/><big>300</big><deep><x/></deep></r>"#;
    let message = encoder().encode(xml).unwrap();
    let errors = ["n", "m", "big", "deep", "gone"]
        .map(|name| in_root(&message, |mut root| root.field::<u8>(name)).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n"), @r#"
    nbfx.content.type at offset 48 (element "n"): it is nil, which only an Option can be
    nbfx.content.type at offset 61 (element "m"): "no" is not a boolean
    nbfx.content.type at offset 71 (element "big"): "300" is not an integer that fits u8
    nbfx.content.type at offset 87 (element "deep"): it holds an element
    nbfx.element.missing at offset 92 (element "r"): no "gone" in the namespace "" follows
    "#);
    assert_eq!(in_root(&message, |mut root| root.field::<Option<u8>>("n")).unwrap(), None);
    let cut = in_root(&message[..message.len() - 1], |mut root| root.field::<u16>("big"));
    assert_eq!(cut.unwrap_err().rule().id(), "nbfx.element.unclosed");
}

#[test]
fn an_error_of_the_caller_leaves_the_visitor_and_the_session_as_it_was() {
    #[derive(Debug, PartialEq)]
    enum Own {
        Unwanted,
        Wire(&'static str),
    }
    impl From<Error> for Own {
        fn from(error: Error) -> Self {
            Self::Wire(error.rule().id())
        }
    }
    let message = Encoder::session(Options::default()).encode("<mine/>").unwrap();
    let mut decoder = Decoder::session(Options::default());
    assert_eq!(decoder.try_read(&message, |_| Err::<(), _>(Own::Unwanted)), Err(Own::Unwanted));
    let cut = decoder.try_read(&message[..message.len() - 1], |_| Ok(()));
    assert_eq!(cut, Err(Own::Wire("nbfx.element.unclosed")));
    assert_eq!(decoder.decode_to_string(&message).unwrap(), "<mine></mine>");
}
