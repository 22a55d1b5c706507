//! A refusal as people read it.

use std::io;

use wireproof::Error;
use wireproof::codec;

use crate::outcome::{Outcome, Verdict, tell, warn};

/// One input, for messages about it.
pub struct Subject {
    pub name: String,
    pub skip: u64,
}

impl Subject {
    /// The name, with the part that `verdict` is about.
    pub fn part(&self, verdict: &codec::Verdict) -> String {
        match &verdict.part {
            Some(part) => format!("{}, {part}", self.name),
            None => self.name.clone(),
        }
    }

    /// Says on standard error whatever was worked out rather than given.
    pub fn announce(&self, verdict: &codec::Verdict) {
        // JSON has no comments, so this is where a stream's class and member are named.
        let is_named_here = verdict.part.is_some() == verdict.layers.contains(&"binaryformatter");
        if verdict.is_detected && is_named_here && !verdict.reading().is_empty() {
            tell(format_args!("{}: reading as {}", self.part(verdict), verdict.reading()));
        }
    }

    /// Says all there is to say of `verdict`, and returns whether it passes.
    pub fn tell(&self, verdict: &codec::Verdict) -> Verdict {
        self.announce(verdict);
        warn(&self.part(verdict), &verdict.notices);
        let Some(description) = self.describe(verdict) else { return Verdict::Pass };
        tell(description);
        Verdict::Fail
    }

    /// The refusal in `verdict`, if it has one.
    pub fn describe(&self, verdict: &codec::Verdict) -> Option<String> {
        let mut place = self.part(verdict);
        match verdict.layers.last().copied() {
            Some("pcap" | "pcapng") | None => {}
            Some(layer) => place += &format!(", inside its {layer}"),
        }
        if self.skip > 0 {
            place += &format!(", with --skip {}", self.skip);
        }
        let excerpt =
            verdict.bytes_at_fault.as_ref().map(|(before, from)| bytes_around(before, from));
        let mut text = describe(&place, verdict.fault.as_ref()?, &excerpt.unwrap_or_default());
        for (label, remark) in [("note", &verdict.second_opinion), ("lost", &verdict.loss)] {
            remark.iter().for_each(|remark| text += &format!("\n  {label}: {remark}"));
        }
        Some(text)
    }
}

/// Explains why `name` was refused, with the line of its `text` if there is one. A failure of I/O is
/// passed on instead.
pub fn refuse(name: &str, text: Option<&str>, error: Error) -> Outcome {
    if error.as_io().is_some() {
        return Err(io::Error::from(error).into());
    }
    let excerpt = text.map(|text| text_around(text, error.offset() as usize)).unwrap_or_default();
    tell(describe(name, &error, &excerpt));
    Ok(Verdict::Fail)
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
fn bytes_around(before: &[u8], from: &[u8]) -> Vec<String> {
    let shown = [before, from].concat();
    let digits: String = shown.iter().map(|byte| format!("{byte:02x} ")).collect();
    let letters: String = shown
        .iter()
        .map(|&byte| if byte.is_ascii_graphic() { char::from(byte) } else { '.' })
        .collect();
    let mark = if from.is_empty() { "^^ the end of the input" } else { "^^" };
    vec![format!("{digits}   |{letters}|"), format!("{}{mark}", "   ".repeat(before.len()))]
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
