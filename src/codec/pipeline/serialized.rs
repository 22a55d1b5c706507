//! BinaryFormatter data, whose byte arrays can hold FastSerializer streams.

use std::borrow::Cow;

use super::origin::Origin;
use super::run::{Place, Run};
use super::{Product, Verdict};
use crate::codec::detect::{Standing, is_unmistakable, strict_trial};
use crate::codec::{Compression, rules};
use crate::fastser::nrbf::{self, ByteArray};
use crate::{Format, Result, RuleKind};

const LAYER: &str = "binaryformatter";

impl Run<'_, '_> {
    /// Whether `bytes` are to be read as BinaryFormatter data. A stream of version 2.1 can start alike.
    pub(super) fn is_serialized(&self, bytes: &[u8]) -> bool {
        self.settings.product == Product::TextForm
            && nrbf::starts(bytes)
            && !self.is_valid_stream(bytes)
    }

    /// Each stream gets a verdict of its own. `Serialize` can be called several times on one file.
    pub(super) fn serialized(&mut self, bytes: &[u8], place: &mut Place<'_>) -> Result<()> {
        let (mut end, mut arrays, mut streams) = (0, 0, 0);
        place.verdict.format = None;
        while nrbf::starts(&bytes[end..]) {
            let found;
            (found, end) = nrbf::byte_arrays(bytes, end, self.options()).map_err(|fault| {
                match fault.rule().kind() {
                    RuleKind::Limit => fault,
                    _ => rules::BINARY_FORMATTER.at(
                        fault.offset(),
                        format!(
                            "this is damaged BinaryFormatter data (MS-NRBF): {}",
                            fault.cause()
                        ),
                    ),
                }
            })?;
            arrays += found.len();
            for array in found {
                streams += usize::from(self.byte_array(&array, place)?);
            }
        }
        if streams == 0 {
            let cause = format!(
                "this is BinaryFormatter data (MS-NRBF), with no FastSerializer stream in its byte arrays ({arrays})"
            );
            let hint =
                "a stream without the full header of version 2.2 is found only if --schema fits it";
            let fault = rules::BINARY_FORMATTER.at(0, cause);
            return Err(if arrays > 0 { fault.with_hint(hint) } else { fault });
        }
        place.verdict.add_detected_layer(LAYER);
        match bytes.len() - end {
            0 => Ok(()),
            left => {
                Err(rules::TRAILING
                    .at(end, format!("{left} bytes follow the BinaryFormatter data")))
            }
        }
    }

    /// Reads the array if it holds a stream, and says whether it does.
    fn byte_array(&mut self, array: &ByteArray<'_>, outer: &Place<'_>) -> Result<bool> {
        let mut verdict = outer.verdict.inner();
        verdict.add_detected_layer(LAYER);
        let Some(stream) = self.stream_in(array.bytes, &mut verdict).transpose() else {
            return Ok(false);
        };
        let member = array.owner.map(|(class, member)| (class.into(), member.into()));
        let origin = Origin { member, array_offset: Some(array.offset), ..outer.origin.clone() };
        verdict.part = Some(origin.to_string());
        let mut session = None;
        let place = &mut Place { origin, ..Place::new(&mut verdict, &mut session) };
        match stream
            .and_then(|stream| self.in_format(Format::Fastser, Standing::Presumed, &stream, place))
        {
            Err(error) if self.is_fatal(&error) => return Err(error),
            outcome => verdict.fault = outcome.err(),
        }
        Ok(self.report(verdict).map(|()| true)?)
    }

    fn stream_in<'b>(
        &self,
        bytes: &'b [u8],
        verdict: &mut Verdict,
    ) -> Result<Option<Cow<'b, [u8]>>> {
        // Zeros alone are an empty stream, but far more often just zeros.
        let is_stream = |bytes: &[u8]| {
            is_unmistakable(Format::Fastser, bytes)
                || (bytes.iter().any(|&byte| byte != 0) && self.is_valid_stream(bytes))
        };
        if is_stream(bytes) {
            return Ok(Some(bytes.into()));
        }
        let layer = Compression::Minilzo;
        if layer.check(bytes, strict_trial(self.options().limits)).is_err() {
            return Ok(None);
        }
        verdict.layers.push(layer.name());
        let (content, _) = layer.take_off(bytes, self.options(), false)?;
        Ok(is_stream(&content).then_some(content.into()))
    }

    fn is_valid_stream(&self, bytes: &[u8]) -> bool {
        crate::fastser::check(
            bytes,
            self.settings.codec.schema.as_ref(),
            strict_trial(self.options().limits),
        )
        .is_ok()
    }
}
