//! A whole document with more after it, such as a line end or zeros.

use crate::Format;
use crate::codec::detect::{is_unmistakable, stated_length};

/// Where the document could end, if `input` has been refused at `fault`.
pub(in crate::codec) fn ends(input: &[u8], fault: u64) -> Vec<usize> {
    /// A document can itself end in a few bytes that look like filler.
    const MOST_OWN_FILLER: usize = 8;
    let filler_from = input.len() - input.iter().rev().take_while(|&&byte| is_filler(byte)).count();
    let mut ends = Vec::from_iter(usize::try_from(fault));
    // gzip's reader stops at the first byte too many, and each try would inflate all of it.
    if !is_unmistakable(Format::Gzip, input) {
        ends.extend(
            stated_length(input).into_iter().chain(filler_from..=filler_from + MOST_OWN_FILLER),
        );
    }
    // Short documents begin many a damaged one by chance.
    let is_no_chance = |end: usize| {
        end >= filler_from
            || Format::ALL.iter().any(|&format| is_unmistakable(format, &input[..end]))
    };
    ends.retain(|&end| {
        (1..input.len()).contains(&end)
            && input[..end].iter().any(|&byte| byte != 0)
            && is_no_chance(end)
    });
    ends
}

/// Such as "a line end follows".
pub(in crate::codec) fn describe(extra: &[u8]) -> String {
    match extra {
        b"\n" | b"\r\n" | b"\r" => "a line end follows".into(),
        [0] => "a zero byte follows".into(),
        [_] => "one more byte follows".into(),
        _ if extra.iter().all(|&byte| byte == 0) => format!("{} zero bytes follow", extra.len()),
        _ => format!("{} more bytes follow", extra.len()),
    }
}

fn is_filler(byte: u8) -> bool {
    matches!(byte, 0 | b'\r' | b'\n' | b' ')
}
