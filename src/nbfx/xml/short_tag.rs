//! Tags with short names, written without a call to `memcpy`, which would cost more than the rest.

use crate::nbfx::Name;

/// Room for `</`, a letter and its colon, the longest name taken, and `>`.
const ROOM: usize = 21;

/// Appends `opening`, the name and `>`. Returns false, with nothing written, if the name is not short.
#[inline(always)]
pub(super) fn write_short_tag(out: &mut Vec<u8>, opening: &[u8], name: Name<'_>) -> bool {
    let (prefix, local) = (name.prefix.as_bytes(), name.local.as_bytes());
    if prefix.len() > 1 || !(2..=16).contains(&local.len()) {
        return false;
    }
    let start = out.len();
    out.extend_from_slice(&[b'>'; ROOM]);
    let tag = &mut out[start..][..ROOM];
    tag[..opening.len()].copy_from_slice(opening);
    let mut at = opening.len();
    if let [letter] = *prefix {
        tag[at..at + 2].copy_from_slice(&[letter, b':']);
        at += 2;
    }
    // Two moves, which may overlap, cover the name. As integers they are not merged into a call.
    macro_rules! copy_both_ends {
        ($word:ty) => {
            for from in [0, local.len() - size_of::<$word>()] {
                let word = local[from..].first_chunk().map_or(0, |&it| <$word>::from_ne_bytes(it));
                tag[at + from..][..size_of::<$word>()].copy_from_slice(&word.to_ne_bytes());
            }
        };
    }
    match local.len() {
        8.. => copy_both_ends!(u64),
        4.. => copy_both_ends!(u32),
        _ => copy_both_ends!(u16),
    }
    out.truncate(start + at + local.len() + 1);
    true
}
