//! The strings and names inside records.

use super::{Label, Name};
use crate::base::varint::Varint;
use crate::base::{Budget, Cursor, quoted};
use crate::nbfx::dictionary::Entry;
use crate::nbfx::recent_names::RecentNames;
use crate::nbfx::record_type::{self, Family, PrefixForm};
use crate::nbfx::{Dictionary, rules, xml};
use crate::{Error, Limits, Options, Profile, Result, Rule};

pub(crate) static INT31: Varint =
    Varint { bits: 31, overflow: &rules::VARINT_OVERFLOW, padded: &rules::VARINT_PADDED };

const REMEMBERED_NAMES: usize = 64;

/// Reads the fields of one record at a time, knowing nothing of the records around it.
#[derive(Debug)]
pub(in crate::nbfx) struct Fields<'a> {
    pub(in crate::nbfx) cursor: Cursor<'a>,
    pub(super) dictionary: &'a Dictionary,
    pub(super) profile: Profile,
    pub(super) budget: Budget,
    /// Refuses, under any profile, a name or comment that would turn into markup when printed.
    pub(super) for_printing: bool,
    /// The last dictionary id read. A record holds at most one.
    pub(in crate::nbfx) last_id: Option<u32>,
    ordinary_names: RecentNames<'a, (), REMEMBERED_NAMES>,
}

impl<'a> Fields<'a> {
    /// Starts at `offset` of `message`.
    pub(in crate::nbfx) fn new(
        message: &'a [u8],
        offset: usize,
        dictionary: &'a Dictionary,
        options: &Options,
    ) -> Self {
        let body = message.get(offset..).unwrap_or_default();
        Self {
            cursor: Cursor::starting_at(offset, body, &rules::TRUNCATED),
            dictionary,
            profile: options.profile,
            budget: Budget::new(&options.limits),
            for_printing: false,
            last_id: None,
            ordinary_names: RecentNames::new(),
        }
    }

    /// For going over bytes again, with the checks that need not be repeated turned down.
    pub(in crate::nbfx) fn over_validated(bytes: &'a [u8], dictionary: &'a Dictionary) -> Self {
        Self::new(bytes, 0, dictionary, &Self::lenient_options())
    }

    pub(in crate::nbfx) fn lenient_options() -> Options {
        Options::new(Profile::Dotnet, Limits { max_output: u64::MAX, ..Limits::default() })
    }

    #[inline(always)]
    pub(in crate::nbfx) fn int31(&mut self) -> Result<usize> {
        INT31.read(&mut self.cursor, self.profile).map(|value| value as usize)
    }

    #[inline(always)]
    pub(in crate::nbfx) fn string(&mut self) -> Result<&'a str> {
        let length = self.int31()?;
        utf8(&mut self.cursor, length)
    }

    #[inline(always)]
    pub(super) fn dictionary_string(&mut self) -> Result<&'a Entry> {
        let offset = self.cursor.offset();
        let id = self.int31()? as u32;
        let Some(entry) = self.dictionary.entry(id) else {
            return Err(self.dictionary.unknown_id(id, offset));
        };
        self.last_id = Some(id);
        self.budget.spend(entry.text.len() as u64, offset)?;
        Ok(entry)
    }

    /// The name in an element or attribute record of type `code`.
    #[inline(always)]
    pub(in crate::nbfx) fn name(&mut self, family: Family, code: u8) -> Result<Name<'a>> {
        self.label(family, code).map(|label| label.name)
    }

    #[inline(always)]
    pub(super) fn label(&mut self, family: Family, code: u8) -> Result<Label<'a>> {
        let (form, from_dictionary) = family.split(code);
        let prefix = self.prefix(family, form)?;
        let offset = self.cursor.offset();
        let (local, is_plain, padded) = if from_dictionary {
            let entry = self.dictionary_string()?;
            (&*entry.text, entry.is_name, Some(&entry.padded))
        } else {
            let length = self.int31()?;
            let padded = self.cursor.rest().first_chunk();
            let (local, is_plain) = self.inline_name(length)?;
            (local, is_plain, padded)
        };
        if !is_plain {
            // Without a prefix, an attribute named xmlns would print as a declaration.
            let can_print = local == "xmlns" && (family == Family::Element || !prefix.is_empty());
            self.odd_name("name", local, can_print, offset)?;
        }
        Ok(Label { name: Name { prefix, local }, padded })
    }

    /// A spelled-out name, and whether it is an ordinary one. Comparing it with an earlier name is
    /// quicker than checking it again.
    #[inline(always)]
    fn inline_name(&mut self, length: usize) -> Result<(&'a str, bool)> {
        let bytes = self.cursor.clone().take(length)?;
        if let Some(&(known, ())) = self.ordinary_names.get(bytes) {
            return self.cursor.take(length).map(|_| (known, true));
        }
        let text = utf8(&mut self.cursor, length)?;
        let is_ordinary = xml::is_name(text) && text != "xmlns";
        if is_ordinary {
            self.ordinary_names.insert(text, ());
        }
        Ok((text, is_ordinary))
    }

    /// The prefix and the namespace in an xmlns record of type `code`.
    #[inline]
    pub(in crate::nbfx) fn declaration(&mut self, code: u8) -> Result<(&'a str, &'a str)> {
        let (form, from_dictionary) = Family::Xmlns.split(code);
        let prefix = self.prefix(Family::Xmlns, form)?;
        let uri = if from_dictionary { &self.dictionary_string()?.text } else { self.string()? };
        Ok((prefix, uri))
    }

    #[inline(always)]
    fn prefix(&mut self, family: Family, form: PrefixForm) -> Result<&'a str> {
        match form {
            PrefixForm::Absent => Ok(""),
            PrefixForm::Letter(index) => Ok(record_type::letter(index).unwrap_or_default()),
            PrefixForm::Spelled => self.spelled_prefix(family),
        }
    }

    fn spelled_prefix(&mut self, family: Family) -> Result<&'a str> {
        let offset = self.cursor.offset();
        let prefix = self.string()?;
        if prefix == "xmlns" && family != Family::Xmlns {
            return Err(rules::PREFIX_XMLNS.at(offset, "the prefix is xmlns"));
        }
        if !xml::is_name(prefix) || prefix == "xmlns" {
            self.odd_name("prefix", prefix, prefix.is_empty(), offset)?;
        }
        Ok(prefix)
    }

    #[cold]
    fn odd_name(&self, role: &str, text: &str, can_print: bool, offset: usize) -> Result<()> {
        let (rule, fault) = match text {
            "" => (&rules::NAME_EMPTY, "is empty"),
            "xmlns" => (&rules::NAME_XMLNS, "is reserved for declarations"),
            _ => (&rules::NAME_CHARACTERS, "is not an XML name"),
        };
        let cause = || format!("the {role} {} {fault}", quoted(text));
        self.refuse_unless_allowed(rule, can_print, offset, cause)
    }

    pub(super) fn comment(&mut self) -> Result<&'a str> {
        let text = self.string()?;
        if let Some((index, fault)) = xml::comment_fault(text) {
            let offset = self.cursor.offset() - text.len() + index;
            let cause = || format!("the comment {} {fault}", quoted(text));
            self.refuse_unless_allowed(&rules::COMMENT, false, offset, cause)?;
        }
        Ok(text)
    }

    fn refuse_unless_allowed(
        &self,
        rule: &'static Rule,
        can_print: bool,
        offset: usize,
        cause: impl Fn() -> String,
    ) -> Result<()> {
        if rule.applies(self.profile) {
            Err(rule.at(offset, cause()))
        } else if self.for_printing && !can_print {
            Err(rule.at(offset, cause()).with_hint("XML cannot hold it; `explain` shows it"))
        } else {
            Ok(())
        }
    }
}

#[inline(always)]
pub(super) fn utf8<'a>(cursor: &mut Cursor<'a>, length: usize) -> Result<&'a str> {
    let bytes = cursor.take(length)?;
    simdutf8::basic::from_utf8(bytes).map_err(|_| bad_utf8(bytes, cursor.offset() - length))
}

#[cold]
fn bad_utf8(bytes: &[u8], offset: usize) -> Error {
    let chunk = bytes.utf8_chunks().next();
    let (valid, invalid) = chunk.map_or(("", bytes), |chunk| (chunk.valid(), chunk.invalid()));
    let cause = format!("the bytes {} are not a whole UTF-8 character", hex::encode(invalid));
    rules::UTF8.at(offset + valid.len(), cause)
}
