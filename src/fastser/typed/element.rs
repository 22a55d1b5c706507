//! The Rust types that the typed reader and writer take.

use crate::fastser::op::{Kind, Shape};
use crate::fastser::value::Value;
use crate::{DateTime, Decimal, Guid, TimeSpan};

mod sealed {
    pub trait Sealed {}
}

/// A type that lists, dictionaries and arrays can hold: a [`Primitive`], `&str`, `Option<&str>`
/// or [`Value`].
pub trait Element<'a>: Clone + Into<Value<'a>> + sealed::Sealed {
    /// The kind that it is written as.
    const KIND: Kind;

    /// The content of `value`, if it is of this type.
    fn from_value(value: Value<'a>) -> Option<Self>;
}

/// A type with a fixed encoding.
pub trait Primitive: Copy + for<'a> Element<'a> {}

/// A type that also has an optimized encoding.
pub trait Optimizable: Primitive {}

macro_rules! primitives {
    ($($type:ty => $kind:ident $(+ $optimizable:ident)?,)*) => {$(
        impl sealed::Sealed for $type {}
        impl Primitive for $type {}
        $(impl $optimizable for $type {})?

        impl From<$type> for Value<'_> {
            #[inline]
            fn from(value: $type) -> Self {
                Self::$kind(value)
            }
        }

        impl<'a> Element<'a> for $type {
            const KIND: Kind = Kind::$kind;

            #[inline]
            fn from_value(value: Value<'a>) -> Option<Self> {
                if let Value::$kind(inner) = value { Some(inner) } else { None }
            }
        }
    )*};
}

primitives! {
    bool => Bool,
    u8 => Byte,
    i8 => SByte,
    char => Char,
    i16 => Int16 + Optimizable,
    u16 => UInt16 + Optimizable,
    i32 => Int32 + Optimizable,
    u32 => UInt32 + Optimizable,
    i64 => Int64 + Optimizable,
    u64 => UInt64 + Optimizable,
    f32 => Single,
    f64 => Double,
    Decimal => Decimal + Optimizable,
    DateTime => DateTime + Optimizable,
    TimeSpan => TimeSpan + Optimizable,
    Guid => Guid,
}

impl sealed::Sealed for &str {}
impl sealed::Sealed for Option<&str> {}
impl sealed::Sealed for Value<'_> {}

impl<'a> From<&'a str> for Value<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self::String(text)
    }
}

impl<'a, T: Into<Value<'a>>> From<Option<T>> for Value<'a> {
    #[inline]
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Null, Into::into)
    }
}

impl<'a> Element<'a> for &'a str {
    const KIND: Kind = Kind::String;

    fn from_value(value: Value<'a>) -> Option<Self> {
        if let Value::String(text) = value { Some(text) } else { None }
    }
}

impl<'a> Element<'a> for Option<&'a str> {
    const KIND: Kind = Kind::String;

    fn from_value(value: Value<'a>) -> Option<Self> {
        if let Value::Null = value { Some(None) } else { <&str>::from_value(value).map(Some) }
    }
}

impl<'a> Element<'a> for Value<'a> {
    const KIND: Kind = Kind::Object;

    fn from_value(value: Value<'a>) -> Option<Self> {
        Some(value)
    }
}

impl<'a> Value<'a> {
    /// An array or list of `T`.
    pub fn array<T: Element<'a>>(items: &[T]) -> Self {
        let values = items.iter().cloned().map(Into::into);
        match T::KIND {
            Kind::Bool => Self::BoolArray(values.filter_map(bool::from_value).collect()),
            Kind::Byte => Self::ByteArray(values.filter_map(u8::from_value).collect()),
            Kind::Char => {
                Self::CharArray(values.filter_map(char::from_value).collect::<String>().into())
            }
            kind => Self::group(Shape::Array(kind), None, values),
        }
    }

    /// The items of an array or collection, with runs expanded, if all are of type `T`.
    pub fn to_vec<T: Element<'a>>(&self) -> Option<Vec<T>> {
        match self {
            Self::BoolArray(bits) => bits.iter().map(|&bit| T::from_value(bit.into())).collect(),
            Self::ByteArray(bytes) => {
                bytes.iter().map(|&byte| T::from_value(byte.into())).collect()
            }
            Self::CharArray(text) => text.chars().map(|char| T::from_value(char.into())).collect(),
            Self::Group(group) => group.iter().cloned().map(T::from_value).collect(),
            _ => None,
        }
    }
}
