//! Walks a document against its layouts without recursion, and writes each op once it is whole.

use super::values::{Call, Frame, Step, Task, Values, Walk, elements, mismatch};
use crate::base::quoted;
use crate::fastser::op::{Op, Shape};
use crate::fastser::schema::{Fact, Facts, Field, Schema};
use crate::fastser::tape::{Children, Json};
use crate::fastser::value::{Node, Value};
use crate::fastser::write::Writer;
use crate::{Limits, Result};

struct Loader<'t> {
    values: Values<'t>,
    /// The ops whose values are being loaded, innermost last.
    calls: Vec<Call<'t>>,
}

pub(super) fn write_ops<'t>(
    ops: Json<'t>,
    schema: &'t Schema,
    limits: &Limits,
    writer: &mut Writer<'t>,
) -> Result<()> {
    let mut loader =
        Loader { values: Values { schema, facts: Facts::default() }, calls: Vec::new() };
    let walk = Walk { rest: Some(&schema.ops), is_type: false, is_root: true };
    let mut frame = Frame {
        json: ops,
        node: Node::new(Shape::Ops, None),
        task: Task::Ops(elements(ops)?, walk),
    };
    let mut parents: Vec<Frame<'t>> = Vec::new();
    // The outermost frames that are nothing but a series of ops. What they hold is written, not kept.
    let mut streamed = 1;
    loop {
        let value = match loader.advance(&mut frame)? {
            Some(Step::Done(value)) => Some(value),
            Some(Step::Open(child)) => {
                limits
                    .admit_depth(parents.len() + 1, 0)
                    .map_err(|error| child.json.locate(error))?;
                parents.push(std::mem::replace(&mut frame, child));
                if streamed == parents.len()
                    && matches!(frame.node.shape, Shape::Ops | Shape::Repeat)
                {
                    streamed += 1;
                }
                continue;
            }
            None => {
                let Some(parent) = parents.pop() else { return Ok(()) };
                let node = std::mem::replace(&mut frame, parent).node;
                let was_streamed = streamed > parents.len() + 1;
                streamed -= usize::from(was_streamed);
                (!was_streamed).then(|| Value::Group(node.into_group()))
            }
        };
        let call =
            matches!(frame.task, Task::Ops(..)).then(|| loader.end_op(value.as_ref())).flatten();
        match (value, call) {
            (Some(value), Some(call)) if streamed > parents.len() => {
                writer.op(call.op, &value).map_err(|error| {
                    let outermost = loader.calls.first().unwrap_or(&call).json.offset();
                    let index = ops
                        .elements()
                        .into_iter()
                        .flatten()
                        .position(|op| op.offset() == outermost);
                    call.json.locate(error.within(format_args!("op {}", index.unwrap_or(0))))
                })?;
            }
            (Some(value), call) => {
                frame.node.ops.extend(call.map(|call| call.op));
                frame.node.push(value);
            }
            (None, _) => {}
        }
    }
}

impl<'t> Loader<'t> {
    fn advance(&mut self, frame: &mut Frame<'t>) -> Result<Option<Step<'t>>> {
        let values = &mut self.values;
        match &mut frame.task {
            Task::Items(items, kind) => {
                if frame.node.values.is_empty() {
                    frame.node.values.reserve_exact(items.clone().count());
                }
                for item in items {
                    match values.item(item, *kind)? {
                        Step::Done(value) => frame.node.push(value),
                        group => return Ok(Some(group)),
                    }
                }
                None
            }
            Task::Halves(halves, name) => halves
                .get(frame.node.values.len())
                .map(|&(half, kind)| values.array(half, kind, *name, false)),
            Task::Records { rounds, layout, is_type } => rounds.next().map(|round| match is_type {
                true if round.is_null() => Ok(Step::Done(Value::Null)),
                _ => values.record(round, Shape::Ops, None, *layout, *is_type),
            }),
            Task::Ops(ops, walk) => self.next_op(ops, walk, frame.json)?.map(|call| {
                self.calls.push(call);
                if call.op == Op::TokenizedObject {
                    self.values.facts.enter_apart();
                }
                self.values.op(call)
            }),
        }
        .transpose()
    }

    /// The innermost op has its `value`, unless that has been written already.
    fn end_op(&mut self, value: Option<&Value<'t>>) -> Option<Call<'t>> {
        let (call, facts) = (self.calls.pop()?, &mut self.values.facts);
        if call.op == Op::TokenizedObject {
            facts.leave();
        }
        if let (Some(field), Some(value)) = (call.field, value) {
            facts.set(field, || match (value, call.json.get("value").and_then(Json::text)) {
                (Value::BitArray(_), Some(digits)) => Fact::Digits(digits),
                _ => value.fact(),
            });
        }
        Some(call)
    }

    /// The next op that has a value, with the field that it matches.
    fn next_op(
        &mut self,
        ops: &mut Children<'t>,
        walk: &mut Walk<'t>,
        all: Json<'t>,
    ) -> Result<Option<Call<'t>>> {
        let field = self.next_field(ops, walk)?;
        let Some(json) = ops.next() else {
            if walk.is_type {
                self.values.facts.leave();
            }
            return field.map_or(Ok(None), |field| {
                Err(mismatch(all, format!("the op {} is missing", describe(field))))
            });
        };
        if let (Some(field), Some((op, _))) = (field, json.pair("op", "value"))
            && op.text() == Some(&field.op_name)
        {
            return Ok(Some(Call { json, op: field.op, field: Some(field) }));
        }
        if !walk.is_root {
            json.allow_keys(&["op", "field", "name", "length", "value"])?;
        }
        let op = json.require("op")?.op()?;
        let agrees = |key, own: &Option<String>| {
            json.get(key).is_none_or(|given| own.is_none() || given.text() == own.as_deref())
        };
        match field {
            None if walk.rest.is_some() => Err(mismatch(json, "the layout has no more ops")),
            Some(field)
                if field.op.canonical() != op.canonical()
                    || !agrees("field", &field.label)
                    || !agrees("name", &field.type_name) =>
            {
                Err(mismatch(json, format!("the layout calls for {} here", describe(field))))
            }
            _ => Ok(Some(Call { json, op, field })),
        }
    }

    fn next_field(
        &mut self,
        ops: &mut Children<'t>,
        walk: &mut Walk<'t>,
    ) -> Result<Option<&'t Field>> {
        while let Some([field, rest @ ..]) = walk.rest {
            walk.rest = Some(rest);
            if field.applies(&self.values.facts) {
                return Ok(Some(field));
            }
            self.values.facts.skip(field);
            if let Some(value) = walk.is_root.then(|| ops.next()?.get("value")).flatten() {
                return Err(mismatch(
                    value,
                    "the op's condition is not met, so it cannot have a value",
                ));
            }
        }
        Ok(None)
    }
}

fn describe(field: &Field) -> String {
    field
        .label
        .as_ref()
        .map_or_else(|| field.op.to_string(), |label| format!("{} {}", field.op, quoted(label)))
}
