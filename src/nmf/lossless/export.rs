use super::{COMPRESSIONS, INFLATED, Row};
use crate::base::listing::ListingWriter;
use crate::gzip::Wrapping;
use crate::nmf::task::{Fields, Notes};
use crate::nmf::{Decoder, Record, Summary};
use crate::{Annotation, Result};

/// Writes the row for each record of `input`, up to the fault if there is one.
pub(crate) fn export(
    decoder: &Decoder,
    input: &[u8],
    listing: &mut ListingWriter<'_>,
    summary: &mut Summary,
) -> Result<()> {
    decoder.describe(input, &mut Exporter { input, listing, inflated_at: None }, summary)
}

struct Exporter<'a, 'w> {
    input: &'a [u8],
    listing: &'a mut ListingWriter<'w>,
    /// The end of the compressed message whose content is being listed.
    inflated_at: Option<usize>,
}

impl Notes for Exporter<'_, '_> {
    fn note(&mut self, annotation: Annotation, fields: Fields<'_>) {
        let offset = self.inflated_at.unwrap_or(annotation.span.start);
        let in_stream = self.inflated_at.is_none().then(|| &self.input[annotation.span.clone()]);
        match (fields, in_stream) {
            (Fields::Xml(entry), None) => self.listing.record(offset, entry),
            (Fields::Xml(entry), Some(bytes)) => {
                self.listing.record(offset, || entry().in_stream(annotation, bytes));
            }
            _ => self
                .listing
                .record(offset, || row(annotation, in_stream.unwrap_or_default(), fields)),
        }
    }

    fn enter_inflated(&mut self, end: usize, compression: Wrapping) -> bool {
        let name = COMPRESSIONS.iter().find(|it| it.0 == compression).map(|it| it.1.into());
        let annotation = Annotation::new(end..end, 1, INFLATED, "the content of the payload");
        self.listing.enter(end, &Row { value: name, ..row(annotation, &[], Fields::None) });
        self.inflated_at = Some(end);
        true
    }

    fn leave_inflated(&mut self) {
        self.listing.leave(self.inflated_at.take().unwrap_or_default());
    }
}

fn row(annotation: Annotation, bytes: &[u8], fields: Fields<'_>) -> Row<'static> {
    let mut row = Row {
        offset: annotation.span.start,
        bytes: hex::encode(bytes),
        depth: annotation.depth,
        record: annotation.record.into(),
        meaning: annotation.meaning,
        ..Row::default()
    };
    match fields {
        Fields::None | Fields::Xml(_) => {}
        Fields::Continued => row.continued = true,
        Fields::ChunkSize(size) => row.value = Some(size.to_string()),
        Fields::Framing(record) => row.value = value(record),
        Fields::Text(text) => {
            (row.value, row.charset) = (Some(text.characters.to_string()), Some(text.units))
        }
    }
    row
}

fn value(record: Record<'_>) -> Option<String> {
    Some(match record {
        Record::Version { major, minor } => format!("{major}.{minor}"),
        Record::Mode(mode) => mode.name().into(),
        Record::KnownEncoding(number) => number.to_string(),
        Record::Via(text)
        | Record::ExtensibleEncoding(text)
        | Record::Fault(text)
        | Record::UpgradeRequest(text) => text.into(),
        _ => return None,
    })
}
