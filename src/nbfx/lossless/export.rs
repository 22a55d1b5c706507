use super::spell::{Place, fingerprint};
use super::{Entry, Reference};
use crate::base::listing::ListingWriter;
use crate::nbfx::walk::{Content, Record};
use crate::nbfx::{Decoder, Dictionary, Value, explain, record_type};
use crate::{Annotation, Result};

/// Writes the entry for each record of `message`, up to the fault if there is one.
pub(crate) fn export(
    decoder: &mut Decoder,
    message: &[u8],
    listing: &mut ListingWriter<'_>,
) -> Result<()> {
    entries(decoder, message, &mut |record, _, entry| listing.record(record.span.start, entry))
}

/// Visits the annotation of each record, with a way to make its entry.
pub(crate) fn explain(
    decoder: &mut Decoder,
    message: &[u8],
    visit: &mut dyn FnMut(Annotation, &dyn Fn() -> Entry),
) -> Result<()> {
    entries(decoder, message, &mut |record, dictionary, entry| {
        visit(explain::annotate(record, dictionary), entry);
    })
}

/// An entry can be far longer than its record, so it is made only if it is wanted.
fn entries(
    decoder: &mut Decoder,
    message: &[u8],
    visit: &mut impl FnMut(&Record<'_>, &Dictionary, &dyn Fn() -> Entry),
) -> Result<()> {
    let mut place = Place::default();
    decoder.records(message, &mut |record, dictionary| {
        match record.content {
            Content::ArrayItems { code, count } => place = Place { item_type: code, count },
            Content::Table { size, .. } => place.count = size,
            _ => {}
        }
        visit(record, dictionary, &|| {
            let mut entry = describe(record, dictionary);
            entry.bytes = hex::encode(&message[record.span.clone()]);
            entry.usual = Some(fingerprint(&entry, place)).filter(|usual| *usual != entry.bytes);
            entry
        });
    })
}

pub(super) fn describe(record: &Record<'_>, dictionary: &Dictionary) -> Entry {
    let reference = |id| {
        let text = dictionary.get(id).unwrap_or_default();
        let check = (!dictionary.is_static(id)).then(|| Reference::check(id, text));
        Reference { id, text: text.into(), check }
    };
    let mut entry = Entry {
        offset: record.span.start,
        depth: record.depth,
        record: record.name.into(),
        dictionary: record.id.map(reference),
        source: explain::source(record, dictionary),
        ..Entry::default()
    };
    match record.content {
        Content::Nothing => {}
        Content::Table { first_id, .. } => entry.first_id = first_id,
        Content::Name(name) => {
            (entry.prefix, entry.name) = (name.prefix.into(), Some(name.local.into()));
        }
        Content::Declaration { prefix, uri } => {
            (entry.prefix, entry.value) = (prefix.into(), Some(uri.into()));
        }
        Content::Value(Value::QName(prefix, name)) => {
            (entry.prefix, entry.value) = (prefix.into(), Some(name.into()));
        }
        Content::Value(value) => entry.value = Some(value.to_string()),
        Content::TableString(text) => entry.value = Some(text.into()),
        Content::ArrayItems { code, .. } => {
            entry.item_type = record_type::name(code).map(String::from);
        }
    }
    entry
}
