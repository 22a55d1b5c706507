//! The TCP segment in a packet.

use std::net::{IpAddr, SocketAddr};

use etherparse::{EtherType, LaxNetSlice, LaxSlicedPacket, TransportSlice};

use super::{Packet, Stamp};

pub(in crate::codec) struct Segment<'a> {
    pub(in crate::codec) from: SocketAddr,
    pub(in crate::codec) to: SocketAddr,
    pub(super) stamp: Stamp,
    pub(super) sequence: u32,
    pub(super) acknowledged: Option<u32>,
    pub(super) is_syn: bool,
    pub(super) is_fin: bool,
    pub(super) is_reset: bool,
    pub(super) payload: &'a [u8],
    /// How much more payload there was on the wire.
    pub(super) bytes_cut: usize,
}

pub(in crate::codec) enum Content<'a> {
    Tcp(Segment<'a>),
    Other,
    UnknownLinkType,
}

impl<'a> Packet<'a> {
    /// Checksums are not tested: a capture made on the sender seldom has them.
    pub(in crate::codec) fn content(&self) -> Content<'a> {
        // The numbers are those of tcpdump.org's registry of link types.
        let sliced = match self.link_type {
            1 => LaxSlicedPacket::from_ethernet(self.bytes).ok(),
            // Loopback on BSD and Npcap, whose address family differs from system to system.
            0 | 108 => self.bytes.get(4..).and_then(|ip| LaxSlicedPacket::from_ip(ip).ok()),
            12 | 14 | 101 | 228 | 229 => LaxSlicedPacket::from_ip(self.bytes).ok(),
            113 => self.linux_cooked(14, 16),
            276 => self.linux_cooked(0, 20),
            _ => return Content::UnknownLinkType,
        };
        sliced.and_then(|sliced| self.segment(sliced)).map_or(Content::Other, Content::Tcp)
    }

    fn linux_cooked(&self, protocol_at: usize, header_bytes: usize) -> Option<LaxSlicedPacket<'a>> {
        let (header, payload) = self.bytes.split_at_checked(header_bytes)?;
        let protocol = u16::from_be_bytes(*header[protocol_at..].first_chunk()?);
        Some(LaxSlicedPacket::from_ether_type(EtherType(protocol), payload))
    }

    fn segment(&self, sliced: LaxSlicedPacket<'a>) -> Option<Segment<'a>> {
        let Some(TransportSlice::Tcp(tcp)) = sliced.transport else { return None };
        let network = sliced.net?;
        let (from, to): (IpAddr, IpAddr) = match &network {
            LaxNetSlice::Ipv4(ip) => {
                (ip.header().source().into(), ip.header().destination().into())
            }
            LaxNetSlice::Ipv6(ip) => {
                (ip.header().source().into(), ip.header().destination().into())
            }
            LaxNetSlice::Arp(_) => return None,
        };
        let is_cut = network.ip_payload_ref()?.incomplete;
        Some(Segment {
            from: SocketAddr::new(from, tcp.source_port()),
            to: SocketAddr::new(to, tcp.destination_port()),
            stamp: self.stamp,
            sequence: tcp.sequence_number(),
            // Tools that make up packets leave the number at zero.
            acknowledged: Some(tcp.acknowledgment_number()).filter(|&it| tcp.ack() && it != 0),
            is_syn: tcp.syn(),
            is_fin: tcp.fin(),
            is_reset: tcp.rst(),
            payload: tcp.payload(),
            bytes_cut: if is_cut { self.bytes_cut.max(1) } else { 0 },
        })
    }
}
