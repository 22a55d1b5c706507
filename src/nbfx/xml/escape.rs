//! Writing text so that an XML parser reads the same text back.

use crate::base::words::{below, each, equal, first_flagged};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Content,
    Attribute,
}

/// What becomes of characters that XML forbids, and how many there have been.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::nbfx) struct Forbidden {
    pub(in crate::nbfx) are_replaced: bool,
    pub(in crate::nbfx) count: usize,
}

/// The first byte of U+FFFE and U+FFFF, which XML forbids, and of some harmless characters.
const NONCHARACTER_LEAD: u8 = 0xEF;

/// Free of branches, so that a block of bytes is tested with vector instructions.
#[inline(always)]
const fn is_special(byte: u8) -> bool {
    // One bit tells `<` from `>`, and one tells `"` from `&`.
    (byte < b' ') | (byte | 2 == b'>') | (byte | 4 == b'&') | (byte == NONCHARACTER_LEAD)
}

static SPECIAL: [bool; 256] = {
    let (mut table, mut byte) = ([false; 256], 0);
    while byte < table.len() {
        table[byte] = is_special(byte as u8);
        byte += 1;
    }
    table
};

/// [`is_special`] for eight bytes at once: how many come before the first such.
#[inline(always)]
fn plain_in_word(word: [u8; 8]) -> usize {
    let word = u64::from_le_bytes(word);
    let flags = below(word, b' ')
        | equal(word | each(2), b'>')
        | equal(word | each(4), b'&')
        | equal(word, NONCHARACTER_LEAD);
    first_flagged(flags)
}

/// The length of the start of `bytes` that needs no attention, when either escaping or unescaping.
#[inline(always)]
pub(super) fn plain_length(bytes: &[u8]) -> usize {
    /// Most runs end sooner than this.
    const BLOCKS_FROM: usize = 24;
    let Some(&last) = bytes.last_chunk() else {
        return bytes.iter().position(|&byte| SPECIAL[usize::from(byte)]).unwrap_or(bytes.len());
    };
    let mut length = 0;
    while let Some(&word) = bytes[length..].first_chunk() {
        match plain_in_word(word) {
            8 => length += 8,
            plain => return length + plain,
        }
        if length == BLOCKS_FROM {
            length += plain_blocks(&bytes[length..]);
        }
    }
    bytes.len() - 8 + plain_in_word(last)
}

#[inline(never)]
fn plain_blocks(bytes: &[u8]) -> usize {
    let has_special = |block: &[u8; 32]| block.iter().fold(false, |any, &b| any | is_special(b));
    let blocks = bytes.as_chunks().0;
    32 * blocks.iter().position(has_special).unwrap_or(blocks.len())
}

/// Appends UTF-8 `text`, escaped for `context`.
#[inline(always)]
pub(super) fn write_escaped(
    out: &mut Vec<u8>,
    mut text: &[u8],
    context: Context,
    forbidden: &mut Forbidden,
) {
    loop {
        let (plain, rest) = text.split_at(plain_length(text));
        out.extend_from_slice(plain);
        if rest.is_empty() {
            return;
        }
        text = write_special(out, rest, context, forbidden);
    }
}

/// Writes the special byte or character at the start of `text`, and returns what follows it.
fn write_special<'a>(
    out: &mut Vec<u8>,
    text: &'a [u8],
    context: Context,
    forbidden: &mut Forbidden,
) -> &'a [u8] {
    let replacement: &[u8] = match (text, context) {
        ([b'<', ..], _) => b"&lt;",
        ([b'>', ..], _) => b"&gt;",
        ([b'&', ..], _) => b"&amp;",
        ([b'"', ..], Context::Attribute) => b"&quot;",
        ([b'\t', ..], Context::Attribute) => b"&#9;",
        ([b'\n', ..], Context::Attribute) => b"&#10;",
        ([b'\r', ..], _) => b"&#13;",
        ([b'\t' | b'\n', ..], Context::Content) => &text[..1],
        ([NONCHARACTER_LEAD, 0xBF, last @ (0xBE | 0xBF), rest @ ..], _) => {
            forbidden.write(out, 0xFFC0 | u16::from(last & 0x3F));
            return rest;
        }
        ([control @ ..b' ', rest @ ..], _) => {
            forbidden.write(out, u16::from(*control));
            return rest;
        }
        _ => &text[..1],
    };
    out.extend_from_slice(replacement);
    &text[1..]
}

impl Forbidden {
    fn write(&mut self, out: &mut Vec<u8>, code: u16) {
        self.count += 1;
        if self.are_replaced {
            return out.extend_from_slice("\u{FFFD}".as_bytes());
        }
        out.extend_from_slice(b"&#");
        out.extend_from_slice(itoa::Buffer::new().format(code).as_bytes());
        out.push(b';');
    }

    /// What the user should know, if there were any.
    pub(in crate::nbfx) fn notice(self) -> Option<&'static str> {
        match (self.count, self.are_replaced) {
            (0, _) => None,
            (_, true) => Some("characters that XML forbids are replaced by U+FFFD"),
            (_, false) => Some(
                "the text has characters that XML forbids, so XML parsers will refuse their \
                 references; --xml-safe prints U+FFFD instead",
            ),
        }
    }
}
