//! The character classes of XML 1.0, fifth edition.

const STARTS_NAME: u8 = 1;
const CONTINUES_NAME: u8 = 2;

static ASCII_CLASSES: [u8; 256] = {
    let mut classes = [0; 256];
    let mut byte = 0;
    while byte < 128 {
        classes[byte as usize] = match byte {
            b'A'..=b'Z' | b'a'..=b'z' | b'_' => STARTS_NAME | CONTINUES_NAME,
            b'0'..=b'9' | b'-' | b'.' => CONTINUES_NAME,
            _ => 0,
        };
        byte += 1;
    }
    classes
};

/// Whether `text` is an NCName: an XML name without a colon.
#[inline]
pub(in crate::nbfx) fn is_name(text: &str) -> bool {
    let class = |byte: &u8| ASCII_CLASSES[usize::from(*byte)];
    let Some((first, rest)) = text.as_bytes().split_first() else { return false };
    let shared = rest.iter().fold(CONTINUES_NAME, |shared, byte| shared & class(byte));
    (class(first) & STARTS_NAME != 0 && shared != 0) || is_unicode_name(text)
}

#[cold]
fn is_unicode_name(text: &str) -> bool {
    text.starts_with(starts_name) && text.chars().all(continues_name)
}

fn starts_name(character: char) -> bool {
    matches!(character,
        'A'..='Z' | '_' | 'a'..='z' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}'
        | '\u{F8}'..='\u{2FF}' | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}'
        | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}' | '\u{2C00}'..='\u{2FEF}'
        | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

fn continues_name(character: char) -> bool {
    starts_name(character)
        || matches!(character,
            '-' | '.' | '0'..='9' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

pub(crate) fn is_white_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

/// Whether XML allows the character at all.
pub(super) fn is_allowed(character: char) -> bool {
    !matches!(character, '\0'..' ' | '\u{FFFE}' | '\u{FFFF}') || is_white_space(character)
}

/// The first reason that `text` cannot stand in a comment, where nothing can be escaped.
pub(in crate::nbfx) fn comment_fault(text: &str) -> Option<(usize, &'static str)> {
    text.char_indices().find_map(|(index, character)| match &text.as_bytes()[index..] {
        [b'-', b'-', ..] => Some((index, "holds two hyphens in a row")),
        [b'-'] => Some((index, "ends in a hyphen")),
        _ => (!is_allowed(character)).then_some((index, "holds a character that XML forbids")),
    })
}
