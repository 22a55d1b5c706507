//! The last stage: doing the task on one message of binary XML, or one FastSerializer stream.

use super::Product;
use super::printer::Kind;
use super::run::{Place, Run, Task};
use crate::codec::Codec;
use crate::{Error, Format, Result, nbfx};

impl Run<'_, '_> {
    pub(super) fn message(
        &mut self,
        format: Format,
        bytes: &[u8],
        place: &mut Place<'_>,
    ) -> Result<()> {
        let is_open = self.settings.format.is_none() && place.declared != Some(format);
        let label = |codec: &Codec| if is_open { codec.narrowest_format() } else { format };
        let mut codec = self.codec_for(format, bytes, place.session);
        let before = matches!(self.task, Task::Keep).then(|| codec.clone());
        let mut outcome = self.perform(&mut codec, bytes, place, label);
        let found = label(&codec);
        if found != format && outcome.as_ref().is_err_and(is_unknown_id) {
            // With no static string in it, it may as well be written for the user's own dictionary.
            outcome = codec.with_format(found).placeholders(false).check(bytes).and(outcome);
        }
        place.verdict.format = Some(found);
        codec.notices().iter().for_each(|sentence| place.verdict.notice(sentence));
        let before = before.map(|it| if found == format { it } else { it.with_format(found) });
        if format == Format::Nbfse {
            *place.session = Some(codec);
        }
        self.keep(place, bytes, before).and(outcome)
    }

    fn codec_for(&self, format: Format, bytes: &[u8], session: &mut Option<Codec>) -> Codec {
        let mut fresh = self.settings.codec.with_format(format);
        // An object takes one line, with the JSON in it.
        fresh.style.pretty &= !(self.settings.json && format == Format::Fastser);
        // A writer sends only strings that it uses, and so uses ids beyond them in all but a
        // session's first message.
        let starts_another = || {
            let is_open = self.settings.format.is_none() && !fresh.placeholders;
            is_open && !bytes.starts_with(&[0]) && fresh.clone().check(bytes).is_ok()
        };
        session.take_if(|_| format == Format::Nbfse).filter(|_| !starts_another()).unwrap_or(fresh)
    }

    fn perform(
        &mut self,
        codec: &mut Codec,
        bytes: &[u8],
        place: &Place<'_>,
        label: impl Fn(&Codec) -> Format,
    ) -> Result<()> {
        // What has been printed of a long message could not be taken back to make way for its remains.
        // Copying a long session for each short message would cost more than that risk is worth.
        let is_tried_first = self.is_salvaging() && codec.session_size() <= 64 * bytes.len() as u64;
        if is_tried_first && codec.clone().check(bytes).is_err() {
            return codec.check(bytes);
        }
        let Task::Decode(printer) = &mut self.task else { return codec.check(bytes) };
        if self.settings.product != Product::Payload {
            let kind = if codec.format().is_binary_xml() { Kind::Xml } else { Kind::Json };
            return printer.message(&place.origin, kind, |out| {
                codec.decode(bytes, out).map(|()| Some(label(codec)))
            });
        }
        let is_one_of_several = place.origin.line.is_some()
            || place.verdict.part.is_some()
            || place.origin.connection.is_some();
        printer.message(&place.origin, Kind::Bytes, |out| {
            codec.unwrap_payload(bytes, out)?;
            if is_one_of_several && !self.settings.json {
                out.write_all(b"\n")?;
            }
            Ok(Some(label(codec)))
        })
    }
}

fn is_unknown_id(fault: &Error) -> bool {
    [&nbfx::rules::ODD_ID, &nbfx::rules::STATIC_ID].contains(&fault.rule())
}
