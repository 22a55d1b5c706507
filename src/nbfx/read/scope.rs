//! The namespace declarations in force. Every operation takes constant time.

use foldhash::HashMap;

use crate::nbfx::record_type::PrefixForm;

pub(in crate::nbfx) const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";
pub(super) const XMLNS_NAMESPACE: &str = "http://www.w3.org/2000/xmlns/";

/// A position in `Scope::bindings`, counted from 1; 0 is none.
type Slot = usize;

#[derive(Debug)]
struct Binding<'a> {
    prefix: &'a str,
    uri: &'a str,
    depth: usize,
    shadowed: Slot,
    /// Given on first need, so that a long namespace is hashed once however often it is compared.
    uri_number: Option<usize>,
}

#[derive(Debug, Default)]
pub(super) struct Scope<'a> {
    bindings: Vec<Binding<'a>>,
    /// The prefixes `a` to `z`, then the default namespace: nearly all that real messages use.
    common: [Slot; 27],
    others: Option<HashMap<&'a str, Slot>>,
    uri_numbers: Option<HashMap<&'a str, usize>>,
}

impl<'a> Scope<'a> {
    /// Binds `prefix` for the element at `depth`. Returns false if that element already did.
    pub(super) fn declare(&mut self, prefix: &'a str, uri: &'a str, depth: usize) -> bool {
        let slot = self.bindings.len() + 1;
        let shadowed = std::mem::replace(self.slot_mut(prefix), slot);
        self.bindings.push(Binding { prefix, uri, depth, shadowed, uri_number: None });
        self.binding(shadowed).is_none_or(|earlier| earlier.depth != depth)
    }

    /// How many declarations are in force, shadowed ones too.
    pub(super) fn len(&self) -> usize {
        self.bindings.len()
    }

    /// Ends the declarations of the element at `depth`.
    #[inline(always)]
    pub(super) fn leave(&mut self, depth: usize) {
        while let Some(binding) = self.bindings.pop_if(|binding| binding.depth == depth) {
            *self.slot_mut(binding.prefix) = binding.shadowed;
        }
    }

    #[inline(always)]
    pub(super) fn resolve(&self, prefix: &str) -> Option<&'a str> {
        match self.binding(self.slot(prefix)) {
            Some(binding) => Some(binding.uri),
            None if prefix.is_empty() => Some(""),
            None => (prefix == "xml").then_some(XML_NAMESPACE),
        }
    }

    /// A number that attribute prefixes share exactly when they have the same namespace.
    pub(super) fn attribute_namespace_number(&mut self, prefix: &str) -> usize {
        if prefix.is_empty() {
            return 0;
        }
        let slot = self.slot(prefix);
        let numbers = self.uri_numbers.get_or_insert_default();
        let mut number_of = |uri| {
            let next = numbers.len() + 1;
            *numbers.entry(uri).or_insert(next)
        };
        match self.bindings.get_mut(slot.wrapping_sub(1)) {
            Some(binding) => *binding.uri_number.get_or_insert_with(|| number_of(binding.uri)),
            None => number_of(XML_NAMESPACE),
        }
    }

    #[inline(always)]
    fn binding(&self, slot: Slot) -> Option<&Binding<'a>> {
        self.bindings.get(slot.wrapping_sub(1))
    }

    #[inline(always)]
    fn slot(&self, prefix: &str) -> Slot {
        match common_index(prefix) {
            Some(index) => self.common[index],
            None => self.other_slot(prefix),
        }
    }

    #[inline(never)]
    fn other_slot(&self, prefix: &str) -> Slot {
        self.others.as_ref().and_then(|others| others.get(prefix)).copied().unwrap_or(0)
    }

    fn slot_mut(&mut self, prefix: &'a str) -> &mut Slot {
        match common_index(prefix) {
            Some(index) => &mut self.common[index],
            None => self.others.get_or_insert_default().entry(prefix).or_default(),
        }
    }
}

#[inline(always)]
fn common_index(prefix: &str) -> Option<usize> {
    match PrefixForm::of(prefix) {
        PrefixForm::Absent => Some(26),
        PrefixForm::Letter(index) => Some(index.into()),
        PrefixForm::Spelled => None,
    }
}
