//! The order of records (MC-NMF 3.1.1.2). The reader and the writer both follow this one table.

use super::record::{Kind, Mode, Record};
use super::rules;
use crate::{Error, Profile, Result};

/// Where a stream stands, named for what was last seen or what comes next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Stage {
    /// Before the first record, or after a whole stream.
    Between,
    Mode,
    Via,
    Encoding,
    PreambleEnd,
    UpgradeAsked,
    UpgradeAgreed,
    Acknowledged,
    SizedEnvelopes,
    UnsizedEnvelope,
    FirstChunk,
    MoreChunks,
    End,
    Message,
    /// After a Fault. It ends a stream, so this is otherwise as `Between`.
    Faulted,
    /// All the rest of the input belongs to another protocol.
    Upgraded,
    /// After a message that runs to the end of the input.
    Closed,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Sender {
    /// The first record will show it.
    Unknown,
    Initiator,
    Receiver,
}

#[derive(Clone, Debug)]
pub(super) struct Grammar {
    profile: Profile,
    stage: Stage,
    sender: Sender,
    mode: Mode,
    started: bool,
}

impl Grammar {
    pub(super) fn new(profile: Profile, sender: Sender) -> Self {
        Self { profile, stage: Stage::Between, sender, mode: Mode::Duplex, started: false }
    }

    /// For a capture that began after the preamble, if `first` is an envelope. Returns whether it is.
    pub(super) fn join_at(&mut self, first: Kind) -> bool {
        self.stage = match first {
            Kind::SizedEnvelope => Stage::SizedEnvelopes,
            Kind::UnsizedEnvelope => Stage::UnsizedEnvelope,
            _ => return false,
        };
        true
    }

    /// What can come next.
    pub(super) fn expected(&self) -> &'static [Kind] {
        use Kind::*;
        let is_wcf = self.profile == Profile::Dotnet;
        match (self.stage, self.sender, self.mode) {
            // WCF does not read on after a fault, and an End record there loses nothing.
            (Stage::Faulted, ..) if is_wcf => &[PreambleAck, UpgradeResponse, Fault, End],
            (Stage::Between, Sender::Initiator, _) => &[Version],
            (Stage::Between, Sender::Receiver, _) | (Stage::Faulted, ..) => {
                &[PreambleAck, UpgradeResponse, Fault]
            }
            (Stage::Between, ..) => &[Version, PreambleAck, UpgradeResponse, Fault],
            (Stage::Mode, ..) => &[Mode],
            (Stage::Via, ..) => &[Via],
            (Stage::Encoding, ..) => &[KnownEncoding, ExtensibleEncoding],
            (Stage::PreambleEnd, _, self::Mode::Simplex) if !is_wcf => &[PreambleEnd],
            (Stage::PreambleEnd, ..) => &[UpgradeRequest, PreambleEnd],
            (Stage::UpgradeAsked | Stage::UpgradeAgreed, ..) => &[UpgradeData],
            (Stage::Acknowledged, ..) => &[SizedEnvelope, UnsizedEnvelope, End, Fault],
            (Stage::SizedEnvelopes, Sender::Initiator, _) => &[SizedEnvelope, End],
            (Stage::SizedEnvelopes, ..) => &[SizedEnvelope, End, Fault],
            (Stage::UnsizedEnvelope, ..) => &[UnsizedEnvelope],
            (Stage::FirstChunk, ..) => &[DataChunk],
            (Stage::MoreChunks, ..) => &[DataChunk, Terminator],
            (Stage::End, Sender::Initiator, _) => &[End],
            (Stage::End, ..) => &[End, Fault],
            (Stage::Message, ..) => &[Message],
            (Stage::Upgraded | Stage::Closed, ..) => &[],
        }
    }

    /// Checks that a record of this kind can come next, at `offset`.
    pub(super) fn admit(&self, kind: Kind, offset: usize) -> Result<()> {
        if self.expected().contains(&kind) {
            if (self.stage, kind) == (Stage::End, Kind::Fault) {
                let cause = "a Fault follows an unsized envelope";
                return rules::FAULT_AFTER_UNSIZED.broken(self.profile, offset, cause);
            }
            return Ok(());
        }
        let cause = format!("expected {}, found {}", self.expected_names(), kind.name());
        let error = rules::UNEXPECTED_RECORD.at(offset, cause);
        Err(match kind {
            Kind::SizedEnvelope | Kind::UnsizedEnvelope if !self.started => {
                error.with_hint("if the capture began in mid-session, use --placeholders")
            }
            Kind::PreambleAck | Kind::UpgradeResponse if self.sender == Sender::Initiator => {
                error.with_hint("this may be the other direction: save each in a file of its own")
            }
            _ => error,
        })
    }

    /// Moves past a record that `admit` has passed.
    pub(super) fn advance(&mut self, record: &Record<'_>) {
        self.started = true;
        match record {
            Record::Version { .. } => self.sender = Sender::Initiator,
            Record::PreambleAck | Record::Fault(_) => self.sender = Sender::Receiver,
            Record::Mode(mode) => self.mode = *mode,
            _ => {}
        }
        self.stage = match (record.kind(), self.mode) {
            (Kind::Version, _) => Stage::Mode,
            (Kind::Mode, _) => Stage::Via,
            (Kind::Via, _) => Stage::Encoding,
            (Kind::KnownEncoding | Kind::ExtensibleEncoding, Mode::SingletonSized) => {
                Stage::Message
            }
            (Kind::KnownEncoding | Kind::ExtensibleEncoding, _) => Stage::PreambleEnd,
            (Kind::UpgradeRequest, _) => Stage::UpgradeAsked,
            (Kind::UpgradeResponse, _) => Stage::UpgradeAgreed,
            (Kind::PreambleAck, _) => Stage::Acknowledged,
            (Kind::PreambleEnd, Mode::SingletonUnsized) => Stage::UnsizedEnvelope,
            (Kind::PreambleEnd | Kind::SizedEnvelope, _) => Stage::SizedEnvelopes,
            (Kind::UnsizedEnvelope, _) => Stage::FirstChunk,
            (Kind::DataChunk, _) => Stage::MoreChunks,
            (Kind::Terminator, _) => Stage::End,
            (Kind::End, _) => Stage::Between,
            (Kind::Fault, _) => Stage::Faulted,
            (Kind::UpgradeData, _) => Stage::Upgraded,
            (Kind::Message, _) => Stage::Closed,
        };
    }

    /// Whether the input can end here under every profile.
    pub(super) fn is_complete(&self) -> bool {
        use Stage::*;
        self.started && matches!(self.stage, Between | Faulted | UpgradeAsked | Upgraded | Closed)
    }

    pub(super) fn is_upgraded(&self) -> bool {
        self.stage == Stage::Upgraded
    }

    /// Checks that the input can end here, at `offset`.
    pub(super) fn admit_end(&self, offset: usize) -> Result<()> {
        if self.is_complete() {
            return Ok(());
        }
        let cause = format!("the input ends where {} should come", self.expected_names());
        let hint =
            "--profile dotnet takes a capture that stops between records, and prints its messages";
        match self.stage {
            Stage::PreambleEnd
            | Stage::Acknowledged
            | Stage::SizedEnvelopes
            | Stage::UnsizedEnvelope
            | Stage::End => rules::UNFINISHED
                .broken(self.profile, offset, cause)
                .map_err(|error: Error| error.with_hint(hint)),
            Stage::UpgradeAgreed => rules::HANDSHAKE.broken(self.profile, offset, cause),
            _ => Err(rules::TRUNCATED.at(offset, cause)),
        }
    }

    fn expected_names(&self) -> String {
        let names: Vec<_> = self.expected().iter().map(|kind| kind.name()).collect();
        if names.is_empty() { "nothing more".into() } else { names.join(" or ") }
    }
}
