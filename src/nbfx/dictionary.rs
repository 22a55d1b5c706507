//! The strings that records refer to by number.

use std::hash::BuildHasher;
use std::sync::LazyLock;

use foldhash::{HashMap, fast::RandomState};
use hashbrown::HashTable;

use super::{rules, xml};
use crate::base::quoted;
use crate::{Error, Format, Profile, Result};

/// MC-NBFS 2.1, one string a line. Line k has id 2k.
static SOAP: LazyLock<Vec<Entry>> =
    LazyLock::new(|| include_str!("static_dictionary.txt").lines().map(Entry::new).collect());
static SOAP_IDS: LazyLock<HashMap<&str, u32>> =
    LazyLock::new(|| SOAP.iter().map(|entry| &*entry.text).zip((0..).step_by(2)).collect());

/// Most text is no static string, and its sketch says so without hashing it.
static SOAP_SKETCHES: LazyLock<[bool; SKETCHES]> = LazyLock::new(|| {
    let mut taken = [false; SKETCHES];
    SOAP.iter().for_each(|entry| taken[sketch(entry.text.as_bytes())] = true);
    taken
});
const SKETCHES: usize = 1 << 13;

pub(super) const MAX_ID: u32 = i32::MAX as u32;

/// Bytes that start with a name. Copying them all is quicker than copying just the name.
pub(super) type Padded = [u8; 32];

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub(super) text: Box<str>,
    /// Worked out once, so that a use costs the same however long the string is.
    pub(super) is_name: bool,
    /// The text's first bytes, then zeros.
    pub(super) padded: Padded,
}

impl Entry {
    fn new(text: &str) -> Self {
        let mut padded = Padded::default();
        padded.iter_mut().zip(text.bytes()).for_each(|(place, byte)| *place = byte);
        Self { text: text.into(), is_name: xml::is_name(text) && text != "xmlns", padded }
    }
}

/// The strings that both ends of a conversation know by number.
#[derive(Clone, Debug)]
pub struct Dictionary {
    format: Format,
    /// Entry k has id 2k.
    soap: &'static [Entry],
    /// Entry k has id 2k + 1.
    session: Vec<Entry>,
    /// The user's own strings, and those whose place in a session is inferred.
    scattered: HashMap<u32, Entry>,
    /// The ids of `session` and of the user's strings, found by their text.
    ids: HashTable<u32>,
    hasher: RandomState,
    /// Gives every unknown id the empty string, for a pass that only looks at structure.
    lenient: bool,
}

impl Default for Dictionary {
    fn default() -> Self {
        Self::empty()
    }
}

impl Dictionary {
    /// No strings: plain MC-NBFX.
    pub fn empty() -> Self {
        Self::with(Format::Nbfx, &[])
    }

    /// WCF's 487 static strings: MC-NBFS.
    pub fn soap() -> Self {
        Self::with(Format::Nbfs, &SOAP)
    }

    /// The user's own strings by id. Ids beyond 31 bits cannot be written and are left out.
    pub fn from_entries(entries: impl IntoIterator<Item = (u32, String)>) -> Self {
        let mut dictionary = Self::empty();
        let by_id: std::collections::BTreeMap<_, _> = entries.into_iter().collect();
        for (&id, text) in by_id.range(..=MAX_ID) {
            dictionary.place(id, text);
            dictionary.index(id, text);
        }
        dictionary
    }

    /// Reads a dictionary file: a JSON object from wire ids to strings, or a JSON array or lines of
    /// text in `XmlDictionary.Add` order, where string k has id 2k.
    ///
    /// # Errors
    /// `nbfx.dictionary.file` if text that starts as JSON is not one of those shapes.
    pub fn parse(text: &str) -> Result<Self> {
        let refuse = |cause: String| rules::DICTIONARY_FILE.at(0, cause);
        let refuse_json = |error| crate::base::json_error(&rules::DICTIONARY_FILE, text, &error);
        let in_order = match text.trim_start().chars().next() {
            Some('{') => {
                let entries: HashMap<u32, String> =
                    serde_json::from_str(text).map_err(refuse_json)?;
                return match entries.keys().find(|&&id| id > MAX_ID) {
                    Some(id) => Err(refuse(format!("id {id} does not fit in 31 bits"))),
                    None => Ok(Self::from_entries(entries)),
                };
            }
            Some('[') => serde_json::from_str(text).map_err(refuse_json)?,
            _ => text.lines().map(String::from).collect::<Vec<_>>(),
        };
        Ok(Self::from_entries((0..).step_by(2).zip(in_order)))
    }

    /// The string with this id.
    pub fn get(&self, id: u32) -> Option<&str> {
        self.entry(id).map(|entry| &*entry.text)
    }

    pub(super) fn session() -> Self {
        Self::with(Format::Nbfse, &SOAP)
    }

    pub(super) fn lenient() -> Self {
        Self { lenient: true, ..Self::empty() }
    }

    fn with(format: Format, soap: &'static [Entry]) -> Self {
        let (session, scattered, ids, hasher) = Default::default();
        Self { format, soap, session, scattered, ids, hasher, lenient: false }
    }

    pub(super) fn format(&self) -> Format {
        self.format
    }

    pub(super) fn is_empty(&self) -> bool {
        self.soap.is_empty() && self.scattered.is_empty()
    }

    /// Whether `id` is one of WCF's static strings.
    pub(super) fn is_static(&self, id: u32) -> bool {
        id & 1 == 0 && (id as usize >> 1) < self.soap.len()
    }

    #[inline(always)]
    pub(super) fn entry(&self, id: u32) -> Option<&Entry> {
        let index = id as usize >> 1;
        let listed = if id & 1 == 0 { self.soap.get(index) } else { self.session.get(index) };
        listed.or_else(|| self.scattered_entry(id))
    }

    #[inline(never)]
    fn scattered_entry(&self, id: u32) -> Option<&Entry> {
        static BLANK: LazyLock<Entry> = LazyLock::new(|| Entry::new(""));
        self.scattered.get(&id).or_else(|| self.lenient.then(|| &*BLANK))
    }

    /// The id of `text` among the strings agreed in advance.
    #[inline(always)]
    pub(super) fn fixed_id(&self, text: &str) -> Option<u32> {
        if self.soap.is_empty() { self.indexed_id(text) } else { soap_id(text) }
    }

    #[inline]
    pub(super) fn any_id(&self, text: &str) -> Option<u32> {
        let fixed = if self.soap.is_empty() { None } else { soap_id(text) };
        fixed.or_else(|| self.indexed_id(text))
    }

    /// The id of `text` among the session's strings, or the user's.
    pub(super) fn indexed_id(&self, text: &str) -> Option<u32> {
        if self.ids.is_empty() {
            return None;
        }
        self.ids.find(self.hasher.hash_one(text), |&id| self.get(id) == Some(text)).copied()
    }

    pub(super) fn index(&mut self, id: u32, text: &str) {
        if self.indexed_id(text).is_none() {
            let mut ids = std::mem::take(&mut self.ids);
            let hash = |text: &str| self.hasher.hash_one(text);
            ids.insert_unique(hash(text), id, |&id| hash(self.get(id).unwrap_or_default()));
            self.ids = ids;
        }
    }

    /// Gives `text` an id of the caller's choosing, outside the session's numbering.
    pub(super) fn place(&mut self, id: u32, text: &str) {
        self.scattered.insert(id, Entry::new(text));
    }

    pub(super) fn unplace(&mut self, id: u32) {
        self.scattered.remove(&id);
    }

    pub(super) fn session_length(&self) -> usize {
        self.session.len()
    }

    /// Checks that a string table may hold `text`, at `offset`.
    pub(super) fn admit_to_session(
        &self,
        text: &str,
        profile: Profile,
        offset: usize,
    ) -> Result<()> {
        let Some(id) = self.indexed_id(text) else { return Ok(()) };
        let cause = format_args!("{} already has id {id}", quoted(text));
        rules::TABLE_DUPLICATE.broken(profile, offset, cause)
    }

    /// Appends to the session and returns the new id.
    pub(super) fn add_to_session(&mut self, text: &str) -> u32 {
        let id = session_id(self.session.len());
        self.session.push(Entry::new(text));
        self.index(id, text);
        id
    }

    /// Forgets all but the first `length` strings of the session.
    pub(super) fn truncate_session(&mut self, length: usize) {
        for (entry, index) in self.session.drain(length..).zip(length..) {
            let hash = self.hasher.hash_one(&*entry.text);
            if let Ok(found) = self.ids.find_entry(hash, |&id| id == session_id(index)) {
                found.remove();
            }
        }
    }

    /// Where the string with this id comes from, for `explain`.
    pub(super) fn source(&self, id: u32) -> String {
        let table = match self.format {
            Format::Nbfx => "dictionary",
            _ if id & 1 == 0 => "static",
            _ => "session",
        };
        format!("{table} {id}")
    }

    #[cold]
    pub(super) fn unknown_id(&self, id: u32, offset: usize) -> Error {
        const MISSING: &str = "earlier messages of the session are missing: give them first, in \
                               order, with -f nbfse, or show the gaps with --placeholders";
        const ODD: &str = "odd ids come from a session's string tables, so earlier messages of \
                           the session are missing: use -f nbfse, or --placeholders";
        const EVEN: &str = "use -f nbfs for WCF's static dictionary, or give your own with \
                            --dictionary";
        const NOT_WCF: &str = "the sender has a dictionary of its own: give it with -f nbfx \
                               --dictionary";
        let (rule, holder, hint) = match (self.format, id & 1) {
            (Format::Nbfx, 0) => (&rules::UNKNOWN_ID, "the dictionary", EVEN),
            (Format::Nbfx, _) => (&rules::UNKNOWN_ID, "the dictionary", ODD),
            (_, 0) => (&rules::STATIC_ID, "the static dictionary", NOT_WCF),
            (Format::Nbfs, _) => (&rules::ODD_ID, "the static dictionary", ODD),
            _ => (&rules::SESSION_ID, "the session", MISSING),
        };
        rule.at(offset, format!("{holder} has no string with id {id}")).with_hint(hint)
    }
}

#[inline(always)]
fn soap_id(text: &str) -> Option<u32> {
    if SOAP_SKETCHES[sketch(text.as_bytes())] { SOAP_IDS.get(text).copied() } else { None }
}

/// A cheap and weak hash, for where a collision only costs a shortcut.
#[inline(always)]
pub(super) fn sketch(text: &[u8]) -> usize {
    let end = |byte: Option<&u8>| usize::from(byte.copied().unwrap_or(0));
    let (first, last) = (end(text.first()), end(text.last()));
    (first + last * 131 + text.len() * 1237) % SKETCHES
}

pub(super) fn session_id(index: usize) -> u32 {
    u32::try_from(2 * index + 1).unwrap_or(u32::MAX)
}
