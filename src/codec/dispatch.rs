//! The same four operations for every format.

use std::io::Write;

use super::{explanation, saved_text};
use crate::nbfx::xml_tokens::{self, Token};
use crate::nbfx::{self, Dictionary, XmlStyle, lossless};
use crate::{Annotation, Format, Options, Result, fastser, gzip, minilzo, nmf};

const GZIP_LEVEL: u8 = 6;

/// A format with its settings. Each call takes one file or message; for `nbfse`, the session
/// carries over from call to call. Settings that a format has no use for are ignored.
#[derive(Clone, Debug)]
pub struct Codec {
    pub(super) format: Format,
    pub(super) options: Options,
    pub(super) dictionary: Option<Dictionary>,
    pub(super) schema: Option<fastser::Schema>,
    style: XmlStyle,
    placeholders: bool,
    payload_format: Option<Format>,
    via: Option<String>,
    decoder: Option<nbfx::Decoder>,
    encoder: Option<nbfx::Encoder>,
    notices: Vec<String>,
}

impl Codec {
    /// A codec with no dictionary, schema or session so far.
    pub fn new(format: Format, options: Options) -> Self {
        Self {
            format,
            options,
            dictionary: None,
            schema: None,
            style: XmlStyle::default(),
            placeholders: false,
            payload_format: None,
            via: None,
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

    /// Sets how XML is printed.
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

    /// The format that this reads and writes.
    pub fn format(&self) -> Format {
        self.format
    }

    /// What the user should know about the last valid input, such as where encryption starts.
    pub fn notices(&self) -> &[String] {
        &self.notices
    }

    /// Validates `input`.
    ///
    /// # Errors
    /// The first rule that it breaks.
    pub fn check(&mut self, input: &[u8]) -> Result<()> {
        match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => self.read_xml(|xml| xml.check(input)),
            Format::Nmf => self.framing().check(input).map(|read| self.notices = read.notices),
            Format::Fastser => fastser::check(input, self.schema.as_ref(), self.options),
            Format::Minilzo => minilzo::check(input, self.options),
            Format::Gzip => gzip::check(input, self.options),
        }
    }

    /// Writes the text form: XML or JSON with a newline after each document, or the plain bytes.
    ///
    /// # Errors
    /// The first rule that the input breaks, or the failure of `out`. Output can precede an error.
    pub fn decode(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => {
                self.read_xml(|xml| xml.decode(input, out))?;
            }
            Format::Fastser => fastser::decode(input, self.schema.as_ref(), self.options, out)?,
            Format::Nmf => {
                return self.framing().decode(input, out).map(|read| self.notices = read.notices);
            }
            Format::Minilzo => return minilzo::decode(input, self.options, out),
            Format::Gzip => return gzip::decode(input, self.options, out),
        }
        Ok(out.write_all(b"\n")?)
    }

    /// See [`nbfx::Decoder::unwrap_payload`]. The format must be one of the binary XML ones.
    ///
    /// # Errors
    /// The first rule that the input breaks, or `nbfx.body.not-wrapped`.
    pub fn unwrap_payload(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        if !self.format.is_binary_xml() {
            let cause = format!("the input is {}, not binary XML", self.format);
            return Err(nbfx::rules::NOT_WRAPPED.at(0, cause));
        }
        self.read_xml(|xml| xml.unwrap_payload(input, out))
    }

    /// Annotates every byte of `input`, up to the fault if there is one.
    ///
    /// # Errors
    /// The same as [`Self::check`].
    pub fn explain(&mut self, input: &[u8], note: &mut dyn FnMut(Annotation)) -> Result<()> {
        match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => {
                self.read_xml(|xml| xml.explain(input, note))
            }
            Format::Nmf => self.framing().explain(input, note).map(drop),
            Format::Fastser => fastser::explain(input, self.schema.as_ref(), self.options, note),
            Format::Minilzo => minilzo::explain(input, self.options, note),
            Format::Gzip => gzip::explain(input, self.options, note),
        }
    }

    /// Writes the annotations as one JSON document, with the fault if there is one. For binary XML
    /// it is lossless, and [`Self::encode`] takes it back.
    ///
    /// # Errors
    /// The same as [`Self::check`], after the whole document is written; or the failure of `out`.
    pub fn explain_json(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        let mut document = explanation::JsonDocument::start(out, self.format);
        let verdict = if self.format.is_binary_xml() {
            self.read_xml(|xml| lossless::export(xml, input, &mut |entry| document.record(entry)))
        } else {
            self.explain(input, &mut |annotation| document.annotation(input, &annotation))
        };
        document.finish(verdict.as_ref().err())?;
        verdict
    }

    /// From the text form to bytes. XML and JSON may be saved in any way that [`saved_text`] reads.
    ///
    /// # Errors
    /// The rule that the text breaks; its offset counts in the text as UTF-8.
    pub fn encode(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        self.options.limits.admit_input(input.len() as u64)?;
        match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => self.encode_xml(&saved_text(input)?),
            Format::Nmf => self.encode_framed(&[input]),
            Format::Fastser => fastser::encode(&saved_text(input)?, self.options),
            Format::Minilzo => minilzo::compress(input),
            Format::Gzip => gzip::encode(input, &gzip::Header::default(), GZIP_LEVEL),
        }
    }

    /// One `nmf` stream of all the XML documents in `inputs`.
    ///
    /// # Errors
    /// The rule that a document breaks.
    pub fn encode_framed(&self, inputs: &[&[u8]]) -> Result<Vec<u8>> {
        let texts = inputs.iter().map(|input| saved_text(input)).collect::<Result<Vec<_>>>()?;
        let documents = texts.iter().map(|text| split_documents(text));
        let messages = documents.collect::<Result<Vec<_>>>()?.concat();
        nmf::encode(&messages, self.via.as_deref(), self.options)
    }

    /// See [`nbfx::Encoder::wrap`].
    ///
    /// # Errors
    /// A limit's rule, if the payload passes it.
    pub fn wrap_payload(&mut self, payload: nbfx::Payload<'_>) -> Result<Vec<u8>> {
        self.xml_encoder().wrap(payload)
    }

    fn encode_xml(&mut self, text: &str) -> Result<Vec<u8>> {
        if !text.trim_start().starts_with('{') {
            return self.xml_encoder().encode(text);
        }
        // Records keep their ids, so they need neither the earlier messages nor the dictionary.
        let knows_all_ids = self.format == Format::Nbfs || self.dictionary.is_some();
        let mut judge = self.new_decoder().placeholders(!knows_all_ids);
        lossless::import(text, self.format, &mut judge)
    }

    /// The dictionary agreed in advance; `None` for a session.
    fn fixed_dictionary(&self) -> Option<Dictionary> {
        match self.format {
            Format::Nbfse => None,
            Format::Nbfs => Some(Dictionary::soap()),
            _ => Some(self.dictionary.clone().unwrap_or_default()),
        }
    }

    fn new_decoder(&self) -> nbfx::Decoder {
        let decoder = match self.fixed_dictionary() {
            Some(dictionary) => nbfx::Decoder::new(dictionary, self.options),
            None => nbfx::Decoder::session(self.options),
        };
        decoder.style(self.style.clone()).placeholders(self.placeholders)
    }

    fn xml_encoder(&mut self) -> &mut nbfx::Encoder {
        let encoder = self.encoder.take().unwrap_or_else(|| match self.fixed_dictionary() {
            Some(dictionary) => nbfx::Encoder::new(dictionary, self.options),
            None => nbfx::Encoder::session(self.options),
        });
        self.encoder.insert(encoder)
    }

    fn read_xml(&mut self, read: impl FnOnce(&mut nbfx::Decoder) -> Result<()>) -> Result<()> {
        let decoder = self.decoder.take().unwrap_or_else(|| self.new_decoder());
        let decoder = self.decoder.insert(decoder);
        read(decoder)?;
        self.notices = match decoder.placeholders_used() {
            0 => Vec::new(),
            count => vec![format!("unknown dictionary ids shown as unknown-id-N: {count}")],
        };
        Ok(())
    }

    fn framing(&self) -> nmf::Decoder {
        let decoder = nmf::Decoder::new(self.options);
        let decoder = decoder.style(self.style.clone()).placeholders(self.placeholders);
        self.payload_format.into_iter().fold(decoder, nmf::Decoder::payload_format)
    }
}

/// Cuts text in front of every top-level element but the first.
fn split_documents(text: &str) -> Result<Vec<&str>> {
    let (mut documents, mut start) = (Vec::new(), 0);
    let (mut depth, mut has_root) = (0, false);
    xml_tokens::read(text, |token, offset| {
        if matches!(token, Token::Start(_)) && depth == 0 && std::mem::replace(&mut has_root, true)
        {
            documents.push(&text[std::mem::replace(&mut start, offset)..offset]);
        }
        depth += i64::from(matches!(token, Token::Start(_))) - i64::from(token == Token::End);
        Ok(())
    })?;
    documents.extend(Some(&text[start..]).filter(|rest| !rest.trim().is_empty()));
    Ok(documents)
}
