//! From bytes to events.

mod fields;
mod quotas;
mod reader;
mod scope;
mod start_tag;
mod string_table;
mod text;
mod visitor;

use std::{fmt, ops::Range};

pub(super) use fields::Fields;
pub(crate) use fields::INT31;
pub use reader::Reader;
pub(super) use scope::XML_NAMESPACE;
pub(super) use string_table::StringTable;
pub(super) use visitor::{Label, Visitor};

use super::{Items, Value};

/// One node of a document.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Event<'a> {
    /// A start tag. [`Reader::attributes`] and [`Reader::namespace`] give the rest of it.
    Start(Name<'a>),
    /// An end tag, from an EndElement or from the text record before it.
    End(Name<'a>),
    /// One text record, or one whole list.
    Text(Value<'a>),
    /// A comment.
    Comment(&'a str),
    /// The same element around each of the items. It is not expanded, and no `End` follows.
    Array(Name<'a>, Items<'a>),
}

/// The name of an element or attribute. `Display` gives `prefix:local`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Name<'a> {
    /// Empty if there is none.
    pub prefix: &'a str,
    /// The name without its prefix.
    pub local: &'a str,
}

impl fmt::Display for Name<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.prefix.is_empty() { "" } else { ":" };
        write!(f, "{}{colon}{}", self.prefix, self.local)
    }
}

/// An attribute or a namespace declaration, which is named `xmlns` or `xmlns:prefix`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Attribute<'a> {
    /// The name as XML would spell it.
    pub name: Name<'a>,
    /// The namespace of a prefixed attribute; empty otherwise.
    pub namespace: &'a str,
    /// The value, which for a declaration is [`Value::Text`].
    pub value: Value<'a>,
    /// Whether this declares a namespace.
    pub is_declaration: bool,
    /// The bytes of the record, with its value.
    pub span: Range<usize>,
}
