//! How the reader hands on what it reads. Inlined, each kind of record leads straight to the code
//! for its event.

use super::{Event, Name, Reader};
use crate::Result;
use crate::nbfx::Value;
use crate::nbfx::dictionary::Padded;

/// A name, ready to print.
#[derive(Clone, Copy, Debug)]
pub(in crate::nbfx) struct Label<'a> {
    pub(in crate::nbfx) name: Name<'a>,
    pub(in crate::nbfx) padded: Option<&'a Padded>,
}

#[expect(unused_variables, reason = "by default a leaf is passed over")]
pub(in crate::nbfx) trait Visitor<'a> {
    type Output;

    fn event(&mut self, reader: &Reader<'a>, event: Event<'a>) -> Result<Self::Output>;

    #[inline(always)]
    fn start(&mut self, reader: &Reader<'a>, label: Label<'a>) -> Result<Self::Output> {
        self.event(reader, Event::Start(label.name))
    }

    #[inline(always)]
    fn end(&mut self, reader: &Reader<'a>, label: Label<'a>) -> Result<Self::Output> {
        self.event(reader, Event::End(label.name))
    }

    /// Whether it takes a leaf in place of three events. That is an element inside the root, with
    /// no attributes and one text record that closes it, as most of a data contract's are.
    fn takes_leaves(&self) -> bool {
        false
    }

    /// The element's record starts at `offset`.
    fn leaf(&mut self, label: Label<'a>, value: Value<'a>, offset: usize) -> Result<()> {
        Ok(())
    }

    /// ASCII is quickly recognized, and need not become a `str`.
    fn ascii_leaf(&mut self, label: Label<'a>, text: &'a [u8], offset: usize) -> Result<()> {
        Ok(())
    }
}

/// Gives each event back.
pub(super) struct Pull;

impl<'a> Visitor<'a> for Pull {
    type Output = Event<'a>;

    #[inline(always)]
    fn event(&mut self, _: &Reader<'a>, event: Event<'a>) -> Result<Event<'a>> {
        Ok(event)
    }
}

/// Wants only the verdict.
pub(super) struct Check;

impl<'a> Visitor<'a> for Check {
    type Output = ();

    #[inline(always)]
    fn event(&mut self, _: &Reader<'a>, _: Event<'a>) -> Result<()> {
        Ok(())
    }

    fn takes_leaves(&self) -> bool {
        true
    }
}
