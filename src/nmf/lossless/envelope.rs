//! From the rows of one message to its bytes.

use serde::Deserialize;
use serde_json::value::RawValue;

use super::{COMPRESSIONS, INFLATED, PAYLOAD, Row};
use crate::base::listing::Listing;
use crate::base::{Budget, printable};
use crate::gzip::inflate_held;
use crate::nbfx::lossless::{Entry, import_entries};
use crate::nbfx::{Dictionary, Encoder};
use crate::nmf::record::{KINDS, Kind};
use crate::{Options, Result};

/// One record of the document.
pub(super) enum Item<'a> {
    Framing(Kind, Row<'a>),
    Part(Part<'a>),
}

/// A record of a message.
pub(super) enum Part<'a> {
    Xml(Entry),
    Payload(Row<'a>),
    Inflated(Row<'a>),
    Continued(Row<'a>),
}

impl<'a> Item<'a> {
    pub(super) fn read(listing: &Listing<'a>, record: &'a RawValue) -> Result<Self> {
        #[derive(Deserialize)]
        struct Heading {
            record: String,
            #[serde(default)]
            continued: bool,
        }
        let Heading { record: name, continued } = listing.read(record)?;
        let kind = KINDS.iter().find(|(_, known)| *known == name).map(|(kind, _)| *kind);
        if kind.is_none() && !continued && name != PAYLOAD && name != INFLATED {
            return Entry::read(listing, record).map(|entry| Self::Part(Part::Xml(entry)));
        }
        let row = Row { position: listing.offset_of(record), ..listing.read(record)? };
        let has_unused_key = (row.charset.is_some() && name != PAYLOAD)
            || (row.records.is_some() && name != INFLATED)
            || (continued && (row.value.is_some() || kind.is_some()));
        if has_unused_key {
            return Err(listing.refuse(row.position, "the record has a key that it cannot hold"));
        }
        Ok(match kind {
            Some(kind) => Self::Framing(kind, row),
            None if continued => Self::Part(Part::Continued(row)),
            None if name == PAYLOAD => Self::Part(Part::Payload(row)),
            None => Self::Part(Part::Inflated(row)),
        })
    }
}

/// The records of one message, in one of the three shapes that a message can have.
#[derive(Default)]
pub(super) enum Content<'a> {
    #[default]
    Empty,
    Xml(Vec<Entry>),
    Payload(Row<'a>),
    Compressed {
        payload: Row<'a>,
        inflated: Row<'a>,
    },
}

impl<'a> Content<'a> {
    /// Adds the next record, unless it cannot be part of such a message.
    pub(super) fn with(mut self, part: Part<'a>) -> Option<Self> {
        match (&mut self, part) {
            (Self::Empty, Part::Xml(entry)) => return Some(Self::Xml(vec![entry])),
            (Self::Empty, Part::Payload(row)) => return Some(Self::Payload(row)),
            (Self::Xml(entries), Part::Xml(entry)) => entries.push(entry),
            (Self::Xml(entries), Part::Continued(row)) => {
                entries.last_mut()?.continue_with(&row.bytes)
            }
            (Self::Payload(payload), Part::Continued(row)) => payload.bytes.push_str(&row.bytes),
            (Self::Payload(payload), Part::Inflated(inflated)) if payload.value.is_none() => {
                return Some(Self::Compressed { payload: std::mem::take(payload), inflated });
            }
            _ => return None,
        }
        Some(self)
    }
}

pub(super) const MISPLACED: &str = "the record cannot stand here";

/// Encodes the messages of one stream.
pub(super) struct Messages {
    options: Options,
    /// Made for the first message with a string table.
    session: Option<Encoder>,
    /// A message was given as bytes alone, so its strings are not known.
    has_opaque: bool,
    pub(super) warning: Option<&'static str>,
}

impl Messages {
    pub(super) fn new(options: Options) -> Self {
        Self { options, session: None, has_opaque: false, warning: None }
    }

    pub(super) fn restart(&mut self) {
        (self.session, self.has_opaque) = (None, false);
    }

    /// `position` is that of the message's envelope.
    pub(super) fn encode<'a>(
        &mut self,
        content: Content<'a>,
        listing: &Listing<'a>,
        position: usize,
    ) -> Result<Vec<u8>> {
        let message = match content {
            Content::Empty => Vec::new(),
            Content::Xml(entries) => self.encode_xml(entries, listing)?,
            Content::Compressed { payload, inflated } => {
                self.compress(&payload, inflated, listing)?
            }
            Content::Payload(row) => match (&row.value, row.charset) {
                (Some(text), Some(units)) => units.encode(text),
                (None, None) => {
                    self.has_opaque = true;
                    bytes_of(&row, listing)?
                }
                _ => return Err(listing.refuse(row.position, "text needs a value and a charset")),
            },
        };
        if self.has_opaque && self.session.is_some() {
            return Err(listing.refuse(position, "every message of a session needs its records"));
        }
        Ok(message)
    }

    fn encode_xml(&mut self, entries: Vec<Entry>, listing: &Listing<'_>) -> Result<Vec<u8>> {
        let mut alone = Encoder::new(Dictionary::soap(), self.options);
        let encoder = if entries.first().is_some_and(Entry::is_string_table) {
            self.session.get_or_insert_with(|| Encoder::session(self.options))
        } else {
            &mut alone
        };
        let message = import_entries(entries, listing, encoder)?;
        self.warning = self.warning.or_else(|| encoder.warning(&message));
        Ok(message)
    }

    /// No two compressors agree, so the old bytes are kept for as long as they hold the content.
    fn compress<'a>(
        &mut self,
        payload: &Row<'a>,
        inflated: Row<'a>,
        listing: &Listing<'a>,
    ) -> Result<Vec<u8>> {
        let named = COMPRESSIONS.iter().find(|(_, name)| Some(*name) == inflated.value.as_deref());
        let Some(&(compression, _)) = named else {
            return Err(listing.refuse(inflated.position, "the value must be gzip or deflate"));
        };
        let mut content = Content::Empty;
        for record in inflated.records.unwrap_or_default() {
            let longer = match Item::read(listing, record)? {
                Item::Part(Part::Inflated(_)) | Item::Framing(..) => None,
                Item::Part(part) => content.with(part),
            };
            content = longer.ok_or_else(|| listing.refuse(listing.offset_of(record), MISPLACED))?;
        }
        let plain = self.encode(content, listing, inflated.position)?;
        let old = bytes_of(payload, listing)?;
        let held =
            inflate_held(compression, &old, self.options, &mut Budget::new(&self.options.limits));
        if held.is_ok_and(|held| held == plain) { Ok(old) } else { compression.compress(&plain) }
    }
}

pub(super) fn bytes_of(row: &Row<'_>, listing: &Listing<'_>) -> Result<Vec<u8>> {
    let not_hex =
        |error| listing.refuse(row.position, format!("in \"bytes\": {}", printable(error)));
    hex::decode(&row.bytes).map_err(not_hex)
}
