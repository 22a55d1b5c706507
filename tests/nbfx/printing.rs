//! Choices about the XML text.

use wireproof::Profile;
use wireproof::nbfx::{Decoder, Dictionary, Value, XmlStyle};

use crate::{decode, plain_decoder, plain_encoder, rule, unhex};

fn styled(pretty: bool, zone: Option<&str>) -> Decoder {
    let mut style = XmlStyle::default();
    (style.pretty, style.zone) = (pretty, zone.map(|zone| zone.parse().unwrap()));
    plain_decoder().style(style)
}

#[test]
fn indenting_leaves_text_and_preserved_space_alone() {
    let xml = "<!--c--><a><b><c/></b><m><i/>x</m><p xml:space='preserve'><q/></p><t>1</t></a>";
    let message = plain_encoder().encode(xml).unwrap();
    insta::assert_snapshot!(decode(&mut styled(true, None), &message).unwrap(), @r#"
    <!--c-->
    <a>
      <b>
        <c></c>
      </b>
      <m><i></i>x</m>
      <p xml:space="preserve"><q></q></p>
      <t>1</t>
    </a>
    "#);
}

#[test]
fn a_local_time_is_at_utc_unless_a_zone_is_named() {
    let local = unhex("400176 97 8057b77791b5e088");
    let shown = |zone| decode(&mut styled(false, zone), &local).unwrap();
    assert!(shown(None).ends_with("T23:59:07+00:00</v>"));
    assert!(shown(Some("+05:30")).ends_with("T05:29:07+05:30</v>"));
    assert!(shown(Some("-01:15")).ends_with("T22:44:07-01:15</v>"));
    #[cfg(feature = "cli")]
    assert_eq!(shown(Some("Asia/Kolkata")), shown(Some("+05:30")));
    assert!("Mars/Olympus".parse::<wireproof::nbfx::Zone>().is_err());
}

#[test]
fn no_profile_lets_data_become_markup() {
    for hex in ["4004 613e3c62 01", "400176 0203 2d2d3e 01", "400176 0405786d6c6e73 980175 01"] {
        let mut decoder = Decoder::new(Dictionary::empty(), Profile::Dotnet.into());
        decoder.check(&unhex(hex)).unwrap();
        decoder.explain(&unhex(hex), &mut drop).unwrap();
        assert!(rule(decode(&mut decoder, &unhex(hex))).starts_with("nbfx."), "{hex}");
    }
}

#[test]
fn a_special_character_is_found_at_any_place_in_text_of_any_length() {
    let specials = [
        ("<", "&lt;"),
        (">", "&gt;"),
        ("&", "&amp;"),
        ("\"", "&quot;"),
        ("\u{1f}", "&#31;"),
        ("\u{fffe}", "&#65534;"),
    ];
    for (before, after) in (0..100).flat_map(|before| [0, 3, 9, 70].map(|after| (before, after))) {
        for (special, escaped) in specials {
            let around = |middle| format!("{}{middle}{}", "=".repeat(before), " ".repeat(after));
            let mut encoder = plain_encoder();
            let mut writer = encoder.writer();
            writer.start_element("v").attribute("a", &*around(special)).end_element();
            let message = writer.finish().unwrap();
            let xml = decode(&mut plain_decoder(), &message).unwrap();
            assert_eq!(xml, format!("<v a=\"{}\"></v>", around(escaped)));
            assert_eq!(encoder.encode(&xml).unwrap(), message);
        }
    }
}

#[test]
fn tags_of_every_length_print_whole() {
    for (prefix, length) in
        ["", "p:", "pp:"].into_iter().flat_map(|it| (1..20).map(move |n| (it, n)))
    {
        let name = format!("{prefix}{}", &"abcdefghijklmnopqrst"[..length]);
        let xml =
            format!("<v xmlns:p=\"u\" xmlns:pp=\"w\"><{name}></{name}><{name}>x</{name}></v>");
        assert_eq!(
            decode(&mut plain_decoder(), &plain_encoder().encode(&xml).unwrap()).unwrap(),
            xml
        );
    }
}

#[test]
fn long_values_print_as_their_short_pieces_do() {
    const TIMES: usize = 30_000;
    let printed = |value: Value<'_>| {
        let mut encoder = plain_encoder();
        let mut writer = encoder.writer();
        writer.start_element("v").text(value).end_element();
        decode(&mut plain_decoder(), &writer.finish().unwrap()).unwrap()
    };
    for (piece, escaped) in [("é<\u{ffff}ab", "é&lt;&#65535;ab"), ("港🌲町港", "港🌲町港")]
    {
        let expected = format!("<v>{}</v>", escaped.repeat(TIMES));
        assert!(printed(Value::Text(&piece.repeat(TIMES))) == expected);
    }
    let expected = format!("<v>{}</v>", "YWJj".repeat(TIMES));
    assert!(printed(Value::Bytes(&b"abc".repeat(TIMES))) == expected);
}
