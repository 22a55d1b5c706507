//! Ops and nested values, written with a stack instead of recursion.

use super::Writer;
use crate::base::Cursor;
use crate::fastser::op::{Kind, Op, Shape};
use crate::fastser::style::Codes;
use crate::fastser::value::{Group, Items, Keys, Value};
use crate::fastser::{code, nrbf, rules};
use crate::{Options, Result};

pub(super) type Stack<'v, 'a> = Vec<Task<'v, 'a>>;

/// What is left to write of a group.
pub(super) enum Task<'v, 'a> {
    /// The items of an object list. If a value is given, the length of its run comes first.
    List(Items<'v, 'a>, Option<&'v Value<'a>>),
    /// Tagged objects without runs.
    Objects(Items<'v, 'a>),
    /// Groups of ops; nulls among them take no bytes.
    Records {
        items: Items<'v, 'a>,
        nullable: bool,
    },
    Ops(&'v [Op], &'v [Value<'a>]),
    Op(Op, &'v Value<'a>),
    /// A dictionary's keys. Those that look alike are different instances, and form no run.
    Keys(Kind, &'v Value<'a>),
    /// The rest of a pair's first and second array.
    Differences(Items<'v, 'a>, Items<'v, 'a>),
}

impl<'a> Writer<'a> {
    /// Any op.
    ///
    /// # Errors
    /// If the op does not take this value, or something nested in it cannot be written.
    pub fn op(&mut self, op: Op, value: &Value<'a>) -> Result<()> {
        self.guarded(|writer| writer.drive(|writer, stack| writer.begin(op, value, stack)))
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

    /// Runs `start`, and then everything that it leaves on the stack.
    #[inline(always)]
    pub(super) fn drive<'v>(
        &mut self,
        start: impl FnOnce(&mut Self, &mut Stack<'v, 'a>) -> Result<()>,
    ) -> Result<()>
    where
        'a: 'v,
    {
        let mut stack = Vec::new();
        start(self, &mut stack)?;
        while let Some(task) = stack.pop() {
            self.resume(task, &mut stack)?;
        }
        Ok(())
    }

    /// Goes on with `task` up to its next nested group, which is left on top of the rest of it.
    fn resume<'v>(&mut self, task: Task<'v, 'a>, stack: &mut Stack<'v, 'a>) -> Result<()> {
        match task {
            Task::List(items, run) => self.list_items(items, run, stack),
            Task::Differences(first, second) => self.differences(first, second, stack),
            Task::Op(op, value) => self.begin(op, value, stack),
            Task::Ops([op, ops @ ..], [value, values @ ..]) => {
                stack.push(Task::Ops(ops, values));
                self.begin(*op, value, stack)
            }
            Task::Ops(..) => Ok(()),
            Task::Keys(kind, keys) => {
                self.begin(Op::List(kind), keys, stack)?;
                if let Some(Task::List(items, _)) =
                    stack.pop_if(|top| matches!(top, Task::List(..)))
                {
                    stack.push(Task::Objects(items));
                }
                Ok(())
            }
            Task::Objects(mut items) => items.next().map_or(Ok(()), |item| {
                stack.push(Task::Objects(items));
                self.tagged(item, stack)
            }),
            Task::Records { mut items, nullable } => items.next().map_or(Ok(()), |item| {
                stack.push(Task::Records { items, nullable });
                if nullable && matches!(item, Value::Null) {
                    Ok(())
                } else {
                    self.begin(Op::Owned, item, stack)
                }
            }),
        }
    }

    pub(super) fn begin<'v>(
        &mut self,
        op: Op,
        value: &'v Value<'a>,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        const OBJECTS: Option<Shape> = Some(Shape::Array(Kind::Object));
        let shape = if let Value::Group(group) = value { Some(group.shape()) } else { None };
        let elements = value.element_kind();
        match (op, value) {
            _ if !op.exists() => {
                Err(rules::CALL_INVALID.at(self.out.len(), format!("there is no op {op}")))
            }
            (Op::Fixed(kind), _) if value.kind() == Some(kind) => self.fixed_value(value),
            (Op::Optimized(kind), _) if value.kind() == Some(kind) => self.explicit(kind, value),
            (Op::Object | Op::Nullable | Op::TypedArray, _) if value.suits(op) => {
                self.tagged(value, stack)
            }
            (Op::String | Op::OptimizedString, Value::Null | Value::String(_))
            | (Op::BitArray, Value::Null | Value::BitArray(_))
            | (Op::Type, Value::Null | Value::Type(_))
            | (
                Op::Array(_) | Op::OptimizedArray(_) | Op::ObjectArray | Op::ArrayList,
                Value::Null,
            ) => self.tagged(value, stack),
            (Op::ObjectArray, _) if shape == OBJECTS => self.tagged(value, stack),
            (Op::ArrayList, _) if shape == Some(Shape::ArrayList) => self.tagged(value, stack),
            (Op::StringDirect, Value::String(text)) => {
                self.counted_bytes(text.len(), text.as_bytes())
            }
            (Op::BytesDirect, Value::ByteArray(bytes)) => self.bytes_direct(bytes),
            (Op::OptimizedBitArray, Value::BitArray(bits)) => {
                self.bits(bits.len(), bits.iter().copied())
            }
            (Op::OptimizedType, Value::Type(name)) => self.text(name),
            (Op::TokenizedObject, _) => match self.object_token(value)? {
                true => self.token_value(value, stack),
                false => Ok(()),
            },
            (Op::Array(kind), _) if elements == Some(kind) => self.framed_array(kind, value, false),
            (Op::OptimizedArray(kind), _) if elements == Some(kind) => {
                self.framed_array(kind, value, true)
            }
            (Op::List(kind), _) if elements == Some(kind) => {
                self.coded_array(kind, value, false, stack)
            }
            (_, Value::Group(group)) => {
                self.begin_group(op, group, stack).unwrap_or_else(|| Err(self.unfit(op, value)))
            }
            _ => Err(self.unfit(op, value)),
        }
    }

    /// Starts an op that takes a group; `None` if it does not take this one.
    fn begin_group<'v>(
        &mut self,
        op: Op,
        group: &'v Group<'a>,
        stack: &mut Stack<'v, 'a>,
    ) -> Option<Result<()>> {
        let node = group.node();
        match (op, group.shape(), &node.values[..]) {
            (
                Op::OptimizedObjectArray | Op::OptimizedArrayList,
                Shape::Array(Kind::Object) | Shape::ArrayList,
                _,
            ) => {
                return Some(self.object_list(group, stack));
            }
            (Op::ObjectArrayPair, Shape::Pair, [Value::Group(first), Value::Group(second)]) => {
                if first.len() != second.len() {
                    let cause = format!("a pair of {} and {} items", first.len(), second.len());
                    return Some(Err(rules::VALUE_INVALID.at(self.out.len(), cause)));
                }
                stack.push(Task::Differences(first.node().items(), second.node().items()));
                return Some(self.object_list(first, stack));
            }
            (Op::Dictionary(key, value), Shape::Dictionary, [keys, values]) => {
                if let Some((_, cause)) = Keys::of(keys).fault(values.element_count()) {
                    return Some(Err(rules::VALUE_INVALID.at(self.out.len(), cause)));
                }
                stack.extend([Task::Op(Op::List(value), values), Task::Keys(key, keys)]);
            }
            (Op::Owned | Op::Block, Shape::Ops | Shape::Owned | Shape::Surrogate, values)
                if node.ops.len() == group.len() =>
            {
                stack.push(Task::Ops(&node.ops, values));
            }
            (Op::Repeat, Shape::Repeat, _) => {
                stack.push(Task::Records { items: node.items(), nullable: false })
            }
            _ => return None,
        }
        Some(Ok(()))
    }

    pub(super) fn token_value<'v>(
        &mut self,
        value: &'v Value<'a>,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        let Value::SingleInstance(name) = value else { return self.tagged(value, stack) };
        self.out.push(code::SingleInstance);
        self.counted_bytes(name.len(), name.as_bytes())
    }

    #[inline(never)]
    pub(super) fn tagged<'v>(
        &mut self,
        value: &'v Value<'a>,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        if self.scalar(value)? {
            return Ok(());
        }
        if let Some(kind) = value.element_kind() {
            return self.coded_array(kind, value, true, stack);
        }
        match value {
            Value::Type(name) => self.named(code::Type, name),
            Value::EmptyArray(name) => self.named(code::EmptyTypedArray, name),
            Value::BitArray(bits) => {
                self.out.push(code::BitArray);
                self.bits(bits.len(), bits.iter().copied())
            }
            Value::Other(stream) => self.embedded_stream(stream),
            Value::Enum(group) => self.enumeration(group),
            Value::Group(group) => match (group.shape(), group.name()) {
                (Shape::ArrayList, _) => {
                    self.out.push(code::ArrayList);
                    self.object_list(group, stack)
                }
                (shape @ (Shape::Owned | Shape::Surrogate), Some(name)) => {
                    stack.push(Task::Op(Op::Owned, value));
                    let owned = code::OwnedDataSerializableAndRecreatable;
                    self.named(
                        if shape == Shape::Owned { owned } else { code::SurrogateHandled },
                        name,
                    )
                }
                _ => Err(self.unfit("a tagged object", value)),
            },
            _ => Err(self.unfit("an op other than tokenized-object", value)),
        }
    }

    pub(in crate::fastser) fn named(&mut self, code: u8, name: &str) -> Result<()> {
        self.out.push(code);
        self.text(name)
    }

    fn embedded_stream(&mut self, stream: &[u8]) -> Result<()> {
        let fault =
            match nrbf::take(&mut Cursor::new(stream, &rules::TRUNCATED), Options::default()) {
                Ok(taken) if taken.len() == stream.len() => {
                    self.out.push(code::Other);
                    return self.bytes_direct(stream);
                }
                Ok(taken) => format!("it ends at offset {}", taken.len()),
                Err(error) => error.to_string(),
            };
        Err(rules::VALUE_INVALID
            .at(self.out.len(), format!("not one BinaryFormatter stream: {fault}")))
    }

    fn enumeration(&mut self, group: &Group<'a>) -> Result<()> {
        let number = group.iter().next().unwrap_or(&Value::Null);
        let (Some(_), Some(name)) = (number.kind().filter(|kind| kind.is_integer()), group.name())
        else {
            return Err(self.unfit("an enum", number));
        };
        let code = self.type_code(Codes::of_enum(number));
        self.text(name)?;
        if code == code::Enum {
            return self.fixed_value(number);
        }
        self.optimized_value(number);
        Ok(())
    }
}
