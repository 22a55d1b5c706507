//! Typed calls that build one message.

use super::namespaces::Namespaces;
use super::{ArrayValues, Emitter, Spelling, Tag, Word};
use crate::nbfx::elements::SCHEMA_INSTANCE;
use crate::nbfx::record_type::{self as types, Family, PrefixForm};
use crate::nbfx::{Encoder, Value, rules};
use crate::{Error, Result};

/// Builds one message with the records that .NET's `XmlDictionaryWriter` would choose.
///
/// Calls can be chained and never fail. [`Writer::finish`] validates the whole message, so an
/// invalid one is never handed out.
///
/// ```
/// use wireproof::Options;
/// use wireproof::nbfx::{Dictionary, Encoder};
///
/// let mut encoder = Encoder::new(Dictionary::empty(), Options::default());
/// let mut writer = encoder.writer();
/// writer.start_element("Age").text(42).end_element();
/// assert_eq!(writer.finish()?, b"\x40\x03Age\x89\x2a");
/// # Ok::<(), wireproof::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<'e> {
    encoder: &'e mut Encoder,
    emitter: Emitter,
    namespaces: Namespaces,
    in_start_tag: bool,
    /// Binary content short of a whole triple waits, so that its base64 joins up with more.
    odd_bytes: Vec<u8>,
    fault: Option<Error>,
}

impl<'e> Writer<'e> {
    pub(in crate::nbfx) fn new(encoder: &'e mut Encoder) -> Self {
        let (emitter, namespaces, in_start_tag, odd_bytes, fault) = Default::default();
        Self { encoder, emitter, namespaces, in_start_tag, odd_bytes, fault }
    }

    /// Opens an element.
    pub fn start_element<'a>(&mut self, tag: impl Into<Tag<'a>>) -> &mut Self {
        let tag = tag.into();
        self.before_node();
        self.namespaces.enter();
        self.in_start_tag = true;
        let prefix = self.namespaces.element_prefix(tag);
        self.named(Family::Element, prefix, tag.local)
    }

    /// Closes the innermost open element.
    pub fn end_element(&mut self) -> &mut Self {
        self.before_node();
        self.namespaces.leave();
        self.emitter.end_element();
        self
    }

    /// Adds a whole element with this content.
    pub fn element<'a>(
        &mut self,
        tag: impl Into<Tag<'a>>,
        value: impl Into<Value<'a>>,
    ) -> &mut Self {
        self.start_element(tag).text(value).end_element()
    }

    /// Adds a whole element, which for `None` has `i:nil="true"` and no content.
    pub fn nillable<'a>(
        &mut self,
        tag: impl Into<Tag<'a>>,
        value: Option<impl Into<Value<'a>>>,
    ) -> &mut Self {
        let nil =
            Tag::new(Word::Session("nil")).prefix("i").namespace(Word::Session(SCHEMA_INSTANCE));
        match value {
            Some(value) => self.element(tag, value),
            None => self.start_element(tag).attribute(nil, true).end_element(),
        }
    }

    /// Adds an element that holds an `item` element for each value.
    pub fn elements<'a>(
        &mut self,
        tag: impl Into<Tag<'a>>,
        item: impl Into<Tag<'a>>,
        values: impl IntoIterator<Item = impl Into<Value<'a>>>,
    ) -> &mut Self {
        let item = item.into();
        values
            .into_iter()
            .fold(self.start_element(tag), |writer, value| writer.element(item, value))
            .end_element()
    }

    /// Binds `prefix` on the element just opened, unless it is already bound so. The empty prefix is
    /// the default namespace; `None` takes any prefix.
    pub fn declare<'a>(&mut self, prefix: Option<&str>, uri: impl Into<Word<'a>>) -> &mut Self {
        let bound = match prefix {
            Some(prefix) => self.namespaces.use_prefix(prefix.into(), Some(uri.into())),
            None => self.namespaces.some_prefix(uri.into()),
        };
        self.require(self.in_start_tag, "a declaration must come before an element's content");
        self.require(bound.is_some(), PREFIX_CLASH)
    }

    /// Adds an attribute to the element just opened.
    pub fn attribute<'a>(
        &mut self,
        tag: impl Into<Tag<'a>>,
        value: impl Into<Value<'a>>,
    ) -> &mut Self {
        self.attribute_name(tag.into()).value(value.into())
    }

    /// Adds an attribute whose value may be a dictionary string.
    pub fn attribute_word<'a>(&mut self, tag: impl Into<Tag<'a>>, value: Word<'_>) -> &mut Self {
        self.attribute_name(tag.into());
        self.emitter.text(self.encoder.spell(value));
        self
    }

    /// Adds an attribute whose value is a list.
    pub fn attribute_list<'a>(
        &mut self,
        tag: impl Into<Tag<'a>>,
        items: &[Value<'_>],
    ) -> &mut Self {
        self.attribute_name(tag.into()).list_records(items.iter().copied())
    }

    /// Adds content: a string, bytes or a typed value.
    pub fn text<'a>(&mut self, value: impl Into<Value<'a>>) -> &mut Self {
        match value.into() {
            Value::Text(text) => return self.word(Word::Inline(text)),
            Value::Bytes(bytes) => self.bytes(bytes),
            Value::QName(prefix, name) => {
                self.prefixed_name(prefix.encode_utf8(&mut [0; 4]), Word::Dictionary(name));
            }
            Value::List(items) => return self.before_node().list_records(items.iter()),
            value => self.before_node().emitter.content(|emitter| emitter.value(value)),
        }
        self
    }

    /// Adds content that may be a dictionary string.
    pub fn word(&mut self, word: Word<'_>) -> &mut Self {
        self.before_node();
        if word != Word::Inline("") {
            let spelling = self.encoder.spell(word);
            self.emitter.content(|emitter| emitter.text(spelling));
        }
        self
    }

    /// Adds `prefix:local` as content, with a prefix that stands for `namespace`.
    pub fn qualified_name(&mut self, local: Word<'_>, namespace: Word<'_>) -> &mut Self {
        let prefix = self.namespaces.some_prefix(namespace);
        let is_bound = prefix.is_some() && (self.in_start_tag || !self.namespaces.has_unwritten());
        self.require(is_bound, "a qualified name's namespace cannot be declared here");
        self.prefixed_name(&prefix.unwrap_or_default(), local);
        self
    }

    /// Adds a list as content.
    pub fn list(&mut self, items: &[Value<'_>]) -> &mut Self {
        self.before_node().list_records(items.iter().copied())
    }

    /// Adds one element for each value, as a single Array record.
    pub fn array<'a>(&mut self, tag: impl Into<Tag<'a>>, values: ArrayValues<'_>) -> &mut Self {
        let (code, count) = values.head();
        self.before_node();
        if count > 0 {
            self.emitter.out.push(types::ARRAY);
            self.start_element(tag).end_element().emitter.array_head(code, count);
            values.write_items(&mut self.emitter.out);
        }
        self
    }

    /// Adds a comment.
    pub fn comment(&mut self, text: &str) -> &mut Self {
        self.before_node().emitter.comment(text);
        self
    }

    /// The message, after its string table if there is a session.
    ///
    /// # Errors
    /// `nbfx.writer.call` for a call out of place, or the rule that the message would break. The
    /// session is then as it was.
    pub fn finish(mut self) -> Result<Vec<u8>> {
        self.before_node();
        self.fault.map_or_else(|| self.encoder.seal(self.emitter.out), Err)
    }

    fn require(&mut self, holds: bool, cause: &str) -> &mut Self {
        if !holds && self.fault.is_none() {
            self.fault = Some(rules::WRITER_CALL.at(self.emitter.out.len(), cause));
        }
        self
    }

    fn named(&mut self, family: Family, prefix: Option<String>, local: Word<'_>) -> &mut Self {
        self.emitter.named(family, prefix.as_deref().unwrap_or(""), self.encoder.spell(local));
        self.require(prefix.is_some(), PREFIX_CLASH)
    }

    fn attribute_name(&mut self, tag: Tag<'_>) -> &mut Self {
        self.require(self.in_start_tag, "an attribute must come before an element's content");
        let prefix = self.namespaces.attribute_prefix(tag);
        self.named(Family::Attribute, prefix, tag.local)
    }

    /// Declarations go after the ordinary attributes.
    fn end_start_tag(&mut self) {
        self.in_start_tag = false;
        for (prefix, uri) in self.namespaces.take_unwritten() {
            self.emitter.named(Family::Xmlns, prefix, self.encoder.spell(uri));
        }
    }

    fn before_node(&mut self) -> &mut Self {
        self.end_start_tag();
        if !self.odd_bytes.is_empty() {
            self.emitter.content(|emitter| emitter.sized(types::BYTES8, &self.odd_bytes));
            self.odd_bytes.clear();
        }
        self
    }

    fn bytes(&mut self, bytes: &[u8]) {
        self.end_start_tag();
        self.odd_bytes.extend_from_slice(bytes);
        let triples = self.odd_bytes.len() / 3 * 3;
        if triples > 0 {
            self.emitter
                .content(|emitter| emitter.sized(types::BYTES8, &self.odd_bytes[..triples]));
            self.odd_bytes.drain(..triples);
        }
    }

    fn prefixed_name(&mut self, prefix: &str, local: Word<'_>) {
        self.before_node();
        match (PrefixForm::of(prefix), self.encoder.spell(local)) {
            (PrefixForm::Letter(letter), Spelling::Id(id)) => {
                self.emitter.content(|emitter| emitter.qualified_name(letter, id));
            }
            (PrefixForm::Absent, _) => _ = self.word(local),
            _ => _ = self.text(prefix).text(":").word(local),
        }
    }

    fn value(&mut self, value: Value<'_>) -> &mut Self {
        match value {
            Value::List(items) => return self.list_records(items.iter()),
            Value::QName(prefix @ 'a'..='z', name) => {
                match self.encoder.spell(Word::Dictionary(name)) {
                    Spelling::Id(id) => self.emitter.qualified_name(prefix as u8 - b'a', id),
                    Spelling::Inline(_) => self.emitter.value(value),
                }
            }
            _ => self.emitter.value(value),
        }
        self
    }

    fn list_records<'a>(&mut self, items: impl Iterator<Item = Value<'a>>) -> &mut Self {
        self.emitter.out.push(types::START_LIST);
        items.for_each(|item| self.emitter.value(item));
        self.emitter.out.push(types::END_LIST);
        self
    }
}

const PREFIX_CLASH: &str = "one start tag gives a prefix two namespaces";
