//! A refusal as people read it.

use std::io;

use wireproof::{Error, RuleKind};

use crate::input::Input;
use crate::outcome::{Outcome, Verdict, tell};

/// Explains why `input` was refused. A failure of I/O is passed on instead.
pub fn refuse_input(input: &Input, error: Error) -> Outcome {
    if error.as_io().is_some() {
        return Err(io::Error::from(error).into());
    }
    tell(describe_input(input, &error));
    Ok(Verdict::Fail)
}

/// The same for a text form, which has lines rather than bytes to show.
pub fn refuse_text(name: &str, text: Option<&str>, error: Error) -> Outcome {
    if error.as_io().is_some() {
        return Err(io::Error::from(error).into());
    }
    let excerpt = text.map(|text| text_around(text, error.offset() as usize)).unwrap_or_default();
    tell(describe(name, &error, &excerpt));
    Ok(Verdict::Fail)
}

pub fn describe_input(input: &Input, error: &Error) -> String {
    let name = match input.layers.last() {
        Some(layer) => format!("{}, inside its {layer}", input.name),
        None => input.name.clone(),
    };
    let is_about_bytes = error.rule().kind() != RuleKind::Usage;
    // Of a streamed input only the start is at hand.
    let is_at_hand = !input.is_streamed() || error.offset() < input.bytes.len() as u64;
    let excerpt = if is_about_bytes && is_at_hand {
        bytes_around(&input.bytes, error.offset())
    } else {
        Vec::new()
    };
    let mut text = describe(&name, error, &excerpt);
    if let Some(opinion) = input.second_opinion().filter(|_| is_about_bytes) {
        text += &format!("\n  note: {opinion}");
    }
    text
}

fn describe(name: &str, error: &Error, excerpt: &[String]) -> String {
    let rule = error.rule();
    let offset = error.offset();
    let mut lines = vec![
        format!("error[{}]: {}", rule.id(), error.cause()),
        format!("    at: {name}, offset {offset} (0x{offset:x})"),
    ];
    lines.extend(error.location().map(|location| format!("    in: {location}")));
    lines.extend(excerpt.iter().map(|line| format!("        {line}")));
    lines.push(format!("  rule: {} ({})", rule.summary(), rule.section()));
    lines.extend(error.hint().map(|hint| format!("   try: {hint}")));
    lines.join("\n")
}

/// One line of hex with the faulty byte in its middle, and a mark under that byte.
fn bytes_around(bytes: &[u8], offset: u64) -> Vec<String> {
    const EACH_SIDE: usize = 10;
    let Some(offset) =
        usize::try_from(offset).ok().filter(|&at| at <= bytes.len() && !bytes.is_empty())
    else {
        return Vec::new();
    };
    let start = offset.saturating_sub(EACH_SIDE);
    let shown = &bytes[start..bytes.len().min(offset + EACH_SIDE)];
    let digits: String = shown.iter().map(|byte| format!("{byte:02x} ")).collect();
    let letters: String = shown
        .iter()
        .map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { '.' })
        .collect();
    let mark = if offset == bytes.len() { "^^ the end of the input" } else { "^^" };
    vec![format!("{digits}   |{letters}|"), format!("{}{mark}", "   ".repeat(offset - start))]
}

fn text_around(text: &str, offset: usize) -> Vec<String> {
    const EACH_SIDE: usize = 36;
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let is_in_line = |character: &char| !matches!(character, '\n' | '\r');
    // One column for each character keeps the mark in place, and nothing can steer the terminal.
    let plain = |character: char| match character {
        ' '..='~' => character,
        '\t' => ' ',
        _ => '?',
    };
    let mut lead: Vec<char> = before.chars().rev().take_while(is_in_line).take(EACH_SIDE).collect();
    lead.reverse();
    let rest = after.chars().take_while(is_in_line).take(EACH_SIDE);
    let line: String = lead.iter().copied().chain(rest).map(plain).collect();
    vec![line, format!("{}^", " ".repeat(lead.len()))]
}
