//! A vector, explained.

use std::collections::VecDeque;
use std::io::{self, Write};

use super::rule_text;
use crate::conformance::text::{excerpt, hex_excerpt, printable};
use crate::conformance::{Case, Request, Vector, compare::Content};
use crate::{Profile, codec};

/// Writes what a vector demands and why, then its annotated bytes.
///
/// # Errors
/// If writing fails.
pub fn describe(out: &mut dyn Write, vector: &Vector) -> io::Result<()> {
    let list = |names: Vec<&str>| Some(names.join(", ")).filter(|it| !it.is_empty());
    let fields = [
        ("id", Some(vector.id.clone())),
        ("format", Some(vector.format.to_string())),
        ("class", Some(vector.class.to_string())),
        ("outcomes", list(vector.outcomes.iter().map(|it| it.name()).collect())),
        ("covers", vector.covers.clone()),
        ("rule", vector.rule.clone()),
        ("", vector.rule.as_deref().and_then(rule_text)),
        ("", vector.xml_only.then(|| "Only XML well-formedness demands the refusal.".into())),
        ("accepted by", list(vector.accepted_by.iter().map(|it| it.name()).collect())),
        ("valid twin", vector.twin.clone()),
        ("section", Some(vector.section.clone())),
        ("origin", Some(vector.origin.clone())),
        ("note", vector.note.clone()),
        ("stored name", vector.name.clone()),
        ("value", Content::of(vector).map(Content::excerpt)),
    ];
    for (label, text) in fields {
        if let Some(text) = text {
            writeln!(out, "{label:<12}{}", printable(text.as_bytes()))?;
        }
    }
    writeln!(out, "\n{}", annotated(vector, usize::MAX).join("\n"))
}

/// The input with its settings, record by record, then the fault if there is one.
///
/// Of more than `most` annotations only the last are kept, since that is where a fault lies.
pub(super) fn annotated(vector: &Vector, most: usize) -> Vec<String> {
    let case = Case::new(vector);
    let mut lines = settings(vector);
    let fault = match &vector.source_text {
        Some(text) => {
            lines.push(format!("text {}", excerpt(text.as_bytes(), 0)));
            case.request().convert(Profile::Strict).err()
        }
        None => explain(&case, most, &mut lines).err(),
    };
    lines.extend(fault.map(|error| format!("error: {error}")));
    lines
}

/// A line for each of the vector's dictionary, schema and limits.
pub(super) fn settings(vector: &Vector) -> Vec<String> {
    let request = Request { inputs: Vec::new(), ..Case::new(vector).request().clone() };
    let settings = serde_json::to_value(request).unwrap_or_default();
    let setting = |name| {
        let json = settings.get(name)?.to_string();
        Some(format!("{name} {}", excerpt(json.as_bytes(), 0)))
    };
    ["dictionary", "schema", "limits"].into_iter().filter_map(setting).collect()
}

fn explain(case: &Case<'_>, most: usize, lines: &mut Vec<String>) -> crate::Result<()> {
    let inputs = &case.request().inputs;
    let mut codec = case.request().codec(Profile::Strict)?;
    for (number, input) in (1..).zip(inputs) {
        if inputs.len() > 1 {
            lines.push(format!("message {number}"));
        }
        let (mut kept, mut dropped, mut end) = (VecDeque::new(), 0, 0);
        let outcome = codec.explain(input, &mut |annotation| {
            end = annotation.span.end.max(end);
            kept.push_back(annotation);
            dropped += usize::from(kept.len() > most && kept.pop_front().is_some());
        });
        lines.extend((dropped > 0).then(|| format!("... {dropped} earlier records")));
        let mut text = Vec::new();
        kept.iter().try_for_each(|it| codec::write_annotation(&mut text, input, it))?;
        lines.extend(String::from_utf8_lossy(&text).lines().map(str::to_owned));
        if let Some(rest @ [_, ..]) = input.get(end..) {
            lines.push(format!("unread from offset {end}: {}", hex_excerpt(rest, 0)));
        }
        outcome?;
    }
    Ok(())
}
