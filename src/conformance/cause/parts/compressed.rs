//! The fields of gzip and the instructions of MiniLZO.

use super::Part;
use crate::conformance::cause::feature::{Condition, Measure};

/// By the BTYPE of RFC 1951.
const BLOCKS: [&str; 3] = ["a stored block", "fixed codes", "dynamic codes"];

pub(super) fn describe(parts: &mut [Part], inputs: &[Vec<u8>]) {
    let mut members = 0;
    for part in parts {
        let bytes = &inputs[part.message][part.annotation.span.clone()];
        match (part.family, bytes) {
            ("Member", _) => members += 1,
            ("FLG" | "XFL" | "OS", &[value]) => part.conditions.push(Condition::Value(value)),
            ("FNAME" | "FCOMMENT", _) => part.note_if(!bytes.is_ascii(), Condition::NonAscii),
            ("CompressedBlocks", [first, ..]) => {
                let block = BLOCKS.get(usize::from(first >> 1 & 3));
                part.conditions.extend(block.copied().map(Condition::Type));
                part.note_if(content_length(part) == 0, Condition::Empty);
            }
            _ => {}
        }
        part.note_if(members > 1, Condition::Stands("after the first Member"));
        if let Some(distance) = part.number_after(", distance ").filter(|_| is_match(part)) {
            let length = content_length(part);
            part.conditions.extend(Measure::Distance.reached(distance));
            part.conditions.extend(Measure::Length.reached(length));
            part.note_if(length > distance, Condition::Overlaps);
            part.conditions.push(Condition::Any("match"));
        }
    }
}

fn is_match(part: &Part) -> bool {
    part.family.ends_with("Match")
}

/// The bytes of content that the record yields.
pub(super) fn content_length(part: &Part) -> usize {
    let yields = ["CompressedBlocks", "OpeningRun", "LiteralRun", "Literals"];
    let length = part.number_after("length ");
    length.filter(|_| is_match(part) || yields.contains(&part.family)).unwrap_or(0)
}

/// The record that yields the byte at `offset` of the content.
pub(super) fn locate(parts: &[Part], offset: usize) -> Option<usize> {
    let mut yielded = 0;
    parts.iter().position(|part| {
        yielded += content_length(part);
        yielded > offset
    })
}
