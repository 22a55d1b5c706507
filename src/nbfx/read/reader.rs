//! The pull reader: which record may follow which.

use std::ops::Range;

use super::fields::Fields;
use super::quotas::Quotas;
use super::start_tag::{StartTag, resolve};
use super::text::is_closing_text;
use super::visitor::{Check, Pull};
use super::{Attribute, Event, Label, Visitor};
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
    open: Vec<Label<'a>>,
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
        self.step(&mut Pull).map_err(|error| self.fail(error))
    }

    /// Validates the rest of the document.
    ///
    /// # Errors
    /// The first rule that it breaks.
    pub fn finish(&mut self) -> Result<()> {
        self.visit(&mut Check)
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

    /// Hands all that remains to `visitor`.
    #[inline(always)]
    pub(in crate::nbfx) fn visit(&mut self, visitor: &mut impl Visitor<'a>) -> Result<()> {
        while self.step(visitor).map_err(|error| self.fail(error))?.is_some() {}
        Ok(())
    }

    #[inline(always)]
    fn step<V: Visitor<'a>>(&mut self, visitor: &mut V) -> Result<Option<V::Output>> {
        // Building the event twice keeps the one that is visited out of memory.
        macro_rules! emit {
            ($event:expr, $content:expr) => {{
                let content = $content;
                self.apply_quotas(|| $event(content))?;
                return visitor.event(self, $event(content)).map(Some);
            }};
        }
        if std::mem::take(&mut self.end_pending) {
            return self.end(visitor).map(Some);
        }
        // Quotas are applied to events, and the root and the deepest level have checks of their own.
        let takes_leaves = visitor.takes_leaves()
            && self.quotas.is_none()
            && (1..self.limits.max_depth).contains(&(self.open.len() as u64));
        loop {
            self.event_start = self.fields.cursor.offset();
            if self.fields.cursor.peek().is_none() {
                return self.end_of_input().map(|()| None);
            }
            let started = match self.fields.cursor.byte()? {
                // The commonest record gets a copy of its code with the type byte folded in.
                SHORT_DICTIONARY_ELEMENT => {
                    self.start(SHORT_DICTIONARY_ELEMENT, takes_leaves, visitor)?
                }
                END_ELEMENT => return self.end(visitor).map(Some),
                code @ FIRST_ELEMENT..=LAST_ELEMENT => self.start(code, takes_leaves, visitor)?,
                code @ ZERO..=0xBD => emit!(Event::Text, self.text(code)?),
                code => emit!(std::convert::identity, self.rare_record(code)?),
            };
            if started.is_some() {
                return Ok(started);
            }
        }
    }

    /// `None` if the element was a leaf.
    #[inline(always)]
    fn start<V: Visitor<'a>>(
        &mut self,
        code: u8,
        takes_leaves: bool,
        visitor: &mut V,
    ) -> Result<Option<V::Output>> {
        if !takes_leaves {
            self.admit_element()?;
        }
        let label = self.fields.label(Family::Element, code)?;
        if let Some(text_code) =
            self.fields.cursor.peek().filter(|&next| takes_leaves && is_closing_text(next))
        {
            // The fault is inside the element, which its location must show.
            return self
                .leaf(label, text_code, visitor)
                .map(|()| None)
                .inspect_err(|_| self.open.push(label));
        }
        self.open(label)?;
        self.apply_quotas(|| Event::Start(label.name))?;
        visitor.start(self, label).map(Some)
    }

    #[inline(always)]
    fn leaf(&mut self, label: Label<'a>, code: u8, visitor: &mut impl Visitor<'a>) -> Result<()> {
        if !label.name.prefix.is_empty() {
            resolve(&self.tag.scope, label.name.prefix, &self.fields, self.event_start)?;
        }
        if let [CHARS8_WITH_END, length, ref rest @ ..] = *self.fields.cursor.rest()
            && let Some(text) = rest.get(..length.into()).filter(|text| text.is_ascii())
        {
            self.fields.cursor.take(2 + text.len())?;
            return visitor.ascii_leaf(label, text, self.event_start);
        }
        self.fields.cursor.byte()?;
        visitor.leaf(label, self.fields.scalar(code & !WITH_END)?, self.event_start)
    }

    #[inline(always)]
    fn end<V: Visitor<'a>>(&mut self, visitor: &mut V) -> Result<V::Output> {
        let label = self.close()?;
        self.apply_quotas(|| Event::End(label.name))?;
        visitor.end(self, label)
    }

    #[inline(always)]
    fn apply_quotas(&mut self, event: impl FnOnce() -> Event<'a>) -> Result<()> {
        if self.quotas.is_some() { self.admit_to_quotas(event()) } else { Ok(()) }
    }

    #[cold]
    fn admit_to_quotas(&mut self, event: Event<'_>) -> Result<()> {
        let span = self.span();
        let admit =
            |quotas: &mut Quotas| quotas.admit(event, &self.tag.attributes, span, &self.limits);
        self.quotas.as_mut().map_or(Ok(()), admit)
    }

    #[inline(always)]
    fn admit_element(&mut self) -> Result<()> {
        if self.open.is_empty() && std::mem::replace(&mut self.has_root, true) {
            let cause = "an element follows the end of the root";
            rules::SECOND_ROOT.broken(self.fields.profile, self.event_start, cause)?;
        }
        self.limits.admit_depth(self.open.len() + 1, self.event_start)
    }

    #[inline(always)]
    fn open(&mut self, label: Label<'a>) -> Result<()> {
        self.open.push(label);
        self.tag.read(&mut self.fields, label.name, self.open.len(), self.event_start)
    }

    #[inline(always)]
    fn close(&mut self) -> Result<Label<'a>> {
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
        let label = match self.fields.cursor.byte()? {
            code @ FIRST_ELEMENT..=LAST_ELEMENT => {
                self.admit_element()?;
                self.fields.label(Family::Element, code)?
            }
            code => return unexpected(&self.fields, code, "an Array starts with an element"),
        };
        self.open(label)?;
        match self.fields.cursor.byte()? {
            END_ELEMENT => {}
            code => return unexpected(&self.fields, code, "an Array's element has no content"),
        }
        let (code, size, count) = self.fields.array_head()?;
        let items = self.fields.array_items(code, size, count)?;
        // The first copy's dictionary strings are already counted.
        let copies = self.tag.least_text_length(label.name).saturating_mul(count as u64 - 1);
        self.fields.budget.spend(copies, self.event_start)?;
        self.close()?;
        Ok(Event::Array(label.name, items))
    }

    #[cold]
    fn end_of_input(&self) -> Result<()> {
        let (profile, offset) = (self.fields.profile, self.event_start);
        if self.failed {
            return Ok(());
        }
        if let Some(Label { name, .. }) = self.open.last() {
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
fn element_path(open: &[Label<'_>]) -> String {
    const MOST_STEPS: usize = 12;
    let hidden = open.len().saturating_sub(MOST_STEPS);
    let mut path = if hidden > 0 { format!("/({hidden} more)") } else { String::new() };
    for Label { name, .. } in &open[hidden..] {
        path.push('/');
        path.extend(quoted(&name.to_string()).split('"'));
    }
    path
}
