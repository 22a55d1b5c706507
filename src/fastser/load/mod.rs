//! From a JSON document to a stream.

mod loader;
mod scalars;
mod values;

use std::collections::BTreeMap;

use super::schema::Schema;
use super::style::{Preferences, Style};
use super::tape::Tape;
use super::write::Writer;
use crate::{Limits, Result};

pub(super) fn encode(document: &str, limits: &Limits) -> Result<Vec<u8>> {
    let tape = Tape::parse(document)?;
    let schema = Schema::parse(tape.root(), true)?;
    let mut spelling = BTreeMap::new();
    if let Some(given) = tape.root().get("spelling") {
        for (offset, wanted) in given.entries()? {
            let at = offset.word()?.parse().map_err(|_| offset.malformed("expected an offset"))?;
            spelling.insert(at, wanted.natural(u32::MAX.into())? as usize);
        }
    }
    let preferences = Preferences::stated(schema.optimize_for_size, schema.preserve_decimal_scale);
    let mut writer = Writer::in_style(Style {
        framing: schema.framing.unwrap_or_default(),
        preferences,
        spelling,
    });
    let ops = tape.root().require("ops")?;
    loader::write_ops(ops, &schema, limits, &mut writer)?;
    writer.finish().map_err(|error| ops.locate(error))
}
