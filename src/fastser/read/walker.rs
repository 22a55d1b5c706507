//! The loop that reads nested values with a stack of its own.

use super::Reader;
use super::arrays::Bits;
use super::notes::Notes;
use crate::base::{Cursor, quoted};
use crate::fastser::equality::dictionary_fault;
use crate::fastser::group::{Node, Position};
use crate::fastser::schema::{Field, Slots};
use crate::fastser::{Group, Kind, Op, Shape, Value};
use crate::{Annotation, Error, Result};

/// The most levels that an error's location names.
const LOCATION_LEVELS: usize = 6;

pub(super) struct Walker<'r, 'a> {
    pub(super) reader: &'r mut Reader<'a>,
    pub(super) notes: Option<Notes<'r, 'a>>,
    /// Levels of annotation that are not levels of nesting.
    pub(super) indent: usize,
    pub(super) slots: Slots,
    /// An offset, and how many ops have begun there.
    pub(super) idle: (usize, usize),
}

/// The start of reading one value: all of it, or the head of a group.
pub(super) enum Step<'a> {
    Done(Value<'a>),
    Open(Frame<'a>),
}

/// A group that is being read.
pub(super) struct Frame<'a> {
    pub(super) node: Node<'a>,
    pub(super) task: Task<'a>,
    /// The offset of the group, and of its current item.
    pub(super) start: usize,
    pub(super) item_start: usize,
    /// Whether the items are wanted once they have been checked.
    pub(super) keep: bool,
}

pub(super) enum Task<'a> {
    /// Tagged objects up to the end of the body.
    Series,
    /// The ops of a layout. Its slots start at `base`, and are dropped at the end if `scoped`.
    Record {
        fields: &'a [Field],
        next: usize,
        base: usize,
        scoped: bool,
    },
    /// One layout `count` times; in the slots at `base` if it is a repeat.
    Records {
        fields: &'a [Field],
        count: usize,
        nulls: Option<Bits<'a>>,
        base: Option<usize>,
    },
    /// Tagged objects; `in_run` while the value of a run is being read.
    List {
        count: usize,
        in_run: bool,
    },
    /// The second array of a pair.
    Differences {
        first: Group<'a>,
        at: Position,
    },
    Pair,
    Dictionary {
        kinds: [Kind; 2],
        field: Option<&'a Field>,
    },
    /// The value of an object token, after which reading goes on at `resume`.
    Token {
        token: usize,
        resume: Option<Cursor<'a>>,
    },
}

impl<'a> Frame<'a> {
    #[inline]
    pub(super) fn new(shape: Shape, name: Option<&'a str>, start: usize, task: Task<'a>) -> Self {
        Self { node: Node::new(shape, name), task, start, item_start: start, keep: true }
    }

    fn place(&self) -> Option<String> {
        Some(match self.task {
            Task::Token { .. } => return None,
            Task::Record { fields, next, .. } => {
                let index = next.checked_sub(1)?;
                let label = fields[index].label.as_deref();
                format!(
                    "op {index}{}",
                    label.map_or(String::new(), |label| format!(" {}", quoted(label)))
                )
            }
            Task::Series => format!("op {}", self.node.len),
            _ => format!("item {}", self.node.len),
        })
    }
}

impl<'r, 'a> Walker<'r, 'a> {
    #[inline]
    pub(super) fn new(
        reader: &'r mut Reader<'a>,
        sink: Option<&'r mut dyn FnMut(Annotation)>,
    ) -> Self {
        Self {
            reader,
            notes: sink.map(Notes::new),
            indent: 0,
            slots: Slots::default(),
            idle: (0, 0),
        }
    }

    /// Reads one op that needs nothing from a schema.
    pub(super) fn op(&mut self, op: Op) -> Result<Value<'a>> {
        let (at, step) = (self.reader.offset(), self.begin(op, None, 0)?);
        let value = self.complete(step)?;
        super::ops::check_suits(op, &value, at).map(|()| value)
    }

    pub(super) fn complete(&mut self, step: Step<'a>) -> Result<Value<'a>> {
        let mut frame = match step {
            Step::Done(value) => return Ok(value),
            Step::Open(frame) => frame,
        };
        self.enter(&mut frame)?;
        self.fill(&mut frame)?;
        Ok(self.leave(frame))
    }

    /// Reads all the items of `frame`, however deep they go.
    pub(super) fn fill(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        let mut parents = Vec::new();
        self.descend(frame, &mut parents).map_err(|error| locate(error, &parents, frame))
    }

    fn descend(&mut self, frame: &mut Frame<'a>, parents: &mut Vec<Frame<'a>>) -> Result<()> {
        loop {
            let value = match self.advance(frame)? {
                Some(Step::Done(value)) => value,
                Some(Step::Open(mut child)) => {
                    self.enter(&mut child)?;
                    child.keep =
                        frame.keep || !matches!(child.node.shape, Shape::Repeat | Shape::Ops);
                    parents.push(std::mem::replace(frame, child));
                    continue;
                }
                None => match parents.pop() {
                    Some(parent) => self.leave(std::mem::replace(frame, parent)),
                    None => return Ok(()),
                },
            };
            self.accept(frame, value)?;
        }
    }

    /// Starts on the next item of `frame`, if it has one.
    #[inline]
    fn advance(&mut self, frame: &mut Frame<'a>) -> Result<Option<Step<'a>>> {
        frame.item_start = self.reader.offset();
        let done = frame.node.len;
        match frame.task {
            Task::List { count, .. } => self.next_in_list(frame, count),
            Task::Differences { .. } => self.next_difference(frame),
            Task::Record { .. } => self.next_field(frame),
            Task::Records { .. } => Ok(self.next_record(frame)),
            Task::Series if !self.reader.cursor.rest().is_empty() => self.tagged().map(Some),
            Task::Token { .. } if done == 0 => self.token_value().map(Some),
            Task::Pair if done < 2 => self.half_of_pair(frame).map(Some),
            Task::Dictionary { kinds, field } if done < 2 => {
                self.list(kinds[done], field).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// Adds a finished item to `frame`.
    fn accept(&mut self, frame: &mut Frame<'a>, value: Value<'a>) -> Result<()> {
        frame.node.height = frame.node.height.max(value.height() + 1);
        match frame.task {
            Task::Record { .. } => return self.accept_field(frame, value),
            Task::Records { count, .. } => return self.accept_record(frame, value, count),
            Task::List { count, in_run: true } => {
                frame.task = Task::List { count, in_run: false };
                return self.run_of(frame, value, count, "Count");
            }
            Task::Dictionary { .. } if frame.node.len == 1 => {
                if let Some((rule, cause)) = dictionary_fault(&frame.node.values[0], &value) {
                    return Err(rule.at(frame.start, cause));
                }
            }
            Task::Series if !frame.keep => frame.node.values.clear(),
            _ => {}
        }
        frame.node.push(value);
        Ok(())
    }

    #[inline]
    pub(super) fn enter(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        if let Task::Token { .. } = frame.task {
            self.indent += 1;
            return Ok(());
        }
        let reader = &mut *self.reader;
        reader.depth += 1;
        reader.options.limits.admit_depth(reader.depth, frame.start)?;
        // Until the group is left, its weight is what the budget was before it.
        frame.node.weight = reader.budget.left();
        reader.budget.spend(2 + frame.node.name.map_or(0, str::len) as u64, frame.start)
    }

    pub(super) fn leave(&mut self, mut frame: Frame<'a>) -> Value<'a> {
        if let Task::Token { token, resume } = frame.task {
            let value = frame.node.values.pop().unwrap_or(Value::Null);
            self.indent -= 1;
            self.close_token(token, resume, &value);
            return value;
        }
        if let Task::Record { base, scoped: true, .. } = frame.task {
            self.slots.truncate(base);
        }
        self.reader.depth -= 1;
        frame.node.weight -= self.reader.budget.left();
        Value::Group(frame.node.into_group())
    }

    /// Counts a value without nested groups against the output limit.
    #[inline(always)]
    pub(super) fn done(&mut self, value: Value<'a>, tagged: bool, at: usize) -> Result<Step<'a>> {
        self.reader.budget.spend(value.weight(tagged), at)?;
        Ok(Step::Done(value))
    }
}

#[cold]
fn locate(error: Error, parents: &[Frame<'_>], frame: &Frame<'_>) -> Error {
    let mut places = parents.iter().chain([frame]).filter_map(Frame::place);
    let mut shown: Vec<String> = places.by_ref().take(LOCATION_LEVELS).collect();
    match places.count() {
        0 => {}
        hidden => shown.push(format!("{hidden} levels down")),
    }
    if shown.is_empty() { error } else { error.within(shown.join(", ")) }
}
