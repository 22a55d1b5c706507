//! How much input looks like a format. This makes nothing valid: it chooses whose error a damaged
//! input gets, and whether a container's content can be called damaged at all.

use crate::base::Cursor;
use crate::codec::text::starts_as_text;
use crate::nbfx::{Decoder, Dictionary, INT31, rules};
use crate::{Error, Format, Options, Profile};

/// Whether `input` starts in a way that neither chance nor text produces.
pub(in crate::codec) fn is_unmistakable(format: Format, input: &[u8]) -> bool {
    match format {
        Format::Nbfx | Format::Nbfs => starts_like_a_document(input),
        Format::Nbfse => starts_like_a_session_message(input),
        Format::Nmf => matches!(input, [0x00, 0x01, _, 0x01, 1..=4, 0x02, ..]),
        Format::Fastser => stated_length(input) == Some(input.len()),
        Format::Gzip => input.starts_with(&[0x1F, 0x8B]),
        Format::Minilzo => false,
    }
}

/// Roughly how many bytes speak for `format`, which has refused `input` with `fault`.
pub(super) fn likeness(format: Format, input: &[u8], fault: &Error) -> u64 {
    let whole = input.len() as u64;
    match (format, input) {
        (Format::Nbfx | Format::Nbfs, _) => fault.offset(),
        (Format::Nbfse, _) => match Table::read(input) {
            Table { is_whole: true, .. } if fault.offset() > 1 => fault.offset(),
            Table { name_bytes: ..4, .. } => 0,
            table => table.name_bytes as u64,
        },
        (Format::Nmf, [0x00, 0x01, 0x00, 0x01, ..] | [0x0B, 0x05..=0x08, ..]) => {
            fault.offset().max(4)
        }
        (Format::Nmf, [0x00, _, _, 0x01, 1..=4, 0x02, ..]) => whole,
        // The end marker, and a length.
        (Format::Minilzo, [.., 0x11, 0, 0, _, _, _, 0..0x80]) => whole,
        // The signature with one byte damaged.
        (Format::Gzip, [0x1F] | [0x1F, _, 0x08, 0..0x20, ..] | [_, 0x8B, 0x08, 0..0x20, ..]) => 5,
        (Format::Fastser, _) if stated_length(input).is_some() => 12,
        // The short header, or 2.1's offset of the tables.
        (Format::Fastser, _)
            if number_at(input, 0).is_some_and(|it| it == 0 || (4..input.len()).contains(&it)) =>
        {
            4
        }
        _ => 0,
    }
}

/// Whether `start` could be the beginning of a longer stream or session message.
pub(super) fn could_go_on(start: &[u8]) -> bool {
    stated_length(start).is_some_and(|length| length > start.len())
        || Table::read(start).name_bytes > start.len() / 2
}

/// Whether the first records hold a SOAP envelope, a spelled-out name of some length, a namespace
/// that looks like one, or are simply many.
fn starts_like_a_document(input: &[u8]) -> bool {
    const ENOUGH: usize = 512;
    const MANY_RECORDS: usize = 16;
    /// An element record with a name of three letters.
    const SHORTEST: usize = 5;
    if input.starts_with(&[0x56, 0x02, 0x0B]) {
        return true;
    }
    if input.len() < SHORTEST || !starts_with_element(input) || starts_as_text(input) {
        return false;
    }
    let (mut records, mut found) = (0, false);
    let mut decoder = Decoder::new(Dictionary::soap(), Options::default()).placeholders(true);
    // The head is seldom a whole document. Only the records before its fault matter.
    let _ = decoder.explain(&input[..input.len().min(ENOUGH)], &mut |record| {
        records += 1;
        let is_spelled = record.source.is_none() && record.span.len() >= SHORTEST;
        let is_element = record.record.contains("Element") && !record.record.contains("EndElement");
        found |= records == MANY_RECORDS
            || (is_element && is_spelled && record.meaning.is_ascii())
            || (record.record.contains("Xmlns") && record.meaning.contains("://"));
    });
    found
}

fn starts_like_a_session_message(input: &[u8]) -> bool {
    const SEVERAL_NAMES: usize = 12;
    let table = Table::read(input);
    let body = input.get(table.end..).unwrap_or_default();
    let has_names = table.name_bytes >= SEVERAL_NAMES && !starts_as_text(input);
    (has_names && (table.is_whole || starts_with_element(body)))
        || ((table.is_whole || table.name_bytes > 0) && starts_like_a_document(body))
}

fn starts_with_element(input: &[u8]) -> bool {
    matches!(input, [0x40..=0x77, ..])
}

/// A string table, for as long as it holds plain names, even if the input stops short of its end.
#[derive(Default)]
struct Table {
    end: usize,
    name_bytes: usize,
    /// Whether such names fill it.
    is_whole: bool,
}

impl Table {
    fn read(input: &[u8]) -> Self {
        let mut cursor = Cursor::new(input, &rules::TRUNCATED);
        let number = |cursor: &mut Cursor<'_>| INT31.read(cursor, Profile::Dotnet).ok();
        let Some(size) = number(&mut cursor) else { return Self::default() };
        let mut table = Self { end: cursor.offset() + size as usize, ..Self::default() };
        while cursor.offset() < table.end {
            let Some(length) = number(&mut cursor) else { return table };
            let at_hand = cursor.rest().len().min(length as usize);
            let name = cursor.take(at_hand).ok().and_then(|bytes| str::from_utf8(bytes).ok());
            if cursor.offset() > table.end
                || name.is_none_or(|name| name.contains(char::is_control))
            {
                return table;
            }
            table.name_bytes += at_hand;
        }
        Self { is_whole: cursor.offset() == table.end, ..table }
    }
}

/// The length in FastSerializer's full header, if the token counts after it fit.
pub(in crate::codec) fn stated_length(input: &[u8]) -> Option<usize> {
    let length = number_at(input, 0)?;
    let fits = |offset| number_at(input, offset).is_some_and(|count| count < length.min(1 << 24));
    (fits(4) && fits(8)).then_some(length)
}

fn number_at(input: &[u8], offset: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*input.get(offset..)?.first_chunk()?) as usize)
}
