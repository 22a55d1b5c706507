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

/// It ends in an odd byte, and has a space, a backslash, quotes and characters that look like hex.
fn message() -> Vec<u8> {
    crate::encode(
        wireproof::Format::Nbfx,
        "<Tram><Stop>Åsa's \\ \"ab cd\" 12 34 be ef</Stop><n>-2</n></Tram>",
    )
}

fn joined(spell: fn(u8) -> String, separator: &str) -> String {
    message().into_iter().map(spell).collect::<Vec<_>>().join(separator)
}

/// A dump whose rows have 16 cells, and then the characters.
fn dump(row: fn(usize, String, String) -> String) -> String {
    let shown = |&byte: &u8| if (32..127).contains(&byte) { char::from(byte) } else { '.' };
    let rows = message().chunks(16).map(<[u8]>::to_vec).collect::<Vec<_>>();
    let cells =
        |bytes: &[u8]| bytes.iter().map(|byte| format!("{byte:02X}")).collect::<Vec<_>>().join(" ");
    let lines = rows.iter().enumerate().map(|(index, it)| {
        row(16 * index, format!("{:47}", cells(it)), it.iter().map(shown).collect())
    });
    lines.collect::<Vec<_>>().join("\n")
}

#[test]
fn bytes_are_read_as_programs_print_them() {
    let (hex, unsigned, signed) = (
        |it| format!("0x{it:02X}"),
        |it: u8| it.to_string(),
        |it: u8| it.cast_signed().to_string(),
    );
    let (bytes, ruler) = (message(), "00 01 02 03 04 05 06 07 08 09 0A 0B 0C 0D 0E 0F");
    let (python, base64) = (ByteText::String.print(&bytes), ByteText::Base64.print(&bytes));
    let texts = [
        format!("body = bytearray({python})"),
        format!(
            "({}\n {})",
            ByteText::String.print(&bytes[..9]),
            ByteText::String.print(&bytes[9..])
        ),
        format!("const char body[] = \"{}\";", joined(|it| format!("\\{it:03o}"), "")),
        serde_json::to_string(&joined(|it| char::from(it).into(), "")).unwrap(),
        serde_json::to_string(&python).unwrap(),
        format!("[{python}]"),
        format!("b'{base64}'"),
        joined(|it| format!("%{it:02X}"), ""),
        format!(
            "0000000    {}\n{:07x}",
            bytes
                .chunks(2)
                .map(|it| format!("{:02x}{:02x}", it.get(1).unwrap_or(&0), it[0]))
                .collect::<Vec<_>>()
                .join("    "),
            bytes.len()
        ),
        format!("\"{}\"", base64.replace('+', "\\u002B").replace('/', "\\/")),
        format!("bytes.fromhex('{}')", hex::encode(&bytes)),
        format!("-----BEGIN CERTIFICATE-----\n{base64}\n-----END CERTIFICATE-----\n"),
        format!("<Buffer {}>", joined(|it| format!("{it:02x}"), " ")),
        format!("{{\"type\":\"Buffer\",\"data\":[{}]}}", joined(unsigned, ",")),
        format!("Uint8Array({}) [\n  {}\n]", bytes.len(), joined(unsigned, ",  ")),
        format!(
            "var body = new byte[{}] {{ // the body\n{}, /* end */ }};",
            bytes.len(),
            joined(hex, ", ")
        ),
        format!(
            "byte[] body = {{{}}};",
            joined(|it| if it > 127 { format!("(byte) 0x{it:x}") } else { it.to_string() }, ", ")
        ),
        format!("[{}]", joined(signed, ", ")),
        format!("[{}]", joined(unsigned, " ")),
        format!("[]byte{{{}}}", joined(|it| format!("{it:#x}"), ", ")),
        format!("Dim body As Byte() = {{{}}}", joined(|it| format!("&H{it:X}"), ", ")),
        joined(unsigned, "\n"),
        format!(
            "\n   Path: C:\\tram.bin\n\n           {ruler}\n\n{}",
            dump(|at, cells, text| format!("{at:08X}   {cells}  {text}"))
        ),
        format!(
            "\n   Label: C:\\tram.bin\n\n          Offset Bytes   Ascii\n                 {ruler}\n          ------ ------- -----\n{}",
            dump(|at, cells, text| format!("{at:016X} {cells} {text}"))
        ),
        dump(|at, cells, text| format!("{at:04x}\t{} {}   {text}", &cells[..23], &cells[23..])),
        dump(|at, cells, text| {
            format!("00007ff6`{:08x}  {}-{}  {text}", at + 0x1238, &cells[..23], &cells[24..])
                .replace(" - ", "   ")
        }),
        dump(|at, cells, _| format!("\t0x{at:04x}:  {cells}")),
    ];
    let expected = crate::decode(crate::unaided(), &bytes).valid().printed;
    for text in texts {
        for file in [
            text.replace('\n', "\r\n").into_bytes(),
            utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes),
        ] {
            let decoded = crate::decode(crate::unaided(), &file);
            assert!(decoded.printed == expected, "{text}\n{}", decoded.told());
        }
    }
}

#[test]
fn a_literal_that_is_not_whole_is_refused_rather_than_read_in_part() {
    let cases = [
        ("<Buffer 42 02 01 ... 43 more bytes>", "bytes are left out"),
        ("[66, 2, 1, 300]", "\"300\" is not a number from -128 to 255"),
        ("{0x42, 0x02, 0x01}, {0x42, 0x02}", "more than one list"),
        ("b'B\\x02\\x01", "no closing quote"),
        ("b'B\\x02\\x01\\q'", "no known escape"),
        ("b'B\\x02\\x01' and more", "follows the end of the string"),
        ("00000000: 4202 01zz  B...", "not a byte"),
    ];
    for (text, cause) in cases {
        let decoded = crate::decode(crate::unaided(), text.as_bytes());
        assert!(
            decoded.printed.is_empty() && decoded.told().contains(cause),
            "{text}: {}",
            decoded.told()
        );
    }
}

#[test]
fn validity_decides_between_forms() {
    let mostly_hex_digits = format!("QAFyA0ABdgGNE{}EAAAAAAAAAAAAAAAAAAAAB", "A".repeat(65));
    let cases = [
        (&*mostly_hex_digits, ByteText::Base64),
        ("66 14 66 14 1 1", ByteText::Decimal),
        ("42 14 01", ByteText::Hex),
    ];
    for (text, form) in cases {
        assert_eq!(ByteText::detect(text.as_bytes()).unwrap().unwrap().0, form, "{text}");
    }
}
