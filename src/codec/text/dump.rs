//! Dumps: lines that each begin with their offset, which is checked.

use super::cells::Cells;
use super::{Enough, head, numbers, refuse};
use crate::codec::rules;
use crate::{Error, Result};

/// `*` in a dump stands for repeated lines. Beyond this many bytes of them, the raw file is needed.
const MOST_REPEATED: usize = 1 << 20;
const LONGEST_HEADING: usize = 12;
const OFFSET_RADIXES: [u32; 3] = [16, 8, 10];

/// Bytes that one side of a connection sent before the other went on.
pub(in crate::codec) struct Turn {
    pub(in crate::codec) is_from_client: bool,
    pub(in crate::codec) bytes: Vec<u8>,
}

/// Plain hex in groups also starts with a run of digits, but nothing sets that run apart.
pub(super) fn is_dump(text: &str) -> bool {
    let mut rows = rows(head(text)).filter(|row| row.trim() != "*");
    let Some((offset, rest)) = rows.next().and_then(split_offset) else { return false };
    let is_unlike_cells = rest.split_whitespace().next().is_some_and(|it| it.len() != offset.len());
    let next_is_alike =
        rows.next().and_then(split_offset).is_some_and(|it| it.0.len() == offset.len());
    rest.starts_with(": ")
        || (is_unlike_cells && (rest.starts_with("  ") || rest.starts_with('\t') || next_is_alike))
}

/// The bytes under each notation that fits all of the dump, until some are `enough`.
pub(super) fn parse(text: &str, is_enough: Enough<'_>) -> Result<Vec<Vec<u8>>> {
    let mut readings: Vec<Vec<u8>> = Vec::new();
    let mut furthest: Option<Error> = None;
    for cells in Cells::ALL {
        for radix in OFFSET_RADIXES {
            let mut dump = Dump::new(text, radix, cells);
            match rows(text).try_for_each(|row| dump.row(row)).and_then(|()| dump.finish()) {
                Ok(bytes) if is_enough(&bytes) => return Ok(vec![bytes]),
                Ok(bytes) => {
                    readings.extend(Some(bytes).filter(|bytes| !readings.contains(bytes)));
                    break;
                }
                Err(error) if furthest.as_ref().is_some_and(|it| it.offset() >= error.offset()) => {
                }
                Err(error) => furthest = Some(error),
            }
        }
    }
    furthest.filter(|_| readings.is_empty()).map_or(Ok(readings), Err)
}

/// Wireshark's dump of both directions, which indents the server's lines and counts each side from
/// zero. `None` if `text` is not such.
pub(in crate::codec) fn turns(text: &str) -> Option<Result<Vec<Turn>>> {
    if let Some(rows) = tshark_raw_rows(text) {
        let turn = |row: &str| {
            let mut bytes = Vec::new();
            let is_hex = numbers::push_hex(row.trim(), &mut bytes);
            let turn = is_hex.then_some(Turn { is_from_client: !row.starts_with('\t'), bytes });
            turn.ok_or_else(|| refuse(&rules::HEX, text, row, "this line is not hex"))
        };
        return Some(rows.map(turn).collect());
    }
    let indent = |row: &str| row.len() - row.trim_start().len();
    let is_at_zero = |row: &&str| split_offset(row).is_some_and(|it| number(it.0, 16) == Some(0));
    let mut starts = is_dump(text).then(|| rows(text))?.filter(is_at_zero).map(indent);
    let (first, second) = (starts.next()?, starts.next()?);
    if first == second {
        return None;
    }
    let mut sides = [Dump::new(text, 16, Cells::Hex), Dump::new(text, 16, Cells::Hex)];
    let mut turns: Vec<Turn> = Vec::new();
    let read = rows(text).try_for_each(|row| {
        let is_from_client = indent(row) <= first.min(second);
        let side = &mut sides[usize::from(is_from_client)];
        let start = side.bytes.len();
        side.row(row)?;
        let bytes = side.bytes.get(start..).unwrap_or_default();
        match turns.last_mut().filter(|last| last.is_from_client == is_from_client) {
            Some(last) => last.bytes.extend_from_slice(bytes),
            None => turns.push(Turn { is_from_client, bytes: bytes.to_vec() }),
        }
        Ok(())
    });
    Some(read.map(|()| turns))
}

/// The lines of `tshark -z follow,tcp,raw`, which have no offsets.
fn tshark_raw_rows(text: &str) -> Option<impl Iterator<Item = &str>> {
    let is_row = |line: &&str| !line.is_empty() && !line.starts_with('=') && !line.contains(':');
    head(text).contains("Follow: tcp,raw").then(|| text.lines().filter(is_row))
}

/// The lines that are neither blank, a rule nor part of a heading.
fn rows(text: &str) -> impl Iterator<Item = &str> {
    let is_rule = |line: &str| line.trim().bytes().all(|byte| b"=-` ".contains(&byte));
    let lines = text.split(['\r', '\n']).filter(move |line| !is_rule(line));
    let is_heading =
        |(index, line): &(usize, &str)| *index < LONGEST_HEADING && !could_be_row(line);
    lines.enumerate().skip_while(is_heading).map(|(_, line)| line)
}

/// A first row whose offset is damaged must not pass for a heading.
fn could_be_row(line: &str) -> bool {
    const RULER: &str = "00 01 02 03 04 05 06 07";
    let is_hex = |word: &&str| word.bytes().all(|byte| byte.is_ascii_hexdigit());
    split_offset(line).is_some()
        || (line.split_whitespace().filter(is_hex).count() >= 4 && !line.contains(RULER))
}

/// A row's offset, and what follows that.
fn split_offset(row: &str) -> Option<(&str, &str)> {
    let row = row.trim_start();
    let row = row.strip_prefix("0x").unwrap_or(row);
    let rest = row.trim_start_matches(|it: char| it.is_ascii_hexdigit() || it == '`');
    let digits = &row[..row.len() - rest.len()];
    let is_apart = rest.is_empty() || rest.starts_with([':', ' ', '\t']);
    (is_apart && (4..=17).contains(&digits.len())).then_some((digits, rest))
}

/// WinDbg puts a backtick in the middle of an address.
fn number(digits: &str, radix: u32) -> Option<u64> {
    let mut digits = digits.chars().filter(|&it| it != '`');
    digits.try_fold(0_u64, |value, digit| {
        value.checked_mul(radix.into())?.checked_add(digit.to_digit(radix)?.into())
    })
}

struct Dump<'a> {
    text: &'a str,
    radix: u32,
    cells: Cells,
    bytes: Vec<u8>,
    first_offset: Option<u64>,
    last_row_start: usize,
    /// A `*` that waits for the next offset.
    star: Option<&'a str>,
    repeated: usize,
}

impl<'a> Dump<'a> {
    fn new(text: &'a str, radix: u32, cells: Cells) -> Self {
        let (bytes, first_offset, last_row_start, star, repeated) = Default::default();
        Self { text, radix, cells, bytes, first_offset, last_row_start, star, repeated }
    }

    fn row(&mut self, row: &'a str) -> Result<()> {
        let row = row.trim_start();
        if row.trim_end() == "*" {
            self.star = Some(row);
            return Ok(());
        }
        let split =
            split_offset(row).and_then(|(digits, rest)| Some((number(digits, self.radix)?, rest)));
        let Some((offset, rest)) = split else {
            return Err(self.fault(row, "a dump's line must start with its offset"));
        };
        let length = offset.wrapping_sub(*self.first_offset.get_or_insert(offset));
        let length = usize::try_from(length).unwrap_or(usize::MAX);
        if self.star.take().is_some() {
            self.repeat_last_row(length);
        }
        let rest = rest.strip_prefix(':').unwrap_or(rest);
        if rest.trim().is_empty() {
            self.drop_padding(length);
        }
        if length != self.bytes.len() {
            let cause =
                format!("the offset does not follow the {} bytes before it", self.bytes.len());
            return Err(self.fault(row, &cause));
        }
        self.last_row_start = length;
        self.cells.read(rest, &mut self.bytes).map_err(|bad| self.fault(bad, "this is not a byte"))
    }

    fn repeat_last_row(&mut self, up_to: usize) {
        let last_row = self.last_row_start..self.bytes.len();
        let gap = up_to.wrapping_sub(self.bytes.len());
        if gap <= MOST_REPEATED - self.repeated {
            self.repeated += gap;
            let copies = gap.checked_div(last_row.len()).unwrap_or(0);
            (0..copies).for_each(|_| self.bytes.extend_from_within(last_row.clone()));
        }
    }

    fn drop_padding(&mut self, length: usize) {
        let is_padding =
            |extra: &[u8]| extra.iter().all(|&byte| Some(byte) == self.cells.padding());
        if length > self.last_row_start && self.bytes.get(length..).is_some_and(is_padding) {
            self.bytes.truncate(length);
        }
    }

    fn finish(self) -> Result<Vec<u8>> {
        match self.star {
            Some(star) => Err(self.fault(star, "no offset says where the repeats end")),
            None => Ok(self.bytes),
        }
    }

    fn fault(&self, part: &str, cause: &str) -> Error {
        refuse(&rules::HEX, self.text, part, cause)
    }
}
