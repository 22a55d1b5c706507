//! Taking a message whose records were chosen elsewhere into the session, so that later messages
//! can build on its strings.

use super::{Encoder, Numbering};
use crate::nbfx::dictionary::session_id;
use crate::nbfx::read::StringTable;
use crate::nbfx::{Dictionary, Reader};
use crate::{Format, Result};

impl Encoder {
    pub(in crate::nbfx) fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    pub(in crate::nbfx) fn dictionary_mut(&mut self) -> &mut Dictionary {
        &mut self.dictionary
    }

    /// The id of the next string, if the messages so far settle it.
    pub(in crate::nbfx) fn next_session_id(&self) -> Option<u32> {
        match self.numbering {
            Numbering::Unstarted => None,
            Numbering::FromStart => Some(session_id(self.sent.strings)),
            Numbering::Midway(next) => next,
        }
    }

    /// Starts a message whose table begins at `first_id`, if that is known.
    pub(in crate::nbfx) fn begin_at(&mut self, first_id: Option<u32>) {
        self.begin();
        let is_whole = !matches!(self.numbering, Numbering::Midway(_));
        if !(is_whole && first_id == Some(session_id(self.sent.strings))) {
            // Strings of our own choosing might repeat unseen ones, so no more are added.
            (self.numbering, self.room) = (Numbering::Midway(first_id), 0);
        }
    }

    pub(in crate::nbfx) fn add_table_string(&mut self, text: &str) -> Result<()> {
        self.dictionary.admit_to_session(text, self.options.profile, 0)?;
        match &mut self.numbering {
            Numbering::Midway(None) => {}
            Numbering::Midway(Some(next)) => {
                self.dictionary.place(*next, text);
                self.dictionary.index(*next, text);
                *next = next.saturating_add(2);
            }
            _ => _ = self.dictionary.add_to_session(text),
        }
        Ok(())
    }

    /// Validates `message`, whose table's strings have been added, and counts it as sent.
    pub(in crate::nbfx) fn adopt(&mut self, message: &[u8]) -> Result<()> {
        let (mut body, mut size) = (0, 0);
        if self.dictionary.format() == Format::Nbfse {
            let mut table = StringTable::open_next(message, self.sent.table_bytes, &self.options)?;
            (body, size) = (table.end(), table.size());
            while table.next_string()?.is_some() {}
        }
        Reader::starting_at(body, message, &self.dictionary, &self.options).finish()?;
        self.room = self.room.saturating_sub(size as u64);
        self.close_table(size);
        Ok(())
    }
}
