//! Bytes as text, and text as editors save it.

use wireproof::codec::{ByteText, saved_text};

use crate::utf16;

const BYTES: &[u8] = b"\x40\x10Envelope|of  two\x01";
const SPELLINGS: [&str; 12] = [
    "4010456e76656c6f70657c6f66202074776f01",
    "4010456E76656C6F706\n57C6F66202074776F01\n",
    "40 10 45 6E 76 65 6C 6F 70 65\n7C 6F 66 20 20 74 77 6F 01",
    "40-10-45-6E-76-65-6C-6F-70-65-7C-6F-66-20-20-74-77-6F-01\n",
    "{ 0x40, 0x10, 0x45, 0x6e, 0x76, 0x65, 0x6c, 0x6f, 0x70, 0x65,\n 0x7c, 0x6f, 0x66, 0x20, 0x20, 0x74, 0x77, 0x6f, 0x1 }",
    r#""\x40\x10\x45\x6e\x76\x65\x6c\x6f\x70\x65\x7c\x6f\x66\x20\x20\x74\x77\x6f\x01""#,
    "0x4010456E76656C6F70657C6F66202074776F01",
    "00000000: 4010 456e 7665 6c6f 7065 7c6f 6620 2074  @.Envelope|of  t\n\
     00000010: 776f 01                                  wo.\n",
    "00000000  40 10 45 6e 76 65 6c 6f  70 65 7c 6f 66 20 20 74  |@.Envelope|of  t|\n\
     00000010  77 6f 01                                          |wo.|\n00000013\n",
    "0000   40 10 45 6e 76 65 6c 6f 70 65 7c 6f 66 20 20 74   @.Envelope|of  t\n\
     0010   77 6f 01                                          wo.\n",
    "QBBFbnZlbG9wZXxvZiAgdHdvAQ==\n",
    "  QBBFbnZlbG9wZXxv\n  ZiAgdHdvAQ\n",
];

#[test]
fn every_spelling_reads_however_it_is_saved() {
    for text in SPELLINGS {
        let saved = [
            text.into(),
            text.replace('\n', "\r\n").into_bytes(),
            text.replace('\n', "\r").into_bytes(),
            format!("\u{FEFF}{text}").into_bytes(),
            utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
            utf16(text, u16::to_be_bytes),
        ];
        for file in saved {
            let found = ByteText::detect(&file).unwrap().map(|(_, bytes)| bytes);
            assert_eq!(found.as_deref(), Some(BYTES), "{text}");
        }
    }
}

#[test]
fn a_star_in_a_dump_stands_for_repeated_lines() {
    let line = "07 07 07 07 07 07 07 07  07 07 07 07 07 07 07 07  |................|";
    let dump = format!("00000000  {line}\n*\n00000040  01  |.|\n00000041\n");
    assert_eq!(ByteText::Hex.parse(dump.as_bytes()).unwrap(), [&[7; 64][..], &[1]].concat());
    let bomb = format!("00000000  {line}\n*\nffffffff0\n");
    assert_eq!(ByteText::Hex.parse(bomb.as_bytes()).unwrap_err().rule().id(), "input.hex");
}

#[test]
fn damaged_text_is_refused_where_it_is_damaged() {
    let cases = [
        ("40 08 45 6e\n76 6g 6c 6f", "input.hex", "line 2, column 5"),
        ("40 08 4 6e", "input.hex", "line 1, column 7"),
        ("00000000: 4008  @.\n00000020: 456e  En\n", "input.hex", "line 2, column 1"),
        ("QBBFbnZlbG9wZXxvZiAgdHdvQBBFbnZlbG9wZXxvZiAg\ndH*v", "input.base64", "line 2, column 3"),
    ];
    for (text, id, place) in cases {
        let error = ByteText::detect(text.as_bytes()).unwrap_err();
        assert_eq!((error.rule().id(), error.location()), (id, Some(place)), "{text}");
    }
}

#[test]
fn text_is_read_in_its_marked_or_declared_encoding() {
    let declared = |name: &str, body: &[u8]| {
        let head = format!("<?xml version=\"1.0\" encoding=\"{name}\"?>");
        saved_text(&[head.as_bytes(), body].concat()).map(|text| text[head.len()..].to_owned())
    };
    assert_eq!(declared("ISO-8859-1", b"\xe9\x80").unwrap(), "é\u{80}");
    assert_eq!(declared("windows-1252", b"\xe9\x80").unwrap(), "é€");
    assert_eq!(declared("Shift_JIS", b"\x8d\x60").unwrap(), "港");
    assert_eq!(declared("utf-16", "é".as_bytes()).unwrap(), "é");
    let utf32: Vec<u8> = "\u{FEFF}<🌲".chars().flat_map(|it| u32::from(it).to_le_bytes()).collect();
    assert_eq!(saved_text(&utf32).unwrap(), "<🌲");
    for refused in
        [declared("us-ascii", b"\xe9"), declared("klingon", b""), declared("utf-8", b"\xe9")]
    {
        assert_eq!(refused.unwrap_err().rule().id(), "input.encoding");
    }
    assert_eq!(saved_text(b"<a>\n caf\xe9").unwrap_err().location(), Some("line 2, column 5"));
}
