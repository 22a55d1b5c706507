use std::ops::Range;

use super::encoding::KNOWN;
use super::record::{KINDS, Record};
use crate::Annotation;
use crate::base::quoted;

/// The records, as `explain` names them.
pub(crate) fn records() -> Vec<&'static str> {
    KINDS.iter().map(|(_, name)| *name).chain(["Payload"]).collect()
}

/// The annotation of a record that spans `span`, short of any message in it.
pub(super) fn annotate(mut span: Range<usize>, record: &Record<'_>) -> Annotation {
    let meaning = match *record {
        Record::Version { major, minor } => format!("{major}.{minor}"),
        Record::Mode(mode) => mode.name().into(),
        Record::KnownEncoding(number) => format!("{number}, {}", KNOWN[usize::from(number)]),
        Record::Via(text)
        | Record::ExtensibleEncoding(text)
        | Record::Fault(text)
        | Record::UpgradeRequest(text) => quoted(text),
        Record::SizedEnvelope(bytes) | Record::Message(bytes) | Record::DataChunk(bytes) => {
            span.end -= bytes.len();
            format!("size {}", bytes.len())
        }
        Record::UnsizedEnvelope => "a message in chunks".into(),
        Record::Terminator => "no more chunks".into(),
        Record::End => "no more messages".into(),
        Record::UpgradeResponse => "the upgrade is agreed".into(),
        Record::UpgradeData(_) => "the upgraded protocol's bytes".into(),
        Record::PreambleAck => "the receiver is ready".into(),
        Record::PreambleEnd => "messages follow".into(),
    };
    Annotation::new(span, usize::from(*record == Record::Terminator), record.kind().name(), meaning)
}
