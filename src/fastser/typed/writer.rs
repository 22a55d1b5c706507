//! The writer's methods, one for each family of the original's `Write` calls.

use super::element::{Element, Optimizable, Primitive};
use crate::Result;
use crate::fastser::code;
use crate::fastser::op::{Kind, Op, Shape};
use crate::fastser::value::Value;
use crate::fastser::write::Writer;

impl<'a> Writer<'a> {
    /// A value in its fixed encoding.
    ///
    /// # Errors
    /// For a `char` above U+FFFF.
    #[inline]
    pub fn fixed<T: Primitive>(&mut self, value: T) -> Result<()> {
        self.fixed_value(&value.into())
    }

    /// A value in its optimized encoding.
    ///
    /// # Errors
    /// For an integer that is negative or too large, or a time with a fraction of a millisecond.
    #[inline]
    pub fn optimized<T: Optimizable>(&mut self, value: T) -> Result<()> {
        self.explicit(T::KIND, &value.into())
    }

    /// A string or null, which is also how either is written as a tagged object.
    ///
    /// # Errors
    /// If the stream would pass 2 GiB.
    #[inline]
    pub fn string<'s>(&mut self, text: impl Into<Option<&'s str>>) -> Result<()> {
        match text.into() {
            Some(text) => self.text(text),
            None => self.bytes_direct(&[code::Null]),
        }
    }

    /// A string outside the token table.
    ///
    /// # Errors
    /// If it is over 2 GiB.
    pub fn string_direct(&mut self, text: &str) -> Result<()> {
        self.counted_bytes(text.len(), text.as_bytes())
    }

    /// A tagged object. A nullable is one too: pass `&option.into()`.
    ///
    /// # Errors
    /// As for [`op`](Self::op).
    pub fn object(&mut self, value: &Value<'a>) -> Result<()> {
        self.op(Op::Object, value)
    }

    /// An array or null, with the plain write.
    ///
    /// # Errors
    /// If it has more than 2^31 - 1 elements.
    pub fn array<T: Primitive>(&mut self, items: Option<&[T]>) -> Result<()> {
        self.op(Op::Array(T::KIND), &items.map(Value::array).into())
    }

    /// An array or null, optimized as far as its elements allow.
    ///
    /// # Errors
    /// If it has more than 2^31 - 1 elements.
    pub fn optimized_array<T: Optimizable>(&mut self, items: Option<&[T]>) -> Result<()> {
        self.op(Op::OptimizedArray(T::KIND), &items.map(Value::array).into())
    }

    /// An `object[]` or null.
    ///
    /// # Errors
    /// As for [`op`](Self::op).
    pub fn object_array(&mut self, items: Option<&[Value<'a>]>) -> Result<()> {
        self.op(Op::ObjectArray, &items.map(Value::array).into())
    }

    /// An `object[]` with the optimized write, which is also the optimized `ArrayList`.
    ///
    /// # Errors
    /// As for [`op`](Self::op).
    pub fn optimized_object_array(&mut self, items: &[Value<'a>]) -> Result<()> {
        self.guarded(|writer| writer.counted_items(items))
    }

    /// Two `object[]`, the second as its differences from the first.
    ///
    /// # Errors
    /// If their lengths differ, and as for [`op`](Self::op).
    pub fn object_array_pair(&mut self, first: &[Value<'a>], second: &[Value<'a>]) -> Result<()> {
        self.op(
            Op::ObjectArrayPair,
            &Value::group(Shape::Pair, None, [first, second].map(Value::array)),
        )
    }

    /// A `List<T>`.
    ///
    /// # Errors
    /// As for [`op`](Self::op).
    pub fn list<T: Element<'a>>(&mut self, items: &[T]) -> Result<()> {
        self.op(Op::List(T::KIND), &Value::array(items))
    }

    /// A `List<string>`, from any strings however long they live.
    ///
    /// # Errors
    /// If the stream would pass 2 GiB.
    pub fn string_list<S: AsRef<str>>(&mut self, items: &[S]) -> Result<()> {
        let items = items.iter().map(|text| Value::String(text.as_ref()));
        let list = Value::group(Shape::Array(Kind::String), None, items);
        self.borrowing(|writer| writer.op(Op::List(Kind::String), &list))
    }

    /// A `Dictionary<K, V>`, as its keys and its values in the same order.
    ///
    /// # Errors
    /// If their lengths differ or a key is null or repeated, and as for [`op`](Self::op).
    pub fn dictionary<K: Element<'a>, V: Element<'a>>(
        &mut self,
        keys: &[K],
        values: &[V],
    ) -> Result<()> {
        let halves = [Value::array(keys), Value::array(values)];
        self.op(Op::Dictionary(K::KIND, V::KIND), &Value::group(Shape::Dictionary, None, halves))
    }
}
