//! One document: finding its reading, and taking off its compression.

use super::Product;
use super::printer::Kind;
use super::refusal::Suspect;
use super::run::{Place, Run, Task};
use crate::base::Budget;
use crate::codec::Compression;
use crate::codec::detect::connection::{self, Answer};
use crate::codec::detect::{Detector, Found, Inside, Standing};
use crate::{Error, Format, Result, nbfx};

impl Run<'_, '_> {
    pub(super) fn document(&mut self, bytes: &[u8], place: &mut Place<'_>) -> Result<()> {
        let found = self.find(bytes, place.declared);
        self.read_as(found, bytes, place)
    }

    /// The reading that the settings name, with whatever they leave open worked out.
    pub(super) fn find(&self, bytes: &[u8], declared: Option<Format>) -> Result<Found> {
        let settings = self.settings;
        let detector = Detector { declared, ..Detector::new(&settings.codec) };
        let named = |format, layer| {
            let inside = Inside { layer, ..Inside::default() };
            Ok(Found { format: Some(format), standing: Standing::Presumed, inside })
        };
        let is_valid = |format| settings.codec.with_format(format).check(bytes).is_ok();
        match (settings.format, settings.compression) {
            (_, layer) if settings.product == Product::Content => {
                let layer = layer.unwrap_or_else(|| detector.likeliest_layer(bytes));
                Ok(Found::plain(layer, Standing::Presumed))
            }
            (None, None) => detector.find(bytes),
            (None, Some(layer)) => detector.look_inside(layer, bytes),
            // A schema can only be meant for the stream inside the container.
            (Some(Format::Minilzo), _) if settings.codec.schema.is_some() => {
                named(Format::Fastser, Some(Compression::Minilzo))
            }
            // People call a FastSerializer stream by that name with or without its container.
            (Some(Format::Fastser), None)
                if is_valid(Format::Minilzo) && !is_valid(Format::Fastser) =>
            {
                named(Format::Fastser, Some(Compression::Minilzo))
            }
            // The flag also describes what `encode` makes of it: a stream of compressed messages.
            (Some(Format::Nmf), Some(_))
                if connection::starts(&settings.codec, bytes) == Answer::Yes =>
            {
                named(Format::Nmf, None)
            }
            (Some(format), layer) => named(format, layer),
        }
    }

    pub(super) fn read_as(
        &mut self,
        found: Result<Found>,
        bytes: &[u8],
        place: &mut Place<'_>,
    ) -> Result<()> {
        let Found { format, standing, inside } = match found {
            Ok(found) => found,
            Err(_) if self.is_serialized(bytes) => return self.serialized(bytes, place),
            Err(fault) => {
                self.keep(place, bytes, None)?;
                return Err(self.look_into(fault, bytes, Suspect::Unknown, place));
            }
        };
        let (format, layer) = match (format, inside.layer) {
            (Some(format), Some(layer)) => (format, layer),
            (Some(format), None) => return self.in_format(format, standing, bytes, place),
            (None, layer) => {
                let layer = layer.unwrap_or(Compression::Gzip);
                return self.plain(layer, bytes, inside.content.and_then(Result::ok), place);
            }
        };
        place.verdict.is_detected |= self.settings.compression.is_none();
        match self.content_of(layer, bytes, inside) {
            Ok((content, notice)) => {
                place.verdict.layers.push(layer.name());
                notice.into_iter().for_each(|sentence| place.verdict.notice(sentence));
                self.in_format(format, standing, &content, place)
            }
            Err(fault) => {
                place.verdict.format = layer.format();
                self.keep(place, bytes, None)?;
                Err(self.look_into(fault, bytes, Suspect::Layer(layer, Some(format)), place))
            }
        }
    }

    /// What detection has inflated already is used, if it is within the user's own limits.
    fn content_of(
        &self,
        layer: Compression,
        bytes: &[u8],
        inside: Inside,
    ) -> Result<(Vec<u8>, Option<String>)> {
        let limits = self.options().limits;
        match inside.content.transpose()? {
            Some(content) if content.len() as u64 <= limits.max_input.min(limits.max_output) => {
                Ok((content, inside.notice))
            }
            _ => layer.take_off(bytes, self.options(), self.settings.codec.tolerant),
        }
    }

    /// A layer whose `content` is in no format, or is wanted as it is.
    pub(super) fn plain(
        &mut self,
        layer: Compression,
        bytes: &[u8],
        content: Option<Vec<u8>>,
        place: &mut Place<'_>,
    ) -> Result<()> {
        let (options, is_salvaging) = (self.options(), self.is_salvaging());
        place.verdict.format = layer.format();
        self.keep(
            place,
            bytes,
            layer.format().map(|format| self.settings.codec.with_format(format)),
        )?;
        let content =
            content.filter(|it| Budget::new(&options.limits).spend(it.len() as u64, 0).is_ok());
        let check = || content.as_ref().map_or_else(|| layer.check(bytes, options), |_| Ok(()));
        let outcome = match &mut self.task {
            _ if self.settings.product == Product::Payload => Err(not_wrapped(layer.name())),
            Task::Decode(printer) => (if is_salvaging { check() } else { Ok(()) }).and_then(|()| {
                printer.message(&place.origin, Kind::Bytes, |out| {
                    match &content {
                        Some(content) => out.write_all(content)?,
                        None => layer.write_content(bytes, options, out)?,
                    }
                    Ok(layer.format())
                })
            }),
            _ => check(),
        };
        if outcome.is_ok() && layer.format().is_none() {
            place.verdict.layers.push(layer.name());
        }
        outcome.map_err(|fault| self.look_into(fault, bytes, Suspect::Layer(layer, None), place))
    }

    pub(super) fn in_format(
        &mut self,
        format: Format,
        standing: Standing,
        bytes: &[u8],
        place: &mut Place<'_>,
    ) -> Result<()> {
        place.verdict.format = Some(format);
        let outcome = match format {
            Format::Gzip => return self.plain(Compression::Gzip, bytes, None, place),
            Format::Minilzo => return self.plain(Compression::Minilzo, bytes, None, place),
            _ if self.settings.product == Product::Payload
                && !format.is_binary_xml()
                && standing != Standing::Doubtful =>
            {
                Err(not_wrapped(format.name()))
            }
            Format::Fastser if place.origin.array_offset.is_none() && self.is_serialized(bytes) => {
                return self.serialized(bytes, place);
            }
            Format::Nmf => self.framed(bytes, place),
            _ => self.message(format, bytes, place),
        };
        outcome
            .map_err(|fault| self.look_into(fault, bytes, Suspect::Format(format, standing), place))
    }
}

pub(super) fn not_wrapped(name: &str) -> Error {
    nbfx::rules::NOT_WRAPPED.at(0, format!("the input is {name}, not binary XML"))
}
