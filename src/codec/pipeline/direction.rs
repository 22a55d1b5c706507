//! Reading one direction of a TCP connection, once its protocol is known.

use std::collections::VecDeque;

use super::body::PEEK_BYTES;
use super::origin::Origin;
use super::run::{Place, Run, Task};
use super::{Piece, Verdict};
use crate::codec::Codec;
use crate::codec::http::live::{self, Event};
use crate::codec::http::{Ending, Head, Kind, Message};
use crate::nmf::{Encoding, Incoming};
use crate::{Error, Format, Result};

/// A direction's findings so far.
#[derive(Default)]
pub(super) struct Findings {
    pub(super) verdict: Verdict,
    pub(super) origin: Origin,
    /// Whether anything in one of the formats has been met.
    pub(super) is_ours: bool,
    pub(super) other_bodies: u64,
}

/// A direction that is net.tcp.
pub(super) struct Framing {
    incoming: Incoming,
    /// All its bytes, if the pieces are wanted.
    kept: Vec<u8>,
}

impl Framing {
    pub(super) fn new(codec: &Codec) -> Result<Self> {
        Ok(Self { incoming: codec.framing().incoming()?, kept: Vec::new() })
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.incoming.bytes_held() + self.kept.len()
    }

    /// A client sets the encoding that is `asked` for, and a server goes by it.
    pub(super) fn push(
        &mut self,
        run: &mut Run<'_, '_>,
        bytes: &[u8],
        asked: &mut Option<Encoding>,
        findings: &Findings,
    ) -> Result<()> {
        if matches!(run.task, Task::Keep) {
            run.options().limits.admit_input((self.kept.len() + bytes.len()) as u64)?;
            self.kept.extend_from_slice(bytes);
        }
        let is_client = |incoming: &Incoming| incoming.mode().is_some();
        self.incoming.expect(asked.filter(|_| !is_client(&self.incoming)));
        self.incoming.push(bytes);
        let outcome = run.read_messages(&mut self.incoming, &findings.origin);
        if is_client(&self.incoming) {
            *asked = self.incoming.encoding();
        }
        outcome
    }

    /// Ends the direction: at `fault`, or else where its bytes do. Fails only if printing does.
    pub(super) fn stop(
        mut self,
        run: &mut Run<'_, '_>,
        fault: Option<Error>,
        findings: &mut Findings,
    ) -> Result<()> {
        let Findings { verdict, origin, .. } = findings;
        let fault = fault.or_else(|| {
            self.incoming.close();
            run.read_messages(&mut self.incoming, origin).err()
        });
        if let Some(fault) = fault {
            if run.is_fatal(&fault) {
                return Err(fault);
            }
            run.salvage_framing(&mut self.incoming, &fault, origin, verdict)?;
            verdict.refuse(fault);
        }
        self.incoming.take_notices().into_iter().for_each(|sentence| verdict.notice(sentence));
        if matches!(run.task, Task::Keep) {
            let origin = Origin { stamp: None, ..origin.clone() }.to_string();
            let codec = Some(run.settings.codec.with_format(Format::Nmf));
            verdict.pieces.push(Piece { origin, bytes: self.kept, codec });
        }
        Ok(())
    }
}

/// The requests that wait for their responses.
#[derive(Default)]
pub(super) struct Requests {
    /// The number of each, and whether its method is `HEAD`.
    unanswered: VecDeque<(usize, bool)>,
    counts: [usize; 2],
}

impl Requests {
    /// Numbers a message, a response as its request. Also says whether it answers a `HEAD`.
    fn number(&mut self, head: &Head) -> (usize, bool) {
        const MOST_UNANSWERED: usize = 64;
        let [requests, responses] = &mut self.counts;
        if head.kind == Kind::Request {
            *requests += 1;
            if self.unanswered.len() < MOST_UNANSWERED {
                self.unanswered.push_back((*requests, head.summary.starts_with("HEAD ")));
            }
            return (*requests, false);
        }
        if head.is_interim() {
            return (*responses + 1, false);
        }
        let (number, is_bare) = self.unanswered.pop_front().unwrap_or((*responses + 1, false));
        *responses = number;
        (number, is_bare)
    }
}

/// A direction that is HTTP.
pub(super) struct Exchange {
    reader: live::Reader,
    /// The message in hand, with its number, for as long as its body could be ours.
    open: Option<(Message, usize)>,
    session: Option<Codec>,
}

impl Exchange {
    pub(super) fn starting_at(offset: u64) -> Self {
        Self { reader: live::Reader::starting_at(offset), open: None, session: None }
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.reader.bytes_held()
            + self.open.as_ref().map_or(0, |(message, _)| message.body.capacity())
    }

    /// A fault in a body goes to the findings. One in HTTP itself is returned.
    pub(super) fn push(
        &mut self,
        run: &mut Run<'_, '_>,
        mut bytes: &[u8],
        requests: &mut Requests,
        findings: &mut Findings,
    ) -> Result<()> {
        loop {
            match self.reader.next(&mut bytes)? {
                Event::Head(head) => {
                    let (number, is_bare) = requests.number(&head);
                    if is_bare {
                        self.reader.expect_no_body();
                    }
                    findings.origin.is_from_client = Some(head.kind == Kind::Request);
                    self.open =
                        Some((Message { head, body: Vec::new(), ending: Ending::Whole }, number));
                }
                Event::Body(data) => self.add_to_body(run, data, findings),
                Event::End(ending) => self.end_message(run, ending, findings)?,
                Event::NeedMore => return Ok(()),
            }
        }
    }

    /// Ends the direction: at `fault`, or else where its bytes do. Fails only if printing does.
    pub(super) fn stop(
        mut self,
        run: &mut Run<'_, '_>,
        fault: Option<Error>,
        findings: &mut Findings,
    ) -> Result<()> {
        let ending = fault.map_or_else(|| self.reader.stop(), Ending::Broken);
        self.end_message(run, ending, findings)
    }

    fn add_to_body(&mut self, run: &Run<'_, '_>, data: &[u8], findings: &mut Findings) {
        let Some((message, number)) = &mut self.open else { return };
        let was_judged = message.body.len() >= PEEK_BYTES;
        message.body.extend_from_slice(data);
        if !was_judged && message.body.len() >= PEEK_BYTES {
            if !run.could_be_ours(&message.head, &message.body) {
                findings.other_bodies += 1;
                self.open = None;
                return;
            }
            findings.is_ours |= message.head.declared_format().is_some();
        }
        if let Err(fault) = run.options().limits.admit_input(message.body.len() as u64) {
            if run.could_be_ours(&message.head, &message.body) {
                findings.is_ours = true;
                findings.verdict.refuse(fault.within(message.head.describe(*number)));
            }
            self.open = None;
        }
    }

    fn end_message(
        &mut self,
        run: &mut Run<'_, '_>,
        ending: Ending,
        findings: &mut Findings,
    ) -> Result<()> {
        let fault = ending.fault().map(Error::duplicate);
        let has_body =
            |(message, _): &(Message, usize)| !message.body.is_empty() || fault.is_some();
        let Some((mut message, number)) = self.open.take().filter(has_body) else {
            fault.into_iter().for_each(|fault| findings.verdict.refuse(fault));
            return Ok(());
        };
        message.ending = ending;
        let mut outcome = None;
        if message.body.len() >= PEEK_BYTES || run.could_be_ours(&message.head, &message.body) {
            let name = message.head.describe(number);
            let outside = findings.verdict.layers.iter().take_while(|&&layer| layer != "http");
            let mut verdict = Verdict { layers: outside.copied().collect(), ..Verdict::default() };
            verdict.layers.push("http");
            let origin = Origin { http: Some(name.clone()), ..findings.origin.clone() };
            let place = &mut Place { origin, ..Place::new(&mut verdict, &mut self.session) };
            outcome = run
                .body(message, false, place)
                .map(|it| (it.map_err(|fault| fault.within(name)), verdict));
        }
        match outcome {
            Some((Err(error), _)) if run.is_fatal(&error) => return Err(error),
            Some((outcome, verdict)) => {
                findings.is_ours = true;
                findings.verdict.add_message(verdict, outcome);
            }
            None => {
                findings.other_bodies += 1;
                fault.into_iter().for_each(|fault| findings.verdict.refuse(fault));
            }
        }
        Ok(())
    }
}
