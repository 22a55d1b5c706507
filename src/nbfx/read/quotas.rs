//! WCF's optional quotas, which apply on top of validation.

use std::ops::Range;

use super::{Attribute, Event};
use crate::base::limits::{self, exceeded};
use crate::nbfx::Value;
use crate::{Limits, Result, Rule};

/// The size of the current run of text records, which .NET reads as one string or array.
#[derive(Debug, Default)]
pub(super) struct Quotas {
    units: u64,
    bytes: u64,
}

impl Quotas {
    /// `None` when no quota is set, so that the usual path pays nothing.
    pub(super) fn for_limits(limits: &Limits) -> Option<Self> {
        let lowest = limits.max_string.min(limits.max_array).min(limits.max_start_tag);
        (lowest < u64::MAX).then(Self::default)
    }

    pub(super) fn admit(
        &mut self,
        event: Event<'_>,
        attributes: &[Attribute<'_>],
        span: Range<usize>,
        limits: &Limits,
    ) -> Result<()> {
        match event {
            Event::Text(value) => return self.admit_value(value, span.start, limits),
            Event::Comment(_) => return Ok(()),
            Event::End(_) => {}
            Event::Start(_) => admit_tag(attributes, span, limits)?,
            Event::Array(_, items) => {
                admit_tag(attributes, span.start..span.end - items.bytes.len(), limits)?;
                within(&limits::ARRAY, items.iter().count() as u64, limits.max_array, span.start)?;
            }
        }
        *self = Self::default();
        Ok(())
    }

    fn admit_value(&mut self, value: Value<'_>, offset: usize, limits: &Limits) -> Result<()> {
        match value {
            Value::Bytes(bytes) => self.bytes += bytes.len() as u64,
            Value::Text(text) => self.units += text.encode_utf16().count() as u64,
            _ => self.units += value.least_text_length(),
        }
        within(&limits::STRING, self.units, limits.max_string, offset)?;
        within(&limits::ARRAY, self.bytes, limits.max_array, offset)
    }
}

fn admit_tag(attributes: &[Attribute<'_>], span: Range<usize>, limits: &Limits) -> Result<()> {
    within(&limits::START_TAG, span.len() as u64, limits.max_start_tag, span.start)?;
    attributes.iter().try_for_each(|attribute| {
        Quotas::default().admit_value(attribute.value, attribute.span.start, limits)
    })
}

fn within(rule: &'static Rule, amount: u64, limit: u64, offset: usize) -> Result<()> {
    if amount > limit { Err(exceeded(rule, limit, offset)) } else { Ok(()) }
}
