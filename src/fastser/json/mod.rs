//! The JSON notation, both ways.

mod load;
mod print;
mod scalars;
mod tape;

pub(super) use print::print;
pub(super) use tape::{Json, Tape};

use super::Schema;
use super::write::Style;
use crate::{Limits, Result};

pub(super) fn encode(document: &str, limits: &Limits) -> Result<Vec<u8>> {
    let tape = Tape::parse(document)?;
    let schema = Schema::parse(tape.root(), true)?;
    let mut style = Style::stated(Some(&schema));
    if let Some(spelling) = tape.root().get("spelling") {
        for (offset, wanted) in spelling.entries()? {
            let at = offset.word()?.parse().map_err(|_| offset.malformed("expected an offset"))?;
            style.spelling.insert(at, wanted.natural(u32::MAX.into())? as usize);
        }
    }
    let ops = tape.root().require("ops")?;
    let root = load::root(ops, &schema, limits)?;
    let mut writer = style.writer();
    let given = ops
        .elements()
        .into_iter()
        .flatten()
        .enumerate()
        .filter(|(_, op)| op.get("value").is_some());
    for ((index, json), (call, value)) in given.zip(root.calls.iter().zip(&root.values)) {
        writer
            .op(call.op, value)
            .map_err(|error| json.locate(error.within(format_args!("op {index}"))))?;
    }
    writer.finish().map_err(|error| ops.locate(error))
}
