//! The records, and what each must hold whichever way it travels.

use super::{content_type::ContentType, rules, uri};
use crate::base::quoted;
use crate::{Profile, Result, Rule};

/// WCF's quotas.
const LONGEST_VIA: usize = 2048;
const LONGEST_STRING: usize = 256;
/// So many bytes show whether a handshake starts.
pub(super) const HANDSHAKE_HEAD: usize = 3;

/// How messages travel in a stream. The initiator chooses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// One message in chunks, and at most one reply: WCF's streamed transfer.
    SingletonUnsized = 1,
    /// Any number of sized messages both ways: WCF's buffered transfer.
    Duplex = 2,
    /// Any number of sized messages one way.
    Simplex = 3,
    /// One message that runs to the end of the input, as in a queue.
    SingletonSized = 4,
}

impl Mode {
    pub(super) fn name(self) -> &'static str {
        MODES[self as usize - 1].1
    }
}

/// Each mode, as `explain` names it.
pub(super) const MODES: [(Mode, &str); 4] = [
    (Mode::SingletonUnsized, "singleton unsized"),
    (Mode::Duplex, "duplex"),
    (Mode::Simplex, "simplex"),
    (Mode::SingletonSized, "singleton sized"),
];

/// A record, or a stretch of a stream that has no record type of its own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Record<'a> {
    /// Begins an initiator's stream.
    Version {
        /// Always 1.
        major: u8,
        /// 0, though WCF takes any.
        minor: u8,
    },
    /// The mode of the stream.
    Mode(Mode),
    /// The URI that the messages are bound for.
    Via(&'a str),
    /// The messages' encoding: one of [`known_encoding`](super::known_encoding).
    KnownEncoding(u8),
    /// The messages' encoding as a MIME content type.
    ExtensibleEncoding(&'a str),
    /// Begins a message that comes in chunks.
    UnsizedEnvelope,
    /// A piece of such a message.
    DataChunk(&'a [u8]),
    /// Follows the last chunk.
    Terminator,
    /// A whole message.
    SizedEnvelope(&'a [u8]),
    /// The message of the singleton sized mode: the rest of the input.
    Message(&'a [u8]),
    /// Ends a stream.
    End,
    /// Ends a receiver's stream with the URI of an error.
    Fault(&'a str),
    /// Asks to switch to a protocol such as `application/ssl-tls` or `application/negotiate`.
    UpgradeRequest(&'a str),
    /// Agrees to the switch.
    UpgradeResponse,
    /// The rest of the input after an upgrade. It belongs to the other protocol.
    UpgradeData(&'a [u8]),
    /// The receiver is ready for messages.
    PreambleAck,
    /// The initiator's messages follow.
    PreambleEnd,
}

/// A record without its contents. Those that have a record type come first, in its order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Version,
    Mode,
    Via,
    KnownEncoding,
    ExtensibleEncoding,
    UnsizedEnvelope,
    SizedEnvelope,
    End,
    Fault,
    UpgradeRequest,
    UpgradeResponse,
    PreambleAck,
    PreambleEnd,
    DataChunk,
    Terminator,
    Message,
    UpgradeData,
}

pub(super) const KINDS: [(Kind, &str); 17] = [
    (Kind::Version, "Version"),
    (Kind::Mode, "Mode"),
    (Kind::Via, "Via"),
    (Kind::KnownEncoding, "KnownEncoding"),
    (Kind::ExtensibleEncoding, "ExtensibleEncoding"),
    (Kind::UnsizedEnvelope, "UnsizedEnvelope"),
    (Kind::SizedEnvelope, "SizedEnvelope"),
    (Kind::End, "End"),
    (Kind::Fault, "Fault"),
    (Kind::UpgradeRequest, "UpgradeRequest"),
    (Kind::UpgradeResponse, "UpgradeResponse"),
    (Kind::PreambleAck, "PreambleAck"),
    (Kind::PreambleEnd, "PreambleEnd"),
    (Kind::DataChunk, "DataChunk"),
    (Kind::Terminator, "Terminator"),
    (Kind::Message, "Message"),
    (Kind::UpgradeData, "UpgradeData"),
];

impl Kind {
    pub(super) fn from_record_type(byte: u8) -> Option<Self> {
        let (kind, _) = KINDS.get(usize::from(byte))?;
        kind.record_type().map(|_| *kind)
    }

    pub(super) fn record_type(self) -> Option<u8> {
        (self as u8 <= Self::PreambleEnd as u8).then_some(self as u8)
    }

    pub(super) fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    /// Checks the size of such a record's string or payload, which is given at `offset`.
    pub(super) fn admit_size(self, size: usize, profile: Profile, offset: usize) -> Result<()> {
        let longest = match self {
            Self::Via => LONGEST_VIA,
            Self::ExtensibleEncoding | Self::Fault | Self::UpgradeRequest => LONGEST_STRING,
            _ => usize::MAX,
        };
        if size == 0 {
            return Err(rules::SIZE_ZERO.at(offset, format!("{} is empty", self.name())));
        }
        if size > longest {
            let cause = format_args!("the size is {size}, and WCF takes at most {longest}");
            return rules::STRING_TOO_LONG.broken(profile, offset, cause);
        }
        Ok(())
    }
}

impl<'a> Record<'a> {
    pub(super) fn kind(&self) -> Kind {
        match self {
            Self::Version { .. } => Kind::Version,
            Self::Mode(_) => Kind::Mode,
            Self::Via(_) => Kind::Via,
            Self::KnownEncoding(_) => Kind::KnownEncoding,
            Self::ExtensibleEncoding(_) => Kind::ExtensibleEncoding,
            Self::UnsizedEnvelope => Kind::UnsizedEnvelope,
            Self::DataChunk(_) => Kind::DataChunk,
            Self::Terminator => Kind::Terminator,
            Self::SizedEnvelope(_) => Kind::SizedEnvelope,
            Self::Message(_) => Kind::Message,
            Self::End => Kind::End,
            Self::Fault(_) => Kind::Fault,
            Self::UpgradeRequest(_) => Kind::UpgradeRequest,
            Self::UpgradeResponse => Kind::UpgradeResponse,
            Self::UpgradeData(_) => Kind::UpgradeData,
            Self::PreambleAck => Kind::PreambleAck,
            Self::PreambleEnd => Kind::PreambleEnd,
        }
    }

    /// The string or payload that ends the record.
    pub(super) fn body(&self) -> Option<&'a [u8]> {
        match *self {
            Self::Via(text)
            | Self::ExtensibleEncoding(text)
            | Self::Fault(text)
            | Self::UpgradeRequest(text) => Some(text.as_bytes()),
            Self::DataChunk(bytes)
            | Self::SizedEnvelope(bytes)
            | Self::Message(bytes)
            | Self::UpgradeData(bytes) => Some(bytes),
            _ => None,
        }
    }

    /// Checks the contents of a record that spans `start..end`.
    pub(super) fn admit(&self, profile: Profile, start: usize, end: usize) -> Result<()> {
        let after_type = start + usize::from(self.kind().record_type().is_some());
        if let Some(body) = self.body() {
            self.kind().admit_size(body.len(), profile, after_type)?;
        }
        let malformed = |rule: &'static Rule, text: &str, fault: &str| {
            rule.broken(profile, end - text.len(), format!("{} {fault}", quoted(text)))
        };
        match *self {
            Self::Version { major: 1, minor: 0 } | Self::KnownEncoding(0..=8) => Ok(()),
            Self::Version { major: 1, minor } => {
                rules::MINOR.broken(profile, end - 1, format!("the version is 1.{minor}"))
            }
            Self::Version { major, minor } => {
                Err(rules::MAJOR.at(after_type, format!("the version is {major}.{minor}")))
            }
            Self::KnownEncoding(number) => {
                let rule =
                    if number <= 12 { &rules::ENCODING_RESERVED } else { &rules::ENCODING_UNKNOWN };
                Err(rule.at(after_type, format!("the encoding is {number}")))
            }
            Self::Via(via) => uri::via_fault(via, profile)
                .map_or(Ok(()), |fault| malformed(&rules::VIA, via, fault)),
            Self::Fault(fault) if !uri::is_absolute(fault) => {
                malformed(&rules::FAULT, fault, "is not an absolute URI")
            }
            Self::UpgradeData(bytes) if !starts_handshake(bytes) => {
                let cause = "these bytes start neither a TLS nor a Negotiate handshake";
                rules::HANDSHAKE.broken(profile, start, cause)
            }
            Self::ExtensibleEncoding(text) if ContentType::parse(text).is_none() => {
                malformed(&rules::CONTENT_TYPE, text, "is not type/subtype with parameters")
            }
            _ => Ok(()),
        }
    }
}

/// A TLS alert or handshake record (RFC 8446 5.1), or a Negotiate handshake message (MS-NNS 2.2.1),
/// by its type and version.
fn starts_handshake(bytes: &[u8]) -> bool {
    let is_tls = matches!(bytes, [0x15 | 0x16, 3] | [0x15 | 0x16, 3, 0..=4, ..]);
    is_tls || matches!(bytes, [0x14..=0x16, 1] | [0x14..=0x16, 1, 0, ..])
}
