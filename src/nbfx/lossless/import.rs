use super::export::describe;
use super::spell::encode_entries;
use super::{Entry, ids};
use crate::base::listing::Listing;
use crate::base::quoted;
use crate::nbfx::walk::{Table, walk};
use crate::nbfx::{Dictionary, Encoder, placeholders, rules};
use crate::{Format, Result};

/// Encodes the document that `explain --json` printed, as `encoder`'s next message. After a failure
/// the encoder's session is of no further use.
pub(crate) fn import(json: &str, encoder: &mut Encoder) -> Result<Vec<u8>> {
    let listing = Listing::parse(json, encoder.dictionary().format(), &rules::JSON)?;
    let entries = listing.records.iter().map(|record| Entry::read(&listing, record));
    import_entries(entries.collect::<Result<_>>()?, &listing, encoder)
}

/// The same for the entries of one message among those of `listing`.
pub(crate) fn import_entries(
    mut entries: Vec<Entry>,
    listing: &Listing<'_>,
    encoder: &mut Encoder,
) -> Result<Vec<u8>> {
    ids::settle(&mut entries, listing, encoder)?;
    let records = encode_entries(&entries)
        .map_err(|(index, cause)| listing.refuse(entries[index].position, cause))?;
    let message = records.concat();
    encoder.adopt(&message).map_err(|error| {
        let mut end = 0;
        let before_fault = records.iter().take_while(|record| {
            end += record.len() as u64;
            end <= error.offset()
        });
        let position = entries.get(before_fault.count()).map(|entry| entry.position);
        listing.locate(error, position)
    })?;
    match first_misreading(&message, &entries, encoder.dictionary()) {
        Some((position, cause)) => Err(listing.refuse(position, cause)),
        None => Ok(message),
    }
}

/// Reads the message back, and finds the first entry that it does not bear out. Whatever was
/// edited, the message then says what the entries say, or is refused.
fn first_misreading(
    message: &[u8],
    entries: &[Entry],
    dictionary: &Dictionary,
) -> Option<(usize, String)> {
    let (mut expected, mut fault) = (entries.iter(), None);
    let table =
        if dictionary.format() == Format::Nbfse { Table::Present(None) } else { Table::Absent };
    walk(message, dictionary, table, u64::MAX, &mut |record| {
        let entry = expected.next();
        if fault.is_some() {
            return;
        }
        let read = describe(record, dictionary);
        if !entry.is_some_and(|entry| says_the_same(entry, &read)) {
            let position = entry.or(entries.last()).map_or(0, |entry| entry.position);
            fault = Some((position, format!("the record would read as {}", in_words(&read))));
        }
    });
    let unread = || Some((expected.next()?.position, "the record would not be read".into()));
    fault.or_else(unread)
}

fn says_the_same(entry: &Entry, read: &Entry) -> bool {
    // A placeholder says nothing but its id.
    if let (Some(stated), Some(found)) = (&entry.dictionary, &read.dictionary)
        && stated.text == placeholders::stand_in(found.id)
    {
        return entry.prefix == read.prefix;
    }
    let same_value = if entry.record.starts_with("QName") {
        entry.qualified_value() == read.qualified_value()
    } else {
        (&entry.prefix, &entry.value) == (&read.prefix, &read.value)
    };
    same_value && entry.name == read.name && entry.item_type.is_some() == read.item_type.is_some()
}

fn in_words(read: &Entry) -> String {
    let prefix = Some(&read.prefix).filter(|prefix| !prefix.is_empty());
    let fields = [("prefix", prefix), ("name", read.name.as_ref()), ("value", read.value.as_ref())];
    let present =
        fields.into_iter().filter_map(|(key, text)| Some(format!("{key} {}", quoted(text?))));
    match present.collect::<Vec<_>>().join(" and ") {
        none if none.is_empty() => format!("{}, which has no name or value", read.record),
        some => format!("{} with only {some}", read.record),
    }
}
