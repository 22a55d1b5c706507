//! Choosing and declaring prefixes, as .NET's writer does.

use super::{Tag, Word};
use crate::nbfx::read::XML_NAMESPACE;
use crate::nbfx::record_type::letter;

#[derive(Debug)]
struct Binding {
    prefix: String,
    uri: String,
    /// How the caller gave the namespace; its text is in `uri`.
    kind: Word<'static>,
    depth: usize,
}

#[derive(Debug, Default)]
pub(super) struct Namespaces {
    bindings: Vec<Binding>,
    /// How many of `bindings` are on the wire. The rest wait for the end of the start tag.
    written: usize,
    /// The prefixes that the open start tag has used, which can no longer change their meaning.
    used_in_tag: Vec<String>,
    depth: usize,
}

impl Namespaces {
    pub(super) fn enter(&mut self) {
        self.depth += 1;
        self.used_in_tag.clear();
    }

    pub(super) fn leave(&mut self) {
        while self.bindings.pop_if(|binding| binding.depth == self.depth).is_some() {}
        self.written = self.bindings.len();
        self.depth = self.depth.saturating_sub(1);
    }

    pub(super) fn take_unwritten(&mut self) -> impl Iterator<Item = (&str, Word<'_>)> {
        let first = std::mem::replace(&mut self.written, self.bindings.len());
        self.bindings[first..].iter().map(|each| (&*each.prefix, each.kind.with_text(&each.uri)))
    }

    /// The prefix for an element, or `None` if the tag already gives that prefix another meaning.
    pub(super) fn element_prefix(&mut self, tag: Tag<'_>) -> Option<String> {
        let found = || self.prefix_of(tag.namespace?.text(), true);
        let prefix = tag.prefix.map(String::from).or_else(found).unwrap_or_default();
        self.use_prefix(prefix, tag.namespace)
    }

    /// The same for an attribute, which the default namespace does not reach.
    pub(super) fn attribute_prefix(&mut self, tag: Tag<'_>) -> Option<String> {
        let prefix = match (tag.prefix.unwrap_or(""), tag.namespace.map_or("", Word::text)) {
            ("", "") => return Some(String::new()),
            ("", uri) => self.prefix_of(uri, false).unwrap_or_else(|| self.unused_prefix()),
            (prefix, _) => prefix.into(),
        };
        self.use_prefix(prefix, tag.namespace)
    }

    /// Any prefix for `uri`, generating one if none is in scope.
    pub(super) fn some_prefix(&mut self, uri: Word<'_>) -> Option<String> {
        let prefix = match (self.prefix_of(uri.text(), true), uri.text()) {
            (Some(prefix), _) => prefix,
            (None, "") => String::new(),
            (None, _) => self.unused_prefix(),
        };
        self.use_prefix(prefix, Some(uri))
    }

    /// Makes `prefix` mean `uri`, declaring it unless it already does.
    pub(super) fn use_prefix(&mut self, prefix: String, uri: Option<Word<'_>>) -> Option<String> {
        if let Some(uri) = uri.filter(|uri| self.uri_of(&prefix) != Some(uri.text())) {
            if self.used_in_tag.contains(&prefix) {
                return None;
            }
            let (kind, uri, depth) = (uri.with_text(""), uri.text().into(), self.depth);
            self.bindings.push(Binding { prefix: prefix.clone(), uri, kind, depth });
        }
        if uri.is_some() && !self.used_in_tag.contains(&prefix) {
            self.used_in_tag.push(prefix.clone());
        }
        Some(prefix)
    }

    fn uri_of(&self, prefix: &str) -> Option<&str> {
        match (self.bindings.iter().rfind(|binding| binding.prefix == prefix), prefix) {
            (Some(binding), _) => Some(&binding.uri),
            (None, "") => Some(""),
            (None, _) => (prefix == "xml").then_some(XML_NAMESPACE),
        }
    }

    fn prefix_of(&self, uri: &str, may_be_default: bool) -> Option<String> {
        let declared = self.bindings.iter().rev().filter(|binding| binding.uri == uri);
        let mut prefixes = declared.map(|binding| &*binding.prefix).chain(["", "xml"]);
        prefixes
            .find(|prefix| {
                (may_be_default || !prefix.is_empty()) && self.uri_of(prefix) == Some(uri)
            })
            .map(String::from)
    }

    fn unused_prefix(&self) -> String {
        let letters = (0..).map_while(letter).map(String::from);
        let numbered = (0..).map(|number| format!("d{}p{number}", self.depth));
        letters.chain(numbered).find(|prefix| self.uri_of(prefix).is_none()).unwrap_or_default()
    }

    pub(super) fn has_unwritten(&self) -> bool {
        self.written < self.bindings.len()
    }
}
