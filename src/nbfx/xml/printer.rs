//! From events to XML text, in constant memory.

use std::io::Write;

use super::escape::{Context, Forbidden, write_escaped};
use super::{Layout, XmlStyle, Zone, write_value};
use crate::base::Budget;
use crate::nbfx::dictionary::Padded;
use crate::nbfx::read::{Label, Visitor};
use crate::nbfx::{Attribute, Event, Items, Name, Reader, Value};
use crate::{Limits, Result};

/// Text is handed on once this much has gathered; long values are cut into pieces of this size.
/// A multiple of 3, so that the base64 of the pieces is the base64 of the whole.
const PIECE: usize = 3 << 13;
/// Text beyond this size, and this many times the input read so far, looks like a bomb.
const SUSPECT_SIZE: usize = 1 << 21;
const SUSPECT_RATIO: usize = 8;

pub(in crate::nbfx) struct Printer<'a> {
    buffer: Vec<u8>,
    out: &'a mut dyn Write,
    budget: Budget,
    zone: Option<&'a Zone>,
    forbidden: Forbidden,
    layout: Option<Layout>,
    /// Where the event being printed starts, for the output limit's error.
    offset: usize,
    printed: usize,
    /// Goes through the whole message, so that a bomb is refused before it is printed.
    validate: Option<&'a dyn Fn() -> Result<()>>,
}

impl<'a> Printer<'a> {
    pub(in crate::nbfx) fn new(
        mut buffer: Vec<u8>,
        out: &'a mut dyn Write,
        limits: &Limits,
        style: &'a XmlStyle,
        layout: Option<Layout>,
        validate: &'a dyn Fn() -> Result<()>,
    ) -> Self {
        buffer.clear();
        let (budget, validate) = (Budget::new(limits), Some(validate));
        let zone = style.zone.as_ref();
        let forbidden = Forbidden { are_replaced: style.xml_safe, count: 0 };
        Self { buffer, out, budget, zone, forbidden, layout, offset: 0, printed: 0, validate }
    }

    /// Returns the buffer, for the next message.
    pub(in crate::nbfx) fn print(
        mut self,
        reader: &mut Reader<'_>,
    ) -> Result<(Vec<u8>, Forbidden)> {
        reader.visit(&mut self)?;
        self.flush().map(|()| (self.buffer, self.forbidden))
    }

    /// Outside the root a character reference is not allowed, even for white space.
    #[cold]
    fn outer_text(&mut self, value: Value<'_>) -> Result<()> {
        self.value(value, (!value.is_white_space()).then_some(Context::Content))
    }

    #[inline(never)]
    fn lay_out_start(&mut self, depth: usize) {
        self.before_node(depth - 1);
        self.layout.iter_mut().for_each(|layout| layout.enter(depth));
    }

    #[inline(never)]
    fn lay_out_end(&mut self, depth: usize) {
        if self.layout.as_mut().is_some_and(|layout| layout.leave(depth + 1)) {
            self.new_line(depth);
        }
    }

    #[inline(always)]
    fn before_node(&mut self, depth: usize) {
        if self.layout.as_mut().is_some_and(|layout| layout.breaks_before_node(depth)) {
            self.new_line(depth);
        }
    }

    fn new_line(&mut self, depth: usize) {
        self.buffer.push(b'\n');
        self.buffer.resize(self.buffer.len() + 2 * depth, b' ');
    }

    #[inline(always)]
    fn start_tag(&mut self, label: Label<'_>, attributes: &[Attribute<'_>]) -> Result<()> {
        if !attributes.is_empty() {
            return self.tag_with_attributes(label.name, attributes);
        }
        self.bare_tag(b"<", label);
        Ok(())
    }

    fn tag_with_attributes(&mut self, name: Name<'_>, attributes: &[Attribute<'_>]) -> Result<()> {
        self.buffer.push(b'<');
        self.name(name);
        for attribute in attributes {
            self.attribute(attribute)?;
        }
        self.buffer.push(b'>');
        Ok(())
    }

    fn attribute(&mut self, attribute: &Attribute<'_>) -> Result<()> {
        self.buffer.push(b' ');
        self.name(attribute.name);
        self.buffer.extend_from_slice(b"=\"");
        self.value(attribute.value, Some(Context::Attribute))?;
        self.buffer.push(b'"');
        self.flush_if_full()
    }

    #[inline(always)]
    fn bare_tag<const N: usize>(&mut self, opening: &[u8; N], Label { name, padded }: Label<'_>) {
        match padded {
            Some(padded) if name.prefix.is_empty() && name.local.len() < padded.len() => {
                let (mut tag, end) =
                    ([0; 2 + size_of::<Padded>()], self.buffer.len() + N + name.local.len());
                tag[..N].copy_from_slice(opening);
                tag[N..][..padded.len()].copy_from_slice(padded);
                self.buffer.extend_from_slice(&tag);
                self.buffer[end] = b'>';
                self.buffer.truncate(end + 1);
            }
            _ => {
                self.buffer.extend_from_slice(opening);
                self.name(name);
                self.buffer.push(b'>');
            }
        }
    }

    fn name(&mut self, name: Name<'_>) {
        if !name.prefix.is_empty() {
            self.buffer.extend_from_slice(name.prefix.as_bytes());
            self.buffer.push(b':');
        }
        self.buffer.extend_from_slice(name.local.as_bytes());
    }

    fn comment(&mut self, text: &str, depth: usize) -> Result<()> {
        self.before_node(depth);
        self.buffer.extend_from_slice(b"<!--");
        self.text(text, None)?;
        self.buffer.extend_from_slice(b"-->");
        Ok(())
    }

    fn array(
        &mut self,
        name: Name<'_>,
        attributes: &[Attribute<'_>],
        items: Items<'_>,
        depth: usize,
    ) -> Result<()> {
        let label = Label { name, padded: None };
        items.iter().try_for_each(|item| {
            self.before_node(depth);
            self.start_tag(label, attributes)?;
            self.value(item, None)?;
            self.bare_tag(b"</", label);
            self.flush_if_full()
        })
    }

    /// `context` is `None` for text that needs no escaping.
    #[inline(always)]
    fn value(&mut self, value: Value<'_>, context: Option<Context>) -> Result<()> {
        match (value, context, self.zone) {
            (Value::Text(text), Some(context), _) if text.len() <= PIECE => {
                write_escaped(&mut self.buffer, text.as_bytes(), context, &mut self.forbidden);
            }
            (Value::Text(text), ..) => return self.text(text, context),
            (Value::Utf16(_) | Value::Bytes(_) | Value::QName(..) | Value::List(_), ..) => {
                return self.unbounded_value(value, context);
            }
            (Value::DateTime(time), _, Some(zone)) => {
                time.write_text_at_offset(&mut self.buffer, zone.offset_minutes(time));
            }
            _ => write_value(&mut self.buffer, &value),
        }
        Ok(())
    }

    fn unbounded_value(&mut self, value: Value<'_>, context: Option<Context>) -> Result<()> {
        match value {
            Value::Bytes(bytes) => bytes.chunks(PIECE).try_for_each(|piece| {
                write_value(&mut self.buffer, &Value::Bytes(piece));
                self.flush_if_full()
            }),
            Value::Utf16(text) => {
                let mut characters = text.chars().peekable();
                while characters.peek().is_some() {
                    self.text(&characters.by_ref().take(PIECE).collect::<String>(), context)?;
                    self.flush_if_full()?;
                }
                Ok(())
            }
            Value::List(items) => items.iter().enumerate().try_for_each(|(index, item)| {
                self.buffer.extend((index > 0).then_some(b' '));
                self.value(item, context)?;
                self.flush_if_full()
            }),
            _ => self.text(&value.to_string(), context),
        }
    }

    fn text(&mut self, mut text: &str, context: Option<Context>) -> Result<()> {
        loop {
            let (piece, rest) = text.split_at(text.floor_char_boundary(PIECE));
            match context {
                Some(context) => {
                    write_escaped(&mut self.buffer, piece.as_bytes(), context, &mut self.forbidden)
                }
                None => self.buffer.extend_from_slice(piece.as_bytes()),
            }
            if rest.is_empty() {
                return Ok(());
            }
            self.flush()?;
            text = rest;
        }
    }

    #[inline(always)]
    fn flush_if_full(&mut self) -> Result<()> {
        if self.buffer.len() >= PIECE { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        self.budget.spend(self.buffer.len() as u64, self.offset)?;
        self.printed = self.printed.saturating_add(self.buffer.len());
        if self.printed > SUSPECT_SIZE.max(self.offset.saturating_mul(SUSPECT_RATIO)) {
            self.validate.take().map_or(Ok(()), |validate| validate())?;
        }
        self.out.write_all(&self.buffer)?;
        self.buffer.clear();
        Ok(())
    }
}

impl<'a> Visitor<'a> for Printer<'_> {
    type Output = ();

    #[inline(always)]
    fn start(&mut self, reader: &Reader<'a>, label: Label<'a>) -> Result<()> {
        self.offset = reader.span().start;
        if self.layout.is_some() {
            self.lay_out_start(reader.depth());
        }
        self.start_tag(label, reader.attributes())?;
        self.flush_if_full()
    }

    #[inline(always)]
    fn end(&mut self, reader: &Reader<'a>, label: Label<'a>) -> Result<()> {
        self.offset = reader.span().start;
        if self.layout.is_some() {
            self.lay_out_end(reader.depth());
        }
        self.bare_tag(b"</", label);
        self.flush_if_full()
    }

    fn event(&mut self, reader: &Reader<'a>, event: Event<'a>) -> Result<()> {
        self.offset = reader.span().start;
        let depth = reader.depth();
        match event {
            Event::Start(name) => self.start(reader, Label { name, padded: None })?,
            Event::End(name) => self.end(reader, Label { name, padded: None })?,
            Event::Text(value) if depth == 0 => self.outer_text(value)?,
            Event::Text(value) => self.value(value, Some(Context::Content))?,
            Event::Comment(text) => self.comment(text, depth)?,
            Event::Array(name, items) => self.array(name, reader.attributes(), items, depth)?,
        }
        self.flush_if_full()
    }

    fn takes_leaves(&self) -> bool {
        self.layout.is_none()
    }

    #[inline(always)]
    fn leaf(&mut self, label: Label<'a>, value: Value<'a>, offset: usize) -> Result<()> {
        self.offset = offset;
        self.bare_tag(b"<", label);
        self.value(value, Some(Context::Content))?;
        self.bare_tag(b"</", label);
        self.flush_if_full()
    }

    #[inline(always)]
    fn ascii_leaf(&mut self, label: Label<'a>, text: &'a [u8], offset: usize) -> Result<()> {
        self.offset = offset;
        self.bare_tag(b"<", label);
        write_escaped(&mut self.buffer, text, Context::Content, &mut self.forbidden);
        self.bare_tag(b"</", label);
        self.flush_if_full()
    }
}
