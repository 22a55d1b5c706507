//! Types that write and read their own ops.

use super::reader::Reader;
use crate::Result;
use crate::base::quoted;
use crate::fastser::read::unexpected;
use crate::fastser::schema::without_assembly;
use crate::fastser::write::Writer;
use crate::fastser::{code, rules};

/// A type that writes and reads its own ops, like the original's `IOwnedDataSerializable`.
pub trait OwnedData<'a>: Sized {
    /// The .NET name to store. Reading compares it without the assembly part.
    const TYPE_NAME: &'static str;

    /// Writes the ops.
    ///
    /// # Errors
    /// Those of the writer.
    fn write(&self, writer: &mut Writer<'a>) -> Result<()>;

    /// Reads the same ops.
    ///
    /// # Errors
    /// Those of the reader, or one's own from [`Reader::error`].
    fn read(reader: &mut Reader<'a>) -> Result<Self>;
}

/// A stand-in for a .NET type that is written on its behalf, like the original's
/// `IFastSerializationTypeSurrogate`. See [`surrogates`](super::surrogates) for the built-in ones.
pub trait Surrogate<'a>: Sized {
    /// The .NET name of the type stood in for. Reading compares it without the assembly part.
    const TYPE_NAME: &'static str;

    /// Writes the ops.
    ///
    /// # Errors
    /// Those of the writer.
    fn write(&self, writer: &mut Writer<'a>) -> Result<()>;

    /// Reads the same ops.
    ///
    /// # Errors
    /// Those of the reader, or one's own from [`Reader::error`].
    fn read(reader: &mut Reader<'a>) -> Result<Self>;
}

impl<'a> Writer<'a> {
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
        self.owned_elements(items.iter().map(Option::as_ref), true)
    }

    /// [`owned_array`](Self::owned_array) for items of which none is null.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned_array_from<T: OwnedData<'a>>(&mut self, items: &[T]) -> Result<()> {
        self.owned_elements(items.iter().map(Some), true)
    }

    /// A `List<T>` of an owned-data type.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned_list<T: OwnedData<'a>>(&mut self, items: &[Option<T>]) -> Result<()> {
        self.owned_elements(items.iter().map(Option::as_ref), false)
    }

    /// [`owned_list`](Self::owned_list) for items of which none is null.
    ///
    /// # Errors
    /// If the type's own writing fails.
    pub fn owned_list_from<T: OwnedData<'a>>(&mut self, items: &[T]) -> Result<()> {
        self.owned_elements(items.iter().map(Some), false)
    }

    fn owned_elements<'i, T: OwnedData<'a> + 'i>(
        &mut self,
        items: impl ExactSizeIterator<Item = Option<&'i T>> + Clone,
        named: bool,
    ) -> Result<()> {
        let (count, nulls) = (items.len(), items.clone().map(|item| item.is_none()));
        self.guarded(|writer| {
            if count == 0 {
                writer.out.push(code::EmptyTypedArray);
            } else if nulls.clone().any(|is_null| is_null) {
                writer.out.push(code::PartiallyOptimizedTypedArray);
                writer.bits(count, nulls)?;
                writer.count(count)?;
            } else {
                writer.out.push(code::FullyOptimizedTypedArray);
                writer.count(count)?;
            }
            if named {
                writer.text(T::TYPE_NAME)?;
            }
            items.flatten().try_for_each(|item| item.write(writer))
        })
    }
}

impl<'a> Reader<'a> {
    /// The ops of an owned-data type, with no tag before them.
    ///
    /// # Errors
    /// If the type's own reading fails, or types nest deeper than the limit.
    pub fn owned<T: OwnedData<'a>>(&mut self) -> Result<T> {
        self.nested(T::read)
    }

    /// An owned-data type as a tagged object, or null.
    ///
    /// # Errors
    /// As for [`owned`](Self::owned), and if the object is of another type.
    pub fn owned_object<T: OwnedData<'a>>(&mut self) -> Result<Option<T>> {
        self.user_object(code::OwnedDataSerializableAndRecreatable, T::TYPE_NAME, T::read)
    }

    /// A type that has a surrogate, as a tagged object, or null.
    ///
    /// # Errors
    /// As for [`owned_object`](Self::owned_object).
    pub fn surrogate<T: Surrogate<'a>>(&mut self) -> Result<Option<T>> {
        self.user_object(code::SurrogateHandled, T::TYPE_NAME, T::read)
    }

    /// An array of an owned-data type as a tagged object.
    ///
    /// # Errors
    /// As for [`owned_object`](Self::owned_object).
    pub fn owned_array<T: OwnedData<'a>>(&mut self) -> Result<Vec<Option<T>>> {
        self.owned_elements(true)
    }

    /// A `List<T>` of an owned-data type.
    ///
    /// # Errors
    /// As for [`owned_object`](Self::owned_object).
    pub fn owned_list<T: OwnedData<'a>>(&mut self) -> Result<Vec<Option<T>>> {
        self.owned_elements(false)
    }

    fn owned_elements<T: OwnedData<'a>>(&mut self, named: bool) -> Result<Vec<Option<T>>> {
        let (at, code) = (self.offset(), self.source.cursor.byte()?);
        let (nulls, count) = match code {
            code::EmptyTypedArray => (None, 0),
            code::FullyOptimizedTypedArray | code::PartiallyOptimizedTypedArray => {
                self.source.mask_and_count(code)?
            }
            _ => return Err(unexpected(code, at, "an array of owned data")),
        };
        if named {
            self.expect_type(T::TYPE_NAME)?;
        }
        // Elements may take no bytes, so the input does not bound their number.
        self.spend_on_runs::<Option<T>>(count, at)?;
        let is_null = |index| nulls.is_some_and(|nulls| nulls.get(index));
        (0..count)
            .map(|index| if is_null(index) { Ok(None) } else { self.owned().map(Some) })
            .collect()
    }

    fn user_object<T>(
        &mut self,
        expected: u8,
        name: &str,
        read: fn(&mut Self) -> Result<T>,
    ) -> Result<Option<T>> {
        match (self.offset(), self.source.cursor.byte()?) {
            (_, code::Null) => Ok(None),
            (_, code) if code == expected => {
                self.expect_type(name).and_then(|()| self.nested(read)).map(Some)
            }
            (at, code) => Err(unexpected(code, at, code::name(expected))),
        }
    }

    fn expect_type(&mut self, expected: &str) -> Result<()> {
        let (at, found) = (self.offset(), self.source.type_name()?);
        if without_assembly(found) == without_assembly(expected) {
            return Ok(());
        }
        Err(rules::TYPE_UNKNOWN
            .at(at, format!("{} where {} should be", quoted(found), quoted(expected))))
    }

    fn nested<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.source.options.limits.admit_depth(self.source.depth + 1, self.offset())?;
        self.source.depth += 1;
        let value = read(self)?;
        self.source.depth -= 1;
        Ok(value)
    }
}
