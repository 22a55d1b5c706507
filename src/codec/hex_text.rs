//! Hex as people paste it: bare digits, program literals and dumps.

use super::rules;
use crate::base::{quoted, text_position};
use crate::{Error, Result};

/// `*` in a dump stands for repeated lines. Beyond this many bytes of them, the raw file is needed.
const MOST_REPEATED: usize = 1 << 20;

pub(super) fn parse(text: &str) -> Result<Vec<u8>> {
    let mut parser = Parser { text, bytes: Vec::new() };
    if is_dump(text) { parser.dump() } else { parser.digits(text) }.map(|()| parser.bytes)
}

/// Whether text that does not parse is still too much like hex to be anything else.
pub(super) fn is_meant(text: &str) -> bool {
    const ENOUGH_TO_TELL: usize = 12;
    let significant = || text.chars().filter(|&c| !is_separator(c) && !matches!(c, 'x' | '\\'));
    let (count, strays) = (significant().count(), significant().filter(|c| !c.is_ascii_hexdigit()));
    let is_spaced = text.trim().contains([' ', ',']);
    let allowed_strays = if count >= ENOUGH_TO_TELL || is_spaced { count / 6 } else { 0 };
    is_dump(text) || (count > 0 && strays.count() <= allowed_strays)
}

fn is_separator(character: char) -> bool {
    character.is_whitespace() || ",-:;{}[]\"'".contains(character)
}

fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\r', '\n']).map(str::trim).filter(|line| !line.is_empty())
}

/// A dump's line: its offset, and what follows that.
fn split_offset(line: &str) -> Option<(usize, &str)> {
    let (digits, rest) = line.split_at(line.find([':', ' ']).unwrap_or(line.len()));
    let offset = usize::from_str_radix(digits, 16).ok().filter(|_| digits.len() >= 4)?;
    Some((offset, rest.trim_start_matches(':').trim_start()))
}

/// Plain hex in groups also starts with a run of digits, but no colon or double space follows it.
fn is_dump(text: &str) -> bool {
    lines(text).next().is_some_and(|line| {
        let after_offset = line.trim_start_matches(|c: char| c.is_ascii_hexdigit());
        let is_single_bytes = after_offset.split_whitespace().next().is_some_and(|g| g.len() == 2);
        split_offset(line).is_some()
            && (after_offset.starts_with(": ")
                || (after_offset.starts_with("  ") && is_single_bytes))
    })
}

/// The digits of a dump's line, without the column of characters at its right.
fn digits_column(rest: &str) -> &str {
    match rest.split_once('|') {
        // `hexdump -C` fences the characters, and has a double space amid the digits.
        Some((digits, _)) if is_fenced(digits, rest) => digits,
        _ => {
            // Wireshark has that double space too, and three before the characters.
            const HALF_LINE: usize = 8 * 3 - 1;
            let mut gaps = rest.match_indices("  ").map(|(index, _)| index);
            let is_middle = |gap: usize| {
                gap == HALF_LINE
                    && rest[..gap].split(' ').all(|group| group.len() == 2)
                    && rest.contains("   ")
                    && !rest[gap..].starts_with("   ")
            };
            &rest[..gaps.find(|&gap| !is_middle(gap)).unwrap_or(rest.len())]
        }
    }
}

fn is_fenced(digits: &str, rest: &str) -> bool {
    let groups = || digits.split_whitespace();
    // The characters between the fences are as many as the bytes.
    rest.ends_with('|')
        && groups().all(|group| group.len() == 2)
        && rest[digits.len()..].chars().count() == groups().count() + 2
}

struct Parser<'a> {
    text: &'a str,
    bytes: Vec<u8>,
}

impl Parser<'_> {
    fn digits(&mut self, part: &str) -> Result<()> {
        // Unmarked digits may be wrapped at any point, even in the middle of a byte.
        if part.chars().all(|c| c.is_ascii_hexdigit() || c == '\r' || c == '\n')
            && let Ok(bytes) = hex::decode(part.replace(['\r', '\n'], ""))
        {
            self.bytes.extend(bytes);
            return Ok(());
        }
        for group in part.split(|c| is_separator(c) || c == '\\').filter(|group| !group.is_empty())
        {
            let marked = ["0x", "0X", "x", "X"].iter().find_map(|mark| group.strip_prefix(mark));
            let parsed = match marked {
                Some(digit) if digit.len() == 1 => hex::decode(format!("0{digit}")),
                _ => hex::decode(marked.filter(|digits| !digits.is_empty()).unwrap_or(group)),
            };
            let bytes = parsed.map_err(|_| self.bad_group(group, marked.unwrap_or(group)))?;
            self.bytes.extend(bytes);
        }
        Ok(())
    }

    fn bad_group(&self, group: &str, digits: &str) -> Error {
        match digits.find(|character: char| !character.is_ascii_hexdigit()) {
            Some(index) => self.refuse(&digits[index..], "this is not a hex digit".into()),
            None => self.refuse(group, format!("{} is not a whole number of bytes", quoted(group))),
        }
    }

    fn dump(&mut self) -> Result<()> {
        let (mut first_offset, mut last_line_start) = (None, 0);
        let (mut repeats, mut repeated) = (None, 0);
        for line in lines(self.text) {
            if line == "*" {
                repeats = Some(line);
                continue;
            }
            let no_offset = || self.refuse(line, "a dump's line must start with its offset".into());
            let (offset, rest) = split_offset(line).ok_or_else(no_offset)?;
            let length = offset.wrapping_sub(*first_offset.get_or_insert(offset));
            if repeats.take().is_some() {
                let (last_line, gap) =
                    (last_line_start..self.bytes.len(), length.wrapping_sub(self.bytes.len()));
                if gap <= MOST_REPEATED - repeated {
                    repeated += gap;
                    let copies = gap.checked_div(last_line.len()).unwrap_or(0);
                    (0..copies).for_each(|_| self.bytes.extend_from_within(last_line.clone()));
                }
            }
            if length != self.bytes.len() {
                let cause =
                    format!("the offset does not follow the {} bytes before it", self.bytes.len());
                return Err(self.refuse(line, cause));
            }
            last_line_start = length;
            self.digits(digits_column(rest))?;
        }
        repeats.map_or(Ok(()), |star| {
            Err(self.refuse(star, "no offset says where the repeats end".into()))
        })
    }

    /// `part` is a slice of the text.
    fn refuse(&self, part: &str, cause: String) -> Error {
        let offset = part.as_ptr().addr() - self.text.as_ptr().addr();
        rules::HEX.at(offset, cause).within(text_position(self.text, offset))
    }
}
