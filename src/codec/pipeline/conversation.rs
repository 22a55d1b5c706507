//! The two directions of a TCP connection: what protocol each is in, and a verdict for each.

use std::net::SocketAddr;

use super::Verdict;
use super::direction::{Exchange, Findings, Framing, Requests};
use super::origin::Origin;
use super::run::Run;
use super::tally::Tally;
use crate::codec::capture::{Delivery, Hole};
use crate::codec::detect::connection::{self, Answer};
use crate::codec::detect::is_unmistakable;
use crate::codec::{http, rules};
use crate::nmf::Encoding;
use crate::{Error, Format, Result};

/// How much is held while it could still turn out to begin a message.
const MOST_UNDECIDED: usize = 8 << 10;

enum State {
    /// No message has begun. The bytes are those that could begin one.
    Seeking(Vec<u8>),
    Framing(Box<Framing>),
    Http(Box<Exchange>),
    /// It is in another protocol, or has ended.
    Over,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Protocol {
    Framing,
    Http,
    Undecided,
    Other,
}

struct Side {
    state: State,
    findings: Findings,
    /// How many bytes have been sent so far.
    offset: u64,
    /// The bytes in hand are the direction's very first.
    is_at_start: bool,
    /// How many bytes came before the first message that could be read.
    unread: u64,
    has_begun: bool,
}

pub(super) struct Conversation {
    sides: [Side; 2],
    requests: Requests,
    /// That of whichever side has shown one.
    protocol: Protocol,
    /// The encoding that a net.tcp client has stated, which its server answers in.
    asked: Option<Encoding>,
}

impl Conversation {
    /// `connection` is its number, and the addresses of sides 0 and 1.
    pub(super) fn new(outside: &Verdict, connection: Option<(u64, [SocketAddr; 2])>) -> Self {
        let side = |index: usize| {
            let route = connection.map(|(_, ends)| (ends[index], ends[1 - index]));
            let origin =
                Origin { connection: connection.map(|it| it.0), route, ..Origin::default() };
            let findings = Findings { verdict: outside.inner(), origin, ..Findings::default() };
            Side {
                state: State::Seeking(Vec::new()),
                findings,
                offset: 0,
                is_at_start: false,
                unread: 0,
                has_begun: false,
            }
        };
        Self {
            sides: [side(0), side(1)],
            requests: Requests::default(),
            protocol: Protocol::Undecided,
            asked: None,
        }
    }

    pub(super) fn is_ours(&self) -> bool {
        self.sides.iter().any(|side| side.findings.is_ours)
    }

    pub(super) fn wants(&self, side: usize) -> bool {
        !matches!(self.sides[side].state, State::Over)
    }

    pub(super) fn bytes_held(&self) -> usize {
        let held = |side: &Side| match &side.state {
            State::Seeking(bytes) => bytes.capacity(),
            State::Framing(framing) => framing.bytes_held(),
            State::Http(exchange) => exchange.bytes_held(),
            State::Over => 0,
        };
        self.sides.iter().map(held).sum()
    }

    /// Fails only if printing does, as do the other methods.
    pub(super) fn take(
        &mut self,
        run: &mut Run<'_, '_>,
        index: usize,
        delivery: Delivery<'_>,
    ) -> Result<()> {
        let side = &mut self.sides[index];
        match delivery {
            Delivery::Start { is_client } => {
                (side.is_at_start, side.findings.origin.is_from_client) = (true, Some(is_client));
                Ok(())
            }
            Delivery::Bytes(bytes, stamp) => {
                side.findings.origin.stamp = Some(stamp);
                self.bytes(run, index, bytes)
            }
            Delivery::Hole(hole) => {
                (side.offset, side.is_at_start) = (side.offset + hole.length, false);
                self.interrupt(run, index, missing(&hole))
            }
            Delivery::End => side.stop(run, None),
        }
    }

    pub(super) fn bytes(
        &mut self,
        run: &mut Run<'_, '_>,
        index: usize,
        bytes: &[u8],
    ) -> Result<()> {
        self.sides[index].offset += bytes.len() as u64;
        match &mut self.sides[index].state {
            State::Seeking(held) => {
                let held = std::mem::take(held);
                self.seek(run, index, held, bytes)
            }
            _ => self.read(run, index, bytes),
        }
    }

    /// Reports each direction, if the connection has anything in one of the formats.
    pub(super) fn finish(mut self, run: &mut Run<'_, '_>) -> Result<Tally> {
        self.sides.iter_mut().try_for_each(|side| side.stop(run, None))?;
        let is_ours = self.is_ours();
        let mut tally = Tally { other_connections: (!is_ours).into(), ..Tally::default() };
        self.sides.sort_by_key(|side| side.findings.origin.is_from_client != Some(true));
        for Side { findings, unread, .. } in self.sides.into_iter().filter(|_| is_ours) {
            let Findings { mut verdict, origin, is_ours, other_bodies } = findings;
            tally.other_bodies += other_bodies;
            if unread > 0
                && verdict.fault.as_ref().is_none_or(|it| it.rule() != &rules::CAPTURE_GAP)
            {
                let cause = format!(
                    "the capture starts late: the first {unread} bytes are the rest of a message"
                );
                if run.settings.codec.tolerant {
                    verdict.notice(cause);
                } else {
                    let later = verdict.fault.replace(rules::CAPTURE_LATE.at(0, cause));
                    later.into_iter().for_each(|fault| verdict.refuse(fault));
                }
            }
            if is_ours || unread > 0 || verdict.fault.is_some() {
                verdict.part = Some(Origin { stamp: None, ..origin }.to_string());
                tally.parts += 1;
                run.report(verdict)?;
            }
        }
        Ok(tally)
    }

    /// Looks for a message that begins with the bytes `held`, or with the `new` ones. A sender
    /// starts each message with a new segment, so nowhere else is tried.
    fn seek(
        &mut self,
        run: &mut Run<'_, '_>,
        index: usize,
        mut held: Vec<u8>,
        new: &[u8],
    ) -> Result<()> {
        let held_before = held.len();
        if held_before > 0 {
            held.extend_from_slice(new);
        }
        let start = if held_before > 0 { &held[..] } else { new };
        let protocol = self.protocol_of(run, index, start);
        let side = &mut self.sides[index];
        side.state = match protocol {
            Protocol::Undecided if start.len() < MOST_UNDECIDED => State::Seeking(start.to_vec()),
            Protocol::Http => {
                State::Http(Box::new(Exchange::starting_at(side.offset - start.len() as u64)))
            }
            Protocol::Framing => {
                // After a gap, the strings of the session are unknown.
                let is_resumed = side.findings.verdict.fault.is_some();
                let codec = run.settings.codec.with_format(Format::Nmf);
                let codec = if is_resumed { codec.placeholders(true) } else { codec };
                side.findings.is_ours = true;
                side.findings.verdict.format = Some(Format::Nmf);
                State::Framing(Box::new(Framing::new(&codec)?))
            }
            _ if side.is_at_start => {
                side.findings.verdict.refuse(in_no_protocol());
                State::Over
            }
            _ => {
                let passed = if held_before > 0 { held_before } else { new.len() };
                side.unread += if side.has_begun { 0 } else { passed as u64 };
                return if held_before > 0 {
                    self.seek(run, index, Vec::new(), new)
                } else {
                    Ok(())
                };
            }
        };
        if matches!(protocol, Protocol::Framing | Protocol::Http) {
            (side.has_begun, self.protocol) = (true, protocol);
        }
        self.read(run, index, start)
    }

    fn protocol_of(&self, run: &Run<'_, '_>, index: usize, start: &[u8]) -> Protocol {
        let (is_at_start, format) = (self.sides[index].is_at_start, run.settings.format);
        let wants_framing = format.is_none_or(|it| it == Format::Nmf || it.is_binary_xml());
        // In mid-stream, the two bytes of an upgrade would be met by chance.
        let may_be_framing = wants_framing && (is_at_start || !start.starts_with(&[0x0A]));
        if is_at_start && self.protocol != Protocol::Undecided {
            return self.protocol;
        }
        if may_be_framing && is_unmistakable(Format::Nmf, start) {
            return Protocol::Framing;
        }
        let framing = if may_be_framing {
            connection::starts(&run.settings.codec, start)
        } else {
            Answer::No
        };
        match (framing, http::live::starts(start)) {
            (Answer::Yes, _) => Protocol::Framing,
            (_, Some(true)) if format != Some(Format::Nmf) => Protocol::Http,
            (Answer::NeedMore, _) | (_, None) => Protocol::Undecided,
            _ => Protocol::Other,
        }
    }

    fn read(&mut self, run: &mut Run<'_, '_>, index: usize, bytes: &[u8]) -> Result<()> {
        let Side { state, findings, .. } = &mut self.sides[index];
        let outcome = match state {
            State::Framing(framing) => framing.push(run, bytes, &mut self.asked, findings),
            State::Http(exchange) => exchange.push(run, bytes, &mut self.requests, findings),
            State::Seeking(_) | State::Over => Ok(()),
        };
        match outcome {
            Ok(()) => Ok(()),
            Err(error) if run.is_fatal(&error) => Err(error),
            Err(fault) if self.protocol == Protocol::Framing => {
                self.sides[index].stop(run, Some(fault))
            }
            Err(fault) => self.interrupt(run, index, fault),
        }
    }

    /// Stops at `fault`, and looks for the next message. That is safe for HTTP, whose messages stand
    /// alone; net.tcp goes on only to be salvaged.
    fn interrupt(&mut self, run: &mut Run<'_, '_>, index: usize, fault: Error) -> Result<()> {
        let side = &mut self.sides[index];
        let goes_on = match side.state {
            State::Over => return Ok(()),
            State::Framing(_) => run.is_salvaging(),
            _ => true,
        };
        side.stop(run, Some(fault))?;
        if goes_on {
            (side.state, side.is_at_start) = (State::Seeking(Vec::new()), false);
        }
        Ok(())
    }
}

impl Side {
    fn stop(&mut self, run: &mut Run<'_, '_>, fault: Option<Error>) -> Result<()> {
        match std::mem::replace(&mut self.state, State::Over) {
            State::Framing(framing) => framing.stop(run, fault, &mut self.findings),
            State::Http(exchange) => exchange.stop(run, fault, &mut self.findings),
            State::Seeking(held) => {
                let fault = fault.or((self.is_at_start && !held.is_empty()).then(in_no_protocol));
                self.unread +=
                    if self.has_begun || self.is_at_start { 0 } else { held.len() as u64 };
                fault.into_iter().for_each(|fault| self.findings.verdict.refuse(fault));
                Ok(())
            }
            State::Over => Ok(()),
        }
    }
}

fn missing(hole: &Hole) -> Error {
    let cause = format!("{} bytes were sent and not captured", hole.length);
    match hole.cut_packet {
        Some(packet) => rules::CAPTURE_GAP
            .at(hole.offset, format!("packet {packet} is cut short: {cause}"))
            .with_hint("capture whole packets, as with tcpdump -s 0"),
        None => rules::CAPTURE_GAP.at(hole.offset, format!("there is a gap: {cause}")),
    }
}

/// It is only shown if the other direction is in one of the formats.
fn in_no_protocol() -> Error {
    rules::UNRECOGNIZED.at(0, "this direction starts as neither net.tcp nor HTTP")
}
