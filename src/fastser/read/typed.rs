//! The reader's methods, one for each family of the original's `Read` calls.

use super::tagged::unexpected;
use super::{Reader, Walker};
use crate::base::quoted;
use crate::fastser::group::Node;
use crate::fastser::{
    Element, Kind, Op, Optimizable, OwnedData, Primitive, Shape, Surrogate, Value, code, rules,
};
use crate::{Error, Result};

impl<'a> Reader<'a> {
    /// Any op that needs no length, count or type name. Runs in the value stay unexpanded.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit, or the op needs more than its name.
    pub fn op(&mut self, op: Op) -> Result<Value<'a>> {
        if !op.exists() {
            return Err(rules::CALL_INVALID.at(self.offset(), format!("there is no op {op}")));
        }
        Walker::new(self, None).op(op)
    }

    /// A value in its fixed encoding.
    ///
    /// # Errors
    /// If the bytes break a rule.
    #[inline]
    pub fn fixed<T: Primitive>(&mut self) -> Result<T> {
        convert(self.offset(), self.fixed_value(T::KIND)?)
    }

    /// A value in its optimized encoding.
    ///
    /// # Errors
    /// If the bytes break a rule.
    #[inline]
    pub fn optimized<T: Optimizable>(&mut self) -> Result<T> {
        convert(self.offset(), self.optimized_value(T::KIND, true)?)
    }

    /// A string or null.
    ///
    /// # Errors
    /// If the bytes break a rule.
    #[inline]
    pub fn string(&mut self) -> Result<Option<&'a str>> {
        self.optional_string()
    }

    /// A string that is stored outside the token table.
    ///
    /// # Errors
    /// If the bytes break a rule.
    pub fn string_direct(&mut self) -> Result<&'a str> {
        self.raw_string()
    }

    /// The next `length` bytes.
    ///
    /// # Errors
    /// If the body has fewer.
    pub fn bytes_direct(&mut self, length: usize) -> Result<&'a [u8]> {
        self.cursor.take(length)
    }

    /// A tagged object.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit.
    pub fn object(&mut self) -> Result<Value<'a>> {
        self.op(Op::Object)
    }

    /// A tagged `T`, or null.
    ///
    /// # Errors
    /// If the bytes break a rule or hold another type.
    pub fn nullable<T: Primitive>(&mut self) -> Result<Option<T>> {
        match (self.offset(), self.object()?) {
            (_, Value::Null) => Ok(None),
            (at, value) => convert(at, value).map(Some),
        }
    }

    /// An array or null, from the plain or the optimized write.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit.
    pub fn array<T: Primitive>(&mut self) -> Result<Option<Vec<T>>> {
        match (self.offset(), self.op(Op::Array(T::KIND))?) {
            (_, Value::Null) => Ok(None),
            (at, array) => self.expand(at, &array).map(Some),
        }
    }

    /// An `object[]` or null.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit.
    pub fn object_array(&mut self) -> Result<Option<Vec<Value<'a>>>> {
        match (self.offset(), self.op(Op::ObjectArray)?) {
            (_, Value::Null) => Ok(None),
            (at, array) => self.expand(at, &array).map(Some),
        }
    }

    /// An `object[]` from the optimized write, which is also the optimized `ArrayList`.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit.
    pub fn optimized_object_array(&mut self) -> Result<Vec<Value<'a>>> {
        let at = self.offset();
        let mut walker = Walker::new(self, None);
        let mut frame = walker.object_list(Shape::Array(Kind::Object), None, at, "Count")?;
        walker.enter(&mut frame)?;
        walker.fill(&mut frame)?;
        self.depth -= 1;
        let Node { mut values, times, len, .. } = frame.node;
        self.spend_on_runs::<Value>(len - values.len(), at)?;
        // Runs are few and short, so they are filled in from the back without a second vector.
        let (mut stored, mut end) = (values.len(), len);
        values.resize(len, Value::Null);
        while stored < end {
            stored -= 1;
            let start = end - times.get(stored).map_or(1, |&times| times as usize);
            let value = std::mem::replace(&mut values[stored], Value::Null);
            values[start..end].fill(value);
            end = start;
        }
        Ok(values)
    }

    /// Two `object[]` of one length.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit.
    pub fn object_array_pair(&mut self) -> Result<(Vec<Value<'a>>, Vec<Value<'a>>)> {
        self.halves(Op::ObjectArrayPair)
    }

    /// A `List<T>`.
    ///
    /// # Errors
    /// If the bytes break a rule, hold another type or pass a limit.
    pub fn list<T: Element<'a>>(&mut self) -> Result<Vec<T>> {
        let (at, list) = (self.offset(), self.op(Op::List(T::KIND))?);
        self.expand(at, &list)
    }

    /// The keys and the values of a `Dictionary<K, V>`, in stored order.
    ///
    /// # Errors
    /// If the bytes break a rule, hold other types or pass a limit.
    pub fn dictionary<K: Element<'a>, V: Element<'a>>(&mut self) -> Result<(Vec<K>, Vec<V>)> {
        self.halves(Op::Dictionary(K::KIND, V::KIND))
    }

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
        let (at, code) = (self.offset(), self.cursor.byte()?);
        let (nulls, count) = match code {
            code::EmptyTypedArray => (None, 0),
            code::FullyOptimizedTypedArray | code::PartiallyOptimizedTypedArray => {
                self.mask_and_count(code)?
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
        match (self.offset(), self.cursor.byte()?) {
            (_, code::Null) => Ok(None),
            (_, code) if code == expected => {
                self.expect_type(name).and_then(|()| self.nested(read)).map(Some)
            }
            (at, code) => Err(unexpected(code, at, code::name(expected))),
        }
    }

    fn expect_type(&mut self, expected: &str) -> Result<()> {
        use crate::fastser::schema::without_assembly;
        let (at, found) = (self.offset(), self.type_name()?);
        if without_assembly(found) == without_assembly(expected) {
            return Ok(());
        }
        Err(rules::TYPE_UNKNOWN
            .at(at, format!("{} where {} should be", quoted(found), quoted(expected))))
    }

    fn nested<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.options.limits.admit_depth(self.depth + 1, self.offset())?;
        self.depth += 1;
        let value = read(self)?;
        self.depth -= 1;
        Ok(value)
    }

    fn halves<A: Element<'a>, B: Element<'a>>(&mut self, op: Op) -> Result<(Vec<A>, Vec<B>)> {
        let (at, both) = (self.offset(), self.op(op)?);
        match both.to_vec::<Value>().as_deref() {
            Some([first, second]) => Ok((self.expand(at, first)?, self.expand(at, second)?)),
            _ => Err(wrong_type(at, Kind::Object)),
        }
    }

    fn expand<T: Element<'a>>(&mut self, at: usize, array: &Value<'a>) -> Result<Vec<T>> {
        if let Value::Group(group) = array {
            self.spend_on_runs::<T>(group.len() - group.node().values.len(), at)?;
        }
        array.to_vec().ok_or_else(|| wrong_type(at, T::KIND))
    }

    /// Counts the memory of `count` items that no input backs.
    #[inline]
    fn spend_on_runs<T>(&mut self, count: usize, at: usize) -> Result<()> {
        self.budget.spend((count as u64).saturating_mul(size_of::<T>() as u64), at)
    }
}

#[inline]
fn convert<'a, T: Element<'a>>(at: usize, value: Value<'a>) -> Result<T> {
    T::from_value(value).ok_or_else(|| wrong_type(at, T::KIND))
}

#[cold]
fn wrong_type(at: usize, wanted: Kind) -> Error {
    rules::CODE_UNEXPECTED.at(at, format!("null or another type where {} should be", wanted.name()))
}
