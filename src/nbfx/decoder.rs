//! Whole messages, and the session that spans them.

use std::io::Write;

use super::dictionary::session_id;
use super::placeholders::Placeholders;
use super::read::StringTable;
use super::walk::{Record, Table, walk};
use super::xml::{Forbidden, Layout, Printer};
use super::{Dictionary, Reader, XmlStyle, explain};
use crate::base::{Budget, printed};
use crate::{Annotation, Error, Format, Options, Result};

/// Reads messages one after another. A message that fails leaves the session as it was.
#[derive(Clone, Debug)]
pub struct Decoder {
    dictionary: Dictionary,
    options: Options,
    style: XmlStyle,
    placeholders: Option<Placeholders>,
    accepted: Progress,
    buffer: Vec<u8>,
    /// Those printed of the last message.
    forbidden: Forbidden,
    has_used_ids: bool,
}

/// What the session held after its last good message.
#[derive(Clone, Copy, Debug, Default)]
struct Progress {
    strings: usize,
    table_bytes: u64,
}

impl Decoder {
    /// For messages with no string table: `nbfx`, or `nbfs` with [`Dictionary::soap`].
    pub fn new(dictionary: Dictionary, options: Options) -> Self {
        let (style, placeholders, accepted, buffer, forbidden) = Default::default();
        Self {
            dictionary,
            options,
            style,
            placeholders,
            accepted,
            buffer,
            forbidden,
            has_used_ids: false,
        }
    }

    /// For one direction of an `nbfse` session, from its first message.
    pub fn session(options: Options) -> Self {
        Self::new(Dictionary::session(), options)
    }

    /// Sets how [`Self::decode`] prints.
    #[must_use]
    pub fn style(self, style: XmlStyle) -> Self {
        Self { style, ..self }
    }

    /// Reads an unknown id as `unknown-id-N` instead of refusing it, for a message from the middle
    /// of a session.
    #[must_use]
    pub fn placeholders(self, wanted: bool) -> Self {
        Self { placeholders: wanted.then(Placeholders::default), ..self }
    }

    /// How many distinct ids of the last message became placeholders.
    pub fn placeholders_used(&self) -> usize {
        self.placeholders.as_ref().map_or(0, Placeholders::used)
    }

    /// What the user should know about the XML of the last message.
    pub(crate) fn printing_notice(&self) -> Option<&'static str> {
        self.forbidden.notice()
    }

    /// Whether any message that was checked, read or printed has used a dictionary string.
    pub(crate) fn has_used_ids(&self) -> bool {
        self.has_used_ids
    }

    /// Roughly the memory that the strings of the session take.
    pub(crate) fn session_size(&self) -> u64 {
        const PER_STRING: u64 = 128;
        self.accepted.table_bytes + PER_STRING * self.accepted.strings as u64
    }

    /// Validates one message.
    ///
    /// # Errors
    /// The first rule that it breaks.
    pub fn check(&mut self, message: &[u8]) -> Result<()> {
        self.read(message, |_| Ok(()))
    }

    /// Hands one message's reader to `visit`, then validates whatever it left unread.
    ///
    /// # Errors
    /// The first rule that the message breaks, or the error from `visit`.
    pub fn read<T>(
        &mut self,
        message: &[u8],
        visit: impl FnOnce(&mut Reader<'_>) -> Result<T>,
    ) -> Result<T> {
        self.try_read(message, visit)
    }

    /// [`Self::read`] for a visitor with an error type of its own.
    ///
    /// # Errors
    /// As for [`Self::read`].
    pub fn try_read<T, E: From<Error>>(
        &mut self,
        message: &[u8],
        visit: impl FnOnce(&mut Reader<'_>) -> Result<T, E>,
    ) -> Result<T, E> {
        let result = self.open(message).map_err(E::from).and_then(|body| {
            let mut reader = self.reader(message, body);
            let result = visit(&mut reader).and_then(|value| {
                if reader.has_failed() {
                    // `visit` dropped the error, so it is found again.
                    reader = self.reader(message, body);
                }
                reader.finish()?;
                Ok(value)
            });
            let has_used_ids = reader.has_used_ids();
            drop(reader);
            self.has_used_ids |= has_used_ids;
            result
        });
        self.close(message, result)
    }

    /// Prints one message as XML, with no newline after it. Output is written as it is made, so
    /// some may precede an error.
    ///
    /// # Errors
    /// The first rule that the message breaks. Under every profile, that includes a name or comment
    /// that XML cannot hold.
    pub fn decode(&mut self, message: &[u8], out: &mut dyn Write) -> Result<()> {
        let (buffer, mut has_used_ids) = (std::mem::take(&mut self.buffer), false);
        let result = self.open(message).and_then(|body| {
            let reader = || self.reader(message, body).for_printing();
            let layout = self.style.pretty.then(|| Layout::survey(reader())).transpose()?;
            let (mut events, validate) = (reader(), || reader().finish());
            let printed =
                Printer::new(buffer, out, &self.options.limits, &self.style, layout, &validate)
                    .print(&mut events);
            has_used_ids = events.has_used_ids();
            printed
        });
        self.has_used_ids |= has_used_ids;
        let result = result.map(|printed| (self.buffer, self.forbidden) = printed);
        self.close(message, result)
    }

    /// [`Self::decode`] into a string.
    ///
    /// # Errors
    /// As for [`Self::decode`].
    pub fn decode_to_string(&mut self, message: &[u8]) -> Result<String> {
        printed(|out| self.decode(message, out))
    }

    /// Annotates each record of one message, up to the fault if there is one.
    ///
    /// # Errors
    /// The same as [`Self::check`].
    pub fn explain(&mut self, message: &[u8], note: &mut dyn FnMut(Annotation)) -> Result<()> {
        self.records(message, &mut |record, dictionary| note(explain::annotate(record, dictionary)))
    }

    pub(super) fn records(
        &mut self,
        message: &[u8],
        visit: &mut dyn FnMut(&Record<'_>, &Dictionary),
    ) -> Result<()> {
        let result = self.open(message).and_then(|body| self.reader(message, body).finish());
        let sound_to = result.as_ref().map_or_else(|error| error.offset(), |()| u64::MAX);
        walk(message, &self.dictionary, self.table(), sound_to, &mut |record| {
            visit(record, &self.dictionary);
        });
        self.close(message, result)
    }

    pub(super) fn output_budget(&self) -> Budget {
        Budget::new(&self.options.limits)
    }

    fn has_tables(&self) -> bool {
        self.dictionary.format() == Format::Nbfse
    }

    /// That of the message in hand.
    fn table(&self) -> Table {
        match &self.placeholders {
            _ if !self.has_tables() => Table::Absent,
            Some(gaps) if gaps.has_gap() => Table::Present(gaps.first_inferred()),
            _ => Table::Present(Some(session_id(self.accepted.strings))),
        }
    }

    fn reader<'a>(&'a self, message: &'a [u8], body: usize) -> Reader<'a> {
        Reader::starting_at(body, message, &self.dictionary, &self.options)
    }

    /// Takes in the message's strings, and returns where its records start.
    fn open(&mut self, message: &[u8]) -> Result<usize> {
        self.forbidden.count = 0;
        self.options.limits.admit_input(message.len() as u64)?;
        let open_table =
            || StringTable::open_next(message, self.accepted.table_bytes, &self.options);
        let table = self.has_tables().then(open_table).transpose()?;
        let body = table.as_ref().map_or(0, StringTable::end);
        let table = match &mut self.placeholders {
            Some(gaps) => gaps.fill(&mut self.dictionary, table, &message[body..])?,
            None => table,
        };
        table.map_or(Ok(()), |table| self.add_strings(table))?;
        Ok(body)
    }

    fn add_strings(&mut self, mut table: StringTable<'_>) -> Result<()> {
        while let (offset, Some(text)) = (table.offset(), table.next_string()?) {
            self.dictionary.admit_to_session(text, self.options.profile, offset)?;
            self.dictionary.add_to_session(text);
        }
        Ok(())
    }

    /// Keeps the message's strings if `result` is good, and forgets them if not.
    fn close<T, E: From<Error>>(&mut self, message: &[u8], result: Result<T, E>) -> Result<T, E> {
        if let Some(gaps) = &mut self.placeholders {
            gaps.clear(&mut self.dictionary, result.is_ok());
        }
        if !self.has_tables() {
            return result;
        }
        if result.is_ok() {
            self.accepted.strings = self.dictionary.session_length();
            self.accepted.table_bytes +=
                StringTable::open(message, self.options.profile)?.size() as u64;
        }
        self.dictionary.truncate_session(self.accepted.strings);
        result
    }
}
