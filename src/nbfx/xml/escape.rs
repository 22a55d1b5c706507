//! Writing text so that an XML parser reads the same text back.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Content,
    Attribute,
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
    let each = |byte: u8| u64::from_ne_bytes([byte; 8]);
    // A borrow can set a false flag only above a true one.
    let below = |bytes: u64, bound: u8| bytes.wrapping_sub(each(bound)) & !bytes;
    let equal = |bytes: u64, byte: u8| below(bytes ^ each(byte), 1);
    let word = u64::from_le_bytes(word);
    let flags = below(word, b' ')
        | equal(word | each(2), b'>')
        | equal(word | each(4), b'&')
        | equal(word, NONCHARACTER_LEAD);
    (flags & each(0x80)).trailing_zeros() as usize / 8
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
pub(super) fn write_escaped(out: &mut Vec<u8>, mut text: &[u8], context: Context) {
    loop {
        let (plain, rest) = text.split_at(plain_length(text));
        out.extend_from_slice(plain);
        if rest.is_empty() {
            return;
        }
        text = write_special(out, rest, context);
    }
}

/// Writes the special byte or character at the start of `text`, and returns what follows it.
fn write_special<'a>(out: &mut Vec<u8>, text: &'a [u8], context: Context) -> &'a [u8] {
    let (replacement, length): (&[u8], _) = match (text, context) {
        ([b'<', ..], _) => (b"&lt;", 1),
        ([b'>', ..], _) => (b"&gt;", 1),
        ([b'&', ..], _) => (b"&amp;", 1),
        ([b'"', ..], Context::Attribute) => (b"&quot;", 1),
        ([NONCHARACTER_LEAD, 0xBF, 0xBE, ..], _) => (b"&#65534;", 3),
        ([NONCHARACTER_LEAD, 0xBF, 0xBF, ..], _) => (b"&#65535;", 3),
        ([b'\t' | b'\n', ..], Context::Content) => (&text[..1], 1),
        ([control @ ..b' ', ..], _) => {
            out.extend_from_slice(b"&#");
            out.extend_from_slice(itoa::Buffer::new().format(*control).as_bytes());
            (b";", 1)
        }
        _ => (&text[..1], 1),
    };
    out.extend_from_slice(replacement);
    &text[length..]
}
