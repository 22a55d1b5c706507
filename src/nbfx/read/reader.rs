//! The pull reader: which record may follow which.

use std::ops::Range;

use super::fields::Fields;
use super::quotas::Quotas;
use super::start_tag::StartTag;
use super::{Attribute, Event, Name};
use crate::base::{Cursor, quoted};
use crate::nbfx::record_type::*;
use crate::nbfx::{Dictionary, Value, rules};
use crate::{Error, Limits, Options, Result};

const SHORT_DICTIONARY_ELEMENT: u8 = FIRST_ELEMENT + 2;
const CHARS8_WITH_END: u8 = CHARS8 + WITH_END;

/// A validating pull reader. It borrows its strings and does not allocate per record.
///
/// For the messages of a session, use [`Decoder::read`](crate::nbfx::Decoder::read).
///
/// ```
/// use wireproof::Options;
/// use wireproof::nbfx::{Dictionary, Event, Reader, Value};
///
/// let dictionary = Dictionary::empty();
/// let mut reader = Reader::new(b"\x40\x03Age\x89\x2a", &dictionary, Options::default())?;
/// assert!(matches!(reader.next_event()?, Some(Event::Start(name)) if name.local == "Age"));
/// assert_eq!(reader.next_event()?, Some(Event::Text(Value::Int(42))));
/// assert_eq!(reader.span(), 5..7);
/// # Ok::<(), wireproof::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<'a> {
    fields: Fields<'a>,
    limits: Limits,
    quotas: Option<Quotas>,
    tag: StartTag<'a>,
    open: Vec<Name<'a>>,
    event_start: usize,
    /// The last text record also closes its element.
    end_pending: bool,
    has_root: bool,
    has_comment: bool,
    failed: bool,
}

impl<'a> Reader<'a> {
    /// A reader at the start of `input`.
    ///
    /// # Errors
    /// `limit.input` if the input is too long.
    pub fn new(input: &'a [u8], dictionary: &'a Dictionary, options: Options) -> Result<Self> {
        options.limits.admit_input(input.len() as u64)?;
        Ok(Self::starting_at(0, input, dictionary, &options))
    }

    pub(in crate::nbfx) fn starting_at(
        offset: usize,
        message: &'a [u8],
        dictionary: &'a Dictionary,
        options: &Options,
    ) -> Self {
        Self {
            fields: Fields::new(message, offset, dictionary, options),
            limits: options.limits,
            quotas: Quotas::for_limits(&options.limits),
            tag: StartTag::new(&options.limits),
            open: Vec::with_capacity(16),
            event_start: offset,
            end_pending: false,
            has_root: false,
            has_comment: false,
            failed: false,
        }
    }

    /// Also refuses names and comments that XML text cannot hold, whatever the profile.
    pub(in crate::nbfx) fn for_printing(mut self) -> Self {
        self.fields.for_printing = true;
        self
    }

    /// The next node, or `None` at the end of a valid document.
    ///
    /// # Errors
    /// The first rule that the input breaks. After an error there are no more events.
    #[inline(always)]
    pub fn next_event(&mut self) -> Result<Option<Event<'a>>> {
        self.step(&mut |_, event| Ok(event)).map_err(|error| self.fail(error))
    }

    /// Validates the rest of the document.
    ///
    /// # Errors
    /// The first rule that it breaks.
    pub fn finish(&mut self) -> Result<()> {
        loop {
            self.skip_ascii_text();
            if self.step(&mut |_, _| Ok(())).map_err(|error| self.fail(error))?.is_none() {
                return Ok(());
            }
        }
    }

    /// The bytes behind the last event. An `End` that a text record implies shares that record's.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.event_start..self.fields.cursor.offset()
    }

    /// How many elements are open.
    #[inline]
    pub fn depth(&self) -> usize {
        self.open.len()
    }

    /// The attributes and declarations of the last `Start` or `Array`, in wire order.
    #[inline]
    pub fn attributes(&self) -> &[Attribute<'a>] {
        &self.tag.attributes
    }

    /// The namespace of the last `Start` or `Array`; empty if it has none.
    #[inline]
    pub fn namespace(&self) -> &'a str {
        self.tag.namespace
    }

    /// The namespace that `prefix` stands for inside the innermost open element.
    pub fn resolve(&self, prefix: &str) -> Option<&'a str> {
        self.tag.scope.resolve(prefix)
    }

    pub(in crate::nbfx) fn has_failed(&self) -> bool {
        self.failed
    }

    pub(in crate::nbfx) fn has_used_ids(&self) -> bool {
        self.fields.last_id.is_some()
    }

    /// Hands each remaining event to `visit`. Inlined, that is quicker than pulling them: each kind
    /// of record leads straight to the code for its event.
    #[inline(always)]
    pub(in crate::nbfx) fn for_each(
        &mut self,
        mut visit: impl FnMut(&Self, Event<'a>) -> Result<()>,
    ) -> Result<()> {
        while self.step(&mut visit).map_err(|error| self.fail(error))?.is_some() {}
        Ok(())
    }

    #[inline(always)]
    fn step<T>(
        &mut self,
        visit: &mut impl FnMut(&Self, Event<'a>) -> Result<T>,
    ) -> Result<Option<T>> {
        // Building the event twice keeps the one that is visited out of memory.
        macro_rules! emit {
            ($event:expr, $content:expr) => {{
                let content = $content;
                if self.quotas.is_some() {
                    self.apply_quotas($event(content))?;
                }
                visit(self, $event(content)).map(Some)
            }};
        }
        if self.end_pending {
            self.end_pending = false;
            return emit!(Event::End, self.close()?);
        }
        self.event_start = self.fields.cursor.offset();
        if self.fields.cursor.peek().is_none() {
            return self.end_of_input().map(|()| None);
        }
        match self.fields.cursor.byte()? {
            // The commonest records get a copy of their code with the type byte folded in.
            SHORT_DICTIONARY_ELEMENT => emit!(Event::Start, self.open(SHORT_DICTIONARY_ELEMENT)?),
            CHARS8_WITH_END => emit!(Event::Text, self.text(CHARS8_WITH_END)?),
            code @ FIRST_ELEMENT..=LAST_ELEMENT => emit!(Event::Start, self.open(code)?),
            code @ ZERO..=0xBD => emit!(Event::Text, self.text(code)?),
            END_ELEMENT => emit!(Event::End, self.close()?),
            code => emit!(std::convert::identity, self.rare_record(code)?),
        }
    }

    /// Text that no one will look at need not become a `str`, and ASCII is quickly recognized.
    #[inline(always)]
    fn skip_ascii_text(&mut self) {
        if let [CHARS8_WITH_END, length, ref rest @ ..] = *self.fields.cursor.rest()
            && !(self.end_pending || self.open.is_empty() || self.quotas.is_some())
            && rest.get(..length.into()).is_some_and(<[u8]>::is_ascii)
        {
            self.end_pending = self.fields.cursor.take(2 + usize::from(length)).is_ok();
        }
    }

    #[cold]
    fn apply_quotas(&mut self, event: Event<'_>) -> Result<()> {
        let span = self.span();
        let admit =
            |quotas: &mut Quotas| quotas.admit(event, &self.tag.attributes, span, &self.limits);
        self.quotas.as_mut().map_or(Ok(()), admit)
    }

    #[inline(always)]
    fn open(&mut self, code: u8) -> Result<Name<'a>> {
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            let cause = "an element follows the end of the root";
            rules::SECOND_ROOT.broken(self.fields.profile, self.event_start, cause)?;
        }
        let depth = self.open.len() + 1;
        self.limits.admit_depth(depth, self.event_start)?;
        let name = self.fields.name(Family::Element, code)?;
        self.open.push(name);
        self.tag.read(&mut self.fields, name, depth, self.event_start)?;
        Ok(name)
    }

    #[inline(always)]
    fn close(&mut self) -> Result<Name<'a>> {
        self.tag.scope.leave(self.open.len());
        self.open.pop().ok_or_else(|| self.nothing_to_close())
    }

    #[cold]
    fn nothing_to_close(&self) -> Error {
        rules::END_UNMATCHED.at(self.event_start, "no element is open")
    }

    #[inline(always)]
    fn text(&mut self, code: u8) -> Result<Value<'a>> {
        self.end_pending = code & WITH_END != 0;
        // The list markers have no WithEndElement form: those two types are reserved.
        let plain = if matches!(code, START_LIST..EMPTY) { code } else { code & !WITH_END };
        let value = self.fields.value(plain)?;
        if self.open.is_empty() {
            self.check_outside_root(plain, value)?;
        }
        Ok(value)
    }

    #[cold]
    fn check_outside_root(&self, code: u8, value: Value<'_>) -> Result<()> {
        if self.end_pending {
            return Err(self.nothing_to_close());
        }
        if value.is_white_space() {
            return Ok(());
        }
        let rule = match code {
            CHARS8..=BYTES32 | UNICODE8..=UNICODE32 => &rules::TEXT_OUTSIDE,
            _ => &rules::VALUE_OUTSIDE,
        };
        let cause = format_args!("{} stands outside the root element", describe(code));
        rule.broken(self.fields.profile, self.event_start, cause)
    }

    #[inline(never)]
    fn rare_record(&mut self, code: u8) -> Result<Event<'a>> {
        match code {
            COMMENT => {
                self.has_comment = true;
                self.fields.comment().map(Event::Comment)
            }
            ARRAY => self.array(),
            _ => Err(self.fields.unexpected(code, &rules::ATTRIBUTE_MISPLACED, "no tag is open")),
        }
    }

    fn array(&mut self) -> Result<Event<'a>> {
        let unexpected = |fields: &Fields<'_>, code, expected| {
            Err(fields.unexpected(code, &rules::ARRAY_ELEMENT, expected))
        };
        let name = match self.fields.cursor.byte()? {
            code @ FIRST_ELEMENT..=LAST_ELEMENT => self.open(code)?,
            code => return unexpected(&self.fields, code, "an Array starts with an element"),
        };
        match self.fields.cursor.byte()? {
            END_ELEMENT => {}
            code => return unexpected(&self.fields, code, "an Array's element has no content"),
        }
        let (code, size, count) = self.fields.array_head()?;
        let items = self.fields.array_items(code, size, count)?;
        // The first copy's dictionary strings are already counted.
        let copies = self.tag.least_text_length(name).saturating_mul(count as u64 - 1);
        self.fields.budget.spend(copies, self.event_start)?;
        self.close()?;
        Ok(Event::Array(name, items))
    }

    #[cold]
    fn end_of_input(&self) -> Result<()> {
        let (profile, offset) = (self.fields.profile, self.event_start);
        if self.failed {
            return Ok(());
        }
        if let Some(name) = self.open.last() {
            let cause = format_args!("the input ends inside {}", quoted(&name.to_string()));
            return rules::UNCLOSED.broken(profile, offset, cause);
        }
        if !self.has_root && !self.has_comment {
            return rules::DOCUMENT_EMPTY.broken(profile, offset, "there is no element");
        }
        Ok(())
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        self.failed = true;
        self.end_pending = false;
        self.fields.cursor = Cursor::starting_at(self.event_start, &[], &rules::TRUNCATED);
        if self.open.is_empty() || error.location().is_some() {
            error
        } else {
            error.within(element_path(&self.open))
        }
    }
}

/// The open elements as a path, shortened and escaped for a message.
fn element_path(open: &[Name<'_>]) -> String {
    const MOST_STEPS: usize = 12;
    let hidden = open.len().saturating_sub(MOST_STEPS);
    let mut path = if hidden > 0 { format!("/({hidden} more)") } else { String::new() };
    for name in &open[hidden..] {
        path.push('/');
        path.extend(quoted(&name.to_string()).split('"'));
    }
    path
}
