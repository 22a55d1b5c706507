//! Object lists and pairs, with their runs.

use super::Writer;
use super::groups::{Stack, Task};
use crate::Result;
use crate::base::varint;
use crate::fastser::code;
use crate::fastser::style::run_code;
use crate::fastser::value::{Group, Items, Value, equals};

impl<'a> Writer<'a> {
    pub(super) fn object_list<'v>(
        &mut self,
        group: &'v Group<'a>,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        stack.push(Task::List(group.node().items(), None));
        self.count(group.len())
    }

    /// The count and the items of an object list that is no [`Group`].
    pub(in crate::fastser) fn counted_items(&mut self, items: &[Value<'a>]) -> Result<()> {
        self.count(items.len())?;
        self.drive(|writer, stack| writer.list_items(Items::of(items), None, stack))
    }

    pub(super) fn list_items<'v>(
        &mut self,
        mut items: Items<'v, 'a>,
        run: Option<&'v Value<'a>>,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        if let Some(value) = run {
            self.run_of(value, &mut items);
        }
        while let Some(value) = items.next() {
            let mut run = None;
            if items.peek().is_some_and(|next| equals(value, next)) {
                let code = run_code(value);
                if self.spelling.byte(self.out.len(), code, |_| true) == code {
                    self.out.push(code);
                    if code != code::DuplicateValueSequence {
                        self.run_of(value, &mut items);
                        continue;
                    }
                    run = Some(value);
                }
            }
            if run.is_some() || !self.scalar(value)? {
                stack.push(Task::List(items, run));
                return self.tagged(value, stack);
            }
        }
        Ok(())
    }

    /// Passes the items equal to `value`, and writes and returns how many they are.
    fn run_of(&mut self, value: &Value<'a>, items: &mut Items<'_, 'a>) -> usize {
        self.run_length(|most| {
            let stretch =
                items.peek().filter(|next| equals(value, next)).map_or(0, |_| items.stretch());
            items.pass_all(stretch.min(most));
            stretch
        })
    }

    /// Writes and returns the length of a run, less its first item. `advance` passes at most the
    /// given number of the items that continue the run, and says how many it could have passed.
    fn run_length(&mut self, mut advance: impl FnMut(usize) -> usize) -> usize {
        let at = self.out.len();
        let wanted = self.spelling.number(at).filter(|&wanted| wanted > 0).unwrap_or(usize::MAX);
        let mut length = 0;
        while let stretch @ 1.. = advance(wanted - length) {
            if length == wanted {
                break;
            }
            length += stretch.min(wanted - length);
        }
        varint::write(&mut self.out, length as u64);
        length
    }

    pub(super) fn differences<'v>(
        &mut self,
        mut first: Items<'v, 'a>,
        mut second: Items<'v, 'a>,
        stack: &mut Stack<'v, 'a>,
    ) -> Result<()> {
        let is_copy = |first: &Items<'v, 'a>, second: &Items<'v, 'a>| {
            first.peek().zip(second.peek()).is_some_and(|(original, value)| equals(original, value))
        };
        while let (Some(original), Some(value)) = (first.next(), second.next()) {
            let (copy, bare_run) = (equals(original, value), run_code(value));
            // The codes that could stand here, in the writer's order of preference.
            let choices = [
                (code::DuplicateValueSequence, copy && is_copy(&first, &second)),
                (code::DuplicateValue, copy),
                (
                    bare_run,
                    bare_run != code::DuplicateValueSequence && second.peek() == Some(value),
                ),
            ];
            let mut valid = choices.iter().filter(|choice| choice.1).map(|choice| choice.0);
            let usual = valid.clone().next();
            let wanted = usual.map(|usual| self.spelling.byte(self.out.len(), usual, |_| true));
            let Some(code) = valid.find(|&code| Some(code) == wanted) else {
                stack.push(Task::Differences(first, second));
                return self.tagged(value, stack);
            };
            self.out.push(code);
            if code == code::DuplicateValueSequence {
                self.run_length(|most| {
                    let stretch = if is_copy(&first, &second) {
                        first.stretch().min(second.stretch())
                    } else {
                        0
                    };
                    first.pass_all(stretch.min(most));
                    second.pass_all(stretch.min(most));
                    stretch
                });
            } else if code != code::DuplicateValue {
                first.pass_all(self.run_of(value, &mut second));
            }
        }
        Ok(())
    }
}
