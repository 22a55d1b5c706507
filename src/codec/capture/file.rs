//! pcap and pcapng files, read as they arrive.

use std::io::Read;

use pcap_parser::traits::PcapNGPacketBlock;
use pcap_parser::{Block, PcapHeader, nom};

use crate::codec::read_some;
use crate::codec::rules;
use crate::{Error, Result};

pub(in crate::codec) const SIGNATURE_BYTES: usize = 12;
const FIRST_BUFFER: usize = 128 << 10;
/// No capture tool writes a longer block, so a longer one has a damaged length.
const LONGEST_BLOCK: usize = 16 << 20;

/// Whether `start` has the first four bytes of a capture.
pub(in crate::codec) fn has_magic(start: &[u8]) -> bool {
    let is_magic = |it| matches!(it, 0xA1B2_C3D4 | 0xA1B2_3C4D | 0x0A0D_0D0A_u32);
    start
        .first_chunk()
        .is_some_and(|&it| is_magic(u32::from_le_bytes(it)) || is_magic(u32::from_be_bytes(it)))
}

/// `pcap` or `pcapng`, if the version or byte order bears out the magic number.
pub(in crate::codec) fn file_type(start: &[u8]) -> Option<&'static str> {
    match start {
        _ if !has_magic(start) => None,
        [0x0A, _, _, _, _, _, _, _, 0x1A, 0x2B, 0x3C, 0x4D, ..]
        | [0x0A, _, _, _, _, _, _, _, 0x4D, 0x3C, 0x2B, 0x1A, ..] => Some("pcapng"),
        [0xA1, _, _, _, 0, 2, ..] | [_, _, _, 0xA1, 2, 0, ..] => Some("pcap"),
        _ => None,
    }
}

/// Which packet, counted from 1 as in Wireshark, and when.
#[derive(Clone, Copy, Debug)]
pub(in crate::codec) struct Stamp {
    pub(in crate::codec) packet: u64,
    ticks: Option<u64>,
    clock: Clock,
}

#[derive(Clone, Copy, Debug)]
struct Clock {
    ticks_per_second: u64,
    offset_seconds: i64,
}

impl Stamp {
    pub(in crate::codec) fn time(self) -> Option<jiff::Timestamp> {
        const NANOS: i128 = 1_000_000_000;
        let nanos =
            (i128::from(self.ticks?) * NANOS).checked_div(self.clock.ticks_per_second.into())?;
        let seconds = i64::try_from(nanos / NANOS).ok()?.checked_add(self.clock.offset_seconds)?;
        jiff::Timestamp::new(seconds, (nanos % NANOS) as i32).ok()
    }
}

pub(in crate::codec) struct Packet<'a> {
    pub(in crate::codec) stamp: Stamp,
    pub(in crate::codec) link_type: u16,
    pub(in crate::codec) bytes: &'a [u8],
    /// How many more bytes it had on the wire.
    pub(in crate::codec) bytes_cut: usize,
}

#[derive(Clone, Copy)]
struct Interface {
    link_type: u16,
    clock: Clock,
}

enum Layout {
    Unread,
    Pcap(PcapHeader),
    Pcapng { is_big_endian: bool, interfaces: Vec<Interface> },
}

enum Halt {
    NeedMore,
    Damaged(&'static str),
}

impl<E> From<nom::Err<E>> for Halt {
    fn from(error: nom::Err<E>) -> Self {
        if error.is_incomplete() {
            Self::NeedMore
        } else {
            Self::Damaged("this block is malformed")
        }
    }
}

/// The packets of one file. It holds only the block in hand and what was read after it.
pub(in crate::codec) struct Packets {
    buffer: Vec<u8>,
    unread: std::ops::Range<usize>,
    /// That of the unread bytes in the file.
    offset: u64,
    layout: Layout,
    count: u64,
}

impl Packets {
    pub(in crate::codec) fn new() -> Self {
        Self {
            buffer: vec![0; FIRST_BUFFER],
            unread: 0..0,
            offset: 0,
            layout: Layout::Unread,
            count: 0,
        }
    }

    /// Reads `source` once, and visits each packet that this completes. Returns false at its end.
    pub(in crate::codec) fn read(
        &mut self,
        source: &mut dyn Read,
        visit: &mut dyn FnMut(Packet<'_>) -> Result<()>,
    ) -> Result<bool> {
        self.make_room()?;
        match read_some(source, &mut self.buffer[self.unread.end..])? {
            0 if self.unread.is_empty() => return Ok(false),
            0 => return Err(self.fault("the file ends inside this block")),
            count => self.unread.end += count,
        }
        loop {
            let unread = &self.buffer[self.unread.clone()];
            let (rest, packet) = match self.layout.next(unread, self.count + 1) {
                Ok(parsed) => parsed,
                Err(Halt::NeedMore) => return Ok(true),
                Err(Halt::Damaged(cause)) => return Err(self.fault(cause)),
            };
            self.unread.start += unread.len() - rest.len();
            self.offset += (unread.len() - rest.len()) as u64;
            self.count += u64::from(packet.is_some());
            packet.map_or(Ok(()), &mut *visit)?;
        }
    }

    fn make_room(&mut self) -> Result<()> {
        if self.unread.len() >= LONGEST_BLOCK {
            return Err(self.fault("this block's length is impossible"));
        }
        if self.unread.start > 0 {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        if self.unread.end == self.buffer.len() {
            self.buffer.resize(2 * self.buffer.len(), 0);
        }
        Ok(())
    }

    fn fault(&self, cause: &str) -> Error {
        rules::CAPTURE_FILE.at(self.offset, cause).within(format!("after packet {}", self.count))
    }
}

type Parsed<'a> = std::result::Result<(&'a [u8], Option<Packet<'a>>), Halt>;

impl Layout {
    /// Reads one block. If it is a packet, that is number `packet`.
    fn next<'a>(&mut self, input: &'a [u8], packet: u64) -> Parsed<'a> {
        match self {
            Self::Unread if input.starts_with(&[0x0A]) => {
                *self = Self::Pcapng { is_big_endian: false, interfaces: Vec::new() };
                Ok((input, None))
            }
            Self::Unread => {
                let (rest, header) = pcap_parser::parse_pcap_header(input)?;
                *self = Self::Pcap(header);
                Ok((rest, None))
            }
            Self::Pcap(header) => pcap_record(header, input, packet),
            Self::Pcapng { is_big_endian, interfaces } => {
                pcapng_block(is_big_endian, interfaces, input, packet)
            }
        }
    }
}

fn pcap_record<'a>(header: &PcapHeader, input: &'a [u8], packet: u64) -> Parsed<'a> {
    let (rest, record) = if header.is_bigendian() {
        pcap_parser::parse_pcap_frame_be(input)?
    } else {
        pcap_parser::parse_pcap_frame(input)?
    };
    let ticks_per_second = if header.is_nanosecond_precision() { 1_000_000_000 } else { 1_000_000 };
    let ticks = u64::from(record.ts_sec) * ticks_per_second + u64::from(record.ts_usec);
    let packet = Packet {
        stamp: Stamp {
            packet,
            ticks: Some(ticks),
            clock: Clock { ticks_per_second, offset_seconds: 0 },
        },
        // The upper half tells of the frame check sequence.
        link_type: header.network.0 as u16,
        bytes: record.data,
        bytes_cut: record.origlen.saturating_sub(record.caplen) as usize,
    };
    Ok((rest, Some(packet)))
}

fn pcapng_block<'a>(
    is_big_endian: &mut bool,
    interfaces: &mut Vec<Interface>,
    input: &'a [u8],
    packet: u64,
) -> Parsed<'a> {
    const MOST_INTERFACES: usize = 1 << 16;
    let parse =
        if *is_big_endian { pcap_parser::parse_block_be } else { pcap_parser::parse_block_le };
    let (rest, block) = parse(input)?;
    let (interface, ticks, bytes, length) = match block {
        Block::SectionHeader(section) => {
            (*is_big_endian, *interfaces) = (section.big_endian(), Vec::new());
            return Ok((rest, None));
        }
        Block::InterfaceDescription(it) if interfaces.len() < MOST_INTERFACES => {
            let ticks_per_second = it.ts_resolution().unwrap_or(0);
            let clock = Clock { ticks_per_second, offset_seconds: it.ts_offset() };
            interfaces.push(Interface { link_type: it.linktype.0 as u16, clock });
            return Ok((rest, None));
        }
        Block::EnhancedPacket(it) => {
            let ticks = u64::from(it.ts_high) << 32 | u64::from(it.ts_low);
            (it.if_id, Some(ticks), &it.data[..it.packet_data().len()], it.origlen)
        }
        Block::SimplePacket(it) => (0, None, &it.data[..it.packet_data().len()], it.origlen),
        _ => return Ok((rest, None)),
    };
    let Some(&Interface { link_type, clock }) = interfaces.get(interface as usize) else {
        return Err(Halt::Damaged("this packet's interface has not been described"));
    };
    let bytes_cut = (length as usize).saturating_sub(bytes.len());
    Ok((rest, Some(Packet { stamp: Stamp { packet, ticks, clock }, link_type, bytes, bytes_cut })))
}
