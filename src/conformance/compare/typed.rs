//! Which stretches of a document's text stand for typed values.

use std::collections::HashMap;

use super::spelling::{Kind, Piece, spells};
use crate::conformance::Request;
use crate::nbfx::{Attribute, Decoder, Dictionary, Event, Value};
use crate::nmf::{self, Record};
use crate::{Format, Options, Profile};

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
                _ => {
                    let messages = framed_messages(request.inputs.first()?, options);
                    Self::of(Decoder::session(options), &messages)
                        .or_else(|| Self::of(soap(), &messages))
                }
            }
        };
        Profile::ALL.iter().find_map(under).unwrap_or_default()
    }

    fn of(mut decoder: Decoder, messages: &[Vec<u8>]) -> Option<Self> {
        let mut values = Self::default();
        for message in messages {
            let read = decoder.read(message, |reader| {
                while let Some(event) = reader.next_event()? {
                    values.note(event, reader.attributes());
                }
                Ok(())
            });
            read.ok()?;
        }
        Some(values)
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

fn framed_messages(stream: &[u8], options: Options) -> Vec<Vec<u8>> {
    let mut messages = Vec::new();
    for (_, record) in nmf::Reader::new(stream, options).flatten() {
        match (record, messages.last_mut()) {
            (Record::SizedEnvelope(bytes) | Record::Message(bytes), _) => {
                messages.push(bytes.to_vec())
            }
            (Record::UnsizedEnvelope, _) => messages.push(Vec::new()),
            (Record::DataChunk(bytes), Some(message)) => message.extend(bytes),
            _ => {}
        }
    }
    messages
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
