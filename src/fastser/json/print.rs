//! From values to a document.

use std::io::Write;

use super::scalars;
use crate::base::Budget;
use crate::fastser::group::{Call, Items, Node};
use crate::fastser::schema::left_open;
use crate::fastser::write::Style;
use crate::fastser::{Group, Kind, Op, Schema, Shape, Value};
use crate::{Limits, Result};

const CHUNK: usize = 1 << 16;

struct Printer<'o, 'v, 'a> {
    buffer: Vec<u8>,
    out: &'o mut dyn Write,
    budget: Budget,
    open: Vec<Open<'v, 'a>>,
}

/// A group whose items are being printed.
struct Open<'v, 'a> {
    node: &'v Node<'a>,
    items: Items<'v, 'a>,
    printed: usize,
    /// How many objects end with the group: that of its tag, that of its op, or both.
    braces: usize,
}

pub(crate) fn print(
    root: &Node<'_>,
    schema: Option<&Schema>,
    style: &Style,
    limits: &Limits,
    out: &mut dyn Write,
) -> Result<()> {
    let mut printer =
        Printer { buffer: Vec::new(), out, budget: Budget::new(limits), open: Vec::new() };
    let (optimize, preserve) = (style.optimize_for_size, style.preserve_decimal_scale);
    let mut settings = Schema::settings(Some(style.framing), Some(optimize), Some(preserve));
    settings.extend(schema.and_then(Schema::types_entry));
    printer.put(&left_open(&settings.into()));
    printer.put(r#","ops":["#);
    printer.root_ops(root, schema)?;
    printer.put("]");
    for (index, (offset, wanted)) in style.spelling.iter().enumerate() {
        printer.put(if index == 0 { r#","spelling":{"# } else { "," });
        write!(printer.buffer, "\"{offset}\":{wanted}")?;
        printer.flush_beyond(CHUNK)?;
    }
    printer.put(if style.spelling.is_empty() { "}" } else { "}}" });
    printer.flush_beyond(0)
}

impl<'v, 'a> Printer<'_, 'v, 'a> {
    /// The outermost ops are printed with all their keys, and those that were left out without a
    /// value, so that the document is its own schema.
    fn root_ops(&mut self, root: &'v Node<'a>, schema: Option<&Schema>) -> Result<()> {
        let mut read = root.calls.iter().zip(&root.values).peekable();
        for index in 0..schema.map_or(root.values.len(), |schema| schema.ops.len()) {
            let field = schema.map(|schema| &schema.ops[index]);
            self.put(if index == 0 { "" } else { "," });
            match field {
                Some(field) => self.put(&left_open(&field.to_json())),
                None => self.put(r#"{"op":"object""#),
            }
            match read.next_if(|(call, _)| {
                call.field.map(std::ptr::from_ref) == field.map(std::ptr::from_ref)
            }) {
                Some((call, value)) => self.op_value(call.op, value)?,
                None => self.put("}"),
            }
            self.drain()?;
        }
        Ok(())
    }

    /// Prints the rest of every open group.
    fn drain(&mut self) -> Result<()> {
        while let Some(open) = self.open.last_mut() {
            let (node, index, braces) = (open.node, open.printed, open.braces);
            open.printed += 1;
            let Some(item) = open.items.next() else {
                self.open.pop();
                self.put(if node.shape == Shape::Dictionary { "}" } else { "]" });
                self.close(braces);
                continue;
            };
            self.put(match (node.shape, index) {
                (Shape::Dictionary, 0) => r#""keys":"#,
                (Shape::Dictionary, _) => r#","values":"#,
                (_, 0) => "",
                _ => ",",
            });
            match node.calls.get(index) {
                Some(Call { op, field: Some(field) }) => {
                    self.put(&field.head);
                    self.op_value(*op, item)?;
                }
                _ if node.shape.has_tagged_items() => self.tagged(item, 0)?,
                _ => self.bare(item, 0)?,
            }
            self.flush_beyond(CHUNK)?;
        }
        self.flush_beyond(CHUNK)
    }

    fn op_value(&mut self, op: Op, value: &'v Value<'a>) -> Result<()> {
        self.put(r#","value":"#);
        if op.is_tagged() { self.tagged(value, 1) } else { self.bare(value, 1) }
    }

    fn tagged(&mut self, mut value: &'v Value<'a>, braces: usize) -> Result<()> {
        if let Value::Null = value {
            return self.bare(value, braces);
        }
        let [word, suffix] = value.type_word();
        [r#"{"type":""#, word, suffix, "\""].into_iter().for_each(|part| self.put(part));
        let name = match value {
            Value::SingleInstance(name) | Value::EmptyArray(name) => Some(*name),
            Value::Enum(group) | Value::Group(group) => group.name(),
            _ => None,
        };
        if let Some(name) = name {
            self.put(r#","name":"#);
            scalars::print_text(&mut self.buffer, name)?;
        }
        match value {
            Value::DbNull | Value::SingleInstance(_) | Value::EmptyArray(_) => {
                self.close(braces + 1);
                return Ok(());
            }
            Value::Enum(group) => {
                value = &group.node().values[0];
                write!(self.buffer, r#","underlying":"{}""#, value.kind().map_or("", Kind::name))?;
            }
            _ => {}
        }
        self.put(r#","value":"#);
        self.bare(value, braces + 1)
    }

    fn bare(&mut self, value: &'v Value<'a>, braces: usize) -> Result<()> {
        match value {
            Value::Group(group) => self.open_group(group, braces),
            _ => {
                scalars::print(&mut self.buffer, value)?;
                self.close(braces);
            }
        }
        Ok(())
    }

    fn open_group(&mut self, group: &'v Group<'a>, braces: usize) {
        self.put(if group.shape() == Shape::Dictionary { "{" } else { "[" });
        self.open.push(Open {
            node: group.node(),
            items: group.node().items(),
            printed: 0,
            braces,
        });
    }

    #[inline]
    fn put(&mut self, text: &str) {
        self.buffer.extend_from_slice(text.as_bytes());
    }

    fn close(&mut self, braces: usize) {
        (0..braces).for_each(|_| self.buffer.push(b'}'));
    }

    fn flush_beyond(&mut self, size: usize) -> Result<()> {
        if self.buffer.len() > size {
            self.budget.spend(self.buffer.len() as u64, 0)?;
            self.out.write_all(&self.buffer)?;
            self.buffer.clear();
        }
        Ok(())
    }
}
