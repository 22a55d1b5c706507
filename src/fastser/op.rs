//! The kinds of value, and the write calls that a stream is made of.

use std::{fmt, str::FromStr};

use super::code;
use crate::UnrecognizedText;

/// A kind of value that an op or an array holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Kind {
    // The first twelve are in the order of their type codes.
    /// `System.Byte`.
    Byte,
    /// `System.SByte`.
    SByte,
    /// `System.Char`.
    Char,
    /// `System.Decimal`.
    Decimal,
    /// `System.Double`.
    Double,
    /// `System.Single`.
    Single,
    /// `System.Int16`.
    Int16,
    /// `System.Int32`.
    Int32,
    /// `System.Int64`.
    Int64,
    /// `System.UInt16`.
    UInt16,
    /// `System.UInt32`.
    UInt32,
    /// `System.UInt64`.
    UInt64,
    /// `System.Boolean`.
    Bool,
    /// `System.DateTime`.
    DateTime,
    /// `System.TimeSpan`.
    TimeSpan,
    /// `System.Guid`.
    Guid,
    /// `BitVector32`, which has no array form.
    BitVector32,
    /// Array elements that are strings or null.
    String,
    /// Array elements of any type.
    Object,
    /// Array elements of a value type that is not built in, each a tagged object.
    Struct,
    /// Array elements of a reference type that is not built in, each a tagged object.
    Class,
    /// Array elements of one owned-data type, or null.
    Owned,
}

/// Each kind in declaration order, with its name and the code of its array as a tagged object.
const KINDS: [(Kind, &str, u8); 22] = [
    (Kind::Byte, "byte", code::ByteArray),
    (Kind::SByte, "sbyte", code::SByteArray),
    (Kind::Char, "char", code::CharArray),
    (Kind::Decimal, "decimal", code::DecimalArray),
    (Kind::Double, "double", code::DoubleArray),
    (Kind::Single, "single", code::SingleArray),
    (Kind::Int16, "int16", code::Int16Array),
    (Kind::Int32, "int32", code::Int32Array),
    (Kind::Int64, "int64", code::Int64Array),
    (Kind::UInt16, "uint16", code::UInt16Array),
    (Kind::UInt32, "uint32", code::UInt32Array),
    (Kind::UInt64, "uint64", code::UInt64Array),
    (Kind::Bool, "bool", code::BooleanArray),
    (Kind::DateTime, "datetime", code::DateTimeArray),
    (Kind::TimeSpan, "timespan", code::TimeSpanArray),
    (Kind::Guid, "guid", code::GuidArray),
    (Kind::BitVector32, "bitvector32", code::Null),
    (Kind::String, "string", code::StringArray),
    (Kind::Object, "object", code::ObjectArray),
    (Kind::Struct, "struct", code::NonOptimizedTypedArray),
    (Kind::Class, "class", code::OtherTypedArray),
    (Kind::Owned, "owned", code::FullyOptimizedTypedArray),
];

impl Kind {
    pub(super) fn all() -> impl Iterator<Item = Self> {
        KINDS.iter().map(|row| row.0)
    }

    pub(super) fn name(self) -> &'static str {
        KINDS[self as usize].1
    }

    #[inline]
    pub(super) fn named(name: &str) -> Option<Self> {
        KINDS.iter().find(|row| row.1 == name).map(|row| row.0)
    }

    pub(super) fn array_code(self) -> u8 {
        KINDS[self as usize].2
    }

    /// The kind of a code from `Byte` to `OneUInt64`.
    #[inline]
    pub(super) fn of_number_code(number: u8) -> Self {
        KINDS[usize::from((number - code::Byte) % code::NUMBER_STRIDE)].0
    }

    /// The code of a number or char with its fixed encoding.
    #[inline]
    pub(super) fn general_code(self) -> u8 {
        code::Byte + self as u8
    }

    /// Whether arrays of this kind hold untagged values.
    pub(super) fn is_element(self) -> bool {
        self as u8 <= Self::Guid as u8
    }

    /// Whether arrays of this kind name their element type.
    pub(super) fn is_user(self) -> bool {
        matches!(self, Self::Struct | Self::Class | Self::Owned)
    }

    pub(super) fn is_integer(self) -> bool {
        matches!(self, Self::Byte | Self::SByte) || self.auto_limit().is_some()
    }

    /// Whether an array of this kind chooses between fixed and optimized elements.
    pub(super) fn is_adaptive(self) -> bool {
        matches!(self, Self::DateTime | Self::TimeSpan) || self.auto_limit().is_some()
    }

    /// The largest integer that the writer turns into a varint of its own accord.
    #[inline]
    pub(super) fn auto_limit(self) -> Option<u64> {
        match self {
            Self::Int16 | Self::UInt16 => Some((1 << 7) - 1),
            Self::Int32 | Self::UInt32 => Some((1 << 21) - 1),
            Self::Int64 | Self::UInt64 => Some((1 << 49) - 1),
            _ => None,
        }
    }

    /// The largest integer that an explicit optimized write accepts: one more byte of varint.
    #[inline]
    pub(super) fn explicit_limit(self) -> u64 {
        self.auto_limit().map_or((1 << 28) - 1, |limit| limit << 7 | 0x7F)
    }

    /// The plain frame of a non-empty array.
    pub(super) fn plain_frame(self) -> u8 {
        match self {
            Self::Bool | Self::Decimal => code::FullyOptimizedTypedArray,
            _ => code::NonOptimizedTypedArray,
        }
    }
}

/// What a [`Group`](super::Group) stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Shape {
    /// An array or list. Those of bool, byte and char have their own [`Value`](super::Value) variants.
    Array(Kind),
    /// An `ArrayList`.
    ArrayList,
    /// An enum; its one item is the number.
    Enum,
    /// The ops of an owned-data type, as a tagged object.
    Owned,
    /// The ops of a type surrogate, as a tagged object.
    Surrogate,
    /// Ops with no tag: an `owned` op, an element of an owned-data array, a block, or one round of a repeat.
    Ops,
    /// Two object arrays of one length.
    Pair,
    /// An array of keys, then an array of values.
    Dictionary,
    /// The rounds of a schema's `repeat`.
    Repeat,
}

impl Shape {
    /// The `type` of the tagged notation, in two parts.
    pub(super) fn type_word(self) -> [&'static str; 2] {
        let word = match self {
            Self::Array(kind) => return [kind.name(), "-array"],
            Self::ArrayList => "arraylist",
            Self::Enum => "enum",
            Self::Owned => "owned",
            Self::Surrogate => "surrogate",
            Self::Ops => "ops",
            Self::Pair => "pair",
            Self::Dictionary => "dictionary",
            Self::Repeat => "repeat",
        };
        [word, ""]
    }

    /// Whether the items are tagged objects of any type.
    pub(super) fn has_tagged_items(self) -> bool {
        matches!(self, Self::ArrayList | Self::Array(Kind::Object | Kind::Struct | Kind::Class))
    }
}

/// One write call of the original. It prints and parses as its name in a schema.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Op {
    /// `int32` and the like: the fixed encoding.
    Fixed(Kind),
    /// `optimized-int32` and the like.
    Optimized(Kind),
    /// `string`: a string or null.
    String,
    /// `optimized-string`: the same bytes as `string`.
    OptimizedString,
    /// `string-direct`: a string outside the token table.
    StringDirect,
    /// `bytes-direct`: bytes without a length.
    BytesDirect,
    /// `bitarray`: a bit array or null.
    BitArray,
    /// `optimized-bitarray`.
    OptimizedBitArray,
    /// `type`: a type name or null.
    Type,
    /// `optimized-type`.
    OptimizedType,
    /// `object`: any tagged object.
    Object,
    /// `nullable`: a tagged object of a value type, or null.
    Nullable,
    /// `typed-array`: a tagged object that is an array, or null.
    TypedArray,
    /// `tokenized-object`: an object that is stored once and then referred to.
    TokenizedObject,
    /// `int32-array` and the like: an array or null.
    Array(Kind),
    /// `optimized-int32-array` and the like.
    OptimizedArray(Kind),
    /// `object-array`: an array of tagged objects, or null.
    ObjectArray,
    /// `optimized-object-array`.
    OptimizedObjectArray,
    /// `arraylist`: an `ArrayList` or null.
    ArrayList,
    /// `optimized-arraylist`.
    OptimizedArrayList,
    /// `object-array-pair`: two arrays, the second stored as its differences from the first.
    ObjectArrayPair,
    /// `list<T>`.
    List(Kind),
    /// `dictionary<K,V>`.
    Dictionary(Kind, Kind),
    /// `owned`: the ops of an owned-data type, with nothing before them.
    Owned,
    /// `repeat`: a schema's group of ops, several times. It has no bytes of its own.
    Repeat,
    /// `block`: a schema's group of ops under one condition. It has no bytes of its own.
    Block,
}

pub(super) const SIMPLE_OPS: [(Op, &str); 20] = [
    (Op::String, "string"),
    (Op::OptimizedString, "optimized-string"),
    (Op::StringDirect, "string-direct"),
    (Op::BytesDirect, "bytes-direct"),
    (Op::BitArray, "bitarray"),
    (Op::OptimizedBitArray, "optimized-bitarray"),
    (Op::Type, "type"),
    (Op::OptimizedType, "optimized-type"),
    (Op::Object, "object"),
    (Op::Nullable, "nullable"),
    (Op::TypedArray, "typed-array"),
    (Op::TokenizedObject, "tokenized-object"),
    (Op::ObjectArray, "object-array"),
    (Op::OptimizedObjectArray, "optimized-object-array"),
    (Op::ArrayList, "arraylist"),
    (Op::OptimizedArrayList, "optimized-arraylist"),
    (Op::ObjectArrayPair, "object-array-pair"),
    (Op::Owned, "owned"),
    (Op::Repeat, "repeat"),
    (Op::Block, "block"),
];

impl Op {
    /// Whether the original has this call for this kind.
    pub(super) fn exists(self) -> bool {
        match self {
            Self::Fixed(kind) => kind.is_element() || kind == Kind::BitVector32,
            Self::Optimized(kind) => {
                kind.is_adaptive() || matches!(kind, Kind::Decimal | Kind::BitVector32)
            }
            Self::Array(kind) => kind.is_element(),
            Self::OptimizedArray(kind) => {
                kind.is_adaptive() || matches!(kind, Kind::Bool | Kind::Decimal)
            }
            Self::List(kind) => kind != Kind::BitVector32,
            Self::Dictionary(key, value) => Self::List(key).exists() && Self::List(value).exists(),
            _ => true,
        }
    }

    /// Whether the value's notation names its type.
    pub(super) fn is_tagged(self) -> bool {
        matches!(self, Self::Object | Self::Nullable | Self::TypedArray | Self::TokenizedObject)
    }

    /// Whether a schema must say which owned-data type is meant.
    pub(super) fn needs_type_name(self) -> bool {
        use Kind::Owned;
        matches!(
            self,
            Self::Owned
                | Self::List(Owned)
                | Self::Dictionary(Owned, _)
                | Self::Dictionary(_, Owned)
        )
    }

    /// One op for all that write the same bytes.
    pub(super) fn canonical(self) -> Self {
        match self {
            Self::OptimizedString => Self::String,
            other => other,
        }
    }

    fn parse(text: &str) -> Option<Self> {
        if let Some(row) = SIMPLE_OPS.iter().find(|row| row.1 == text) {
            return Some(row.0);
        }
        if let Some((name, kinds)) = text.strip_suffix('>').and_then(|rest| rest.split_once('<')) {
            let kind = |name: &str| Kind::named(name.trim());
            return match (name, kinds.split_once(',')) {
                ("list", None) => kind(kinds).map(Self::List),
                ("dictionary", Some((key, value))) => {
                    Some(Self::Dictionary(kind(key)?, kind(value)?))
                }
                _ => None,
            };
        }
        let optimized = text.strip_prefix("optimized-");
        let rest = optimized.unwrap_or(text);
        let array = rest.strip_suffix("-array");
        let kind = Kind::named(array.unwrap_or(rest))?;
        Some(match (optimized, array) {
            (None, None) => Self::Fixed(kind),
            (Some(_), None) => Self::Optimized(kind),
            (None, Some(_)) => Self::Array(kind),
            (Some(_), Some(_)) => Self::OptimizedArray(kind),
        })
    }
}

impl fmt::Display for Op {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(kind) => f.write_str(kind.name()),
            Self::Optimized(kind) => write!(f, "optimized-{}", kind.name()),
            Self::Array(kind) => write!(f, "{}-array", kind.name()),
            Self::OptimizedArray(kind) => write!(f, "optimized-{}-array", kind.name()),
            Self::List(kind) => write!(f, "list<{}>", kind.name()),
            Self::Dictionary(key, value) => {
                write!(f, "dictionary<{},{}>", key.name(), value.name())
            }
            _ => SIMPLE_OPS
                .iter()
                .filter(|row| row.0 == *self)
                .try_for_each(|row| f.write_str(row.1)),
        }
    }
}

impl FromStr for Op {
    type Err = UnrecognizedText;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let expected = match text {
            "string-array" | "optimized-string-array" => {
                "object-array for Write(string[]), optimized-object-array for \
                 WriteOptimized(string[]), or list<string> for Write(List<string>)"
            }
            _ => "an op such as int32, optimized-int32, string, object or list<guid>",
        };
        Self::parse(text).filter(|op| op.exists()).ok_or(UnrecognizedText { expected })
    }
}
