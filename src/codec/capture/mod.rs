//! Packet captures: from a file to packets, to TCP segments, to the bytes of each direction.

mod file;
mod reassembly;
mod segment;

pub(super) use file::{Packet, Packets, SIGNATURE_BYTES, Stamp, file_type, has_magic};
pub(super) use reassembly::{Delivery, Hole, Reassembly};
pub(super) use segment::{Content, Segment};
