//! From each format's text form to its bytes.

use std::borrow::Cow;

use super::{Codec, Compression, saved_text};
use crate::base::Budget;
use crate::nbfx::{self, lossless, xml_tokens};
use crate::{Format, Result, fastser, minilzo, nmf};

impl Codec {
    /// From the text form to bytes. XML and JSON may be saved in any way that [`saved_text`] reads.
    ///
    /// # Errors
    /// The rule that the text breaks; its offset counts in the text as UTF-8.
    pub fn encode(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        self.options.limits.admit_input(input.len() as u64)?;
        let bytes = match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => self.encode_xml(&document_text(input)?),
            Format::Nmf => self.encode_connection(&[input]),
            Format::Fastser => fastser::encode(&saved_text(input)?, self.options),
            Format::Minilzo => minilzo::compress(input),
            Format::Gzip => Compression::Gzip.compress(input),
        };
        self.within_output_limit(bytes?)
    }

    /// As [`Self::encode`], but `nbfse` records from [`Self::explain_json`] are fitted to the session
    /// so far, as XML is: their ids follow whatever was edited in earlier messages.
    ///
    /// # Errors
    /// As [`Self::encode`]. Records that are refused leave the session as it was.
    pub fn encode_next(&mut self, input: &[u8]) -> Result<Vec<u8>> {
        if self.format != Format::Nbfse {
            return self.encode(input);
        }
        self.options.limits.admit_input(input.len() as u64)?;
        let text = document_text(input)?;
        if !is_listing(&text) {
            let message = self.encode_xml(&text)?;
            return self.within_output_limit(message);
        }
        let mut encoder = self.xml_encoder().clone();
        let message = self.within_output_limit(lossless::import(&text, &mut encoder)?)?;
        self.notices = Vec::from_iter(encoder.warning(&message).map(String::from));
        self.encoder = Some(encoder);
        Ok(message)
    }

    /// One `nmf` stream of all the XML documents in `inputs`.
    ///
    /// # Errors
    /// The rule that a document breaks.
    pub fn encode_framed(&self, inputs: &[&[u8]]) -> Result<Vec<u8>> {
        self.clone().encode_connection(inputs)
    }

    /// As [`Self::encode_framed`], and sets [`Self::notices`]. The one input can also be the records
    /// from [`Self::explain_json`].
    ///
    /// # Errors
    /// The rule that a document breaks.
    pub fn encode_connection(&mut self, inputs: &[&[u8]]) -> Result<Vec<u8>> {
        let texts = inputs.iter().map(|input| document_text(input)).collect::<Result<Vec<_>>>()?;
        let (stream, notices) = match texts.iter().find(|text| is_listing(text)) {
            None => self.frame_documents(&texts)?,
            Some(_)
                if texts.len() > 1 || self.via.is_some() || self.envelope_compression.is_some() =>
            {
                let cause =
                    "records state the whole stream: give no other input, via or compression";
                return Err(nmf::rules::JSON.at(0, cause));
            }
            Some(json) => nmf::lossless::import(json, self.options, self.framing())?,
        };
        self.notices = notices;
        self.within_output_limit(stream)
    }

    fn frame_documents(&self, texts: &[Cow<'_, str>]) -> Result<(Vec<u8>, Vec<String>)> {
        let encoding = match self.envelope_compression {
            None => nmf::Encoding::NBFSE,
            Some(Compression::Gzip) => nmf::Encoding::NBFSE.gzip(),
            Some(Compression::Deflate) => nmf::Encoding::NBFSE.deflate(),
            Some(other) => return Err(nmf::rules::UNSUPPORTED.at(0, format!("WCF has no {other}"))),
        };
        let documents: Vec<_> =
            texts.iter().map(|text| split_documents(text)).collect::<Result<_>>()?;
        let empty =
            documents.iter().any(Vec::is_empty).then_some("an input is empty, and adds no message");
        let outgoing = nmf::duplex(self.via.as_deref(), encoding, self.options);
        let mut outgoing = outgoing.session_quota(self.session_quota);
        let stream = outgoing.stream(&documents.concat())?;
        Ok((stream, empty.into_iter().chain(outgoing.warning()).map(String::from).collect()))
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
        // Records say where in a session they stand, so each listing can stand alone.
        let mut alone = is_listing(text).then(|| self.new_encoder());
        let (message, encoder) = match &mut alone {
            Some(encoder) => (lossless::import(text, encoder)?, encoder),
            None => (self.xml_encoder().encode(text)?, self.xml_encoder()),
        };
        self.notices = Vec::from_iter(encoder.warning(&message).map(String::from));
        Ok(message)
    }

    fn new_encoder(&self) -> nbfx::Encoder {
        match self.fixed_dictionary() {
            Some(dictionary) => nbfx::Encoder::new(dictionary, self.options),
            None => nbfx::Encoder::session(self.options).table_quota(self.session_quota),
        }
    }

    fn xml_encoder(&mut self) -> &mut nbfx::Encoder {
        let encoder = self.encoder.take().unwrap_or_else(|| self.new_encoder());
        self.encoder.insert(encoder)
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
