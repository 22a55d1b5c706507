use super::Row;
use super::envelope::{Content, Item, MISPLACED, Messages, bytes_of};
use crate::base::listing::Listing;
use crate::base::{Cursor, quoted, varint};
use crate::nmf::framer::SIZE;
use crate::nmf::record::{Kind, MODES};
use crate::nmf::{Decoder, Record, rules, writer};
use crate::{Format, Options, Profile, Result};

/// Encodes the document that `explain --json` printed, and validates the result with `judge`.
/// Also returns what the user should be told.
pub(crate) fn import(
    json: &str,
    options: Options,
    judge: Decoder,
) -> Result<(Vec<u8>, Vec<String>)> {
    let listing = Listing::parse(json, Format::Nmf, &rules::JSON)?;
    let mut stream = Stream {
        listing: &listing,
        bytes: Vec::new(),
        origins: Vec::new(),
        envelope: None,
        messages: Messages::new(options),
    };
    for &record in &listing.records {
        match Item::read(&listing, record)? {
            Item::Framing(kind, row) => stream.framing(kind, row)?,
            Item::Part(part) => {
                let misplaced = || listing.refuse(listing.offset_of(record), MISPLACED);
                let envelope = stream.envelope.as_mut().ok_or_else(misplaced)?;
                envelope.content =
                    std::mem::take(&mut envelope.content).with(part).ok_or_else(misplaced)?;
            }
        }
    }
    stream.close_envelope()?;
    // Each message has been checked against the strings that its records name.
    let summary = judge.placeholders(true).check(&stream.bytes).map_err(|error| {
        let origin = stream.origins.iter().rfind(|(start, _)| *start as u64 <= error.offset());
        listing.locate(error, origin.map(|(_, position)| *position))
    })?;
    let notices = summary.notices.into_iter().chain(stream.messages.warning.map(String::from));
    Ok((stream.bytes, notices.collect()))
}

/// A record whose message is still being gathered.
struct Envelope<'a> {
    kind: Kind,
    row: Row<'a>,
    chunks: Vec<Row<'a>>,
    content: Content<'a>,
}

struct Stream<'a, 'l> {
    listing: &'l Listing<'a>,
    bytes: Vec<u8>,
    /// For each framing record: its offset in `bytes`, and its position in the document.
    origins: Vec<(usize, usize)>,
    envelope: Option<Envelope<'a>>,
    messages: Messages,
}

impl<'a> Stream<'a, '_> {
    fn framing(&mut self, kind: Kind, row: Row<'a>) -> Result<()> {
        if kind == Kind::DataChunk {
            let envelope = self.envelope.as_mut().filter(|it| it.kind == Kind::UnsizedEnvelope);
            let envelope = envelope.ok_or_else(|| self.listing.refuse(row.position, MISPLACED))?;
            envelope.chunks.push(row);
            return Ok(());
        }
        self.close_envelope()?;
        self.origins.push((self.bytes.len(), row.position));
        if matches!(kind, Kind::Version | Kind::PreambleAck) {
            self.messages.restart();
        }
        let record = match (kind, row.value.as_deref()) {
            (Kind::SizedEnvelope | Kind::UnsizedEnvelope | Kind::Message, None) => {
                self.envelope =
                    Some(Envelope { kind, row, chunks: Vec::new(), content: Content::Empty });
                return Ok(());
            }
            (Kind::UpgradeData, None) => {
                self.bytes.extend(bytes_of(&row, self.listing)?);
                return Ok(());
            }
            (_, value) => parse(kind, value).ok_or_else(|| {
                let value =
                    value.map_or("no value".into(), |it| format!("the value {}", quoted(it)));
                self.listing.refuse(row.position, format!("{} cannot have {value}", kind.name()))
            })?,
        };
        match (record, record.body()) {
            (Record::Terminator, _) => self.sized(kind, &row, &[]),
            (_, Some(text)) => self.sized(kind, &row, text),
            _ => self.bytes.extend(writer::head(&record)),
        }
        Ok(())
    }

    fn close_envelope(&mut self) -> Result<()> {
        let Some(Envelope { kind, row, chunks, content }) = self.envelope.take() else {
            return Ok(());
        };
        let message = self.messages.encode(content, self.listing, row.position)?;
        match kind {
            Kind::SizedEnvelope => self.sized(kind, &row, &message),
            Kind::UnsizedEnvelope => self.chunked(&chunks, &message)?,
            _ => self.bytes.extend(message),
        }
        Ok(())
    }

    /// Chunks keep their sizes while the message lasts, and the last one takes what is left.
    fn chunked(&mut self, chunks: &[Row<'_>], mut message: &[u8]) -> Result<()> {
        self.bytes.extend(Kind::UnsizedEnvelope.record_type());
        let only = Row::default();
        let (last, others) = chunks.split_last().unwrap_or((&only, &[]));
        for row in others {
            let size =
                row.value.as_ref().and_then(|size| size.parse().ok()).filter(|&size| size > 0);
            let size: usize = size.ok_or_else(|| {
                self.listing.refuse(row.position, "the value must be a size above zero")
            })?;
            let Some((chunk, rest @ [_, ..])) = message.split_at_checked(size) else { break };
            self.sized(Kind::DataChunk, row, chunk);
            message = rest;
        }
        self.sized(Kind::DataChunk, last, message);
        Ok(())
    }

    /// A padded size keeps its spelling for as long as it is the right number.
    fn sized(&mut self, kind: Kind, row: &Row<'_>, body: &[u8]) {
        self.bytes.extend(kind.record_type());
        let old = hex::decode(&row.bytes).unwrap_or_default();
        let old = old.get(usize::from(kind.record_type().is_some())..).unwrap_or_default();
        let mut cursor = Cursor::new(old, &rules::TRUNCATED);
        match SIZE.read(&mut cursor, Profile::Dotnet) {
            Ok(size) if size == body.len() as u64 => self.bytes.extend(&old[..cursor.offset()]),
            _ => varint::write(&mut self.bytes, body.len() as u64),
        }
        self.bytes.extend(body);
    }
}

fn parse(kind: Kind, value: Option<&str>) -> Option<Record<'_>> {
    Some(match (kind, value) {
        (Kind::Version, Some(value)) => {
            let (major, minor) = value.split_once('.')?;
            Record::Version { major: major.parse().ok()?, minor: minor.parse().ok()? }
        }
        (Kind::Mode, Some(value)) => Record::Mode(MODES.iter().find(|it| it.1 == value)?.0),
        (Kind::KnownEncoding, Some(value)) => Record::KnownEncoding(value.parse().ok()?),
        (Kind::Via, Some(value)) => Record::Via(value),
        (Kind::ExtensibleEncoding, Some(value)) => Record::ExtensibleEncoding(value),
        (Kind::Fault, Some(value)) => Record::Fault(value),
        (Kind::UpgradeRequest, Some(value)) => Record::UpgradeRequest(value),
        (Kind::Terminator, None) => Record::Terminator,
        (Kind::End, None) => Record::End,
        (Kind::UpgradeResponse, None) => Record::UpgradeResponse,
        (Kind::PreambleAck, None) => Record::PreambleAck,
        (Kind::PreambleEnd, None) => Record::PreambleEnd,
        _ => return None,
    })
}
