//! A capture: its connections side by side, in bounded memory.

use std::io::Read;
use std::net::SocketAddr;

use hashbrown::HashMap;

use super::Verdict;
use super::conversation::Conversation;
use super::run::{Place, Run};
use super::tally::Tally;
use crate::Result;
use crate::codec::capture::{Content, Packet, Packets, Reassembly, Segment};

/// So many connections of other traffic are followed, and so much of them held. Beyond that the
/// longest idle are forgotten, and are as good as new if they speak again.
const MOST_OTHER_CONNECTIONS: usize = 20_000;
const MOST_OTHER_BYTES: usize = 32 << 20;

type Ends = [SocketAddr; 2];

struct Connection {
    number: u64,
    reassembly: Reassembly,
    /// `None` once it is over. The rest is kept to know late repeats of its segments.
    conversation: Option<Box<Conversation>>,
    last_packet: u64,
}

/// What connections cost.
#[derive(Clone, Copy, Default)]
struct Load {
    other_connections: usize,
    other_bytes: usize,
    own_bytes: usize,
}

impl Connection {
    fn is_ours(&self) -> bool {
        !self.reassembly.was_reset() && self.conversation.as_ref().is_some_and(|it| it.is_ours())
    }

    fn load(&self) -> Load {
        let bytes = self.reassembly.bytes_held()
            + self.conversation.as_ref().map_or(0, |it| it.bytes_held());
        match self.is_ours() {
            true => Load { own_bytes: bytes, ..Load::default() },
            false => Load { other_connections: 1, other_bytes: bytes, own_bytes: 0 },
        }
    }

    fn accept(
        &mut self,
        run: &mut Run<'_, '_>,
        side: usize,
        segment: &Segment<'_>,
    ) -> Result<Tally> {
        let Some(conversation) = &mut self.conversation else { return Ok(Tally::default()) };
        self.reassembly
            .accept(side, segment, &mut |side, delivery| conversation.take(run, side, delivery))?;
        (0..2)
            .filter(|&side| !conversation.wants(side))
            .for_each(|side| self.reassembly.ignore(side));
        if self.reassembly.is_over() { self.finish(run) } else { Ok(Tally::default()) }
    }

    fn finish(&mut self, run: &mut Run<'_, '_>) -> Result<Tally> {
        let Some(mut conversation) = self.conversation.take() else { return Ok(Tally::default()) };
        self.reassembly.finish(&mut |side, delivery| conversation.take(run, side, delivery))?;
        conversation.finish(run)
    }
}

impl Load {
    fn exchange(&mut self, old: Self, new: Self) {
        self.other_connections =
            self.other_connections + new.other_connections - old.other_connections;
        self.other_bytes = self.other_bytes + new.other_bytes - old.other_bytes;
        self.own_bytes = self.own_bytes + new.own_bytes - old.own_bytes;
    }

    /// Whether other traffic takes more than one part in `parts` of its room.
    fn is_over(self, parts: usize) -> bool {
        self.other_connections > MOST_OTHER_CONNECTIONS / parts
            || self.other_bytes > MOST_OTHER_BYTES / parts
    }
}

#[derive(Default)]
struct Connections {
    open: HashMap<Ends, Connection, foldhash::fast::RandomState>,
    count: u64,
    load: Load,
    tally: Tally,
    cut_packets: u64,
    unknown_link_type: Option<u16>,
}

impl Run<'_, '_> {
    pub(super) fn capture(
        &mut self,
        file_type: &'static str,
        source: &mut dyn Read,
        place: &mut Place<'_>,
    ) -> Result<()> {
        place.verdict.add_detected_layer(file_type);
        let (mut packets, mut connections) = (Packets::new(), Connections::default());
        let outcome = loop {
            match packets
                .read(source, &mut |packet| connections.packet(self, &packet, place.verdict))
            {
                Ok(true) => self.flush()?,
                Err(error) if self.is_fatal(&error) => return Err(error),
                ended => break ended.map(drop),
            }
        };
        let mut left: Vec<_> = connections.open.into_values().collect();
        left.sort_by_key(|connection| connection.number);
        for mut connection in left {
            connections.tally.add(connection.finish(self)?);
        }
        if connections.cut_packets > 0 {
            place.verdict.notice(format!(
                "packets that were captured only in part: {}",
                connections.cut_packets
            ));
        }
        if let Some(link_type) = connections.unknown_link_type {
            place.verdict.notice(format!("packets of link type {link_type} cannot be read"));
        }
        let concluded = connections.tally.conclude(place.verdict);
        outcome.and(concluded)
    }
}

impl Connections {
    fn packet(
        &mut self,
        run: &mut Run<'_, '_>,
        packet: &Packet<'_>,
        whole: &Verdict,
    ) -> Result<()> {
        self.cut_packets += u64::from(packet.bytes_cut > 0);
        let segment = match packet.content() {
            Content::Tcp(segment) => segment,
            Content::Other => return Ok(()),
            Content::UnknownLinkType => {
                self.unknown_link_type = Some(packet.link_type);
                return Ok(());
            }
        };
        let side = usize::from(segment.from > segment.to);
        let ends = if side == 0 { [segment.from, segment.to] } else { [segment.to, segment.from] };
        let mut start = || {
            let number = self.count;
            self.count += 1;
            let conversation = Some(Box::new(Conversation::new(whole, Some((number, ends)))));
            Connection { number, reassembly: Reassembly::default(), conversation, last_packet: 0 }
        };
        let mut before = Load::default();
        let connection = self
            .open
            .entry(ends)
            .and_modify(|known| before = known.load())
            .or_insert_with(&mut start);
        if connection.reassembly.is_replaced_by(side, &segment) {
            self.tally.add(std::mem::replace(connection, start()).finish(run)?);
        }
        connection.last_packet = packet.stamp.packet;
        self.tally.add(connection.accept(run, side, &segment)?);
        self.load.exchange(before, connection.load());
        run.admit_in_all(self.load.own_bytes as u64)?;
        if self.load.is_over(1) { self.forget_idle(run) } else { Ok(()) }
    }

    /// Frees half of the room for other traffic.
    fn forget_idle(&mut self, run: &mut Run<'_, '_>) -> Result<()> {
        let others = self.open.iter().filter(|(_, connection)| !connection.is_ours());
        let mut idle: Vec<(u64, Ends)> = others.map(|(ends, it)| (it.last_packet, *ends)).collect();
        idle.sort_unstable();
        for (_, ends) in idle {
            if !self.load.is_over(2) {
                break;
            }
            if let Some(mut connection) = self.open.remove(&ends) {
                self.load.exchange(connection.load(), Load::default());
                self.tally.add(connection.finish(run)?);
            }
        }
        Ok(())
    }
}
