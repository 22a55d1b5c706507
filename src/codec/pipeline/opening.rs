//! The first stage: whether input is read as it arrives or held, and its outermost layers.

use std::io::{self, Read};

use super::printer::Kind;
use super::run::{Place, Run, Task};
use super::salvage::UNCHECKED_CONTENT;
use super::{Form, Input, Product, Verdict};
use crate::codec::detect::connection::{Answer, Watch};
use crate::codec::detect::{Detector, Promise, SAMPLE_BYTES, is_unmistakable};
use crate::codec::{Codec, Compression, capture, http, read_some, rules};
use crate::{Error, Format, Result, RuleKind, gzip, nmf};

/// A file of plain gzip or of framing that is longer than this is streamed rather than held.
const STREAM_FROM: u64 = 8 << 20;

impl Run<'_, '_> {
    pub(super) fn input(
        &mut self,
        mut input: Input<'_>,
        session: &mut Option<Codec>,
    ) -> io::Result<()> {
        let mut verdict =
            Verdict { is_detected: self.settings.format.is_none(), ..Verdict::default() };
        match self.stream_or_hold(&mut input, &mut Place::new(&mut verdict, session)) {
            Ok(()) => {}
            Err(error) if error.as_io().is_some() => return self.flush().and(Err(error.into())),
            Err(fault) => verdict.refuse(fault),
        }
        verdict.format =
            verdict.format.or(self.settings.format.filter(|_| verdict.layers.is_empty()));
        self.report(verdict)?;
        self.flush()
    }

    fn stream_or_hold(&mut self, input: &mut Input<'_>, place: &mut Place<'_>) -> Result<()> {
        let limits = self.options().limits;
        let may_stream = self.settings.skip == 0 && !matches!(self.settings.form, Form::Text(_));
        // No message is shorter, so waiting for four bytes holds nothing up.
        if may_stream && !input.fill(3)? && capture::has_magic(&input.start) {
            input.fill(capture::SIGNATURE_BYTES as u64 - 1)?;
            if let Some(file_type) = capture::file_type(&input.start) {
                return self.capture(file_type, &mut input.whole(), place);
            }
        }
        let first_part = STREAM_FROM.min(limits.max_input);
        let is_short = input.length.is_some_and(|length| length <= first_part);
        let may_stream_format = may_stream && !matches!(self.task, Task::Keep);
        if may_stream_format && !is_short && self.starts_connection(input)? {
            let Input { start, source, .. } = input;
            return self.framed_stream(start, source, place);
        }
        let has_ended = input.fill(first_part)?;
        let may_be_plain = !has_ended && may_stream_format && limits.max_input > STREAM_FROM;
        let promise = may_be_plain.then(|| self.promise_of_gzip(&input.start)).flatten();
        if let Some(Promise::Nothing | Promise::Little) = promise {
            return self.gzip_stream(&mut input.whole(), place);
        }
        if !has_ended && input.length.is_none_or(|length| length <= limits.max_input) {
            input.fill(limits.max_input)?;
        }
        match limits.admit_input(input.length.unwrap_or(0).max(input.start.len() as u64)) {
            Err(_) if promise == Some(Promise::Some) => self.gzip_stream(&mut input.whole(), place),
            Err(fault) => Err(fault),
            Ok(()) => self.held(&input.start, place),
        }
    }

    /// Reads no more than it takes to tell.
    fn starts_connection(&self, input: &mut Input<'_>) -> io::Result<bool> {
        let is_named = self.settings.format == Some(Format::Nmf);
        let is_possible =
            is_named || (self.settings.format.is_none() && self.settings.codec.schema.is_none());
        if !is_possible
            || self.settings.compression.is_some()
            || self.settings.product != Product::TextForm
        {
            return Ok(false);
        }
        // With the format named, only text has to be told apart.
        if is_named
            && matches!(
                input.start[..],
                [0x00, 0x01, ..] | [0x0B, 0x05..=0x08, ..] | [0x05 | 0x06 | 0x08, _, ..]
            )
        {
            return Ok(true);
        }
        // A message within the limit has at most a size byte for each of its own.
        let most_held =
            self.options().limits.max_input.saturating_mul(2).max(nmf::READ_BYTES as u64);
        let (mut watch, mut piece) = (Watch::new(&self.settings.codec), [0; nmf::READ_BYTES]);
        let mut answer = watch.push(&input.start);
        while answer == Answer::NeedMore && input.start.len() as u64 <= most_held {
            let count = read_some(&mut input.source, &mut piece)?;
            input.start.read_from(&piece[..count])?;
            answer = if count == 0 { Answer::No } else { watch.push(&piece[..count]) };
        }
        Ok(answer == Answer::Yes)
    }

    /// What a long gzip file may hold. `None` if it is not one, or a format inside it is named.
    fn promise_of_gzip(&self, start: &[u8]) -> Option<Promise> {
        let settings = self.settings;
        if !is_unmistakable(Format::Gzip, start) {
            return None;
        }
        match (settings.format, settings.compression, settings.product) {
            (Some(Format::Gzip), None, Product::TextForm)
            | (None, None | Some(Compression::Gzip), Product::Content) => Some(Promise::Nothing),
            (None, None | Some(Compression::Gzip), Product::TextForm) => {
                let options = self.options().profile.into();
                let (sample, _) = Compression::Gzip.start_of_content(start, options, SAMPLE_BYTES);
                Some(Detector::new(&settings.codec).promise(&sample))
            }
            _ => None,
        }
    }

    fn gzip_stream(&mut self, source: &mut dyn Read, place: &mut Place<'_>) -> Result<()> {
        place.verdict.format = Some(Format::Gzip);
        let (mut content, is_salvaging) =
            (gzip::Reader::new(source, self.options()), self.is_salvaging());
        let Task::Decode(printer) = &mut self.task else {
            return Ok(io::copy(&mut content, &mut io::sink()).map(drop)?);
        };
        let mut outcome = Ok(());
        printer.message(&place.origin, Kind::Bytes, |out| {
            match io::copy(&mut content, out).map_err(Error::from) {
                Err(fault) if is_salvaging && fault.rule().kind() == RuleKind::Wire => {
                    place.verdict.loss = Some(UNCHECKED_CONTENT.into());
                    outcome = Err(fault);
                }
                copied => drop(copied?),
            }
            Ok(Some(Format::Gzip))
        })?;
        outcome
    }

    /// Input that is all in memory, and may be text.
    fn held(&mut self, input: &[u8], place: &mut Place<'_>) -> Result<()> {
        match self.settings.form {
            Form::Bytes => self.bytes(input, place),
            Form::Detected if http::saved::starts(input) => self.bytes(input, place),
            _ => self.pasted(input, place),
        }
    }

    /// What is left once any text form has been read.
    pub(super) fn bytes(&mut self, input: &[u8], place: &mut Place<'_>) -> Result<()> {
        let skip = self.settings.skip;
        let Some(mut bytes) = usize::try_from(skip).ok().and_then(|skip| input.get(skip..)) else {
            return Err(rules::EMPTY
                .at(0, format!("there are {} bytes, too few to skip {skip}", input.len())));
        };
        if let Some(file_type) = capture::file_type(bytes) {
            return self.capture(file_type, &mut bytes, place);
        }
        if http::saved::starts(bytes) {
            place.verdict.add_detected_layer("http");
            return self.http_messages(&mut http::saved::messages(bytes), place);
        }
        self.perhaps_chunked(bytes, place)
    }
}
