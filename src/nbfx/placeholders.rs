//! Stand-ins for the strings of messages that are missing from a session.

use std::collections::BTreeSet;

use super::Dictionary;
use super::dictionary::session_id;
use super::read::StringTable;
use super::walk::{Table, walk};
use crate::Result;

pub(super) fn stand_in(id: u32) -> String {
    format!("unknown-id-{id}")
}

#[derive(Clone, Debug, Default)]
pub(super) struct Placeholders {
    /// Whether an accepted message showed that earlier ones are missing.
    had_gap: bool,
    has_gap: bool,
    stand_ins: Vec<u32>,
    inferred: Vec<u32>,
}

impl Placeholders {
    pub(super) fn used(&self) -> usize {
        self.stand_ins.len()
    }

    /// Whether the message in hand comes after ones that are missing.
    pub(super) fn has_gap(&self) -> bool {
        self.has_gap
    }

    /// After a gap, the id that the first string of the message's table was found to have.
    pub(super) fn first_inferred(&self) -> Option<u32> {
        self.inferred.last().copied()
    }

    /// Gives every id in `body` a string. Returns the table if its strings simply continue the
    /// session's numbering.
    pub(super) fn fill<'a>(
        &mut self,
        dictionary: &mut Dictionary,
        table: Option<StringTable<'a>>,
        body: &[u8],
    ) -> Result<Option<StringTable<'a>>> {
        self.stand_ins.clear();
        let mut unknown = BTreeSet::new();
        walk(body, &Dictionary::lenient(), Table::Absent, u64::MAX, &mut |record| {
            unknown.extend(record.id.filter(|&id| dictionary.get(id).is_none()));
        });
        let mut strings = Vec::new();
        if let Some(mut table) = table.clone() {
            while let Some(text) = table.next_string()? {
                strings.push(text);
            }
            let first_free = session_id(dictionary.session_length() + strings.len());
            self.has_gap = self.had_gap || unknown.range(first_free..).any(|id| id % 2 == 1);
        }
        if self.has_gap {
            self.infer_ids(dictionary, &strings, &mut unknown);
        } else if table.is_some() {
            unknown.retain(|id| id % 2 == 0);
        }
        for id in unknown {
            dictionary.place(id, &stand_in(id));
            self.stand_ins.push(id);
        }
        Ok(table.filter(|_| !self.has_gap))
    }

    /// After a gap, a table's first id is not known. A writer adds a string when it first uses it,
    /// so the table ends at the highest id in its message. If the ids do not bear that out, the
    /// strings are left unplaced rather than given to the wrong ids.
    fn infer_ids(
        &mut self,
        dictionary: &mut Dictionary,
        strings: &[&str],
        unknown: &mut BTreeSet<u32>,
    ) {
        let odd = unknown.iter().rev().copied().filter(|id| id % 2 == 1);
        let highest: Vec<u32> = odd.take(strings.len()).collect();
        if highest.len() == strings.len() && highest.is_sorted_by(|high, low| high - low == 2) {
            for (&id, text) in highest.iter().rev().zip(strings) {
                dictionary.place(id, text);
                unknown.remove(&id);
            }
            self.inferred = highest;
        }
    }

    /// Ends a message: stand-ins go, and inferred strings stay only if it was `accepted`.
    pub(super) fn clear(&mut self, dictionary: &mut Dictionary, accepted: bool) {
        let inferred = std::mem::take(&mut self.inferred);
        let refused = if accepted { &[][..] } else { &inferred };
        self.stand_ins.iter().chain(refused).for_each(|&id| dictionary.unplace(id));
        self.had_gap |= std::mem::take(&mut self.has_gap) && accepted;
    }
}
