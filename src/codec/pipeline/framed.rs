//! One direction of net.tcp: from a file, a pipe or a capture.

use std::io::Read;

use super::document::not_wrapped;
use super::origin::Origin;
use super::printer::Kind;
use super::run::{Place, Run, Task};
use super::{Product, Verdict};
use crate::codec::read_some;
use crate::nmf::{self, Event, Incoming};
use crate::{Error, Format, Result, RuleKind};

impl Run<'_, '_> {
    pub(super) fn framed(&mut self, mut bytes: &[u8], place: &mut Place<'_>) -> Result<()> {
        self.keep(place, bytes, Some(self.settings.codec.with_format(Format::Nmf)))?;
        self.read_framing(&mut bytes, false, place)
    }

    /// `start` has been read from `source` already.
    pub(super) fn framed_stream(
        &mut self,
        start: &[u8],
        source: &mut dyn Read,
        place: &mut Place<'_>,
    ) -> Result<()> {
        place.verdict.format = Some(Format::Nmf);
        self.read_framing(&mut start.chain(source), true, place).inspect_err(|fault| {
            if fault.offset() < start.len() as u64 {
                place.verdict.show_bytes(start, fault);
            }
        })
    }

    fn read_framing(
        &mut self,
        source: &mut dyn Read,
        may_wait: bool,
        place: &mut Place<'_>,
    ) -> Result<()> {
        let mut incoming = self.settings.codec.framing().incoming()?;
        let mut piece = [0; nmf::READ_BYTES];
        let outcome = loop {
            let count = read_some(source, &mut piece)?;
            match count {
                0 => incoming.close(),
                _ => incoming.push(&piece[..count]),
            }
            let outcome = self.read_messages(&mut incoming, &place.origin);
            if count == 0 || outcome.is_err() {
                break outcome;
            }
            if may_wait {
                self.flush()?;
            }
        };
        if let Err(fault) = &outcome {
            self.salvage_framing(&mut incoming, fault, &place.origin, place.verdict)?;
        }
        // They stand after a fault too, since a wrong guess can be its cause.
        place.verdict.notices.extend(incoming.take_notices());
        outcome
    }

    /// Checks or prints each message that is whole so far.
    pub(super) fn read_messages(&mut self, incoming: &mut Incoming, origin: &Origin) -> Result<()> {
        let mut origin = origin.clone();
        loop {
            origin.message = Some(incoming.message_count() + 1);
            match (incoming.next_event()?, &mut self.task) {
                (Event::Message(_), Task::Decode(_))
                    if self.settings.product != Product::TextForm =>
                {
                    return Err(not_wrapped("nmf"));
                }
                (Event::Message(message), Task::Decode(printer)) => {
                    printer.message(&origin, Kind::Xml, |out| {
                        let format = message.decode_as_found(out)?;
                        Ok(out.write_all(b"\n").map(|()| format)?)
                    })?;
                }
                (Event::NeedMore | Event::Closed, _) => return Ok(()),
                _ => {}
            }
        }
    }

    /// Prints what there is of the message that the bytes stop in. Fails only if printing does.
    pub(super) fn salvage_framing(
        &mut self,
        incoming: &mut Incoming,
        fault: &Error,
        origin: &Origin,
        verdict: &mut Verdict,
    ) -> Result<()> {
        let is_wanted = self.is_salvaging() && !self.is_fatal(fault);
        let (Task::Decode(printer), true) = (&mut self.task, is_wanted) else { return Ok(()) };
        let whole = incoming.message_count();
        let origin = Origin { message: Some(whole + 1), is_salvaged: true, ..origin.clone() };
        let is_cut =
            fault.rule() == &nmf::rules::TRUNCATED || fault.rule().kind() == RuleKind::Layer;
        let printed = is_cut.then(|| {
            printer.message(&origin, Kind::Xml, |out| {
                incoming.salvage(out)?;
                Ok(out
                    .write_all(b"\n")
                    .map(|()| incoming.encoding().and_then(nmf::Encoding::format))?)
            })
        });
        verdict.loss = match printed {
            Some(Err(error)) if self.is_fatal(&error) => return Err(error),
            Some(Ok(())) => Some(format!(
                "the end of message {} is lost; its open elements are closed",
                whole + 1
            )),
            _ if whole > usize::from(!is_cut) => {
                Some("the messages from the fault on are lost".into())
            }
            _ => None,
        };
        Ok(())
    }
}
