//! From events to JSON: the part that all notations share. Runs, copies and tokens are expanded by
//! printing the same text again.

use std::mem::ManuallyDrop;
use std::ops::Range;

use super::output::Output;
use crate::Result;
use crate::fastser::op::Shape;
use crate::fastser::read::{Consumer, Head, Packed, Record, Site, TokenUse};
use crate::fastser::schema::Field;
use crate::fastser::value::Value;

/// How values are spelled. Each ends with a comma, which closing its group takes back.
pub(super) trait Notation<'a> {
    fn op(&mut self, text: &mut Vec<u8>, field: Option<&'a Field>);
    fn skipped(&mut self, text: &mut Vec<u8>, field: &'a Field);
    /// Whatever stands before an item and differs between the items of a run.
    fn before_item(&mut self, _text: &mut Vec<u8>) {}
    fn scalar(&mut self, text: &mut Vec<u8>, value: &Value<'a>);
    fn packed(&mut self, text: &mut Vec<u8>, value: Packed<'a>);
    fn open(&mut self, text: &mut Vec<u8>, head: &Head<'a>);
    fn close(&mut self, text: &mut Vec<u8>);
}

/// An open group.
#[derive(Clone, Copy)]
struct Level {
    shape: Shape,
    /// Where it starts in the stream.
    offset: usize,
    /// Where its latest item starts in the text.
    item_start: usize,
    is_original: bool,
    in_run: bool,
    /// Where the originals of the innermost pair start.
    originals: usize,
}

pub(super) struct Printer<'o, N> {
    pub(super) output: Output<'o>,
    notation: N,
    level: Level,
    parents: Vec<Level>,
    /// The text of the items of every open pair's first array.
    originals: Vec<Range<usize>>,
    tokens: Vec<Range<usize>>,
    tokens_end: usize,
    open_tokens: Vec<usize>,
    run_text: Vec<u8>,
}

impl<'o, 'a, N: Notation<'a>> Printer<'o, N> {
    pub(super) fn new(output: Output<'o>, notation: N) -> Self {
        let (offset, item_start, is_original, in_run, originals) = Default::default();
        let level = Level { shape: Shape::Ops, offset, item_start, is_original, in_run, originals };
        let (parents, originals, tokens, tokens_end, open_tokens, run_text) = Default::default();
        Self {
            output,
            notation,
            level,
            parents,
            originals,
            tokens,
            tokens_end,
            open_tokens,
            run_text,
        }
    }

    /// Only an item with bytes of its own lets text go: a round without any is printed again.
    #[inline(always)]
    fn begin_item(&mut self, site: Site) -> Result<()> {
        if site.start < site.end {
            self.output.make_room()?;
        }
        self.notation.before_item(&mut self.output.text);
        self.level.item_start = self.output.text.len();
        Ok(())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        if self.level.is_original {
            self.originals.push(self.output.keep(self.level.item_start));
        }
    }
}

impl<'a, N: Notation<'a>> Consumer<'a> for Printer<'_, N> {
    #[inline]
    fn op(&mut self, field: Option<&'a Field>) {
        self.notation.op(&mut self.output.text, field);
    }

    fn skipped(&mut self, field: &'a Field) {
        self.notation.skipped(&mut self.output.text, field);
    }

    #[inline(always)]
    fn scalar(&mut self, value: Value<'a>, site: Site) -> Result<()> {
        self.begin_item(site)?;
        self.notation.scalar(&mut self.output.text, &ManuallyDrop::new(value));
        self.end_item();
        Ok(())
    }

    fn packed(&mut self, value: Packed<'a>, site: Site) -> Result<()> {
        self.begin_item(site)?;
        self.notation.packed(&mut self.output.text, value);
        self.end_item();
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, head: Head<'a>, site: Site) -> Result<()> {
        self.begin_item(site)?;
        self.notation.open(&mut self.output.text, &head);
        let Head { shape, is_original, .. } = head;
        let originals =
            if shape == Shape::Pair { self.originals.len() } else { self.level.originals };
        let level = Level {
            shape,
            offset: site.start,
            item_start: 0,
            is_original,
            in_run: false,
            originals,
        };
        self.parents.push(std::mem::replace(&mut self.level, level));
        if is_original {
            self.output.hold();
        }
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self) {
        if self.level.is_original {
            self.output.release();
        }
        if self.level.shape == Shape::Pair {
            self.originals.truncate(self.level.originals);
            self.output.forget(self.originals.last().map_or(0, |it| it.end).max(self.tokens_end));
        }
        self.level = self.parents.pop().unwrap_or(self.level);
        self.notation.close(&mut self.output.text);
        self.end_item();
    }

    fn run(&mut self, _: Site) {
        self.level.in_run = true;
        self.output.hold();
    }

    fn repeat(&mut self, extra: usize, site: Site) -> Result<()> {
        self.run_text.clear();
        self.run_text.extend_from_slice(&self.output.text[self.level.item_start..]);
        let may_repeat_itself = site.record == Record::Implied
            && self
                .parents
                .windows(2)
                .rev()
                .take_while(|levels| levels[1].offset == site.start)
                .any(|levels| {
                    !matches!(levels[0].shape, Shape::Ops | Shape::Owned | Shape::Surrogate)
                });
        if std::mem::take(&mut self.level.in_run) {
            self.output.release();
        }
        if may_repeat_itself {
            self.output.hold();
        }
        for _ in 0..extra {
            self.output.make_room()?;
            self.notation.before_item(&mut self.output.text);
            self.output.text.extend_from_slice(&self.run_text);
        }
        if may_repeat_itself {
            self.output.release();
        }
        Ok(())
    }

    fn copy(&mut self, original: usize, times: usize) -> Result<()> {
        let range = &self.originals[self.level.originals + original];
        (0..times)
            .try_for_each(|_| self.output.make_room().map(|()| self.output.again(range.clone())))
    }

    fn token(&mut self, token: usize, token_use: TokenUse, _: Site) -> Result<()> {
        self.output.make_room()?;
        if token_use == TokenUse::Known {
            self.output.again(self.tokens[token].clone());
        } else {
            self.output.hold();
            self.open_tokens.push(self.output.text.len());
        }
        Ok(())
    }

    fn token_end(&mut self, token: usize) {
        let Some(start) = self.open_tokens.pop() else { return };
        self.tokens.resize(self.tokens.len().max(token + 1), 0..0);
        self.tokens[token] = self.output.keep(start);
        self.tokens_end = self.tokens[token].end;
        self.output.release();
    }
}
