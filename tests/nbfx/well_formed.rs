//! Verdicts on XML text, against roxmltree's.

use wireproof::codec::Codec;
use wireproof::nmf::{self, Mode, Record};
use wireproof::{Format, Options, Profile};

const SOUND: [&str; 4] = [
    "\n<!--c--><a/>\n<!--d-->",
    "<p:a xmlns:p='urn:example:p' b=\"1&amp;\" p:c='&apos;'><d>x<![CDATA[<]]>&lt;</d ><e /></p:a>",
    "<a xmlns='u'><b>]]&gt;</b><!-- - --><b c = '>'/></a> ",
    "<a>1</a>",
];
const PIECES: [&str; 24] = [
    "<",
    ">",
    "/",
    "&",
    ";",
    "=",
    "'",
    "\"",
    " ",
    "\n",
    "-",
    "--",
    "?",
    "!",
    "]]>",
    "x",
    "\u{1}",
    "&#32;",
    "&amp;",
    "<![CDATA[]]>",
    "<![CDATA[ ]]>",
    "<!--c-->",
    "<a>2</a>",
    "</a>",
];

/// Each sound document with one piece put in, or in place of a character, or with a stretch cut out.
fn edited_documents() -> impl Iterator<Item = String> {
    SOUND.iter().flat_map(|xml| {
        (0..=xml.len()).flat_map(move |at| {
            let splice = move |cut: usize, piece: &str| {
                format!("{}{piece}{}", &xml[..at], &xml[xml.len().min(at + cut)..])
            };
            let changed = PIECES.iter().flat_map(move |piece| [splice(0, piece), splice(1, piece)]);
            changed.chain((1..12).map(move |cut| splice(cut, "")))
        })
    })
}

fn framed(xml: &str) -> Vec<u8> {
    let mut writer = nmf::Writer::new(Vec::new());
    let preamble = [Record::Version { major: 1, minor: 0 }, Record::Mode(Mode::SingletonSized)];
    let rest =
        [Record::Via("net.tcp://h/"), Record::KnownEncoding(3), Record::Message(xml.as_bytes())];
    preamble.into_iter().chain(rest).for_each(|record| writer.write(record).unwrap());
    writer.finish().unwrap()
}

fn encodes(xml: &str) -> bool {
    Codec::new(Format::Nbfx, Options::default()).encode(xml.as_bytes()).is_ok()
}

#[test]
fn text_messages_and_encode_refuse_what_roxmltree_refuses() {
    let (mut refused, mut agreed) = (0, 0);
    for xml in edited_documents().filter(|xml| !xml.is_empty()) {
        let verdicts = Profile::ALL.iter().map(|&it| nmf::check(&framed(&xml), it.into()).is_ok());
        let verdicts: Vec<bool> = verdicts.collect();
        match roxmltree::Document::parse(&xml) {
            Err(error) => {
                refused += 1;
                assert_eq!(verdicts, [false; 3], "{xml:?}: {error}");
                // Binary XML holds comments alone, and several roots of one shape as an Array.
                let is_array = xml.matches("<a>").count() == 2;
                let has_no_root = error == roxmltree::Error::NoRootNode;
                assert!(!encodes(&xml) || is_array || has_no_root, "{xml:?}: {error}");
            }
            // roxmltree takes an empty prefix, which Namespaces in XML forbids.
            Ok(_) if xml.split([' ', '\n', '<', '/']).any(|name| name.starts_with(':')) => {}
            Ok(_) => {
                agreed += 1;
                assert!(verdicts == [true; 3] && encodes(&xml), "{xml:?}");
            }
        }
    }
    assert!(refused > 5000 && agreed > 500, "{refused} refused, {agreed} accepted");
}

/// roxmltree is no authority on declarations. The verdicts are those of XML 1.0, productions 23 to 26, 32, 80 and 81.
#[test]
fn a_declaration_follows_its_grammar() {
    let declared = |inside: &str| encodes(&format!("<?xml{inside}?><a/>"));
    for sound in [
        " version='1.0'",
        "\nversion = \"1.1\"\tencoding='UTF-8' ",
        " version='1.0' standalone='yes'",
    ] {
        assert!(declared(sound), "{sound}");
    }
    let unsound = [
        "",
        " garbage",
        " version=1.0",
        " version='1.'",
        " version='2.0'",
        " version='1.0\"",
        " encoding='utf-8'",
        " version='1.0'encoding='utf-8'",
        " version='1.0' encoding=' utf-8'",
        " version='1.0' standalone='YES'",
        " version='1.0' standalone='no' encoding='utf-8'",
        " version='1.0' version='1.0'",
        " version='1.0' other='x'",
    ];
    for unsound in unsound {
        assert!(!declared(unsound), "{unsound}");
    }
    assert!(encodes("\u{FEFF}<a/>") && !encodes("\u{FEFF}\u{FEFF}<a/>"));
}
