//! Annotations as lines of text.

use std::io::{self, Write};

use crate::Annotation;

/// Writes one line of the `explain` tree: offset, bytes, record, meaning and source.
///
/// # Errors
/// The failure of `out`.
pub fn write_annotation(
    out: &mut dyn Write,
    input: &[u8],
    annotation: &Annotation,
) -> io::Result<()> {
    const MOST_BYTES: usize = 8;
    // Deeper levels share one indent, so that output stays in proportion to input.
    const MOST_DEPTH: usize = 40;
    let bytes = input.get(annotation.span.clone()).unwrap_or_default();
    let shown = if bytes.len() > MOST_BYTES { &bytes[..MOST_BYTES - 1] } else { bytes };
    let mut digits: Vec<String> = shown.chunks(1).map(hex::encode).collect();
    digits.extend((shown.len() < bytes.len()).then(|| "..".into()));
    let (offset, digits) = (annotation.span.start, digits.join(" "));
    let indent = 2 * annotation.depth.min(MOST_DEPTH);
    write!(out, "{offset:>6}  {digits:23}  {:indent$}{}", "", annotation.record)?;
    if !annotation.meaning.is_empty() {
        write!(out, " {}", annotation.meaning)?;
    }
    if let Some(source) = &annotation.source {
        write!(out, " [{source}]")?;
    }
    writeln!(out)
}
