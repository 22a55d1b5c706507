//! A greedy compressor: one hash table of the latest position of each four bytes.

use super::instruction::{FAR, Form, MIDDLE, Match, NEAR, SHORTEST_RUN, write_end, write_opening};
use super::rules;
use crate::Result;

const HASH_BITS: u32 = 14;
/// The bytes hashed, and so the shortest match found.
const KEY: usize = 4;
/// Each 2^5 bytes without a match lengthen the search's stride by one, up to the longest.
const STRIDE_SHIFT: u32 = 5;
const LONGEST_STRIDE: usize = 32;

/// Compresses `plain` into a container that liblzo2 and the original MiniLZO class both read.
///
/// The one exception is content of 1 to 3 bytes. LZO1X can only spell that as a short opening
/// run, which is what both this function and the original write, and which the original's
/// decompressor fails on. No FastSerializer stream is that short.
///
/// # Errors
/// `plain` is 2 GiB or longer, which the container's length cannot hold.
pub fn compress(plain: &[u8]) -> Result<Vec<u8>> {
    let Ok(length) = i32::try_from(plain.len()) else {
        return Err(rules::TOO_LONG.at(i32::MAX, format!("the content has {} bytes", plain.len())));
    };
    let mut out = Vec::with_capacity(plain.len() / 2);
    let mut finder = Finder { plain, latest: vec![0; 1 << HASH_BITS] };
    let end_of_literals = |next: Option<(usize, Match)>| next.map_or(plain.len(), |(at, _)| at);
    // The original cannot read an opening run that is any shorter.
    let mut next = finder.next_match(SHORTEST_RUN);
    write_opening(&plain[..end_of_literals(next)], &mut out);
    while let Some((at, found)) = next {
        let end = at + found.length;
        next = finder.next_match(end);
        found.write(&plain[end..end_of_literals(next)], &mut out);
    }
    write_end(length, &mut out);
    Ok(out)
}

struct Finder<'a> {
    plain: &'a [u8],
    latest: Vec<u32>,
}

impl Finder<'_> {
    /// The first match found at or after `start`, and its position.
    fn next_match(&mut self, start: usize) -> Option<(usize, Match)> {
        let mut at = start;
        loop {
            let key = self.plain.get(at..)?.first_chunk::<KEY>()?;
            let slot = u32::from_le_bytes(*key).wrapping_mul(0x9E37_79B1) >> (32 - HASH_BITS);
            let earlier = std::mem::replace(&mut self.latest[slot as usize], at as u32) as usize;
            let distance = at - earlier;
            if distance <= FAR && self.plain[earlier..].starts_with(key) {
                // The stride, or a lost table entry, may have hidden the match's first bytes.
                let before =
                    self.plain[start..at].iter().rev().zip(self.plain[..earlier].iter().rev());
                let at = at - before.take_while(|(ours, theirs)| ours == theirs).count();
                let length = common_prefix(&self.plain[at..], &self.plain[at - distance..]);
                return Some((
                    at,
                    Match { form: shortest_form(length, distance), length, distance },
                ));
            }
            at += (1 + ((at - start) >> STRIDE_SHIFT)).min(LONGEST_STRIDE);
        }
    }
}

fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let difference = u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length + a[length..].iter().zip(&b[length..]).take_while(|(a, b)| a == b).count()
}

fn shortest_form(length: usize, distance: usize) -> Form {
    match (length, distance) {
        (..=8, ..=NEAR) => Form::Near,
        (_, ..=MIDDLE) => Form::Middle,
        _ => Form::Far,
    }
}
