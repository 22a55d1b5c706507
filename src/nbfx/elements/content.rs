//! The types that content can be read as.

use std::borrow::Cow;
use std::fmt::Write;

use super::lexical;
use crate::nbfx::{Value, is_white_space};
use crate::{DateTime, Decimal, Guid, TimeSpan};

/// The text records of one element.
pub enum Spelled<'a> {
    Nothing,
    One(Value<'a>),
    Joined(String),
}

impl<'a> Spelled<'a> {
    pub(super) fn add(&mut self, value: Value<'a>) {
        match self {
            Self::Nothing => *self = Self::One(value),
            Self::One(first) => *self = Self::Joined(format!("{first}{value}")),
            Self::Joined(text) => _ = write!(text, "{value}"),
        }
    }

    pub(super) fn text(&self) -> Cow<'_, str> {
        match self {
            Self::Nothing => "".into(),
            Self::One(Value::Text(text)) => Cow::Borrowed(text),
            Self::One(value) => value.to_string().into(),
            Self::Joined(text) => text.into(),
        }
    }
}

pub trait Convert: Sized {
    /// As errors call it.
    const NAME: &'static str;

    fn from_spelled(spelled: &Spelled<'_>) -> Option<Self>;

    fn nil() -> Option<Self> {
        None
    }
}

/// What an element's content can be read as: `String`, `bool`, the integers, `f32`, `f64`,
/// [`Decimal`], [`DateTime`], [`TimeSpan`], [`Guid`], `Vec<u8>`, or an `Option` of one that is `None`
/// for nil. The conversions are those of .NET's `ReadElementContentAs` methods.
pub trait Content: Convert {}

impl<T: Convert> Content for T {}

impl Convert for String {
    const NAME: &'static str = "a string";

    fn from_spelled(spelled: &Spelled<'_>) -> Option<Self> {
        Some(spelled.text().into_owned())
    }
}

impl<T: Convert> Convert for Option<T> {
    const NAME: &'static str = T::NAME;

    fn from_spelled(spelled: &Spelled<'_>) -> Option<Self> {
        T::from_spelled(spelled).map(Some)
    }

    fn nil() -> Option<Self> {
        Some(None)
    }
}

/// Each type has the records that hold it as it is, and a parser for the text of all others.
macro_rules! convert {
    ($($type:ty, $name:expr, $parse:expr, { $($record:pat => $value:expr),* };)*) => {$(
        impl Convert for $type {
            const NAME: &'static str = $name;

            fn from_spelled(spelled: &Spelled<'_>) -> Option<Self> {
                match *spelled {
                    $(Spelled::One($record) => $value,)*
                    _ => $parse(spelled.text().trim_matches(is_white_space)),
                }
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty),*) => {
        convert! {$(
            $type, concat!("an integer that fits ", stringify!($type)), lexical::integer,
            { Value::Int(number) => number.try_into().ok() };
        )*}
    };
}

integers!(i8, u8, i16, u16, i32, u32, i64, u64);

convert! {
    bool, "a boolean", lexical::boolean, { Value::Bool(value) => Some(value) };
    f32, "a number", lexical::float, { Value::Float(number) => Some(number), Value::Double(number) => Some(number as f32) };
    // Writers store a double as a float where that is exact, so this must not go through its digits.
    f64, "a number", lexical::float, { Value::Double(number) => Some(number), Value::Float(number) => Some(number.into()) };
    Decimal, "a decimal", lexical::decimal, { Value::Decimal(number) => Some(number) };
    DateTime, "a date and time", lexical::date_time, { Value::DateTime(time) => Some(time) };
    TimeSpan, "a duration", lexical::duration, { Value::TimeSpan(span) => Some(span) };
    Guid, "a GUID", lexical::guid, { Value::Guid(guid) => Some(guid) };
    Vec<u8>, "base64", lexical::base64, { Value::Bytes(bytes) => Some(bytes.to_vec()) };
}
