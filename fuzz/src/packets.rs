//! Writing captures, for the checks here and for the tests.

pub const SYN: u8 = 0x02;
pub const ACK: u8 = 0x10;
pub const FIN: u8 = 0x01;
/// Ethernet, the same with two VLAN tags, both Linux cooked forms, BSD loopback and raw IP.
pub const LINKS: [(u16, bool); 6] =
    [(1, false), (1, true), (113, false), (276, false), (0, false), (101, false)];

#[derive(Clone, Debug)]
pub struct Segment {
    pub client_port: u16,
    pub is_from_client: bool,
    pub sequence: u32,
    pub acknowledged: u32,
    pub flags: u8,
    pub payload: Vec<u8>,
    /// How many of its last bytes are not captured.
    pub cut: usize,
}

/// A whole connection. Each turn is who sends and what; `size` gives the length of each segment.
pub fn connection(
    client_port: u16,
    first_sequence: u32,
    turns: &[(bool, &[u8])],
    size: &mut dyn FnMut() -> usize,
) -> Vec<Segment> {
    let (mut next, mut segments) = ([first_sequence.wrapping_add(77), first_sequence], Vec::new());
    let mut send = |is_from_client: bool, flags: u8, payload: &[u8]| {
        let (sequence, acknowledged) =
            (next[usize::from(is_from_client)], next[usize::from(!is_from_client)]);
        let length = payload.len() as u32 + u32::from(flags & (SYN | FIN) != 0);
        next[usize::from(is_from_client)] = sequence.wrapping_add(length);
        let payload = payload.to_vec();
        segments.push(Segment {
            client_port,
            is_from_client,
            sequence,
            acknowledged,
            flags,
            payload,
            cut: 0,
        });
    };
    send(true, SYN, &[]);
    send(false, SYN | ACK, &[]);
    for &(is_from_client, mut rest) in turns {
        while !rest.is_empty() {
            let (payload, later) = rest.split_at(size().clamp(1, rest.len()));
            send(is_from_client, ACK, payload);
            rest = later;
        }
    }
    send(true, FIN | ACK, &[]);
    send(false, FIN | ACK, &[]);
    segments
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Layout {
    /// An index into [`LINKS`].
    pub link: usize,
    pub is_ipv6: bool,
    pub is_pcapng: bool,
    pub is_big_endian: bool,
}

impl Layout {
    /// One of the 48, by any number.
    pub fn numbered(number: usize) -> Self {
        let bit = |index: usize| number >> index & 1 == 1;
        Self {
            link: (number >> 3) % LINKS.len(),
            is_ipv6: bit(0),
            is_pcapng: bit(1),
            is_big_endian: bit(2),
        }
    }

    pub fn file(self, segments: &[Segment]) -> Vec<u8> {
        let mut file = self.header();
        segments.iter().for_each(|segment| file.extend(self.record(segment)));
        file
    }

    pub fn header(self) -> Vec<u8> {
        let link = u32::from(LINKS[self.link].0);
        let pair = |first: u32, second: u32| {
            if self.is_big_endian { first << 16 | second } else { second << 16 | first }
        };
        if !self.is_pcapng {
            return self.words(&[0xA1B2_C3D4, pair(2, 4), 0, 0, 1 << 18, link]);
        }
        self.words(&[
            0x0A0D_0D0A,
            28,
            0x1A2B_3C4D,
            pair(1, 0),
            !0,
            !0,
            28,
            1,
            20,
            pair(link, 0),
            0,
            20,
        ])
    }

    pub fn record(self, segment: &Segment) -> Vec<u8> {
        let mut frame = self.frame(segment);
        let whole = frame.len() as u32;
        frame.truncate(frame.len() - segment.cut);
        let captured = frame.len() as u32;
        if !self.is_pcapng {
            return [self.words(&[0, 0, captured, whole]), frame].concat();
        }
        frame.resize(frame.len().next_multiple_of(4), 0);
        let length = 32 + frame.len() as u32;
        [self.words(&[6, length, 0, 0, 0, captured, whole]), frame, self.words(&[length])].concat()
    }

    fn words(self, words: &[u32]) -> Vec<u8> {
        let bytes = if self.is_big_endian { u32::to_be_bytes } else { u32::to_le_bytes };
        words.iter().copied().flat_map(bytes).collect()
    }

    fn frame(self, segment: &Segment) -> Vec<u8> {
        let protocol: &[u8] = if self.is_ipv6 { &[0x86, 0xDD] } else { &[0x08, 0x00] };
        let link = match LINKS[self.link] {
            (1, false) => [&[2; 12], protocol].concat(),
            (1, true) => [&[2; 12][..], &[0x88, 0xA8, 0, 1, 0x81, 0x00, 0, 2], protocol].concat(),
            (113, _) => [&[0, 0, 0, 1, 0, 6][..], &[2; 8], protocol].concat(),
            (276, _) => [protocol, &[0, 0, 0, 0, 0, 1, 0, 1, 0, 6], &[2; 8]].concat(),
            (0, _) => self.words(&[if self.is_ipv6 { 24 } else { 2 }]),
            _ => Vec::new(),
        };
        [link, self.packet(segment)].concat()
    }

    fn packet(self, segment: &Segment) -> Vec<u8> {
        let mut ends = [(1, segment.client_port), (2, 808)];
        if !segment.is_from_client {
            ends.reverse();
        }
        let [(from, from_port), (to, to_port)] = ends;
        let tcp = [
            &from_port.to_be_bytes()[..],
            &to_port.to_be_bytes(),
            &segment.sequence.to_be_bytes(),
            &segment.acknowledged.to_be_bytes(),
            &[0x50, segment.flags, 0xFF, 0xFF, 0, 0, 0, 0],
            &segment.payload,
        ]
        .concat();
        let length = tcp.len() as u16;
        if self.is_ipv6 {
            let address = |host: u8| [&[0x20, 0x01, 0x0D, 0xB8][..], &[0; 11], &[host]].concat();
            return [
                &[0x60, 0, 0, 0][..],
                &length.to_be_bytes(),
                &[6, 64],
                &address(from),
                &address(to),
                &tcp,
            ]
            .concat();
        }
        let addresses = [192, 0, 2, from, 192, 0, 2, to];
        [
            &[0x45, 0][..],
            &(20 + length).to_be_bytes(),
            &[0, 0, 0x40, 0, 64, 6, 0, 0],
            &addresses,
            &tcp,
        ]
        .concat()
    }
}
