//! The writer's methods, one for each family of the original's `Write` calls.

use super::Writer;
use crate::Result;
use crate::fastser::group::Items;
use crate::fastser::{
    Element, Op, Optimizable, OwnedData, Primitive, Shape, Surrogate, Value, code,
};

impl<'a> Writer<'a> {
    /// Any op.
    ///
    /// # Errors
    /// If the op does not take this value, or something nested in it cannot be written.
    pub fn op(&mut self, op: Op, value: &Value<'a>) -> Result<()> {
        self.guarded(|writer| writer.drive(|writer, stack| writer.begin(op, value, stack)))
    }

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

    /// Bytes without a length.
    ///
    /// # Errors
    /// If the stream would pass 2 GiB.
    pub fn bytes_direct(&mut self, bytes: &[u8]) -> Result<()> {
        self.admit_size(self.out.len() + bytes.len())?;
        self.out.extend_from_slice(bytes);
        Ok(())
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
        self.guarded(|writer| {
            writer.count(items.len())?;
            writer.drive(|writer, stack| writer.list_items(Items::of(items), None, stack))
        })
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

    /// The ops of an owned-data type, with no tag before them.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned<T: OwnedData<'a>>(&mut self, value: &T) -> Result<()> {
        self.guarded(|writer| value.write(writer))
    }

    /// An owned-data type as a tagged object.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned_object<T: OwnedData<'a>>(&mut self, value: &T) -> Result<()> {
        let code = code::OwnedDataSerializableAndRecreatable;
        self.guarded(|writer| writer.named(code, T::TYPE_NAME).and_then(|()| value.write(writer)))
    }

    /// A type that has a surrogate, as a tagged object.
    ///
    /// # Errors
    /// If the surrogate's writing fails.
    pub fn surrogate<T: Surrogate<'a>>(&mut self, value: &T) -> Result<()> {
        let code = code::SurrogateHandled;
        self.guarded(|writer| writer.named(code, T::TYPE_NAME).and_then(|()| value.write(writer)))
    }

    /// An array of an owned-data type as a tagged object.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned_array<T: OwnedData<'a>>(&mut self, items: &[Option<T>]) -> Result<()> {
        self.guarded(|writer| writer.owned_elements(items, Some(T::TYPE_NAME)))
    }

    /// A `List<T>` of an owned-data type.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned_list<T: OwnedData<'a>>(&mut self, items: &[Option<T>]) -> Result<()> {
        self.guarded(|writer| writer.owned_elements(items, None))
    }

    fn owned_elements<T: OwnedData<'a>>(
        &mut self,
        items: &[Option<T>],
        name: Option<&str>,
    ) -> Result<()> {
        if items.is_empty() {
            self.out.push(code::EmptyTypedArray);
        } else {
            if items.iter().any(Option::is_none) {
                self.out.push(code::PartiallyOptimizedTypedArray);
                self.bits(items.len(), items.iter().map(Option::is_none))?;
            } else {
                self.out.push(code::FullyOptimizedTypedArray);
            }
            self.count(items.len())?;
        }
        name.map_or(Ok(()), |name| self.text(name))?;
        items.iter().flatten().try_for_each(|item| item.write(self))
    }
}
