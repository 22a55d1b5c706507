//! Small damage to a valid input.

use fastrand::Rng;

/// Values at the edges of lengths, signs and varint groups.
const EDGES: [u8; 6] = [0x00, 0x01, 0x7F, 0x80, 0xFE, 0xFF];

/// Makes one edit, so that the input has at most one fault.
pub(super) fn mutate(bytes: &mut Vec<u8>, random: &mut Rng) {
    if bytes.is_empty() {
        return bytes.push(random.u8(..));
    }
    let at = random.usize(..bytes.len());
    let span = at..bytes.len().min(at + random.usize(1..=8));
    match random.u8(..9) {
        0 => bytes[at] ^= 1 << random.u8(..8),
        1 => bytes[at] = random.u8(..),
        2 => bytes[at] = EDGES[random.usize(..EDGES.len())],
        3 => bytes[at] = bytes[at].wrapping_add(if random.bool() { 1 } else { u8::MAX }),
        4 => bytes.insert(at, random.u8(..)),
        5 => bytes.push(random.u8(..)),
        6 => bytes.truncate(at),
        7 => _ = bytes.drain(span),
        _ => _ = bytes.splice(at..at, bytes[span].to_vec()),
    }
}
