//! Reading a whole stream by a schema, or as a series of tagged objects.

use super::events::{Check, Consumer, Mark};
use super::source::{Source, TABLE_NAMES};
use super::walker::{Frame, Task, Walker};
use crate::fastser::framing::Framing;
use crate::fastser::rules;
use crate::fastser::schema::Schema;
use crate::{Error, Options, Profile, Result, RuleKind};

const SCHEMA_HINT: &str = "the bytes are not a series of tagged objects, so a schema is needed to say what \
    was written, such as {\"ops\":[{\"op\":\"optimized-int32\"},{\"op\":\"string\"},{\"op\":\"object\"}]}";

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

/// The framing that the schema states, or else the header's. One that points into the input is of
/// version 2.1, or of 2.2 with bytes after the stream.
pub(in crate::fastser) fn detect(
    input: &[u8],
    schema: Option<&Schema>,
    options: Options,
) -> Framing {
    if let Some(stated) = schema.and_then(|schema| schema.framing) {
        return stated;
    }
    let guess = Framing::guess(input);
    let strict = Options::new(Profile::Strict, options.limits);
    let is_valid = |framing, part| read_stream(part, framing, schema, strict, &mut Check).is_ok();
    let stated =
        input.first_chunk().and_then(|&bytes| input.get(..u32::from_le_bytes(bytes) as usize));
    let has_extra_bytes = guess == Framing::Version21
        && stated.is_some_and(|part| is_valid(Framing::Full, part))
        && !is_valid(guess, input);
    if has_extra_bytes { Framing::Full } else { guess }
}

/// Reads all of `input`, and returns its exact framing.
pub(in crate::fastser) fn read_stream<'a>(
    input: &'a [u8],
    framing: Framing,
    schema: Option<&'a Schema>,
    options: Options,
    consumer: &mut impl Consumer<'a>,
) -> Result<Framing> {
    let read = Source::open(input, framing, false, options).and_then(|mut source| {
        source.schema = schema;
        let mut walker = Walker::new(&mut source, consumer);
        walker.start()?;
        let task = schema.map_or(Task::Series, |it| Task::Record {
            fields: &it.ops,
            next: 0,
            is_type: false,
        });
        walker.fill(&mut Frame::new(0, task))?;
        walker.finish()?;
        Ok(source.framing)
    });
    read.map_err(|error| if schema.is_none() { suggest_schema(error) } else { error })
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

impl<'a, C: Consumer<'a>> Walker<'_, 'a, C> {
    fn start(&mut self) -> Result<()> {
        let Source { framing, body_end, declared: tokens, .. } = *self.source;
        self.consumer.mark(Mark::Header { framing, body_end, tokens }, self.source.offset());
        let Err(error) = Walker::new(self.source, &mut Check).string_table() else { return Ok(()) };
        // The body cannot be read without its strings, but the table can be shown up to its fault.
        self.consumer.mark(Mark::Unread("the body, whose string table is damaged"), body_end);
        self.string_table().and(Err(error))
    }

    /// Checks what follows the last op, and returns the length of the stream.
    pub(in crate::fastser) fn finish(&mut self) -> Result<usize> {
        let ends_with_ops = self.source.embedded && self.source.framing == Framing::Short;
        if !ends_with_ops {
            self.pass_unread("the last op")?;
        }
        let mut end = self.source.offset();
        if self.source.framing == Framing::Version21 {
            end = self.finish_tables()?;
            if !self.source.embedded {
                self.source.cursor = self.source.cursor_over(end, self.source.input.len());
                self.pass_unread("the tables")?;
            }
        }
        self.check_token_counts().map(|()| end)
    }

    fn pass_unread(&mut self, after: &str) -> Result<()> {
        let (at, left) = (self.source.offset(), self.source.cursor.rest().len());
        if left > 0 {
            let cause =
                format!("{left} unread byte{} after {after}", if left == 1 { "" } else { "s" });
            rules::TRAILING.broken(self.source.options.profile, at, &cause)?;
            self.source.cursor.take(left)?;
            self.consumer.mark(Mark::Unread(&cause), at + left);
        }
        Ok(())
    }

    /// Checks the tables or the header against the tokens that the body used.
    fn check_token_counts(&self) -> Result<()> {
        let Source { tokens, framing, options, .. } = &*self.source;
        let starts = [self.source.body_end, tokens.object_table_start];
        for (table, count) in [tokens.strings.len(), tokens.objects.len()].into_iter().enumerate() {
            let (name, used, declared) =
                (TABLE_NAMES[table], tokens.used[table], self.source.declared[table]);
            if *framing == Framing::Version21 && used != count {
                let cause =
                    format_args!("the {name} table has {count} entries and the body uses {used}");
                rules::TOKEN_UNUSED.broken(options.profile, starts[table], cause)?;
            }
            if *framing == Framing::Full && declared != count {
                let cause = format_args!(
                    "the header says {declared} {name} tokens and the body has {count}"
                );
                rules::HEADER_COUNT.broken(options.profile, 4 + 4 * table, cause)?;
            }
        }
        Ok(())
    }
}
