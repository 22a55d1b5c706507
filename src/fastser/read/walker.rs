//! The loop that reads nested values with a stack of its own.

use super::events::{Consumer, Head, Packed, Record, Site};
use super::source::Source;
use crate::base::quoted;
use crate::fastser::bits::Bits;
use crate::fastser::op::{Kind, Op};
use crate::fastser::schema::{Facts, Field};
use crate::fastser::value::{Keys, Value};
use crate::{Error, Result};

/// The most levels that an error's location names.
const LOCATION_LEVELS: usize = 6;

pub(in crate::fastser) struct Walker<'r, 'a, C> {
    pub(super) source: &'r mut Source<'a>,
    pub(super) consumer: &'r mut C,
    /// The open groups around the one in hand.
    parents: Vec<Frame<'a>>,
    pub(super) facts: Facts<'a>,
    /// An offset, and how many ops have begun there.
    pub(super) idle: (usize, usize),
    /// The greatest depth reached inside the innermost object token.
    pub(super) deepest: usize,
    /// Each open dictionary's keys, and the depth at which they are being read, if they still are.
    pub(super) keys: Vec<(Keys<'a>, Option<usize>)>,
    /// The weight of each item of every open pair's first array, and how often it occurs.
    pub(super) originals: Vec<(u64, usize)>,
    /// The number of elements in the array that was read last.
    pub(super) last_count: usize,
}

/// A value has begun: `None` if that was all of it, or else the group that is now to be read.
pub(super) type Begun<'a> = Result<Option<Frame<'a>>>;

/// A group that is being read.
pub(super) struct Frame<'a> {
    pub(super) task: Task<'a>,
    /// How many items are done.
    pub(super) done: usize,
    /// The offset of the group, and of its current item.
    pub(super) start: usize,
    pub(super) item_start: usize,
    /// What was left of the budget before the current item.
    pub(super) budget_before: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Task<'a> {
    /// Tagged objects up to the end of the body.
    Series,
    /// The ops of a layout, which has facts of its own if it `is_type`.
    Record {
        fields: &'a [Field],
        next: usize,
        is_type: bool,
    },
    /// One layout `count` times, or with `None` up to the end of the body.
    Records {
        fields: &'a [Field],
        count: Option<usize>,
        nulls: Option<Bits<'a>>,
        is_type: bool,
    },
    /// Tagged objects; `in_run` while the value of a run is being read.
    List {
        kind: Kind,
        count: usize,
        in_run: bool,
        is_original: bool,
    },
    /// The second array of a pair, at element `used` of `original` among those from `first` on.
    Differences {
        count: usize,
        first: usize,
        original: usize,
        used: usize,
    },
    /// Its first array's items are the originals from `first` on.
    Pair {
        first: usize,
    },
    Dictionary {
        kinds: [Kind; 2],
        field: Option<&'a Field>,
    },
    /// The value of an object token, after which reading goes on at `resume`.
    Token {
        token: usize,
        resume: Option<(usize, usize)>,
        deepest: usize,
    },
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub(super) fn new(start: usize, task: Task<'a>) -> Self {
        Self { task, done: 0, start, item_start: start, budget_before: 0 }
    }

    fn place(&self) -> Option<String> {
        Some(match self.task {
            Task::Token { .. } => return None,
            Task::Record { fields, next, .. } => {
                let index = next.checked_sub(1)?;
                match &fields[index].label {
                    Some(label) => format!("op {index} {}", quoted(label)),
                    None => format!("op {index}"),
                }
            }
            Task::Series => format!("op {}", self.done),
            _ => format!("item {}", self.done),
        })
    }
}

impl<'r, 'a, C: Consumer<'a>> Walker<'r, 'a, C> {
    #[inline]
    pub(in crate::fastser) fn new(source: &'r mut Source<'a>, consumer: &'r mut C) -> Self {
        let (parents, facts, idle, deepest, keys, originals, last_count) = Default::default();
        Self { source, consumer, parents, facts, idle, deepest, keys, originals, last_count }
    }

    /// Reads one op that needs nothing from a schema.
    #[inline]
    pub(in crate::fastser) fn op(&mut self, op: Op) -> Result<()> {
        let (at, begun) = (self.source.offset(), self.begin(op, None)?);
        self.complete(begun)?;
        self.check_suits(op, at)
    }

    #[inline]
    pub(super) fn complete(&mut self, begun: Option<Frame<'a>>) -> Result<()> {
        let Some(mut frame) = begun else { return Ok(()) };
        self.fill(&mut frame)?;
        self.leave(&frame);
        Ok(())
    }

    /// Reads all the items of `frame`, however deep they go.
    pub(super) fn fill(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        self.descend(frame).map_err(|error| locate(error, &self.parents, frame))
    }

    #[inline(always)]
    fn descend(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        loop {
            if let Some(child) = self.advance(frame)? {
                self.parents.push(std::mem::replace(frame, child));
                continue;
            }
            let Some(parent) = self.parents.pop() else { return Ok(()) };
            self.leave(frame);
            *frame = parent;
            self.end_item(frame)?;
        }
    }

    /// Reads the `child` of `frame` with no use of the stack, as far as it is flat. Unless that was
    /// all of it, `frame` becomes the group that reading stopped in.
    #[inline(always)]
    pub(super) fn in_place(
        &mut self,
        frame: &mut Frame<'a>,
        mut child: Frame<'a>,
        read: impl FnOnce(&mut Self, &mut Frame<'a>) -> Begun<'a>,
    ) -> Begun<'a> {
        let level = self.parents.len();
        let begun = read(self, &mut child);
        if let Ok(None) = begun {
            self.leave(&child);
            return Ok(None);
        }
        self.parents.insert(level, std::mem::replace(frame, child));
        begun
    }

    /// Reads items of `frame` until one is a group, or it has no more.
    #[inline(always)]
    fn advance(&mut self, frame: &mut Frame<'a>) -> Begun<'a> {
        match frame.task {
            Task::List { kind, count, .. } => return self.list_items(frame, kind, count),
            Task::Record { fields, .. } => return self.fields(frame, fields),
            Task::Records { .. } => return self.rounds(frame),
            Task::Differences { .. } => return self.differences(frame),
            _ => {}
        }
        loop {
            frame.item_start = self.source.offset();
            let begun = match frame.task {
                Task::Series if !self.source.cursor.rest().is_empty() => {
                    self.consumer.op(None);
                    self.tagged()?
                }
                Task::Token { .. } if frame.done == 0 => self.token_value()?,
                Task::Pair { first } if frame.done < 2 => self.half_of_pair(frame.done, first)?,
                Task::Dictionary { kinds, field } if frame.done < 2 => {
                    self.list(kinds[frame.done], field)?
                }
                _ => return Ok(None),
            };
            if begun.is_some() {
                return Ok(begun);
            }
            self.end_item(frame)?;
        }
    }

    /// The current item of `frame` has been read.
    #[inline(always)]
    pub(super) fn end_item(&mut self, frame: &mut Frame<'a>) -> Result<()> {
        match frame.task {
            Task::Record { fields, next, .. } => {
                self.check_suits(fields[next - 1].op, frame.item_start)?
            }
            Task::Records { count, nulls: None, .. }
                if self.source.offset() == frame.item_start =>
            {
                return self.end_idle_round(frame, count);
            }
            Task::List { .. } => return self.end_list_item(frame),
            Task::Dictionary { .. } => self.end_half_of_dictionary(frame)?,
            _ => {}
        }
        frame.done += 1;
        Ok(())
    }

    fn end_half_of_dictionary(&mut self, frame: &Frame<'a>) -> Result<()> {
        let Some((keys, depth)) = self.keys.last_mut() else { return Ok(()) };
        if frame.done == 0 {
            *depth = None;
            keys.set_count(self.last_count);
            return Ok(());
        }
        keys.fault(self.last_count).map_or(Ok(()), |(rule, cause)| Err(rule.at(frame.start, cause)))
    }

    /// The keys, if the items at `depth` are those of a dictionary.
    #[inline(always)]
    pub(super) fn keys_at(&mut self, depth: usize) -> Option<&mut Keys<'a>> {
        self.keys.last_mut().filter(|(_, at)| *at == Some(depth)).map(|(keys, _)| keys)
    }

    /// Opens a group whose head began at `at`.
    #[inline(always)]
    pub(super) fn enter(&mut self, head: Head<'a>, record: Record, at: usize) -> Result<()> {
        self.consumer.open(head, self.site(at, record))?;
        self.keys_at(self.source.depth).into_iter().for_each(Keys::add_instance);
        let source = &mut *self.source;
        source.depth += 1;
        self.deepest = self.deepest.max(source.depth);
        source.options.limits.admit_depth(source.depth, at)?;
        source.budget.spend(2 + head.name.map_or(0, str::len) as u64, at)
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, frame: &Frame<'a>) {
        match frame.task {
            Task::Token { .. } => return self.close_token(frame),
            Task::Record { is_type: true, .. } => self.facts.leave(),
            Task::Pair { first } => self.originals.truncate(first),
            Task::Dictionary { .. } => drop(self.keys.pop()),
            _ => {}
        }
        self.last_count = frame.done;
        self.source.depth -= 1;
        self.consumer.close();
    }

    /// Opens a group of ops.
    #[inline(always)]
    pub(super) fn open_record(
        &mut self,
        head: Head<'a>,
        record: Record,
        at: usize,
        is_type: bool,
    ) -> Result<Frame<'a>> {
        self.enter(head, record, at)?;
        if is_type {
            self.facts.enter();
        }
        Ok(Frame::new(at, Task::Record { fields: head.layout, next: 0, is_type }))
    }

    /// Passes on a scalar that began at `at`, and counts it against the output limit.
    #[inline(always)]
    pub(super) fn scalar(
        &mut self,
        value: Value<'a>,
        is_tagged: bool,
        record: Record,
        at: usize,
    ) -> Begun<'a> {
        let weight = value.weight(is_tagged);
        self.keys_at(self.source.depth).into_iter().for_each(|keys| keys.add(&value));
        self.consumer.scalar(value, self.site(at, record))?;
        self.source.budget.spend(weight, at).map(|()| None)
    }

    pub(super) fn packed(&mut self, value: Packed<'a>, record: Record, at: usize) -> Begun<'a> {
        let depth = self.source.depth;
        if let Some(keys) = self.keys_at(depth + 1) {
            value.for_each(|key| keys.add(&key));
        }
        match (self.keys_at(depth), value) {
            (Some(keys), Packed::Enum { .. }) => keys.add(&value.to_value()),
            (Some(keys), _) => keys.add_instance(),
            (None, _) => {}
        }
        self.consumer.packed(value, self.site(at, record))?;
        self.source.budget.spend(value.weight(), at).map(|()| None)
    }

    #[inline(always)]
    pub(super) fn site(&self, start: usize, record: Record) -> Site {
        Site { start, end: self.source.offset(), record }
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
