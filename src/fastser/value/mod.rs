//! What an op writes or reads.

mod equality;
mod group;
mod keys;

use std::sync::Arc;

pub(super) use equality::{Exact, Key, equals};
pub use group::Group;
pub(super) use group::{Items, Node};
pub(super) use keys::Keys;

use super::op::{Kind, Op, Shape};
use super::schema::Fact;
use crate::{DateTime, Decimal, Guid, TimeSpan};

/// What a tag adds to the notation of a value, at the least.
pub(super) const TAG_WEIGHT: u64 = r#"{"type":"","value":}"#.len() as u64;

/// A value of any op. Text is borrowed and everything large is shared, so cloning is cheap.
///
/// `==` compares exactly: `1.5` and `1.50` differ, and floats compare by their bits.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Value<'a> {
    /// A null reference.
    Null,
    /// `DBNull.Value`.
    DbNull,
    /// A `Boolean`.
    Bool(bool),
    /// A `Byte`.
    Byte(u8),
    /// An `SByte`.
    SByte(i8),
    /// A `Char`: at most U+FFFF.
    Char(char),
    /// An `Int16`.
    Int16(i16),
    /// A `UInt16`.
    UInt16(u16),
    /// An `Int32`.
    Int32(i32),
    /// A `UInt32`.
    UInt32(u32),
    /// An `Int64`.
    Int64(i64),
    /// A `UInt64`.
    UInt64(u64),
    /// A `Single`.
    Single(f32),
    /// A `Double`.
    Double(f64),
    /// A `Decimal`.
    Decimal(Decimal),
    /// A `DateTime`.
    DateTime(DateTime),
    /// A `TimeSpan`.
    TimeSpan(TimeSpan),
    /// A `Guid`.
    Guid(Guid),
    /// A `BitVector32`.
    BitVector32(u32),
    /// A `String`.
    String(&'a str),
    /// A `Type`, by its name as stored. Names are only ever data.
    Type(&'a str),
    /// The one instance of the named type; only as a tokenized object.
    SingleInstance(&'a str),
    /// An empty array of the named user type.
    EmptyArray(&'a str),
    /// A `BitArray`.
    BitArray(Arc<[bool]>),
    /// A `Boolean[]`.
    BoolArray(Arc<[bool]>),
    /// A `Byte[]`.
    ByteArray(Arc<[u8]>),
    /// A `Char[]`.
    CharArray(Arc<str>),
    /// A whole BinaryFormatter (MS-NRBF) stream.
    Other(Arc<[u8]>),
    /// An enum: its type name, and a value of its underlying integer kind.
    Enum(Group<'a>),
    /// Any other array, collection or user type.
    Group(Group<'a>),
}

impl<'a> Value<'a> {
    /// An `object[]`.
    pub fn object_array(items: impl IntoIterator<Item = Self>) -> Self {
        Self::group(Shape::Array(Kind::Object), None, items)
    }

    /// A member of the enum type `name`; `value` is of its underlying integer kind.
    pub fn enumeration(name: &'a str, value: Self) -> Self {
        Self::Enum(Group::of(Shape::Enum, Some(name), vec![value]))
    }

    /// A collection. Arrays of user types need their element type's `name` as tagged objects.
    pub fn group(
        shape: Shape,
        name: Option<&'a str>,
        items: impl IntoIterator<Item = Self>,
    ) -> Self {
        Self::Group(Group::of(shape, name, items.into_iter().collect()))
    }

    /// A user type made of ops: [`Shape::Owned`] or [`Shape::Surrogate`] with a `name`, or
    /// [`Shape::Ops`] without.
    pub fn record(
        shape: Shape,
        name: Option<&'a str>,
        ops: impl IntoIterator<Item = (Op, Self)>,
    ) -> Self {
        Self::Group(Group::of_ops(shape, name, ops))
    }

    /// The kind of a value that has a fixed encoding.
    #[inline]
    pub(super) fn kind(&self) -> Option<Kind> {
        Some(match self {
            Self::Bool(_) => Kind::Bool,
            Self::Byte(_) => Kind::Byte,
            Self::SByte(_) => Kind::SByte,
            Self::Char(_) => Kind::Char,
            Self::Int16(_) => Kind::Int16,
            Self::UInt16(_) => Kind::UInt16,
            Self::Int32(_) => Kind::Int32,
            Self::UInt32(_) => Kind::UInt32,
            Self::Int64(_) => Kind::Int64,
            Self::UInt64(_) => Kind::UInt64,
            Self::Single(_) => Kind::Single,
            Self::Double(_) => Kind::Double,
            Self::Decimal(_) => Kind::Decimal,
            Self::DateTime(_) => Kind::DateTime,
            Self::TimeSpan(_) => Kind::TimeSpan,
            Self::Guid(_) => Kind::Guid,
            Self::BitVector32(_) => Kind::BitVector32,
            _ => return None,
        })
    }

    /// The element kind of an array.
    pub(super) fn element_kind(&self) -> Option<Kind> {
        match self {
            Self::BoolArray(_) => Some(Kind::Bool),
            Self::ByteArray(_) => Some(Kind::Byte),
            Self::CharArray(_) => Some(Kind::Char),
            Self::Group(group) => match group.shape() {
                Shape::Array(kind) => Some(kind),
                _ => None,
            },
            _ => None,
        }
    }

    /// The number of elements of an array.
    pub(super) fn element_count(&self) -> usize {
        match self {
            Self::BoolArray(bits) => bits.len(),
            Self::ByteArray(bytes) => bytes.len(),
            Self::CharArray(text) => text.encode_utf16().count(),
            Self::Group(group) => group.len(),
            _ => 0,
        }
    }

    /// The number in an integer, bool or bit vector.
    #[inline]
    pub(super) fn integer(&self) -> Option<i128> {
        Some(match *self {
            Self::Bool(value) => value.into(),
            Self::Byte(value) => value.into(),
            Self::SByte(value) => value.into(),
            Self::Int16(value) => value.into(),
            Self::UInt16(value) => value.into(),
            Self::Int32(value) => value.into(),
            Self::UInt32(value) | Self::BitVector32(value) => value.into(),
            Self::Int64(value) => value.into(),
            Self::UInt64(value) => value.into(),
            _ => return None,
        })
    }

    /// `number` as an integer kind or a bit vector, if it fits.
    #[inline(always)]
    pub(super) fn from_integer(kind: Kind, number: i128) -> Option<Self> {
        match kind {
            Kind::Byte => number.try_into().ok().map(Self::Byte),
            Kind::SByte => number.try_into().ok().map(Self::SByte),
            Kind::Int16 => number.try_into().ok().map(Self::Int16),
            Kind::UInt16 => number.try_into().ok().map(Self::UInt16),
            Kind::Int32 => number.try_into().ok().map(Self::Int32),
            Kind::UInt32 => number.try_into().ok().map(Self::UInt32),
            Kind::Int64 => number.try_into().ok().map(Self::Int64),
            Kind::UInt64 => number.try_into().ok().map(Self::UInt64),
            Kind::BitVector32 => number.try_into().ok().map(Self::BitVector32),
            _ => None,
        }
    }

    /// The `type` of the value's tagged notation, in two parts.
    pub(super) fn type_word(&self) -> [&'static str; 2] {
        if let Some(kind) = self.element_kind() {
            return [kind.name(), "-array"];
        }
        let word = match self {
            Self::Null => "null",
            Self::DbNull => "dbnull",
            Self::String(_) => "string",
            Self::Type(_) => "type",
            Self::SingleInstance(_) => "single-instance",
            Self::EmptyArray(_) => "empty-array",
            Self::BitArray(_) => "bitarray",
            Self::Other(_) => "other",
            Self::Enum(group) | Self::Group(group) => return group.shape().type_word(),
            _ => self.kind().map_or("", Kind::name),
        };
        [word, ""]
    }

    /// Whether a tagged op may hold this value, going by what the original's reader casts it to.
    pub(super) fn suits(&self, op: Op) -> bool {
        match (op, self) {
            (Op::Nullable | Op::TypedArray, Self::Null) => true,
            (Op::Nullable, Self::Group(group)) => {
                matches!(group.shape(), Shape::Owned | Shape::Surrogate)
            }
            (Op::Nullable, _) => {
                self.kind().is_some() || matches!(self, Self::Enum(_) | Self::Other(_))
            }
            (Op::TypedArray, _) => {
                self.element_kind().is_some() || matches!(self, Self::EmptyArray(_))
            }
            _ => true,
        }
    }

    /// At most the length of a scalar's notation, with or without its `type`.
    #[inline(always)]
    pub(super) fn weight(&self, tagged: bool) -> u64 {
        let bare = match self {
            Self::Null => return "null".len() as u64,
            Self::DbNull => return r#"{"type":"dbnull"}"#.len() as u64,
            Self::String(text)
            | Self::Type(text)
            | Self::SingleInstance(text)
            | Self::EmptyArray(text) => text.len() + 2,
            Self::DateTime(_) => r#"{"ticks":"0","kind":"utc"}"#.len(),
            Self::Guid(_) => 38,
            _ => 1,
        };
        bare as u64 + if tagged { TAG_WEIGHT } else { 0 }
    }

    /// What a condition or count sees of a scalar.
    pub(super) fn fact(&self) -> Fact<'a> {
        match *self {
            Self::String(text) => Fact::Text(text),
            _ => self.integer().map_or(Fact::Absent, Fact::Number),
        }
    }
}
