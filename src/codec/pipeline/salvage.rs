//! Printing what is left of refused bytes.

use super::Product;
use super::printer::Kind;
use super::refusal::Suspect;
use super::run::{Place, Run, Task};
use crate::codec::Compression;
use crate::codec::detect::Standing;
use crate::{Format, Result};

pub(super) const UNCHECKED_CONTENT: &str =
    "the content from the fault on is lost, and no checksum vouches for what came before";

impl Run<'_, '_> {
    /// Prints what comes before the fault.
    pub(super) fn salvage_start(
        &mut self,
        bytes: &[u8],
        suspect: Suspect,
        place: &mut Place<'_>,
    ) -> Result<()> {
        if !self.is_salvaging() {
            return Ok(());
        }
        match suspect {
            Suspect::Layer(layer, format) => self.salvage_content(layer, format, bytes, place),
            Suspect::Format(format, _) if format.is_binary_xml() => {
                let session = place.session.as_ref().filter(|_| format == Format::Nbfse);
                let codec =
                    session.cloned().unwrap_or_else(|| self.settings.codec.with_format(format));
                let Some(mended) = codec.mend(bytes) else { return Ok(()) };
                let loss = format!(
                    "all from offset {} on is lost; the elements open there are closed",
                    mended.kept
                );
                self.salvage(loss, place, |run, place| run.message(format, &mended.message, place))
            }
            _ => Ok(()),
        }
    }

    fn salvage_content(
        &mut self,
        layer: Compression,
        format: Option<Format>,
        bytes: &[u8],
        place: &mut Place<'_>,
    ) -> Result<()> {
        let limits = self.options().limits;
        let most = usize::try_from(limits.max_input.min(limits.max_output)).unwrap_or(usize::MAX);
        let (content, _) = layer.start_of_content(bytes, self.options(), most);
        if content.is_empty() || (format.is_none() && self.settings.product == Product::Payload) {
            return Ok(());
        }
        self.salvage(UNCHECKED_CONTENT.into(), place, |run, place| match (format, &mut run.task) {
            (Some(format), _) => run.in_format(format, Standing::Presumed, &content, place),
            (None, Task::Decode(printer)) => printer.message(&place.origin, Kind::Bytes, |out| {
                Ok(out.write_all(&content).map(|()| layer.format())?)
            }),
            (None, _) => Ok(()),
        })
    }

    /// Does `print` if salvaging is wanted. A fault of its own changes no verdict.
    pub(super) fn salvage(
        &mut self,
        loss: String,
        place: &mut Place<'_>,
        print: impl FnOnce(&mut Self, &mut Place<'_>) -> Result<()>,
    ) -> Result<()> {
        if !self.is_salvaging() {
            return Ok(());
        }
        let (mut verdict, mut session) = (place.verdict.inner(), place.session.clone());
        let mut own = Place {
            verdict: &mut verdict,
            origin: place.origin.clone(),
            session: &mut session,
            declared: place.declared,
        };
        own.origin.is_salvaged = true;
        match print(self, &mut own) {
            Err(error) if self.is_fatal(&error) => return Err(error),
            Err(_) if verdict.loss.is_none() => {}
            _ => place.verdict.loss = Some(loss),
        }
        verdict.notices.into_iter().for_each(|sentence| place.verdict.notice(sentence));
        Ok(())
    }
}
