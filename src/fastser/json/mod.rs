//! From a valid stream to JSON.

mod indent;
mod lossless;
mod output;
mod plain;
mod printer;
mod scalars;

use std::io::Write;

pub(crate) use indent::Indenter;
pub(super) use scalars::KIND_WORDS;

use super::framing::Framing;
use super::read::read_stream;
use super::schema::{Schema, left_open};
use super::style::Style;
use crate::{Options, Profile, Result};
use lossless::Lossless;
use output::Output;
use plain::Plain;
use printer::{Notation, Printer};
use scalars::{close_with, put};

pub(super) fn print_document(
    input: &[u8],
    schema: Option<&Schema>,
    style: &Style,
    options: Options,
    out: &mut dyn Write,
) -> Result<()> {
    let (optimize, preserve) =
        (style.preferences.optimize_for_size, style.preferences.preserve_decimal_scale);
    let mut settings = Schema::settings(Some(style.framing), Some(optimize), Some(preserve));
    settings.extend(schema.into_iter().flat_map(Schema::declarations));
    let start = left_open(&settings.into()) + r#","ops":["#;
    let mut output =
        print_values(input, schema, style.framing, options, (&start, Lossless::new()), out)?;
    close_with(&mut output.text, b']');
    for (index, (offset, wanted)) in style.spelling.iter().enumerate() {
        output.make_room()?;
        put(&mut output.text, if index == 0 { r#","spelling":{"# } else { "," });
        write!(output.text, "\"{offset}\":{wanted}")?;
    }
    put(&mut output.text, if style.spelling.is_empty() { "}" } else { "}}" });
    output.flush()
}

pub(super) fn print_plain(
    input: &[u8],
    schema: Option<&Schema>,
    framing: Framing,
    options: Options,
    out: &mut dyn Write,
) -> Result<()> {
    let (start, end) = if schema.is_some() { ("{", b'}') } else { ("[", b']') };
    let mut output =
        print_values(input, schema, framing, options, (start, Plain::new(schema.is_some())), out)?;
    close_with(&mut output.text, end);
    output.flush()
}

fn print_values<'a, 'o>(
    input: &'a [u8],
    schema: Option<&'a Schema>,
    framing: Framing,
    options: Options,
    (start, notation): (&str, impl Notation<'a>),
    out: &'o mut dyn Write,
) -> Result<Output<'o>> {
    let mut printer = Printer::new(Output::new(out, &options.limits), notation);
    put(&mut printer.output.text, start);
    // The stream has been validated, and this profile repeats the fewest checks.
    read_stream(
        input,
        framing,
        schema,
        Options::new(Profile::Dotnet, options.limits),
        &mut printer,
    )?;
    Ok(printer.output)
}
