//! Checking, decoding and explaining, the same for every format.

use std::io::Write;

use super::Codec;
use crate::base::listing::ListingWriter;
use crate::nbfx::{self, lossless};
use crate::{Annotation, Format, Options, Result, fastser, gzip, minilzo, nmf};

impl Codec {
    /// Validates `input`.
    ///
    /// # Errors
    /// The first rule that it breaks.
    pub fn check(&mut self, input: &[u8]) -> Result<()> {
        match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => self.read_xml(|xml| xml.check(input)),
            Format::Nmf => self.read_framing(|nmf, summary| nmf.read(input, None, summary)),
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
            Format::Fastser if self.style.pretty => {
                let mut indenter = fastser::Indenter::new(&mut *out);
                self.decode_ops(input, &mut indenter)?;
                indenter.finish()?;
            }
            Format::Fastser => self.decode_ops(input, out)?,
            Format::Nmf => {
                return self.read_framing(|nmf, summary| nmf.read(input, Some(out), summary));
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
            Format::Nmf => self.read_framing(|nmf, summary| nmf.annotate(input, note, summary)),
            Format::Fastser => self.read_ops(input, |input, schema, options| {
                fastser::explain(input, schema, options, note)
            }),
            Format::Minilzo => minilzo::explain(input, self.options, note),
            Format::Gzip => gzip::explain(input, self.options, note),
        }
    }

    /// Writes the annotations as one JSON document, with the fault if there is one. For binary XML
    /// and `nmf` it is lossless, and [`Self::encode`] takes it back.
    ///
    /// # Errors
    /// The same as [`Self::check`], after the whole document is written. Or the document passes
    /// the output limit or `out` fails, and it is left unfinished.
    pub fn explain_json(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        let mut document = ListingWriter::start(out, self.format, &self.options.limits);
        let verdict = match self.format {
            Format::Nbfx | Format::Nbfs | Format::Nbfse => {
                self.read_xml(|xml| lossless::export(xml, input, &mut document))
            }
            Format::Nmf => self.read_framing(|nmf, summary| {
                nmf::lossless::export(nmf, input, &mut document, summary)
            }),
            _ => self.explain(input, &mut |annotation| document.annotation(input, &annotation)),
        };
        document.finish(verdict.as_ref().err())?;
        verdict
    }

    /// The format, or `nbfx` for `nbfs` that has so far used no dictionary string.
    pub(super) fn narrowest_format(&self) -> Format {
        let has_used_ids = self.decoder.as_ref().is_some_and(nbfx::Decoder::has_used_ids);
        if self.format == Format::Nbfs && !has_used_ids { Format::Nbfx } else { self.format }
    }

    /// Roughly the memory that the strings of the session take.
    pub(super) fn session_size(&self) -> u64 {
        self.decoder.as_ref().map_or(0, nbfx::Decoder::session_size)
    }

    /// See [`nbfx::Decoder::mend`].
    pub(super) fn mend(&self, damaged: &[u8]) -> Option<nbfx::Mended> {
        self.decoder.clone().unwrap_or_else(|| self.new_decoder()).mend(damaged)
    }

    fn new_decoder(&self) -> nbfx::Decoder {
        let decoder = match self.fixed_dictionary() {
            Some(dictionary) => nbfx::Decoder::new(dictionary, self.options),
            None => nbfx::Decoder::session(self.options),
        };
        decoder.style(self.style.clone()).placeholders(self.placeholders)
    }

    fn read_xml(&mut self, read: impl FnOnce(&mut nbfx::Decoder) -> Result<()>) -> Result<()> {
        let decoder = self.decoder.take().unwrap_or_else(|| self.new_decoder());
        let decoder = self.decoder.insert(decoder);
        self.notices.clear();
        read(decoder)?;
        if let count @ 1.. = decoder.placeholders_used() {
            self.notices.push(format!("unknown dictionary ids shown as unknown-id-N: {count}"));
        }
        self.notices.extend(decoder.printing_notice().map(String::from));
        Ok(())
    }

    fn decode_ops(&mut self, input: &[u8], out: &mut dyn Write) -> Result<()> {
        let decode = if self.plain { fastser::decode_plain } else { fastser::decode };
        self.read_ops(input, |input, schema, options| decode(input, schema, options, out))
    }

    fn read_ops(
        &mut self,
        input: &[u8],
        read: impl FnOnce(&[u8], Option<&fastser::Schema>, Options) -> Result<()>,
    ) -> Result<()> {
        let schema = self.schema.as_ref();
        self.notices.clear();
        read(input, schema, self.options)?;
        self.notices = Vec::from_iter(fastser::version_notice(input, schema, self.options));
        Ok(())
    }

    /// The notices stand after a failure too, since a wrong guess can be its cause.
    fn read_framing(
        &mut self,
        read: impl FnOnce(&nmf::Decoder, &mut nmf::Summary) -> Result<()>,
    ) -> Result<()> {
        let mut summary = nmf::Summary::default();
        let outcome = read(&self.framing(), &mut summary);
        self.notices = summary.notices;
        outcome
    }
}
