//! What the reader tells its consumer. Nothing here is allocated: all of it borrows from the stream.

use crate::Result;
use crate::fastser::bits::Bits;
use crate::fastser::framing::Framing;
use crate::fastser::op::{Kind, Shape};
use crate::fastser::schema::Field;
use crate::fastser::value::Value;

/// The bytes behind an event.
#[derive(Clone, Copy)]
pub(in crate::fastser) struct Site {
    pub(in crate::fastser) start: usize,
    pub(in crate::fastser) end: usize,
    pub(in crate::fastser) record: Record,
}

/// How those bytes are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::fastser) enum Record {
    /// They begin with this type code or frame byte.
    Code(u8),
    Fixed,
    Optimized,
    Count,
    RawString,
    RawBytes,
    /// A type name, which begins with this string code.
    TypeName(u8),
    /// The event has no bytes of its own.
    Implied,
}

/// A value with no items that a [`Value`] would have to allocate for.
#[derive(Clone, Copy, Hash)]
pub(in crate::fastser) enum Packed<'a> {
    BitArray(Bits<'a>),
    Bools(Bits<'a>),
    Bytes(&'a [u8]),
    Chars(&'a str),
    Other(&'a [u8]),
    Enum { name: &'a str, kind: Kind, number: i128 },
}

impl<'a> Packed<'a> {
    pub(in crate::fastser) fn to_value(self) -> Value<'a> {
        match self {
            Self::BitArray(bits) => Value::BitArray(bits.unpack()),
            Self::Bools(bits) => Value::BoolArray(bits.unpack()),
            Self::Bytes(bytes) => Value::ByteArray(bytes.into()),
            Self::Chars(text) => Value::CharArray(text.into()),
            Self::Other(bytes) => Value::Other(bytes.into()),
            Self::Enum { name, kind, number } => {
                Value::enumeration(name, Value::from_integer(kind, number).unwrap_or(Value::Null))
            }
        }
    }

    /// The elements, if it is an array.
    pub(in crate::fastser) fn for_each(self, mut visit: impl FnMut(Value<'a>)) {
        match self {
            Self::Bools(bits) => bits.iter().map(Value::Bool).for_each(visit),
            Self::Bytes(bytes) => bytes.iter().for_each(|&byte| visit(Value::Byte(byte))),
            Self::Chars(text) => text.chars().map(Value::Char).for_each(visit),
            _ => {}
        }
    }

    /// The `type` of its tagged notation.
    pub(in crate::fastser) fn type_word(self) -> &'static str {
        match self {
            Self::BitArray(_) => "bitarray",
            Self::Bools(_) => "bool-array",
            Self::Bytes(_) => "byte-array",
            Self::Chars(_) => "char-array",
            Self::Other(_) => "other",
            Self::Enum { .. } => "enum",
        }
    }

    /// At most the length of its notation.
    pub(super) fn weight(self) -> u64 {
        (match self {
            Self::BitArray(bits) | Self::Bools(bits) => bits.len,
            Self::Bytes(bytes) | Self::Other(bytes) => 2 * bytes.len(),
            Self::Chars(text) | Self::Enum { name: text, .. } => text.len(),
        }) as u64
    }
}

/// The start of a value that holds others.
#[derive(Clone, Copy)]
pub(in crate::fastser) struct Head<'a> {
    pub(in crate::fastser) shape: Shape,
    pub(in crate::fastser) name: Option<&'a str>,
    /// The number of items, where the stream states it.
    pub(in crate::fastser) count: Option<usize>,
    /// The ops, if those are its items.
    pub(in crate::fastser) layout: &'a [Field],
    /// Whether it is a pair's first array, whose items the second can copy.
    pub(in crate::fastser) is_original: bool,
    /// Whether it is one round of a repeat.
    pub(in crate::fastser) is_round: bool,
}

impl Head<'_> {
    pub(in crate::fastser) fn of(shape: Shape) -> Self {
        Self { shape, name: None, count: None, layout: &[], is_original: false, is_round: false }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::fastser) enum TokenUse {
    /// It stands for a value that has gone by.
    Known,
    /// Its value follows, up to [`Consumer::token_end`].
    First,
    /// The same, from version 2.1's object table.
    FirstFromTable,
}

/// Bytes that are no part of any value.
pub(in crate::fastser) enum Mark<'a> {
    Header {
        framing: Framing,
        body_end: usize,
        tokens: [usize; 2],
    },
    /// The code before the frame of a tagged array of this kind.
    ArrayCode(Kind),
    StringTable {
        count: usize,
    },
    TableString {
        token: usize,
        text: &'a str,
    },
    ObjectTable {
        count: usize,
    },
    Unread(&'a str),
}

/// Takes a stream's values in order. Runs, copies and known tokens are not expanded.
#[expect(unused_variables, reason = "each event is ignored unless a consumer says otherwise")]
pub(in crate::fastser) trait Consumer<'a> {
    /// Whether it also wants version 2.1's tables where they stand, after the body.
    const SEES_TABLES: bool = false;

    /// The next value is that of this op; of `None`, one of a series of tagged objects.
    fn op(&mut self, field: Option<&'a Field>) {}
    /// This op's condition is not met.
    fn skipped(&mut self, field: &'a Field) {}
    #[inline(always)]
    fn scalar(&mut self, value: Value<'a>, site: Site) -> Result<()> {
        // A scalar owns nothing, and this saves the call that would find that out.
        std::mem::forget(value);
        Ok(())
    }
    fn packed(&mut self, value: Packed<'a>, site: Site) -> Result<()> {
        Ok(())
    }
    fn open(&mut self, head: Head<'a>, site: Site) -> Result<()> {
        Ok(())
    }
    fn close(&mut self) {}
    /// The next item is the value of a run. Runs of null and DBNull, and rounds that read no bytes,
    /// repeat without this.
    fn run(&mut self, site: Site) {}
    /// The last item occurs `extra` more times.
    fn repeat(&mut self, extra: usize, site: Site) -> Result<()> {
        Ok(())
    }
    /// An item of a pair's second array begins. It and the element after it stand beside these
    /// items of the first array, counted as they were written, so that a run is one.
    fn difference(&mut self, originals: [usize; 2]) {}
    /// That item is `count` copies, each stretch of which follows as a [`Self::copy`].
    fn copies(&mut self, count: usize, site: Site) {}
    fn copy(&mut self, original: usize, times: usize) -> Result<()> {
        Ok(())
    }
    fn token(&mut self, token: usize, token_use: TokenUse, site: Site) -> Result<()> {
        Ok(())
    }
    fn token_end(&mut self, token: usize) {}
    fn mark(&mut self, mark: Mark<'_>, end: usize) {}
}

/// Wants only the verdict.
pub(in crate::fastser) struct Check;

impl Consumer<'_> for Check {}
