//! Reading a whole stream by a schema, or as a series of tagged objects.

use super::walker::{Frame, Task};
use super::{Reader, Walker};
use crate::fastser::group::{Call, Node};
use crate::fastser::{Framing, Op, Schema, Shape, rules};
use crate::{Annotation, Error, Options, Profile, Result, RuleKind};

const SCHEMA_HINT: &str = "the bytes are not a series of tagged objects, so a schema is needed to say what \
    was written, such as {\"ops\":[{\"op\":\"optimized-int32\"},{\"op\":\"string\"},{\"op\":\"object\"}]}";

/// Reads all of `input`. The ops returned have their values only if `keep` is set.
pub(crate) fn read_document<'a>(
    input: &'a [u8],
    schema: Option<&'a Schema>,
    options: Options,
    keep: bool,
    sink: Option<&mut dyn FnMut(Annotation)>,
) -> Result<(Framing, Node<'a>)> {
    let stated = schema.and_then(|schema| schema.framing);
    let framing = stated.unwrap_or_else(|| detect(input, schema, options));
    let result = read_as(framing, input, schema, options, keep, sink);
    result.map_err(|error| if schema.is_none() { suggest_schema(error) } else { error })
}

const INFERRED_21: &str = "version 2.1 is inferred from the header; streams from older releases \
    look alike, but would decode to wrong values. A schema with \"version\":\"2.1\" states it";

/// The warning that a valid stream needs if it was read as version 2.1 by its header alone.
pub(crate) fn version_notice(
    input: &[u8],
    schema: Option<&Schema>,
    options: Options,
) -> Option<String> {
    let is_stated = schema.is_some_and(|schema| schema.framing.is_some());
    let is_inferred = !is_stated && detect(input, schema, options) == Framing::Version21;
    is_inferred.then(|| INFERRED_21.into())
}

/// A header that points into the input is of version 2.1, or of 2.2 with bytes after the stream.
fn detect(input: &[u8], schema: Option<&Schema>, options: Options) -> Framing {
    let guess = Framing::guess(input);
    let strict = Options::new(Profile::Strict, options.limits);
    let is_valid = |framing, part| read_as(framing, part, schema, strict, false, None).is_ok();
    let stated =
        input.first_chunk().and_then(|&bytes| input.get(..u32::from_le_bytes(bytes) as usize));
    let has_extra_bytes = guess == Framing::Version21
        && stated.is_some_and(|part| is_valid(Framing::Full, part))
        && !is_valid(guess, input);
    if has_extra_bytes { Framing::Full } else { guess }
}

fn suggest_schema(error: Error) -> Error {
    match (error.rule().kind(), error.hint()) {
        (RuleKind::Wire, None) => error.with_hint(SCHEMA_HINT),
        (RuleKind::Wire, Some(own)) => {
            let hint = format!("{SCHEMA_HINT}; {own}");
            error.with_hint(hint)
        }
        _ => error,
    }
}

fn read_as<'a>(
    framing: Framing,
    input: &'a [u8],
    schema: Option<&'a Schema>,
    options: Options,
    keep: bool,
    sink: Option<&mut dyn FnMut(Annotation)>,
) -> Result<(Framing, Node<'a>)> {
    let mut reader = Reader::open(input, framing, false, options)?;
    reader.schema = schema;
    let mut walker = Walker::new(&mut reader, sink.map(|sink| sink as _));
    walker.start()?;
    let task = schema.map_or(Task::Series, |schema| walker.own_record(&schema.ops));
    let mut root = Frame { keep, ..Frame::new(Shape::Ops, None, 0, task) };
    walker.fill(&mut root)?;
    walker.finish()?;
    root.node.calls.resize(root.node.values.len(), Call { op: Op::Object, field: None });
    Ok((reader.framing, root.node))
}

impl Walker<'_, '_> {
    fn start(&mut self) -> Result<()> {
        let (framing, end, [strings, objects]) =
            (self.reader.framing, self.reader.body_end, self.reader.declared);
        self.note("Header", || match framing {
            Framing::Full => format!(
                "version 2.2, {end} bytes, {strings} string tokens, {objects} object tokens"
            ),
            Framing::Short => "version 2.2, short header".into(),
            Framing::Version21 => format!("version 2.1, tables at offset {end}"),
        });
        let Err(error) = Walker::new(self.reader, None).string_table() else { return Ok(()) };
        // The body cannot be read without its strings, but the table can be shown up to its fault.
        self.reader.cursor = self.reader.cursor_over(end, end);
        self.note("Unread", || "the body, whose string table is damaged".into());
        self.string_table().and(Err(error))
    }

    /// Checks what follows the last op, and returns the length of the stream.
    pub(super) fn finish(&mut self) -> Result<usize> {
        let ends_with_ops = self.reader.embedded && self.reader.framing == Framing::Short;
        if !ends_with_ops {
            self.pass_unread("the last op")?;
        }
        let mut end = self.reader.offset();
        if self.reader.framing == Framing::Version21 {
            end = self.finish_tables()?;
            if !self.reader.embedded {
                self.reader.cursor = self.reader.cursor_over(end, self.reader.input.len());
                self.pass_unread("the tables")?;
            }
        }
        self.reader.check_token_counts().map(|()| end)
    }

    fn pass_unread(&mut self, after: &str) -> Result<()> {
        let (at, left) = (self.reader.offset(), self.reader.cursor.rest().len());
        if left > 0 {
            let cause =
                format!("{left} unread byte{} after {after}", if left == 1 { "" } else { "s" });
            rules::TRAILING.broken(self.reader.options.profile, at, &cause)?;
            self.reader.cursor.take(left)?;
            self.note("Unread", || cause);
        }
        Ok(())
    }
}
