//! The attributes and namespace declarations that follow an element record.

use foldhash::HashSet;

use super::fields::Fields;
use super::scope::{Scope, XML_NAMESPACE, XMLNS_NAMESPACE};
use super::text::is_plain_text;
use super::{Attribute, Name};
use crate::base::{limits, quoted};
use crate::nbfx::record_type::{FIRST_ATTRIBUTE, FIRST_XMLNS, Family, LAST_ATTRIBUTE, LAST_XMLNS};
use crate::nbfx::{Value, rules};
use crate::{Limits, Profile, Result};

/// Up to this many attributes, comparing every pair is cheaper than hashing.
const FEW_ATTRIBUTES: usize = 8;

/// The latest start tag, and the declarations in force there.
#[derive(Debug)]
pub(super) struct StartTag<'a> {
    pub(super) attributes: Vec<Attribute<'a>>,
    pub(super) namespace: &'a str,
    pub(super) scope: Scope<'a>,
    max_length: u64,
    max_attributes: u64,
}

impl<'a> StartTag<'a> {
    pub(super) fn new(limits: &Limits) -> Self {
        let (attributes, namespace, scope) = Default::default();
        let (max_length, max_attributes) = (limits.max_start_tag, limits.max_attributes);
        Self { attributes, namespace, scope, max_length, max_attributes }
    }

    /// Reads the rest of the tag whose record began at `offset` and opened level `depth`.
    #[inline(always)]
    pub(super) fn read(
        &mut self,
        fields: &mut Fields<'a>,
        element: Name<'a>,
        depth: usize,
        offset: usize,
    ) -> Result<()> {
        self.attributes.clear();
        if let Some(FIRST_ATTRIBUTE..=LAST_ATTRIBUTE) = fields.cursor.peek() {
            self.read_attributes(fields, depth, offset)?;
        }
        self.namespace = resolve(&self.scope, element.prefix, fields, offset)?;
        Ok(())
    }

    fn read_attributes(
        &mut self,
        fields: &mut Fields<'a>,
        depth: usize,
        offset: usize,
    ) -> Result<()> {
        while let Some(code @ FIRST_ATTRIBUTE..=LAST_ATTRIBUTE) = fields.cursor.peek() {
            let start = fields.cursor.offset();
            fields.cursor.byte()?;
            let is_declaration = matches!(code, FIRST_XMLNS..=LAST_XMLNS);
            let (name, value) = if is_declaration {
                self.read_declaration(fields, code, depth, start)?
            } else {
                (fields.name(Family::Attribute, code)?, read_value(fields)?)
            };
            let span = start..fields.cursor.offset();
            // Attributes are held, so the limit cannot wait for the end of the tag.
            if (span.end - offset) as u64 > self.max_length {
                return Err(limits::exceeded(&limits::START_TAG, self.max_length, offset));
            }
            if (self.attributes.len() + 1).max(self.scope.len()) as u64 > self.max_attributes {
                return Err(limits::exceeded(&limits::ATTRIBUTES, self.max_attributes, start));
            }
            self.attributes.push(Attribute { name, namespace: "", value, is_declaration, span });
        }
        // A declaration also covers the attributes before it, so prefixes are resolved last.
        let mut ordinary = 0;
        for attribute in self.attributes.iter_mut().filter(|each| !each.is_declaration) {
            ordinary += 1;
            let prefix = attribute.name.prefix;
            if !prefix.is_empty() {
                attribute.namespace = resolve(&self.scope, prefix, fields, attribute.span.start)?;
            }
        }
        if ordinary > 1 && rules::DUPLICATE.applies(fields.profile) {
            self.refuse_duplicates()?;
        }
        Ok(())
    }

    fn read_declaration(
        &mut self,
        fields: &mut Fields<'a>,
        code: u8,
        depth: usize,
        offset: usize,
    ) -> Result<(Name<'a>, Value<'a>)> {
        let (prefix, uri) = fields.declaration(code)?;
        let name = match prefix {
            "" => Name { prefix: "", local: "xmlns" },
            _ => Name { prefix: "xmlns", local: prefix },
        };
        check_binding(prefix, uri, fields.profile, offset)?;
        if !self.scope.declare(prefix, uri, depth) {
            let cause = format_args!("{} appears twice", quoted(&name.to_string()));
            rules::DUPLICATE.broken(fields.profile, offset, cause)?;
        }
        Ok((name, Value::Text(uri)))
    }

    fn refuse_duplicates(&mut self) -> Result<()> {
        let mut ordinary = self.attributes.iter().filter(|attribute| !attribute.is_declaration);
        let mut number = |name: Name<'_>| self.scope.attribute_namespace_number(name.prefix);
        let repeat = if self.attributes.len() <= FEW_ATTRIBUTES {
            ordinary.clone().enumerate().find_map(|(index, later)| {
                let mut namesakes =
                    ordinary.clone().take(index).filter(|each| each.name.local == later.name.local);
                namesakes.any(|earlier| number(earlier.name) == number(later.name)).then_some(later)
            })
        } else {
            let mut seen = HashSet::default();
            ordinary.find(|later| !seen.insert((later.name.local, number(later.name))))
        };
        repeat.map_or(Ok(()), |attribute| {
            let cause = format!("{} repeats an attribute", quoted(&attribute.name.to_string()));
            Err(rules::DUPLICATE.at(attribute.span.start, cause))
        })
    }

    /// A lower bound on the XML text of one element with this tag.
    pub(super) fn least_text_length(&self, element: Name<'_>) -> u64 {
        let length = |name: Name<'_>| (name.prefix.len() + name.local.len()) as u64;
        let attributes = self.attributes.iter().map(|attribute| {
            length(attribute.name) + attribute.value.least_text_length() + r#" ="""#.len() as u64
        });
        2 * length(element) + "<>0</>".len() as u64 + attributes.sum::<u64>()
    }
}

fn read_value<'a>(fields: &mut Fields<'a>) -> Result<Value<'a>> {
    let code = fields.cursor.byte()?;
    if !is_plain_text(code) {
        return Err(fields.unexpected(code, &rules::ATTRIBUTE_VALUE, "a value must follow"));
    }
    fields.value(code)
}

#[inline(always)]
pub(super) fn resolve<'a>(
    scope: &Scope<'a>,
    prefix: &str,
    fields: &Fields<'_>,
    offset: usize,
) -> Result<&'a str> {
    scope.resolve(prefix).map_or_else(|| undeclared(prefix, fields, offset).map(|()| ""), Ok)
}

#[cold]
fn undeclared(prefix: &str, fields: &Fields<'_>, offset: usize) -> Result<()> {
    if fields.cursor.peek().is_none() && rules::UNDECLARED.applies(fields.profile) {
        // The declaration may be what was cut off.
        return Err(rules::UNCLOSED.at(fields.cursor.offset(), "the input ends in a start tag"));
    }
    let cause = format_args!("no declaration in scope binds the prefix {}", quoted(prefix));
    rules::UNDECLARED.broken(fields.profile, offset, cause)
}

fn check_binding(prefix: &str, uri: &str, profile: Profile, offset: usize) -> Result<()> {
    let rule = match (prefix, uri) {
        ("xml", XML_NAMESPACE) | ("xmlns", XMLNS_NAMESPACE) | ("", "") => return Ok(()),
        ("xml" | "xmlns", _) => &rules::NAMESPACE_REBOUND,
        (_, "") => &rules::NAMESPACE_EMPTY,
        (_, XML_NAMESPACE | XMLNS_NAMESPACE) => &rules::NAMESPACE_RESERVED,
        _ => return Ok(()),
    };
    rule.broken(profile, offset, format_args!("{} is bound to {}", quoted(prefix), quoted(uri)))
}
