//! One row of a dump, after its offset: cells, and perhaps the same bytes as characters.

use super::numbers::push_hex;

/// How a dump writes its bytes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cells {
    /// In groups of any size.
    Hex,
    /// Little-endian words, as from `hexdump`, `od -x` and `xxd -e`.
    HexWords,
    /// Bytes or little-endian words, as from `od -b` and `od`.
    Octal,
    /// As from `od -t u1` and `od -t d1`.
    Decimal,
    /// As from `od -c`.
    Characters,
}

/// A place where the cells could end.
struct End<'a> {
    bytes: usize,
    rest: &'a str,
}

impl Cells {
    pub(super) const ALL: [Self; 5] =
        [Self::Hex, Self::HexWords, Self::Octal, Self::Decimal, Self::Characters];

    /// What fills up the last word or row of a dump that then states its length.
    pub(super) fn padding(self) -> Option<u8> {
        match self {
            Self::HexWords | Self::Octal => Some(0),
            Self::Characters => Some(b' '),
            Self::Hex | Self::Decimal => None,
        }
    }

    /// Appends the bytes of `row`. The error is the part of it that is no cell.
    pub(super) fn read<'a>(self, row: &'a str, bytes: &mut Vec<u8>) -> Result<(), &'a str> {
        if self == Self::Characters {
            return read_characters(row, bytes);
        }
        let start = bytes.len();
        let ends = self.read_all_cells(row, bytes);
        // Characters can look like cells, so an end where they repeat the bytes is the best one.
        let repeats = |end: &&End<'_>| {
            self.could_end(end) && is_gloss(end.rest, &bytes[start..][..end.bytes])
        };
        let last = ends.last().map_or(row, |end| end.rest);
        let fits = |end: &&End<'_>| self.could_end(end) && !last.trim().is_empty();
        match ends.iter().find(repeats).or_else(|| ends.iter().find(fits)) {
            Some(end) => bytes.truncate(start + end.bytes),
            None if last.trim().is_empty() => {}
            None => return Err(last.trim_start()),
        }
        Ok(())
    }

    fn read_all_cells<'a>(self, mut rest: &'a str, bytes: &mut Vec<u8>) -> Vec<End<'a>> {
        let (start, mut ends, mut widest) = (bytes.len(), Vec::new(), None);
        // WinDbg has a dash in the middle of a row.
        let is_gap = |it: char| it.is_whitespace() || (it == '-' && self != Self::Decimal);
        loop {
            let from_cell = rest.trim_start_matches(is_gap);
            let (cell, after) =
                from_cell.split_at(from_cell.find(is_gap).unwrap_or(from_cell.len()));
            let is_too_wide =
                self != Self::Decimal && cell.len() > *widest.get_or_insert(cell.len());
            if is_too_wide || self.push(cell, bytes).is_none() {
                return ends;
            }
            rest = after;
            ends.push(End { bytes: bytes.len() - start, rest });
        }
    }

    fn push(self, cell: &str, bytes: &mut Vec<u8>) -> Option<()> {
        let start = bytes.len();
        match (self, cell.len()) {
            (Self::Hex | Self::HexWords, _) => push_hex(cell, bytes).then_some(())?,
            (Self::Octal, 3) => bytes.push(u8::from_str_radix(cell, 8).ok()?),
            (Self::Octal, 6) => bytes.extend(u16::from_str_radix(cell, 8).ok()?.to_le_bytes()),
            (Self::Decimal, _) if cell.len() == 1 || !cell.starts_with('0') => {
                bytes.push(cell.parse().or(cell.parse().map(i8::cast_unsigned)).ok()?);
            }
            _ => return None,
        }
        if self == Self::HexWords {
            bytes[start..].reverse();
        }
        Some(())
    }

    /// Whether what follows `end` is set apart, and short enough to be the bytes as characters.
    fn could_end(self, end: &End<'_>) -> bool {
        /// Two fences, or Wireshark's space in the middle.
        const MOST_EXTRA: usize = 2;
        const USUAL_ROW: usize = 16;
        /// That of `xxd`. Without a bound, one endless row would take quadratic time.
        const LONGEST_ROW: usize = 256;
        if end.bytes > LONGEST_ROW {
            return false;
        }
        let gloss = end.rest.trim();
        let is_apart = match self {
            Self::Decimal => gloss.starts_with('>'),
            _ => end.rest.starts_with("  ") || end.rest.starts_with('\t') || end.bytes == USUAL_ROW,
        };
        is_apart && !gloss.is_empty() && gloss.chars().nth(end.bytes + MOST_EXTRA).is_none()
    }
}

/// Tools differ in how they show every other byte, but agree on letters and digits.
fn is_gloss(gloss: &str, bytes: &[u8]) -> bool {
    let shown = gloss.bytes().filter(u8::is_ascii_alphanumeric);
    shown.eq(bytes.iter().copied().filter(u8::is_ascii_alphanumeric))
}

/// Each byte takes four columns, which for a space are all blank.
fn read_characters<'a>(mut row: &'a str, bytes: &mut Vec<u8>) -> Result<(), &'a str> {
    const WIDTH: usize = 4;
    while !row.is_empty() {
        let (cell, rest) = row.split_at_checked(WIDTH).ok_or(row)?;
        bytes.push(match cell.as_bytes() {
            [b' ', b' ', b' ', itself] => *itself,
            [b' ', b' ', b'\\', b'0'] => 0,
            [b' ', b' ', b'\\', letter] => {
                7 + b"abtnvfr".iter().position(|it| it == letter).ok_or(row)? as u8
            }
            [b' ', ..] => u8::from_str_radix(&cell[1..], 8).map_err(|_| row)?,
            _ => return Err(row),
        });
        row = rest;
    }
    Ok(())
}
