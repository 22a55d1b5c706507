//! What a stream's values do not say about its bytes: the options, and each place where another
//! valid spelling was used than the writer would choose.
//!
//! `decode` learns these by writing the values again beside the original, and `encode` follows
//! them. A spelling is only followed where it stands for the same value.

use std::collections::BTreeMap;

use super::Writer;
use crate::base::Cursor;
use crate::fastser::group::Node;
use crate::fastser::{Framing, Schema, rules, text};
use crate::{Profile, Result};

pub(crate) struct Style {
    pub(crate) framing: Framing,
    pub(crate) optimize_for_size: bool,
    pub(crate) preserve_decimal_scale: bool,
    /// By offset, the code or varint that stands there.
    pub(crate) spelling: BTreeMap<usize, usize>,
}

impl Style {
    /// What `schema` says, and else the original's defaults.
    pub(crate) fn stated(schema: Option<&Schema>) -> Self {
        Self {
            framing: schema.and_then(|schema| schema.framing).unwrap_or_default(),
            optimize_for_size: schema.and_then(|schema| schema.optimize_for_size).unwrap_or(true),
            preserve_decimal_scale: schema
                .is_some_and(|schema| schema.preserve_decimal_scale == Some(true)),
            spelling: BTreeMap::new(),
        }
    }

    /// The style with the fewest odd spellings in which the ops of `root` give `original`.
    pub(crate) fn learn<'a>(
        original: &'a [u8],
        framing: Framing,
        root: &Node<'a>,
        schema: Option<&Schema>,
    ) -> Self {
        let stated = || Self { framing, ..Self::stated(schema) };
        let Some(mut best) = stated().beside(original, root) else { return stated() };
        let others = [
            (
                schema.and_then(|schema| schema.preserve_decimal_scale),
                Self { preserve_decimal_scale: true, ..stated() },
            ),
            (
                schema.and_then(|schema| schema.optimize_for_size),
                Self { optimize_for_size: false, ..stated() },
            ),
        ];
        for (setting, other) in others {
            if setting.is_none()
                && !best.spelling.is_empty()
                && let Some(other) = other.beside(original, root)
                && other.spelling.len() < best.spelling.len()
            {
                best = other;
            }
        }
        best
    }

    /// This style with the spellings of `original`; `None` if no writer could have written that.
    fn beside<'a>(mut self, original: &'a [u8], root: &Node<'a>) -> Option<Self> {
        let mut writer = self.writer();
        writer.spelling = Spelling { original, found: BTreeMap::new(), active: true };
        writer.out.reserve(original.len());
        let mut ops = root.calls.iter().zip(&root.values);
        let written: Result<()> = ops.try_for_each(|(call, value)| writer.op(call.op, value));
        written.and_then(|()| writer.close()).ok()?;
        self.spelling = writer.spelling.found;
        (writer.out == original).then_some(self)
    }

    pub(crate) fn writer<'a>(&mut self) -> Writer<'a> {
        let found = std::mem::take(&mut self.spelling);
        Writer {
            optimize_for_size: self.optimize_for_size,
            preserve_decimal_scale: self.preserve_decimal_scale,
            spelling: Spelling { original: &[], active: !found.is_empty(), found },
            ..Writer::new(self.framing)
        }
    }
}

/// The writer's side of a [`Style`]: it learns if it has an original, and else follows.
#[derive(Default)]
pub(super) struct Spelling<'a> {
    active: bool,
    original: &'a [u8],
    found: BTreeMap<usize, usize>,
}

impl Spelling<'_> {
    /// The byte to write at `at`: `usual`, or another for which `is_valid` holds.
    #[inline(always)]
    pub(super) fn byte(&mut self, at: usize, usual: u8, is_valid: impl FnOnce(u8) -> bool) -> u8 {
        if !self.active {
            return usual;
        }
        let other = self.wanted_byte(at).filter(|&byte| byte != usual && is_valid(byte));
        other.inspect(|&byte| self.record(at, byte.into())).unwrap_or(usual)
    }

    /// Likewise for a varint.
    pub(super) fn number(
        &mut self,
        at: usize,
        usual: usize,
        is_valid: impl FnOnce(usize) -> bool,
    ) -> usize {
        let other = self.wanted_number(at).filter(|&number| number != usual && is_valid(number));
        other.inspect(|&number| self.record(at, number)).unwrap_or(usual)
    }

    fn wanted_byte(&self, at: usize) -> Option<u8> {
        self.original.get(at).copied().or_else(|| u8::try_from(*self.found.get(&at)?).ok())
    }

    #[inline]
    pub(super) fn wanted_number(&self, at: usize) -> Option<usize> {
        match self.original.get(at..) {
            Some(rest) => {
                text::count(&mut Cursor::new(rest, &rules::TRUNCATED), Profile::Strict).ok()
            }
            None => self.found.get(&at).copied(),
        }
    }

    pub(super) fn record(&mut self, at: usize, wanted: usize) {
        self.found.insert(at, wanted);
    }
}
