//! Checks for binary XML, against roxmltree.

mod calls;
mod infoset;

use std::io;

use arbitrary::Unstructured;
use wireproof::codec::{Codec, saved_text};
use wireproof::nbfx::{self, Content, Decoder, Dictionary, Element, Encoder, XmlStyle};
use wireproof::{DateTime, Decimal, Format, Guid, Options, Profile, Result, RuleKind, TimeSpan};

use super::agreement::{Reader, assert_agreement, assert_clear};
use super::memory;
use infoset::Infoset;

/// Stands between the messages of a session. No valid text holds it.
pub const MESSAGE_SEPARATOR: [u8; 3] = [0xFF, 0xFE, 0xFD];
const MOST_MESSAGES: usize = 4;
const FORMATS: [Format; 3] = [Format::Nbfx, Format::Nbfs, Format::Nbfse];

/// Any bytes as one message with the static dictionary.
pub fn nbfx_reader(data: &[u8]) {
    let open = |options| Decoder::new(Dictionary::soap(), options);
    if let Some(xml) = assert_read_alike(&open, data) {
        assert_encodes_back(&mut encoder(Format::Nbfs), &mut open(Options::default()), &xml);
    }
    assert_lossless(Format::Nbfs, data);
    assert_quotas_only_refuse(data);
    assert_reading_by_name_keeps_the_verdict(data);
    let mut unknowing = Decoder::new(Dictionary::empty(), memory::options(Profile::Dotnet));
    unknowing = unknowing.placeholders(true);
    let unwrapped = memory::bounded(data.len(), || unknowing.unwrap_payload(data, &mut io::sink()));
    unwrapped.unwrap_or_else(|error| assert_clear(&error, data));
}

/// Any bytes as consecutive messages. One that fails must leave no trace in the session.
pub fn nbfx_session(data: &[u8]) {
    let options = memory::options(Profile::Strict);
    let (mut session, mut accepted) = (Decoder::session(options), Vec::new());
    let mut mid_session = Decoder::session(options).placeholders(true);
    let (mut encoder, mut echo) = (encoder(Format::Nbfse), Decoder::session(Options::default()));
    for message in split_messages(data) {
        let untroubled = |options| {
            let mut decoder = Decoder::session(options);
            accepted.iter().for_each(|earlier: &&[u8]| decoder.check(earlier).expect("as before"));
            decoder
        };
        let expected = assert_read_alike(&untroubled, message);
        let mut xml = Vec::new();
        let decoded = session.decode(message, &mut xml).ok().map(|()| xml);
        assert_eq!(decoded.as_deref(), expected.as_ref().map(String::as_bytes));
        if let Some(xml) = expected {
            accepted.push(message);
            assert_encodes_back(&mut encoder, &mut echo, &xml);
        }
        let guessed = memory::bounded(data.len(), || mid_session.check(message));
        guessed.unwrap_or_else(|error| assert_clear(&error, message));
    }
    assert_lossless(Format::Nbfse, data);
}

/// Any bytes as XML, as the JSON of `explain`, and as a dictionary file.
pub fn nbfx_text(data: &[u8]) {
    let Ok(text) = saved_text(data) else { return };
    if let Err(error) = memory::bounded(data.len(), || Dictionary::parse(&text)) {
        assert_clear(&error, text.as_bytes());
    }
    for format in FORMATS {
        let mut codec = Codec::new(format, memory::options(Profile::Strict));
        match memory::bounded(data.len(), || codec.encode(data)) {
            Err(error) => assert_clear(&error, text.as_bytes()),
            Ok(message) if text.trim_start().starts_with('{') => assert_lossless(format, &message),
            Ok(message) => {
                let ours = Infoset::read(&mut decoder(format, Options::default()), &message);
                match Infoset::parse_document(&text) {
                    Some(theirs) => assert_eq!(ours, theirs, "encoding changed a value"),
                    None => assert!(is_beyond_roxmltree(&text, &ours), "ill-formed XML passed"),
                }
            }
        }
    }
}

/// Generated messages are accepted, and whatever the writer's calls give says what they said.
pub fn nbfx_writer(data: &[u8]) {
    let u = &mut Unstructured::new(data);
    let Ok(&format) = u.choose(&FORMATS) else { return };
    let mut session = decoder(format, Options::default());
    if u.arbitrary().unwrap_or(true) {
        let _ = calls::assert_written_as_called(u, &mut encoder(format), &mut session);
        return;
    }
    let (mut encoder, mut echo) = (encoder(format), session.clone());
    for message in nbfx::generate::messages(u, format).unwrap_or_default() {
        let mut xml = Vec::new();
        session.decode(&message, &mut xml).expect("generated input is valid");
        assert_encodes_back(&mut encoder, &mut echo, &String::from_utf8(xml).expect("UTF-8"));
    }
}

/// What we take on purpose and roxmltree does not: a number of roots that binary XML can hold, and
/// references to characters that XML forbids. It also misreads the prefix `xml` on an element, and
/// a declaration whose name is not followed by a space.
fn is_beyond_roxmltree(xml: &str, read: &Infoset) -> bool {
    let is_odd_declaration = xml.starts_with("<?xml") && !xml.starts_with("<?xml ");
    read.roots() != 1
        || infoset::refers_to_forbidden(xml)
        || xml.contains("<xml:")
        || is_odd_declaration
}

fn decoder(format: Format, options: Options) -> Decoder {
    match format {
        Format::Nbfse => Decoder::session(options),
        Format::Nbfs => Decoder::new(Dictionary::soap(), options),
        _ => Decoder::new(Dictionary::empty(), options),
    }
}

fn encoder(format: Format) -> Encoder {
    match format {
        Format::Nbfse => Encoder::session(Options::default()),
        Format::Nbfs => Encoder::new(Dictionary::soap(), Options::default()),
        _ => Encoder::new(Dictionary::empty(), Options::default()),
    }
}

pub fn split_messages(mut rest: &[u8]) -> Vec<&[u8]> {
    let mut messages = Vec::new();
    while let Some(end) = rest.windows(3).position(|window| window == MESSAGE_SEPARATOR)
        && messages.len() + 1 < MOST_MESSAGES
    {
        messages.push(&rest[..end]);
        rest = &rest[end + MESSAGE_SEPARATOR.len()..];
    }
    messages.push(rest);
    messages
}

/// Returns the XML, if `strict` gives it.
fn assert_read_alike(open: &dyn Fn(Options) -> Decoder, message: &[u8]) -> Option<String> {
    let reader = Reader {
        check: &|input, options| open(options).check(input),
        decode: &|input, options, out| open(options).decode(input, out),
        explain: &|input, options, note| open(options).explain(input, note),
    };
    let (Profile::Strict, xml) = assert_agreement(&reader, message).into_iter().next()? else {
        return None;
    };
    let xml = String::from_utf8(xml).expect("XML is UTF-8");
    let events = Infoset::read(&mut open(Options::default()), message);
    assert_eq!(Infoset::parse(&xml), events, "the XML and the events differ");

    let (mut style, mut pretty) = (XmlStyle::default(), Vec::new());
    style.pretty = true;
    open(Options::default()).style(style).decode(message, &mut pretty).expect("as without");
    let pretty = Infoset::parse(str::from_utf8(&pretty).expect("XML is UTF-8"));
    assert_eq!(pretty.without_blanks(), events.without_blanks(), "indenting changed a value");
    Some(xml)
}

fn assert_encodes_back(encoder: &mut Encoder, decoder: &mut Decoder, xml: &str) {
    let message = encoder.encode(xml).unwrap_or_else(|error| panic!("{error} in {xml:?}"));
    assert_eq!(Infoset::read(decoder, &message), Infoset::parse(xml), "encoding changed a value");
}

fn assert_lossless(format: Format, message: &[u8]) {
    let (mut codec, mut json) = (Codec::new(format, memory::options(Profile::Dotnet)), Vec::new());
    if codec.explain_json(message, &mut json).is_ok() {
        assert_eq!(codec.encode(&json).expect("our own JSON"), message, "the JSON lost something");
    }
}

/// Each child of the root is read as another type, starting from one that the length chooses.
fn assert_reading_by_name_keeps_the_verdict(message: &[u8]) {
    fn try_as<T: Content>(element: Element<'_, '_>) -> Result<()> {
        element.content::<T>().map(drop).or_else(|error| match error.rule().id() {
            "nbfx.content.type" => Ok(()),
            _ => Err(error),
        })
    }
    let types = [
        try_as::<Option<String>>,
        try_as::<bool>,
        try_as::<i16>,
        try_as::<f64>,
        try_as::<Decimal>,
        try_as::<DateTime>,
        try_as::<TimeSpan>,
        try_as::<Guid>,
        try_as::<Vec<u8>>,
    ];
    let mut types = types.into_iter().cycle().skip(message.len() % 9);
    let mut decoder = decoder(Format::Nbfs, memory::options(Profile::Spec));
    let by_name = decoder.read(message, |reader| {
        reader
            .element()
            .children(|root| root.children(|child| types.next().expect("a cycle")(child)))
    });
    let [by_name, checked] = [by_name.map(drop), decoder.check(message)];
    assert_eq!(by_name.map_err(|e| e.to_string()), checked.map_err(|e| e.to_string()));
}

/// A quota also makes the reader take each element apart, where it would take a leaf in one step.
fn assert_quotas_only_refuse(message: &[u8]) {
    let free = memory::options(Profile::Dotnet);
    let mut tight = free;
    (tight.limits.max_string, tight.limits.max_array, tight.limits.max_start_tag) = (40, 20, 60);
    let [free, tight] = [free, tight].map(|options| decoder(Format::Nbfs, options).check(message));
    if !tight.as_ref().is_err_and(|error| error.rule().kind() == RuleKind::Limit) {
        assert_eq!(free.map_err(|e| e.to_string()), tight.map_err(|e| e.to_string()));
    }
}
