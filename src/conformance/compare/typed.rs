//! Which stretches of a document's text stand for typed values.

use std::collections::HashMap;

use super::spelling::{Kind, Piece, follow, spells};
use crate::conformance::Request;
use crate::nbfx::{Attribute, Decoder, Dictionary, Event, Reader, Value};
use crate::{Format, Options, Profile, Result, nmf};

/// The records behind each text and attribute value.
#[derive(Default)]
pub(super) struct TypedValues {
    /// By the count of tags and comments so far, and the attribute's name or "" for a text.
    slots: HashMap<(usize, String), Vec<Piece>>,
    markup: usize,
}

impl TypedValues {
    /// From our reading of the request's bytes, under the first profile that takes them.
    pub fn read(request: &Request) -> Self {
        let under = |&profile: &Profile| {
            let options = request.options(profile);
            let soap = || Decoder::new(Dictionary::soap(), options);
            let own = || Dictionary::from_entries(request.dictionary.clone().unwrap_or_default());
            match request.format {
                Format::Nbfx => Self::of(Decoder::new(own(), options), &request.inputs),
                Format::Nbfs => Self::of(soap(), &request.inputs),
                Format::Nbfse => Self::of(Decoder::session(options), &request.inputs),
                _ => Self::of_framed(request.inputs.first()?, options),
            }
        };
        Profile::ALL.iter().find_map(under).unwrap_or_default()
    }

    fn of(mut decoder: Decoder, messages: &[Vec<u8>]) -> Option<Self> {
        let mut values = Self::default();
        for message in messages {
            decoder.read(message, |reader| values.read_message(reader)).ok()?;
        }
        Some(values)
    }

    fn of_framed(stream: &[u8], options: Options) -> Option<Self> {
        let mut values = Self::default();
        let mut incoming = nmf::Decoder::new(options).incoming().ok()?;
        incoming.push(stream);
        incoming.close();
        loop {
            match incoming.next_event().ok()? {
                nmf::Event::Message(message) => message.read(|it| values.read_message(it)).ok()?,
                nmf::Event::NeedMore | nmf::Event::Closed => return Some(values),
                nmf::Event::Record(..) => {}
            }
        }
    }

    fn read_message(&mut self, reader: &mut Reader<'_>) -> Result<()> {
        while let Some(event) = reader.next_event()? {
            self.note(event, reader.attributes());
        }
        Ok(())
    }

    /// The bytes of .NET's text in one place whose values `text` spells, up to the first it does not.
    pub fn spelled_length(&self, markup: usize, attribute: &str, text: &str) -> usize {
        let Some(pieces) = self.slots.get(&(markup, attribute.to_owned())) else { return 0 };
        pieces[..follow(pieces, text).0].iter().map(|piece| piece.text.len()).sum()
    }

    /// Whether both texts spell the values in one place.
    pub fn equate(&self, markup: usize, attribute: &str, texts: [&str; 2]) -> bool {
        let pieces = self.slots.get(&(markup, attribute.to_owned()));
        pieces.is_some_and(|pieces| texts.iter().all(|text| spells(pieces, text)))
    }

    fn note(&mut self, event: Event<'_>, attributes: &[Attribute<'_>]) {
        match event {
            Event::Start(_) => self.start(attributes),
            Event::End(_) | Event::Comment(_) => self.markup += 1,
            Event::Text(value) => self.add(String::new(), value),
            Event::Array(_, items) => {
                for item in items.iter() {
                    self.start(attributes);
                    self.add(String::new(), item);
                    self.markup += 1;
                }
            }
        }
    }

    fn start(&mut self, attributes: &[Attribute<'_>]) {
        self.markup += 1;
        attributes.iter().for_each(|it| self.add(it.name.to_string(), it.value));
    }

    fn add(&mut self, attribute: String, value: Value<'_>) {
        let pieces = self.slots.entry((self.markup, attribute)).or_default();
        match (value, pieces.last_mut()) {
            (Value::List(items), _) => {
                let spaced = items.iter().flat_map(|item| [Value::Text(" "), item]).skip(1);
                pieces.extend(spaced.map(piece));
            }
            (Value::Bytes(more), Some(Piece { text, kind: Kind::Bytes(bytes) })) => {
                text.push_str(&value.to_string());
                bytes.extend(more);
            }
            _ => pieces.push(piece(value)),
        }
    }
}

fn piece(value: Value<'_>) -> Piece {
    let kind = match value {
        Value::Text(_) | Value::Utf16(_) | Value::QName(..) | Value::List(_) => Kind::Characters,
        Value::Bytes(bytes) => Kind::Bytes(bytes.to_vec()),
        Value::Bool(value) => Kind::Bool(value),
        Value::Int(_) | Value::UInt(_) | Value::Decimal(_) => Kind::Number,
        Value::Float(value) => Kind::Float(value),
        Value::Double(value) => Kind::Double(value),
        Value::DateTime(value) => Kind::DateTime(value),
        Value::TimeSpan(value) => Kind::TimeSpan(value),
        Value::Guid(_) | Value::UniqueId(_) => Kind::Guid,
    };
    Piece { text: value.to_string(), kind }
}
