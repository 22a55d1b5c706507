//! Reading by name, as with `XmlDictionaryReader`: children, nil, and content as a type.

mod content;
mod lexical;

use std::fmt;

pub use content::Content;
use content::Spelled;

use super::{Attribute, Event, Items, Name, Reader, Value, rules};
use crate::base::quoted;
use crate::{Error, Result, Rule};

/// The namespace of `i:nil`.
pub(super) const SCHEMA_INSTANCE: &str = "http://www.w3.org/2001/XMLSchema-instance";

/// An element that is being read, from [`Reader::element`]. Its children come in order, and whatever
/// is not asked for is validated and passed over. Each item of an Array is a child like any other.
///
/// ```
/// use wireproof::Options;
/// use wireproof::nbfx::{Decoder, Dictionary, Encoder};
///
/// let xml = r#"<Order xmlns="urn:shop"><Note>rush</Note><Count>3</Count></Order>"#;
/// let message = Encoder::new(Dictionary::empty(), Options::default()).encode(xml)?;
/// let mut decoder = Decoder::new(Dictionary::empty(), Options::default());
/// let count: u16 = decoder.read(&message, |reader| {
///     reader.element().child("Order", "urn:shop")?.field("Count")
/// })?;
/// assert_eq!(count, 3);
/// # Ok::<(), wireproof::Error>(())
/// ```
pub struct Element<'r, 'a> {
    reader: &'r mut Reader<'a>,
    head: Head<'a>,
    /// The reader's depth inside this element.
    depth: usize,
    ahead: Ahead<'a>,
}

/// A start tag.
#[derive(Clone)]
struct Head<'a> {
    name: Name<'a>,
    namespace: &'a str,
    offset: usize,
    attributes: Vec<Attribute<'a>>,
}

/// What has been read from the reader, and not yet handed out.
enum Ahead<'a> {
    Nothing,
    Child(Head<'a>),
    /// The rest of an Array, which is not empty.
    Items(Head<'a>, Items<'a>),
    /// This element is an Array's item, and that is all its content.
    Value(Value<'a>),
    End,
}

impl<'a> Reader<'a> {
    /// The rest of the innermost open element, to be read by name. At the start that is the
    /// document, whose child is the root. It shows no name or attributes of its own.
    pub fn element(&mut self) -> Element<'_, 'a> {
        let name = Name { prefix: "", local: "" };
        let head = Head { name, namespace: "", offset: self.span().start, attributes: Vec::new() };
        Element { head, depth: self.depth(), reader: self, ahead: Ahead::Nothing }
    }
}

impl<'a> Element<'_, 'a> {
    /// The name, with the prefix that it was written with.
    pub fn name(&self) -> Name<'a> {
        self.head.name
    }

    /// Empty if it has none.
    pub fn namespace(&self) -> &'a str {
        self.head.namespace
    }

    /// Where its record starts.
    pub fn offset(&self) -> u64 {
        self.head.offset as u64
    }

    /// An attribute's value, if it is there. One without a prefix has the empty namespace.
    ///
    /// # Errors
    /// `nbfx.content.type` if it is not a `T`.
    pub fn attribute<T: Content>(&self, local: &str, namespace: &str) -> Result<Option<T>> {
        let is_wanted = |it: &&Attribute<'_>| {
            !it.is_declaration && (it.name.local, it.namespace) == (local, namespace)
        };
        let found = self.head.attributes.iter().find(is_wanted);
        found
            .map(|attribute| self.convert(&Spelled::One(attribute.value), attribute.span.start))
            .transpose()
    }

    /// Whether it has `i:nil="true"`, as a data contract's null does.
    ///
    /// # Errors
    /// `nbfx.content.type` if that attribute is not a boolean.
    pub fn is_nil(&self) -> Result<bool> {
        self.attribute("nil", SCHEMA_INSTANCE).map(|nil| nil == Some(true))
    }

    /// The next child, or `None` at the end. Text between children is passed over.
    ///
    /// # Errors
    /// The first rule that the input breaks.
    pub fn next_child(&mut self) -> Result<Option<Element<'_, 'a>>> {
        self.peek()?;
        let (head, ahead) = match std::mem::replace(&mut self.ahead, Ahead::End) {
            Ahead::Child(head) => {
                self.ahead = Ahead::Nothing;
                (head, Ahead::Nothing)
            }
            Ahead::Items(head, items) => {
                let Some((item, rest)) = items.split_first() else { return Ok(None) };
                self.ahead = if rest.bytes.is_empty() {
                    Ahead::Nothing
                } else {
                    Ahead::Items(head.clone(), rest)
                };
                (head, Ahead::Value(item))
            }
            _ => return Ok(None),
        };
        Ok(Some(Element { reader: self.reader, head, depth: self.depth + 1, ahead }))
    }

    /// The next child if it has this name. Any other stays where it is.
    ///
    /// # Errors
    /// The first rule that the input breaks.
    pub fn next_child_if(
        &mut self,
        local: &str,
        namespace: &str,
    ) -> Result<Option<Element<'_, 'a>>> {
        if self.peek()? == Some((local, namespace)) { self.next_child() } else { Ok(None) }
    }

    /// Passes over children up to the one with this name.
    ///
    /// # Errors
    /// `nbfx.element.missing` if none follows, or the first rule that the input breaks.
    pub fn child(&mut self, local: &str, namespace: &str) -> Result<Element<'_, 'a>> {
        while self.peek()?.is_some_and(|next| next != (local, namespace)) {
            self.ahead = Ahead::Nothing;
        }
        let (offset, parent) = (self.reader.span().start, self.head.name);
        self.next_child()?.ok_or_else(|| {
            let cause =
                format!("no {} in the namespace {} follows", quoted(local), quoted(namespace));
            fault(&rules::ELEMENT_MISSING, offset, parent, cause)
        })
    }

    /// The content of the [`child`](Self::child) with this name, in this element's namespace.
    ///
    /// # Errors
    /// Those of [`child`](Self::child) and [`content`](Self::content).
    pub fn field<T: Content>(&mut self, local: &str) -> Result<T> {
        self.child(local, self.head.namespace)?.content()
    }

    /// What `read` makes of each remaining child.
    ///
    /// # Errors
    /// The first from `read`, or the first rule that the input breaks.
    pub fn children<T, E: From<Error>>(
        mut self,
        mut read: impl FnMut(Element<'_, 'a>) -> Result<T, E>,
    ) -> Result<Vec<T>, E> {
        let mut all = Vec::new();
        while let Some(child) = self.next_child()? {
            all.push(read(child)?);
        }
        Ok(all)
    }

    /// All its text as a `T`, however that is spelled. Only an `Option` can be nil.
    ///
    /// # Errors
    /// `nbfx.content.type` if it is not a `T` or holds an element, or the first rule that the input breaks.
    pub fn content<T: Content>(mut self) -> Result<T> {
        if self.is_nil()? {
            return T::nil().ok_or_else(|| {
                self.wrong_type(self.head.offset, "it is nil, which only an Option can be")
            });
        }
        let mut spelled = Spelled::Nothing;
        loop {
            match &self.ahead {
                Ahead::Nothing => self.advance()?.into_iter().for_each(|value| spelled.add(value)),
                Ahead::Value(value) => {
                    return self.convert(&Spelled::One(*value), self.head.offset);
                }
                Ahead::End => return self.convert(&spelled, self.head.offset),
                Ahead::Child(child) | Ahead::Items(child, _) => {
                    return Err(self.wrong_type(child.offset, "it holds an element"));
                }
            }
        }
    }

    /// Reads up to its end. Dropping it does as well if its parent is read on.
    ///
    /// # Errors
    /// The first rule that the input breaks.
    pub fn skip(mut self) -> Result<()> {
        while self.peek()?.is_some() {
            self.ahead = Ahead::Nothing;
        }
        Ok(())
    }

    /// The name and namespace of the next child.
    fn peek(&mut self) -> Result<Option<(&'a str, &'a str)>> {
        loop {
            match &self.ahead {
                Ahead::Nothing => drop(self.advance()?),
                Ahead::Child(head) | Ahead::Items(head, _) => {
                    return Ok(Some((head.name.local, head.namespace)));
                }
                Ahead::Value(_) | Ahead::End => return Ok(None),
            }
        }
    }

    /// Reads one event, and returns it if it is this element's own text.
    fn advance(&mut self) -> Result<Option<Value<'a>>> {
        let is_own = self.reader.depth() == self.depth;
        match self.reader.next_event()? {
            None => self.ahead = Ahead::End,
            Some(_) if !is_own => {}
            Some(Event::Start(name)) => self.ahead = Ahead::Child(self.head_of(name)),
            Some(Event::Array(name, items)) => self.ahead = Ahead::Items(self.head_of(name), items),
            Some(Event::End(_)) => self.ahead = Ahead::End,
            Some(Event::Text(value)) => return Ok(Some(value)),
            Some(Event::Comment(_)) => {}
        }
        Ok(None)
    }

    fn head_of(&self, name: Name<'a>) -> Head<'a> {
        let reader = &*self.reader;
        Head {
            name,
            namespace: reader.namespace(),
            offset: reader.span().start,
            attributes: reader.attributes().to_vec(),
        }
    }

    fn convert<T: Content>(&self, spelled: &Spelled<'_>, offset: usize) -> Result<T> {
        T::from_spelled(spelled).ok_or_else(|| {
            self.wrong_type(offset, format!("{} is not {}", quoted(&spelled.text()), T::NAME))
        })
    }

    fn wrong_type(&self, offset: usize, cause: impl Into<String>) -> Error {
        fault(&rules::CONTENT_TYPE, offset, self.head.name, cause.into())
    }
}

#[cold]
fn fault(rule: &'static Rule, offset: usize, element: Name<'_>, cause: String) -> Error {
    let error = rule.at(offset, cause);
    if element.local.is_empty() {
        error
    } else {
        error.within(format_args!("element {}", quoted(&element.to_string())))
    }
}

impl fmt::Debug for Element<'_, '_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Element")
            .field("name", &self.name())
            .field("offset", &self.offset())
            .finish_non_exhaustive()
    }
}
