//! How strongly input resembles a format, for choosing whose error a damaged file gets.

use crate::base::Cursor;
use crate::nbfx::{Decoder, Dictionary, INT31, rules};
use crate::{Error, Format, Options, Profile};

/// Evidence from here up does not arise by chance. Below it, evidence is roughly the number of bytes
/// read before the fault.
pub(super) const CONVINCING: u64 = 1 << 40;
/// A signature matched.
pub(super) const CERTAIN: u64 = 2 * CONVINCING;

/// The three bytes that start every gzip file, one of which may be the damage.
pub(super) fn has_gzip_signature(input: &[u8]) -> bool {
    match input {
        [0x1F] | [0x1F, 0x8B, ..] => true,
        // A string table of 31 bytes starts with 1f too, but goes on with text.
        [0x1F, _, 0x08, flags, ..] | [_, 0x8B, 0x08, flags, ..] => {
            *flags < 0x20 && input[0] != 0x42
        }
        _ => false,
    }
}

/// Two bytes that can begin net.tcp framing, and no text.
pub(super) fn starts_like_framing(input: &[u8]) -> bool {
    matches!(input, [0x00, 0x01, ..] | [0x0B, 0x05..=0x08, ..] | [0x05 | 0x06 | 0x08, _, ..])
}

/// `fault` is the format's error, or `None` if it takes the input. A valid reading has evidence
/// unless it looks like a coincidence.
pub(super) fn evidence(format: Format, input: &[u8], fault: Option<&Error>) -> u64 {
    let Some(fault) = fault else {
        return u64::from(format != Format::Nbfse || readable_table(input).is_whole);
    };
    let progress = fault.offset().min(CONVINCING - 1);
    match format {
        // A record that is cut short is sound for as far as it goes.
        Format::Nbfx | Format::Nbfs if starts_like_a_document(input) => match fault.rule() {
            rule if rule == &rules::TRUNCATED => CONVINCING + input.len() as u64,
            _ => CONVINCING + progress,
        },
        Format::Nbfx | Format::Nbfs => progress,
        Format::Nbfse => match readable_table(input) {
            Table { is_whole: true, end, .. } if starts_like_a_document(&input[end..]) => {
                CONVINCING + progress
            }
            Table { text_bytes: 8.., end, .. } => CONVINCING + progress.max(end as u64),
            Table { is_whole: true, end, .. } if progress > end as u64 || end > 1 => progress,
            _ => 0,
        },
        Format::Nmf => match input {
            [0x00, 0x01, 0x00, 0x01, ..] | [0x00, _, _, 0x01, 1..=4, 0x02, ..] => CERTAIN,
            [0x0B, 0x05..=0x08, ..] => progress.max(2) + CONVINCING * u64::from(progress > 8),
            _ => 0,
        },
        Format::Minilzo => match input {
            [.., 0x11, 0, 0, _, _, _, 0..0x80] => CONVINCING,
            _ => 0,
        },
        Format::Fastser => fastser_header(input),
        Format::Gzip => 0,
    }
}

/// Whether the first records hold something that chance does not produce: a spelled-out name of
/// some length, a SOAP envelope, a namespace that looks like one, or simply many sound records.
fn starts_like_a_document(input: &[u8]) -> bool {
    const ENOUGH: usize = 512;
    const MANY_RECORDS: usize = 32;
    let head = &input[..input.len().min(ENOUGH)];
    let (mut records, mut found) = (0, false);
    let mut decoder = Decoder::new(Dictionary::soap(), Options::default()).placeholders(true);
    // The head is seldom a whole document. Only the records before its fault matter.
    let _ = decoder.explain(head, &mut |record| {
        records += 1;
        let is_spelled = record.source.is_none() && record.span.len() >= 5;
        let is_element = record.record.contains("Element") && !record.record.contains("EndElement");
        found |= records == MANY_RECORDS
            || (is_element && is_spelled && record.meaning.is_ascii())
            || (record.record.contains("Xmlns") && record.meaning.contains("://") && records == 2);
    });
    // Prose can pass for a name, but has no control character to end one.
    found && head.iter().any(|byte| matches!(byte, 1..=8 | 11 | 0x80..))
        || head.starts_with(&[0x56, 0x02, 0x0B])
}

struct Table {
    /// Where the strings that read as plain text stop.
    end: usize,
    text_bytes: usize,
    /// Whether they fill the table.
    is_whole: bool,
}

/// Reads a string table for as long as it holds plain text, even if the input stops short of its end.
fn readable_table(input: &[u8]) -> Table {
    let mut cursor = Cursor::new(input, &rules::TRUNCATED);
    let mut table = Table { end: 0, text_bytes: 0, is_whole: false };
    let Some(size) = number(&mut cursor) else { return table };
    let table_end = cursor.offset().saturating_add(size);
    while cursor.offset() < table_end {
        let string = number(&mut cursor).and_then(|length| cursor.take(length).ok());
        match string.and_then(|bytes| str::from_utf8(bytes).ok()) {
            // In prose every character passes for a length; names are short and have no spaces.
            Some(text) if !text.contains(|c: char| c.is_control() || c == ' ') => {
                table.text_bytes +=
                    if text.len() < 32 || text.contains("://") { text.len() } else { 0 };
                table.end = cursor.offset();
            }
            _ => return table,
        }
    }
    Table { end: cursor.offset(), is_whole: cursor.offset() == table_end, ..table }
}

fn number(cursor: &mut Cursor<'_>) -> Option<usize> {
    INT31.read(cursor, Profile::Dotnet).ok().map(|value| value as usize)
}

/// A full header gives the stream's length, or 2.1's the place of its tables.
fn fastser_header(input: &[u8]) -> u64 {
    let ([first, rest @ ..], _) = input.as_chunks::<4>() else { return 0 };
    let first = u32::from_le_bytes(*first) as usize;
    let counts_fit = rest.len() >= 2
        && rest[..2].iter().all(|&count| (u32::from_le_bytes(count) as usize) < first.min(1 << 24));
    match first {
        _ if first == input.len() && counts_fit => CERTAIN,
        _ if counts_fit => 12,
        _ if first == 0 || (4..input.len()).contains(&first) => 4,
        _ => 0,
    }
}
