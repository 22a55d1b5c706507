//! Dictionary ids after an edit. A record keeps an id only for as long as it stands for the
//! record's text; otherwise it gets the id that does, or spells the text out.

use super::spell::{Attempt, encode_entries};
use super::{Entry, Reference};
use crate::base::listing::Listing;
use crate::base::quoted;
use crate::nbfx::dictionary::{MAX_ID, session_id};
use crate::nbfx::record_type::TABLE_STRING;
use crate::nbfx::{Dictionary, Encoder, placeholders};
use crate::{Format, Result};

/// The ids whose strings an encoder may never have seen, so that only the JSON tells of them.
#[derive(Clone, Copy)]
enum Unseen {
    None,
    /// Those of the messages before the one whose table starts at this id.
    SessionBelow(u32),
    /// Those of a user's dictionary that was not given.
    All,
}

/// Gives the message's table to `encoder`, and leaves each entry with a true reference or none.
pub(super) fn settle(
    entries: &mut [Entry],
    listing: &Listing<'_>,
    encoder: &mut Encoder,
) -> Result<()> {
    let unseen = match encoder.dictionary().format() {
        Format::Nbfse => Unseen::SessionBelow(add_table(entries, listing, encoder)?),
        Format::Nbfx if encoder.dictionary().is_empty() => Unseen::All,
        _ => Unseen::None,
    };
    for entry in entries {
        let Some(stated) = entry.dictionary.take() else { continue };
        let text = entry.name.as_deref().or(entry.value.as_deref()).unwrap_or_default();
        let id = true_id(&stated, text, encoder.dictionary_mut(), unseen)
            .map_err(|cause| listing.refuse(entry.position, cause))?;
        entry.dictionary = id.map(|id| Reference { id, ..stated });
    }
    Ok(())
}

/// Returns the id of the table's first string; `u32::MAX` if that is not known.
fn add_table(entries: &[Entry], listing: &Listing<'_>, encoder: &mut Encoder) -> Result<u32> {
    let [table, after @ ..] = entries else { return Ok(session_id(0)) };
    let refuse = |cause| listing.refuse(table.position, cause);
    if !table.is_string_table() {
        return Err(refuse("a message of a session must begin with a StringTable".into()));
    }
    let strings = &after[..after.iter().take_while(|it| it.record == TABLE_STRING).count()];
    let first_id = match (encoder.next_session_id(), table.first_id) {
        (Some(next), _) => Some(next),
        (None, Some(id)) if id % 2 == 0 || id > MAX_ID => {
            return Err(refuse(format!("{id} is no id of a session's string")));
        }
        (None, Some(id)) => Some(id),
        (None, None) => infer_first_id(entries, strings).map_err(refuse)?,
    };
    encoder.begin_at(first_id);
    for string in strings {
        let added = encoder.add_table_string(string.value.as_deref().unwrap_or_default());
        added.map_err(|error| listing.locate(error, Some(string.position)))?;
    }
    Ok(first_id.unwrap_or(u32::MAX))
}

/// For a table with no `first_id`, as one written by hand, by release 0.1.0 or with placeholders.
fn infer_first_id(entries: &[Entry], strings: &[Entry]) -> Attempt<Option<u32>> {
    let was_first =
        |string: &&Entry| string.offset > 0 && 2 * string.offset == entries[0].bytes.len();
    let id_of = |string: &Entry| string.source.as_ref()?.strip_prefix("session ")?.parse().ok();
    if let Some(id) = strings.iter().filter(was_first).find_map(id_of) {
        return Ok(Some(id));
    }
    // A table that is as it was moves no id, wherever it starts.
    let table = &entries[..=strings.len()];
    let is_unedited = |records: Vec<Vec<u8>>| {
        records.iter().zip(table).all(|(bytes, entry)| hex::encode(bytes) == entry.bytes)
    };
    if table.is_sorted_by_key(|it| it.offset) && encode_entries(table).is_ok_and(is_unedited) {
        return Ok(None);
    }
    let texts = strings.iter().map(|string| string.value.as_deref().unwrap_or_default());
    let as_first_message: foldhash::HashMap<&str, u32> = texts.zip((0..).map(session_id)).collect();
    let fits = |it: &Reference| {
        it.id.is_multiple_of(2) || as_first_message.get(&*it.text).is_none_or(|&id| id == it.id)
    };
    if entries.iter().filter_map(|entry| entry.dictionary.as_ref()).all(fits) {
        return Ok(Some(session_id(0)));
    }
    Err("the ids of this table's strings are not known: give the first as \"first_id\", \
         which is 1 in a session's first message"
        .into())
}

/// The id that stands for `text`, if `stated` is to remain a reference.
fn true_id(
    stated: &Reference,
    text: &str,
    dictionary: &mut Dictionary,
    unseen: Unseen,
) -> Attempt<Option<u32>> {
    let (id, known) = (stated.id, dictionary.get(stated.id));
    let is_placeholder = stated.text == placeholders::stand_in(id);
    let was_edited = match stated.check {
        Some(check) => check != Reference::check(id, &stated.text),
        None => dictionary.is_static(id) && known != Some(&stated.text) && !is_placeholder,
    };
    if stated.text != text {
        if was_edited {
            let (stated, text) = (quoted(&stated.text), quoted(text));
            return Err(format!("id {id} is not {stated}, and the record says {text}"));
        }
        return Ok(None);
    }
    let is_unseen = match unseen {
        Unseen::None => false,
        Unseen::SessionBelow(first) => id % 2 == 1 && id < first,
        Unseen::All => true,
    };
    match known {
        Some(known) if known == text || is_placeholder => Ok(Some(id)),
        None if is_placeholder || (is_unseen && !was_edited) => {
            dictionary.place(id, text);
            Ok(Some(id))
        }
        _ => Ok(dictionary.indexed_id(text)),
    }
}
