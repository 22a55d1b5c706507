//! From an entry's fields to its bytes.

use super::Entry;
use crate::base::{printable, quoted, varint};
use crate::nbfx::Value;
use crate::nbfx::record_type::*;
use crate::nbfx::write::{Emitter, Spelling, parse_exactly, write_payload};

/// The cause alone: the caller knows where the entry stands.
pub(super) type Attempt<T> = std::result::Result<T, String>;

/// What an entry's bytes depend on beyond its own fields.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The type of the Array items in hand.
    pub(super) item_type: u8,
    /// The number of items after an ArrayItems, or of bytes after a StringTable.
    pub(super) count: usize,
}

/// The bytes of each entry, or the index of the first that has none.
pub(super) fn encode_entries(entries: &[Entry]) -> Result<Vec<Vec<u8>>, (usize, String)> {
    let mut place = Place::default();
    let mut records = Vec::with_capacity(entries.len());
    for (index, entry) in entries.iter().enumerate() {
        let followers = |name| entries[index + 1..].iter().take_while(move |e| e.record == name);
        if entry.record == ARRAY_ITEMS {
            place.item_type = entry.item_type.as_deref().and_then(from_name).unwrap_or(0);
            place.count = followers(ARRAY_ITEM).count();
        } else if entry.record == STRING_TABLE {
            // A string with no bytes is reported when its own turn comes.
            let sizes = followers(TABLE_STRING).flat_map(|string| entry_bytes(string, place));
            place.count = sizes.map(|bytes| bytes.len()).sum();
        }
        records.push(entry_bytes(entry, place).map_err(|cause| (index, cause))?);
    }
    Ok(records)
}

fn entry_bytes(entry: &Entry, place: Place) -> Attempt<Vec<u8>> {
    match &entry.usual {
        Some(unedited) if *unedited == fingerprint(entry, place) => {
            hex::decode(&entry.bytes).map_err(printable)
        }
        _ => usual_bytes(entry, place),
    }
}

/// The usual bytes in hex. An Array item that only a lenient profile takes has none, and is told
/// by its text.
pub(super) fn fingerprint(entry: &Entry, place: Place) -> String {
    usual_bytes(entry, place)
        .map_or_else(|_| format!("={}", entry.value().unwrap_or("")), hex::encode)
}

/// What the entry's fields alone encode to.
fn usual_bytes(entry: &Entry, place: Place) -> Attempt<Vec<u8>> {
    let mut emitter = Emitter::default();
    match &*entry.record {
        STRING_TABLE => varint::write(&mut emitter.out, place.count as u64),
        TABLE_STRING => emitter.string(entry.value()?),
        ARRAY_ITEMS => emitter.array_head(place.item_type, place.count),
        ARRAY_ITEM => {
            let (code, text) = (place.item_type & !WITH_END, entry.value()?);
            let misfit = || format!("{} is not the exact text of {}", quoted(text), describe(code));
            write_payload(&mut emitter.out, code, &parse_exactly(code, text).ok_or_else(misfit)?);
        }
        name => {
            let unknown = || format!("there is no record type {}", quoted(name));
            typed_record(&mut emitter, from_name(name).ok_or_else(unknown)?, entry)?;
        }
    }
    Ok(emitter.out)
}

fn typed_record(emitter: &mut Emitter, code: u8, entry: &Entry) -> Attempt<()> {
    let (family, text) = match code {
        END_ELEMENT | ARRAY | START_LIST | END_LIST => {
            emitter.out.push(code);
            return Ok(());
        }
        COMMENT => return entry.value().map(|text| emitter.comment(text)),
        FIRST_XMLNS..=LAST_XMLNS => (Family::Xmlns, entry.value()?),
        FIRST_ATTRIBUTE..=LAST_ATTRIBUTE => (Family::Attribute, entry.name()?),
        FIRST_ELEMENT..=LAST_ELEMENT => (Family::Element, entry.name()?),
        _ => {
            text_record(emitter, code & !WITH_END, entry)?;
            emitter.out[0] |= code & WITH_END;
            return Ok(());
        }
    };
    let (prefix, spelling) = (&*entry.prefix, entry.spelling(text));
    match family.split(code).0 {
        form @ PrefixForm::Spelled if !prefix.is_empty() => {
            emitter.named_as(family, form, prefix, spelling);
        }
        _ => emitter.named(family, prefix, spelling),
    }
    Ok(())
}

/// Keeps the record type if it holds the value, widens it if that is enough, and else writes the
/// value as characters, so that an edit always reads back as typed.
fn text_record(emitter: &mut Emitter, code: u8, entry: &Entry) -> Attempt<()> {
    let text = entry.value()?;
    let integer =
        || parse_exactly(INT64, text).filter(|_| matches!(code, ZERO | ONE | INT8..=INT64));
    let truth = || parse_exactly(BOOL, text).filter(|_| matches!(code, FALSE | TRUE));
    match (code, PrefixForm::of(&entry.prefix), entry.spelling(text)) {
        (QNAME, PrefixForm::Letter(letter), Spelling::Id(id)) => emitter.qualified_name(letter, id),
        (QNAME, ..) => emitter.value(Value::Text(&entry.qualified_value())),
        (DICTIONARY, _, spelling) => emitter.text(spelling),
        (CHARS32 | BYTES32, ..) if text.is_empty() => emitter.text(Spelling::Inline("")),
        (CHARS8..=CHARS32, ..) => emitter.sized(code, text.as_bytes()),
        (UNICODE8..=UNICODE32, ..) => emitter.utf16(code, text),
        (BYTES8..=BYTES32, ..) => {
            let not_base64 = |_| format!("{} is not base64", quoted(text));
            emitter.sized(code, &base64_simd::STANDARD.decode_to_vec(text).map_err(not_base64)?);
        }
        _ => match parse_exactly(code, text) {
            Some(value) => emitter.fixed(code, &value),
            None => emitter.value(integer().or_else(truth).unwrap_or(Value::Text(text))),
        },
    }
    Ok(())
}

impl Entry {
    fn name(&self) -> Attempt<&str> {
        self.name.as_deref().ok_or_else(|| "the record needs a \"name\"".into())
    }

    fn value(&self) -> Attempt<&str> {
        self.value.as_deref().ok_or_else(|| "the record needs a \"value\"".into())
    }

    /// By now an entry has a reference only if the id stands for its text.
    fn spelling<'a>(&self, text: &'a str) -> Spelling<'a> {
        self.dictionary.as_ref().map_or(Spelling::Inline(text), |it| Spelling::Id(it.id))
    }

    /// The text of a QName.
    pub(super) fn qualified_value(&self) -> String {
        let colon = if self.prefix.is_empty() { "" } else { ":" };
        format!("{}{colon}{}", self.prefix, self.value.as_deref().unwrap_or_default())
    }
}
