//! The same four operations for every format.

use std::borrow::Cow;
use std::io::Write;

use super::saved_text;
use crate::base::{Budget, listing::ListingWriter};
use crate::nbfx::{self, Dictionary, XmlStyle, lossless, xml_tokens};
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
            Format::Fastser => self.read_ops(input, fastser::check),
            Format::Minilzo => minilzo::check(input, self.options),
            Format::Gzip => gzip::check(input, self.options),
        }
    }

    /// Writes the text form: XML or JSON with a newline after each document, or the plain bytes.
    ///
    /// # Errors
    /// The first rule that the input breaks, or the failure of `out`. Output can precede an error.
    pub fn decode(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        // The readers keep each document within the limit; this also counts the newline.
        let out = &mut self.options.limits.cap_output(out);
        match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => {
                self.read_xml(|xml| xml.decode(input, out))?;
            }
            Format::Fastser => self.read_ops(input, |input, schema, options| {
                fastser::decode(input, schema, options, out)
            })?,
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
            Format::Nmf => {
                self.framing().explain(input, note).map(|read| self.notices = read.notices)
            }
            Format::Fastser => self.read_ops(input, |input, schema, options| {
                fastser::explain(input, schema, options, note)
            }),
            Format::Minilzo => minilzo::explain(input, self.options, note),
            Format::Gzip => gzip::explain(input, self.options, note),
        }
    }

    /// Writes the annotations as one JSON document, with the fault if there is one. For binary XML
    /// it is lossless, and [`Self::encode`] takes it back.
    ///
    /// # Errors
    /// The same as [`Self::check`], after the whole document is written. Or the document passes
    /// the output limit or `out` fails, and it is left unfinished.
    pub fn explain_json(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        let mut document = ListingWriter::start(out, self.format, &self.options.limits);
        let verdict = if self.format.is_binary_xml() {
            self.read_xml(|xml| lossless::export(xml, input, &mut document))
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
        let bytes = match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => self.encode_xml(&document_text(input)?),
            Format::Nmf => self.encode_framed(&[input]),
            Format::Fastser => fastser::encode(&saved_text(input)?, self.options),
            Format::Minilzo => minilzo::compress(input),
            Format::Gzip => gzip::encode(input, &gzip::Header::default(), GZIP_LEVEL),
        };
        self.within_output_limit(bytes?)
    }

    /// As [`Self::encode`], but `nbfse` records from [`Self::explain_json`] are fitted to the session
    /// so far, as XML is: their ids follow whatever was edited in earlier messages.
    ///
    /// # Errors
    /// As [`Self::encode`]. The session is then as it was.
    pub fn encode_next(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        self.options.limits.admit_input(input.len() as u64)?;
        if self.format != Format::Nbfse {
            return self.encode(input);
        }
        let text = document_text(input)?;
        if !is_listing(&text) {
            return self.encode(input);
        }
        let mut encoder = self.xml_encoder().clone();
        let message = self.within_output_limit(lossless::import(&text, &mut encoder)?)?;
        self.encoder = Some(encoder);
        Ok(message)
    }

    /// One `nmf` stream of all the XML documents in `inputs`.
    ///
    /// # Errors
    /// The rule that a document breaks.
    pub fn encode_framed(&self, inputs: &[&[u8]]) -> Result<Vec<u8>> {
        let texts = inputs.iter().map(|input| document_text(input)).collect::<Result<Vec<_>>>()?;
        let documents = texts.iter().map(|text| split_documents(text));
        let messages = documents.collect::<Result<Vec<_>>>()?.concat();
        self.within_output_limit(nmf::encode(&messages, self.via.as_deref(), self.options)?)
    }

    /// See [`nbfx::Encoder::wrap`].
    ///
    /// # Errors
    /// A limit's rule, if the payload passes it.
    pub fn wrap_payload(&mut self, payload: nbfx::Payload<'_>) -> Result<Vec<u8>> {
        let body = self.xml_encoder().wrap(payload)?;
        self.within_output_limit(body)
    }

    fn within_output_limit(&self, bytes: Vec<u8>) -> Result<Vec<u8>> {
        Budget::new(&self.options.limits).spend(bytes.len() as u64, 0).map(|()| bytes)
    }

    fn encode_xml(&mut self, text: &str) -> Result<Vec<u8>> {
        if is_listing(text) {
            // Records say where in a session they stand, so each listing can stand alone.
            return lossless::import(text, &mut self.new_encoder());
        }
        self.xml_encoder().encode(text)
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

    fn new_encoder(&self) -> nbfx::Encoder {
        match self.fixed_dictionary() {
            Some(dictionary) => nbfx::Encoder::new(dictionary, self.options),
            None => nbfx::Encoder::session(self.options),
        }
    }

    fn xml_encoder(&mut self) -> &mut nbfx::Encoder {
        let encoder = self.encoder.take().unwrap_or_else(|| self.new_encoder());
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

    fn read_ops(
        &mut self,
        input: &[u8],
        read: impl FnOnce(&[u8], Option<&fastser::Schema>, Options) -> Result<()>,
    ) -> Result<()> {
        let schema = self.schema.as_ref();
        read(input, schema, self.options)?;
        self.notices = Vec::from_iter(fastser::version_notice(input, schema, self.options));
        Ok(())
    }

    fn framing(&self) -> nmf::Decoder {
        let decoder = nmf::Decoder::new(self.options);
        let decoder = decoder.style(self.style.clone()).placeholders(self.placeholders);
        self.payload_format.into_iter().fold(decoder, nmf::Decoder::payload_format)
    }
}

/// XML or JSON as it was saved. The XML reader would drop a second byte-order mark as the first.
fn document_text(input: &[u8]) -> Result<Cow<'_, str>> {
    let text = saved_text(input)?;
    if text.starts_with('\u{FEFF}') {
        return Err(nbfx::rules::XML_SYNTAX.at(0, "there are two byte-order marks"));
    }
    Ok(text)
}

/// Whether text to encode is the JSON of `explain`.
fn is_listing(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

/// Cuts text in front of every top-level element but the first.
fn split_documents(text: &str) -> Result<Vec<&str>> {
    let (mut documents, mut start) = (Vec::new(), 0);
    for offset in xml_tokens::root_offsets(text)?.into_iter().skip(1) {
        documents.push(&text[start..offset]);
        start = offset;
    }
    documents.extend(Some(&text[start..]).filter(|rest| !rest.chars().all(nbfx::is_white_space)));
    Ok(documents)
}
