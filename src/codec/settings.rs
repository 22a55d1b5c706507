//! A format with its settings.

use super::Compression;
use crate::nbfx::{self, Dictionary, XmlStyle};
use crate::{Format, Options, fastser, nmf};

/// A format with its settings. Each call takes one file or message; for `nbfse`, the session
/// carries over from call to call. Settings that a format has no use for are ignored.
#[derive(Clone, Debug)]
pub struct Codec {
    pub(super) format: Format,
    pub(super) options: Options,
    pub(super) dictionary: Option<Dictionary>,
    pub(super) schema: Option<fastser::Schema>,
    pub(super) plain: bool,
    pub(super) style: XmlStyle,
    pub(super) placeholders: bool,
    pub(super) payload_format: Option<Format>,
    pub(super) via: Option<String>,
    pub(super) tolerant: bool,
    pub(super) session_quota: u64,
    pub(super) envelope_compression: Option<Compression>,
    pub(super) decoder: Option<nbfx::Decoder>,
    pub(super) encoder: Option<nbfx::Encoder>,
    pub(super) notices: Vec<String>,
}

impl Codec {
    /// A codec with no dictionary, schema or session so far.
    pub fn new(format: Format, options: Options) -> Self {
        Self {
            format,
            options,
            dictionary: None,
            schema: None,
            plain: false,
            style: XmlStyle::default(),
            placeholders: false,
            payload_format: None,
            via: None,
            tolerant: false,
            session_quota: u64::MAX,
            envelope_compression: None,
            decoder: None,
            encoder: None,
            notices: Vec::new(),
        }
    }

    /// The same settings for another format, with a fresh session.
    #[must_use]
    pub fn with_format(&self, format: Format) -> Self {
        Self { format, decoder: None, encoder: None, notices: Vec::new(), ..self.clone() }
    }

    /// Sets the user's own dictionary for `nbfx`.
    #[must_use]
    pub fn dictionary(self, dictionary: Dictionary) -> Self {
        Self { dictionary: Some(dictionary), ..self }
    }

    /// Sets the schema for `fastser`.
    #[must_use]
    pub fn schema(self, schema: fastser::Schema) -> Self {
        Self { schema: Some(schema), ..self }
    }

    /// Makes `fastser` decode as [`fastser::decode_plain`] does.
    #[must_use]
    pub fn plain(self, plain: bool) -> Self {
        Self { plain, ..self }
    }

    /// Sets how XML is printed. `pretty` indents JSON too.
    #[must_use]
    pub fn style(self, style: XmlStyle) -> Self {
        Self { style, ..self }
    }

    /// See [`nbfx::Decoder::placeholders`].
    #[must_use]
    pub fn placeholders(self, placeholders: bool) -> Self {
        Self { placeholders, ..self }
    }

    /// See [`nmf::Decoder::payload_format`].
    #[must_use]
    pub fn payload_format(self, format: Format) -> Self {
        Self { payload_format: Some(format), ..self }
    }

    /// Makes `nmf` encoding write the initiator's direction, to this address.
    #[must_use]
    pub fn via(self, via: impl Into<String>) -> Self {
        Self { via: Some(via.into()), ..self }
    }

    /// Also takes, with a notice, what real WCF traffic commonly holds: see
    /// [`nmf::Decoder::tolerant`]. A [`Pipeline`](super::Pipeline) then also takes a whole document in
    /// gzip that stops after a flush.
    #[must_use]
    pub fn tolerant(self, tolerant: bool) -> Self {
        Self { tolerant, ..self }
    }

    /// Makes encoding XML spell out the names that would take a session's string tables past
    /// `bytes`. Unlike `max_session`, it refuses no records that have larger tables.
    #[must_use]
    pub fn session_quota(self, bytes: u64) -> Self {
        Self { session_quota: bytes, ..self }
    }

    /// Makes `nmf` encoding compress each message with gzip or DEFLATE, and declare that as WCF does.
    #[must_use]
    pub fn envelope_compression(self, compression: Compression) -> Self {
        Self { envelope_compression: Some(compression), ..self }
    }

    /// The format that this reads and writes.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What the user should know about the last input, such as where encryption starts.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// The dictionary agreed in advance; `None` for a session.
    pub(super) fn fixed_dictionary(&self) -> Option<Dictionary> {
        match self.format {
            Format::Nbfse => None,
            Format::Nbfs => Some(Dictionary::soap()),
            _ => Some(self.dictionary.clone().unwrap_or_default()),
        }
    }

    pub(super) fn framing(&self) -> nmf::Decoder {
        let decoder = nmf::Decoder::new(self.options).tolerant(self.tolerant);
        let decoder = decoder.style(self.style.clone()).placeholders(self.placeholders);
        self.payload_format.into_iter().fold(decoder, nmf::Decoder::payload_format)
    }
}
