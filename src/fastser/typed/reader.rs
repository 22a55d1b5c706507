//! The reader's methods, one for each family of the original's `Read` calls.

use std::fmt;

use super::element::{Element, Optimizable, Primitive};
use crate::fastser::consume::Tree;
use crate::fastser::framing::Framing;
use crate::fastser::op::{Kind, Op};
use crate::fastser::read::{Check, Source, Walker};
use crate::fastser::rules;
use crate::fastser::schema::Schema;
use crate::fastser::value::Value;
use crate::{Error, Options, Result};

/// Reads a stream op by op, like the original's `SerializationReader`. Text is borrowed from it.
///
/// After an error the position is unspecified. Call [`finish`](Self::finish) to learn whether the
/// ops read were all that the stream holds.
pub struct Reader<'a> {
    pub(super) source: Source<'a>,
    tree: Tree<'a>,
}

impl<'a> Reader<'a> {
    /// A reader for `input`, which is exactly one stream. Its framing is worked out from the header.
    ///
    /// # Errors
    /// If the header, or the string table of version 2.1, is invalid, or the input is over its limit.
    pub fn new(input: &'a [u8], options: Options) -> Result<Self> {
        Self::open(input, Framing::guess(input), false, options)
    }

    /// A reader for the stream at the start of `input`, which other data may follow.
    /// [`Framing::Full`] and [`Framing::Short`] each read both headers of version 2.2.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn embedded(input: &'a [u8], framing: Framing, options: Options) -> Result<Self> {
        Self::open(input, framing, true, options)
    }

    /// Lets tagged objects be of the enums and user types that `schema` declares.
    #[must_use]
    pub fn with_types(mut self, schema: &'a Schema) -> Self {
        self.source.schema = Some(schema);
        self
    }

    /// How the stream is framed.
    pub fn framing(&self) -> Framing {
        self.source.framing
    }

    /// The offset of the next op.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.source.offset()
    }

    /// Checks that the stream ends here and that its header is true, and returns its length.
    ///
    /// # Errors
    /// If bytes are left over, or the token counts or tables disagree with what was read.
    pub fn finish(mut self) -> Result<usize> {
        Walker::new(&mut self.source, &mut Check).finish()
    }

    fn open(input: &'a [u8], framing: Framing, embedded: bool, options: Options) -> Result<Self> {
        let mut source = Source::open(input, framing, embedded, options)?;
        Walker::new(&mut source, &mut Check).string_table()?;
        Ok(Self { source, tree: Tree::new() })
    }

    /// An error of the caller's own, at the offset of the next op. [`Error::custom`] takes another.
    pub fn error(&self, cause: impl Into<Box<dyn std::error::Error + Send + Sync>>) -> Error {
        Error::custom(self.offset() as u64, cause)
    }

    /// Any op that needs no length, count or type name. Runs in the value stay unexpanded.
    ///
    /// # Errors
    /// If the bytes break a rule or pass a limit, or the op needs more than its name.
    pub fn op(&mut self, op: Op) -> Result<Value<'a>> {
        if !op.exists() {
            return Err(rules::CALL_INVALID.at(self.offset(), format!("there is no op {op}")));
        }
        self.tree.start(false);
        Walker::new(&mut self.source, &mut self.tree).op(op)?;
        Ok(self.tree.take_value())
    }

    /// A value in its fixed encoding.
    ///
    /// # Errors
    /// If the bytes break a rule.
    #[inline]
    pub fn fixed<T: Primitive>(&mut self) -> Result<T> {
        convert(self.offset(), self.source.fixed_value(T::KIND)?)
    }

    /// A value in its optimized encoding.
    ///
    /// # Errors
    /// If the bytes break a rule.
    #[inline]
    pub fn optimized<T: Optimizable>(&mut self) -> Result<T> {
        convert(self.offset(), self.source.optimized_value(T::KIND, true)?)
    }

    /// A string or null.
    ///
    /// # Errors
    /// If the bytes break a rule.
    #[inline]
    pub fn string(&mut self) -> Result<Option<&'a str>> {
        self.source.optional_string()
    }

    /// A string that is stored outside the token table.
    ///
    /// # Errors
    /// If the bytes break a rule.
    pub fn string_direct(&mut self) -> Result<&'a str> {
        self.source.raw_string()
    }

    /// The next `length` bytes.
    ///
    /// # Errors
    /// If the body has fewer.
    pub fn bytes_direct(&mut self, length: usize) -> Result<&'a [u8]> {
        self.source.cursor.take(length)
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
        self.tree.start(true);
        Walker::new(&mut self.source, &mut self.tree).op(Op::OptimizedObjectArray)?;
        let node = self.tree.items();
        let (repeats, mut values) = (node.repeats(), std::mem::take(&mut node.values));
        if repeats == 0 {
            return Ok(values);
        }
        let (len, times) = (values.len() + repeats, std::mem::take(&mut node.times));
        self.spend_on_runs::<Value>(repeats, at)?;
        // Runs are filled in from the back without a second vector.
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
    pub(super) fn spend_on_runs<T>(&mut self, count: usize, at: usize) -> Result<()> {
        self.source.budget.spend((count as u64).saturating_mul(size_of::<T>() as u64), at)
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

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut outline = f.debug_struct("Reader");
        outline
            .field("framing", &self.framing())
            .field("offset", &self.offset())
            .finish_non_exhaustive()
    }
}
