//! A valid input that starts a few bytes in, as after a length or an AMQP section's header.

use crate::codec::detect::is_unmistakable;
use crate::{Format, gzip};

const LONGEST_PREFIX: usize = 64;
/// Each costs a pass over the input.
const MOST_TRIED: usize = 4;

/// Where such an input could start: it is unmistakable, or the bytes before it give its length.
pub(in crate::codec) fn starts(input: &[u8]) -> impl Iterator<Item = usize> {
    let could_start = |&offset: &usize| {
        let (prefix, rest) = input.split_at(offset);
        // A zero in front of an `nbfs` message is a valid string table, but more often a length's end.
        let is_empty_table = rest[0] == 0 && is_unmistakable(Format::Nbfs, &rest[1..]);
        let has_signature = Format::ALL.iter().any(|&format| is_unmistakable(format, rest))
            || (rest[0] == 0x78 && gzip::zlib::has_header(rest));
        !is_empty_table && (has_signature || ends_with_length(prefix, rest.len()))
    };
    (1..input.len().min(LONGEST_PREFIX + 1)).filter(could_start).take(MOST_TRIED)
}

fn ends_with_length(prefix: &[u8], length: usize) -> bool {
    let Ok(length) = u32::try_from(length) else { return false };
    let mut sizes = [1, 2, 4].into_iter().filter(|&size| u64::from(length) >> (8 * size) == 0);
    sizes.any(|size| {
        prefix.ends_with(&length.to_le_bytes()[..size])
            || prefix.ends_with(&length.to_be_bytes()[4 - size..])
    })
}
