//! Counting what was read and what was passed over.

use super::Verdict;
use crate::Result;
use crate::codec::rules;

/// What an exchange or a capture held.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    /// Directions or bodies that were read.
    pub(super) parts: u64,
    pub(super) other_bodies: u64,
    pub(super) other_connections: u64,
}

impl Tally {
    pub(super) fn add(&mut self, more: Self) {
        self.parts += more.parts;
        self.other_bodies += more.other_bodies;
        self.other_connections += more.other_connections;
    }

    /// Input in which nothing was read has not passed.
    pub(super) fn conclude(self, verdict: &mut Verdict) -> Result<()> {
        for (count, what) in
            [(self.other_connections, "connections"), (self.other_bodies, "HTTP bodies")]
        {
            if count > 0 {
                verdict.notice(format!("{what} in none of the formats are passed over: {count}"));
            }
        }
        if self.parts == 0 {
            return Err(rules::NO_MESSAGE
                .at(0, "it has no net.tcp connection, and no HTTP body in one of the formats"));
        }
        Ok(())
    }
}
