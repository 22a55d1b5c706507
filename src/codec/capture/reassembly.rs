//! From the segments of one TCP connection to the bytes of its two directions, in order.
//!
//! A segment waits until all before it has been delivered, and all that it acknowledges too, so a
//! reply never precedes its request. Of overlapping segments, the bytes delivered first stand.

use std::collections::BTreeMap;

use super::{Segment, Stamp};
use crate::Result;

/// Once this much waits, what it waits for is taken to be lost.
const MOST_WAITING: usize = 8 << 20;
/// What keeping a segment costs besides its bytes.
const SEGMENT_OVERHEAD: usize = 128;

pub(in crate::codec) enum Delivery<'a> {
    /// The direction is seen from its first byte.
    Start {
        is_client: bool,
    },
    Bytes(&'a [u8], Stamp),
    Hole(Hole),
    End,
}

/// Bytes that were sent and not captured.
pub(in crate::codec) struct Hole {
    pub(in crate::codec) offset: u64,
    pub(in crate::codec) length: u64,
    /// The packet that was cut short just there, if that is the cause.
    pub(in crate::codec) cut_packet: Option<u64>,
}

/// Takes the side, 0 or 1, and what comes next in it.
type Deliver<'a> = dyn FnMut(usize, Delivery<'_>) -> Result<()> + 'a;

struct Waiting {
    bytes: Vec<u8>,
    acknowledged: Option<u32>,
    stamp: Stamp,
}

/// One direction. Offsets count from its first byte seen, and do not wrap.
#[derive(Default)]
struct Stream {
    /// The sequence number of offset zero.
    base: Option<u32>,
    delivered: u64,
    waiting: BTreeMap<u64, Waiting>,
    /// So much is known to have been sent.
    sent: u64,
    end: Option<u64>,
    /// The offset and number of the last packet that was cut short.
    cut: Option<(u64, u64)>,
    is_over: bool,
}

impl Stream {
    /// Negative for bytes before the first seen.
    fn offset_of(&self, sequence: u32) -> Option<i64> {
        let next = self.base?.wrapping_add(self.delivered as u32);
        Some(self.delivered as i64 + i64::from(sequence.wrapping_sub(next).cast_signed()))
    }

    /// The offset for an acknowledgement of bytes that are yet to be delivered.
    fn lags_behind(&self, acknowledged: Option<u32>) -> Option<u64> {
        let offset = u64::try_from(self.offset_of(acknowledged?)?).ok()?;
        let lag = offset.checked_sub(self.delivered)?;
        (!self.is_over && (1..=MOST_WAITING as u64).contains(&lag)).then_some(offset)
    }

    fn skip_to(&mut self, offset: u64) -> Delivery<'static> {
        let start = std::mem::replace(&mut self.delivered, offset);
        let cut_packet = self.cut.filter(|&(at, _)| at == start).map(|(_, packet)| packet);
        Delivery::Hole(Hole { offset: start, length: offset - start, cut_packet })
    }

    /// The part of `bytes`, which begin at `offset`, that is new. It counts as delivered.
    fn advance<'a>(&mut self, offset: i64, bytes: &'a [u8]) -> &'a [u8] {
        let new = bytes.get((self.delivered as i64 - offset) as usize..).unwrap_or_default();
        self.delivered += new.len() as u64;
        new
    }
}

#[derive(Default)]
pub(in crate::codec) struct Reassembly {
    streams: [Stream; 2],
    waiting_bytes: usize,
    was_reset: bool,
}

impl Reassembly {
    pub(in crate::codec) fn bytes_held(&self) -> usize {
        self.waiting_bytes
    }

    pub(in crate::codec) fn is_over(&self) -> bool {
        self.streams.iter().all(|stream| stream.is_over)
    }

    pub(in crate::codec) fn was_reset(&self) -> bool {
        self.was_reset
    }

    /// Whether `segment` opens another connection between the same ports.
    pub(in crate::codec) fn is_replaced_by(&self, side: usize, segment: &Segment<'_>) -> bool {
        let base = self.streams[side].base;
        let is_opening = segment.is_syn && segment.acknowledged.is_none();
        is_opening && base.is_some_and(|base| base != segment.sequence.wrapping_add(1))
    }

    /// Stops following a direction that is of no interest.
    pub(in crate::codec) fn ignore(&mut self, side: usize) {
        self.streams[side].is_over = true;
        while self.take_first(side).is_some() {}
    }

    pub(in crate::codec) fn accept(
        &mut self,
        side: usize,
        segment: &Segment<'_>,
        deliver: &mut Deliver<'_>,
    ) -> Result<()> {
        self.was_reset |= segment.is_reset;
        self.learn_bases(side, segment, deliver)?;
        let peer = &mut self.streams[1 - side];
        let awaited = peer.lags_behind(segment.acknowledged);
        // The last number acknowledged may be that of a FIN.
        peer.sent = peer.sent.max(awaited.unwrap_or(0).saturating_sub(1));
        self.place(side, segment, awaited.is_some(), deliver)?;
        self.deliver_ready(deliver)?;
        while self.waiting_bytes > MOST_WAITING {
            self.give_up_waiting(deliver)?;
        }
        Ok(())
    }

    /// Delivers all that is left, as no more segments will come.
    pub(in crate::codec) fn finish(&mut self, deliver: &mut Deliver<'_>) -> Result<()> {
        while self.waiting_bytes > 0 {
            self.give_up_waiting(deliver)?;
        }
        for (side, stream) in self.streams.iter_mut().enumerate() {
            let sent = stream.end.unwrap_or(stream.sent);
            if !std::mem::replace(&mut stream.is_over, true) && sent > stream.delivered {
                deliver(side, stream.skip_to(sent))?;
            }
        }
        Ok(())
    }

    fn learn_bases(
        &mut self,
        side: usize,
        segment: &Segment<'_>,
        deliver: &mut Deliver<'_>,
    ) -> Result<()> {
        if !segment.is_syn {
            if !segment.payload.is_empty() || segment.bytes_cut > 0 {
                self.streams[side].base.get_or_insert(segment.sequence);
            }
            return Ok(());
        }
        let own = (side, Some(segment.sequence.wrapping_add(1)), segment.acknowledged.is_none());
        for (side, base, is_client) in [own, (1 - side, segment.acknowledged, true)] {
            if self.streams[side].base.is_none() && base.is_some() {
                self.streams[side].base = base;
                deliver(side, Delivery::Start { is_client })?;
            }
        }
        Ok(())
    }

    /// Delivers the payload if it is next, and else keeps it.
    fn place(
        &mut self,
        side: usize,
        segment: &Segment<'_>,
        must_wait: bool,
        deliver: &mut Deliver<'_>,
    ) -> Result<()> {
        let stream = &mut self.streams[side];
        let first = segment.sequence.wrapping_add(segment.is_syn.into());
        // What a reset carries is a remark, and no part of the stream.
        let is_wanted = !stream.is_over && !segment.is_reset;
        let Some(offset) = stream.offset_of(first).filter(|_| is_wanted) else { return Ok(()) };
        let Ok(end) = u64::try_from(offset + segment.payload.len() as i64) else { return Ok(()) };
        let whole_end = end + segment.bytes_cut as u64;
        if segment.bytes_cut > 0 && stream.cut.is_none_or(|(at, _)| at < stream.delivered) {
            stream.cut = Some((end, segment.stamp.packet));
        }
        if segment.is_fin {
            stream.end = Some(whole_end);
        }
        // A bare acknowledgement that follows a FIN is one further on.
        let is_bare = segment.payload.is_empty() && segment.bytes_cut == 0;
        stream.sent = stream.sent.max(whole_end.saturating_sub(is_bare.into()));
        if end <= stream.delivered || segment.payload.is_empty() {
            return Ok(());
        }
        if offset <= stream.delivered as i64 && !must_wait {
            return deliver(
                side,
                Delivery::Bytes(stream.advance(offset, segment.payload), segment.stamp),
            );
        }
        let start = u64::try_from(offset).unwrap_or(0);
        let payload = &segment.payload[segment.payload.len() - (end - start) as usize..];
        let kept = stream.waiting.entry(start).or_insert_with(|| {
            self.waiting_bytes += SEGMENT_OVERHEAD;
            Waiting { bytes: Vec::new(), acknowledged: segment.acknowledged, stamp: segment.stamp }
        });
        let more = payload.get(kept.bytes.len()..).unwrap_or_default();
        kept.bytes.extend_from_slice(more);
        self.waiting_bytes += more.len();
        Ok(())
    }

    fn deliver_ready(&mut self, deliver: &mut Deliver<'_>) -> Result<()> {
        loop {
            for (side, stream) in self.streams.iter_mut().enumerate() {
                let has_ended = stream.end.is_some_and(|end| end <= stream.delivered);
                if has_ended && !std::mem::replace(&mut stream.is_over, true) {
                    deliver(side, Delivery::End)?;
                }
            }
            let is_ready = |side: usize| {
                let (stream, peer) = (&self.streams[side], &self.streams[1 - side]);
                stream.waiting.first_key_value().is_some_and(|(&offset, first)| {
                    offset <= stream.delivered && peer.lags_behind(first.acknowledged).is_none()
                })
            };
            match self.earliest(is_ready) {
                Some(side) => self.deliver_first(side, deliver)?,
                None => return Ok(()),
            }
        }
    }

    fn give_up_waiting(&mut self, deliver: &mut Deliver<'_>) -> Result<()> {
        if let Some(side) = self.earliest(|_| true) {
            self.deliver_first(side, deliver)?;
        }
        self.deliver_ready(deliver)
    }

    /// Of the sides that qualify, the one whose next waiting segment was captured first.
    fn earliest(&self, qualifies: impl Fn(usize) -> bool) -> Option<usize> {
        let captured = |side: usize| {
            Some((self.streams[side].waiting.first_key_value()?.1.stamp.packet, side))
        };
        (0..2).filter(|&side| qualifies(side)).filter_map(captured).min().map(|(_, side)| side)
    }

    fn deliver_first(&mut self, side: usize, deliver: &mut Deliver<'_>) -> Result<()> {
        let Some((offset, waiting)) = self.take_first(side) else { return Ok(()) };
        let stream = &mut self.streams[side];
        if stream.is_over {
            return Ok(());
        }
        if offset > stream.delivered {
            deliver(side, stream.skip_to(offset))?;
        }
        match stream.advance(offset as i64, &waiting.bytes) {
            [] => Ok(()),
            new => deliver(side, Delivery::Bytes(new, waiting.stamp)),
        }
    }

    fn take_first(&mut self, side: usize) -> Option<(u64, Waiting)> {
        let (offset, waiting) = self.streams[side].waiting.pop_first()?;
        self.waiting_bytes -= waiting.bytes.len() + SEGMENT_OVERHEAD;
        Some((offset, waiting))
    }
}
