use super::{Error, Result, Rule};

/// Forward-only access to input bytes. Running out is an error, never a panic.
#[derive(Clone, Debug)]
pub(crate) struct Cursor<'a> {
    rest: &'a [u8],
    /// The offset just past `rest` in the whole input, so that every offset is absolute.
    end: usize,
    truncated: &'static Rule,
}

impl<'a> Cursor<'a> {
    /// `truncated` is the rule that running out of input breaks.
    pub(crate) fn new(input: &'a [u8], truncated: &'static Rule) -> Self {
        Self::starting_at(0, input, truncated)
    }

    /// A cursor over `part`, which begins at `offset` of a larger input.
    pub(crate) fn starting_at(offset: usize, part: &'a [u8], truncated: &'static Rule) -> Self {
        Self { rest: part, end: offset + part.len(), truncated }
    }

    #[inline(always)]
    pub(crate) fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    #[inline(always)]
    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline(always)]
    pub(crate) fn peek(&self) -> Option<u8> {
        self.rest.first().copied()
    }

    #[inline(always)]
    pub(crate) fn byte(&mut self) -> Result<u8> {
        self.array().map(|[byte]| byte)
    }

    #[inline(always)]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N]> {
        let Some((head, rest)) = self.rest.split_first_chunk() else {
            return Err(self.too_short(N));
        };
        self.rest = rest;
        Ok(*head)
    }

    #[inline(always)]
    pub(crate) fn take(&mut self, count: usize) -> Result<&'a [u8]> {
        let Some((head, rest)) = self.rest.split_at_checked(count) else {
            return Err(self.too_short(count));
        };
        self.rest = rest;
        Ok(head)
    }

    /// The error for needing `wanted` bytes here.
    #[inline(always)]
    pub(crate) fn too_short(&self, wanted: usize) -> Error {
        // Passing plain values keeps the cursor itself in registers.
        shortage(self.truncated, self.offset(), wanted, self.rest.len())
    }
}

#[cold]
#[inline(never)]
fn shortage(rule: &'static Rule, offset: usize, wanted: usize, left: usize) -> Error {
    let unit = if wanted == 1 { "byte" } else { "bytes" };
    rule.at(offset, format!("{wanted} more {unit} needed, {left} left"))
}
