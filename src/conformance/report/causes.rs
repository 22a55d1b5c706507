//! Failures grouped by cause, the most harmful first.

use std::{cmp::Reverse, collections::BTreeMap};

use crate::conformance::{CaseResult, Operation, Status, text::printable};

/// The failures of one cause, in one direction.
pub(super) struct Group<'a> {
    pub op: Operation,
    /// Safe to print.
    pub name: String,
    /// The clearest comes first: the most harmful, and of those the smallest.
    pub faults: Vec<&'a CaseResult>,
}

/// From the worst to the mildest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Harm {
    WrongValue,
    Crash,
    Refused,
    Accepted,
}

impl Harm {
    fn of(status: Status) -> Self {
        match status {
            Status::WrongValue => Self::WrongValue,
            Status::WronglyRefused => Self::Refused,
            Status::WronglyAccepted => Self::Accepted,
            _ => Self::Crash,
        }
    }

    pub fn words(self) -> &'static str {
        match self {
            Self::WrongValue => "wrong value",
            Self::Crash => "crash or hang",
            Self::Refused => "valid refused",
            Self::Accepted => "invalid accepted",
        }
    }
}

impl Group<'_> {
    pub fn harm(&self) -> Harm {
        Harm::of(self.faults[0].status)
    }

    pub fn direction(&self) -> &'static str {
        if self.op.is_decode() { "decoding" } else { "encoding" }
    }
}

/// Decoding comes before encoding. `size` gives the bytes of a case's input, by its id.
///
/// A fault with no cause, on an open case or from an older result file, goes under its topic.
pub(super) fn groups<'a>(
    faults: impl Iterator<Item = &'a CaseResult>,
    size: impl Fn(&str) -> Option<usize>,
) -> Vec<Group<'a>> {
    let mut by_cause = BTreeMap::<_, Vec<_>>::new();
    for fault in faults {
        let is_encoding = !fault.op.is_decode() || fault.id.ends_with("/encode");
        let cause = fault.cause.as_ref().unwrap_or(&fault.topic);
        by_cause.entry((is_encoding, cause)).or_default().push(fault);
    }
    let mut groups = Vec::new();
    for ((is_encoding, cause), mut faults) in by_cause {
        faults.sort_by_cached_key(|fault| {
            let shrunk = fault.shrunk.as_ref().map(|it| it.vector.size());
            (Harm::of(fault.status), shrunk.or(size(&fault.id)).unwrap_or(usize::MAX))
        });
        let op = if is_encoding { Operation::Encode } else { Operation::Decode };
        groups.push(Group { op, name: printable(cause.as_bytes()), faults });
    }
    groups.sort_by_key(|it| (!it.op.is_decode(), it.harm(), Reverse(it.faults.len())));
    groups
}
