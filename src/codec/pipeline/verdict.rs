//! What became of an input, or of one part of it.

use crate::codec::Codec;
use crate::{Error, Format, Result};

/// A connection can be endless, and what is kept of it must not be.
const MOST_NOTICES: usize = 100;

/// What became of an input, or of one part of it. All its text is safe to print.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Verdict {
    /// The direction of a connection or the HTTP message that this is about; `None` for the input.
    pub part: Option<String>,
    /// The format inside all the layers, if one was reached.
    pub format: Option<Format>,
    /// What was taken off, outermost first.
    pub layers: Vec<&'static str>,
    /// Whether the format or any layer was worked out rather than given.
    pub is_detected: bool,
    /// What the user should know.
    pub notices: Vec<String>,
    /// The refusal. Its offset counts in what the layers hold.
    pub fault: Option<Error>,
    /// A few bytes before the fault and from it on, where they were at hand.
    pub bytes_at_fault: Option<(Vec<u8>, Vec<u8>)>,
    /// What else the input is, when the format that was set has refused it.
    pub second_opinion: Option<String>,
    /// What was lost, if something was salvaged.
    pub loss: Option<String>,
    /// The messages, or the direction of net.tcp, from [`Pipeline::open`](super::Pipeline::open).
    pub pieces: Vec<Piece>,
}

/// The innermost bytes reached.
#[derive(Debug)]
#[non_exhaustive]
pub struct Piece {
    /// Where they came from; empty if they are all of the input.
    pub origin: String,
    /// The bytes, with their layers off.
    pub bytes: Vec<u8>,
    /// What reads them, with the session so far. `None` if they are in no format.
    pub codec: Option<Codec>,
}

impl Verdict {
    /// The format and its layers in words, such as `nbfs inside gzip inside base64`.
    pub fn reading(&self) -> String {
        let format = self.format.map(Format::name);
        let names: Vec<_> = format.into_iter().chain(self.layers.iter().rev().copied()).collect();
        names.join(" inside ")
    }

    /// An empty verdict for what lies inside this one's layers.
    pub(super) fn inner(&self) -> Self {
        Self { layers: self.layers.clone(), is_detected: self.is_detected, ..Self::default() }
    }

    pub(super) fn add_detected_layer(&mut self, name: &'static str) {
        self.layers.push(name);
        self.is_detected = true;
    }

    pub(super) fn notice(&mut self, sentence: impl Into<String>) {
        let sentence = sentence.into();
        match self.notices.len() {
            _ if self.notices.contains(&sentence) => {}
            MOST_NOTICES => self.notices.push("further warnings are left out".into()),
            ..MOST_NOTICES => self.notices.push(sentence),
            _ => {}
        }
    }

    /// Keeps the first fault. A later one becomes a notice.
    pub(super) fn refuse(&mut self, fault: Error) {
        match self.fault {
            None => self.fault = Some(fault),
            Some(_) => self.notice(format!("also invalid: {fault}")),
        }
    }

    /// Adds what became of one of several messages. The reading is that of the first, or of the
    /// first that is refused.
    pub(super) fn add_message(&mut self, message: Self, outcome: Result<()>) {
        let is_first_fault = outcome.is_err() && self.fault.is_none();
        if is_first_fault || (self.format.is_none() && self.fault.is_none()) {
            (self.format, self.layers) = (message.format, message.layers);
            (self.bytes_at_fault, self.second_opinion) =
                (message.bytes_at_fault, message.second_opinion);
        }
        self.is_detected |= message.is_detected;
        self.loss = self.loss.take().or(message.loss);
        self.pieces.extend(message.pieces);
        message.notices.into_iter().for_each(|sentence| self.notice(sentence));
        outcome.unwrap_or_else(|fault| self.refuse(fault));
    }

    /// `bytes` are those that the offset of `fault` counts in.
    pub(super) fn show_bytes(&mut self, bytes: &[u8], fault: &Error) {
        const EACH_SIDE: usize = 10;
        let split = usize::try_from(fault.offset()).ok().and_then(|at| bytes.split_at_checked(at));
        self.bytes_at_fault = split.filter(|_| !bytes.is_empty()).map(|(before, from)| {
            let before = &before[before.len().saturating_sub(EACH_SIDE)..];
            (before.to_vec(), from[..from.len().min(EACH_SIDE)].to_vec())
        });
    }
}
