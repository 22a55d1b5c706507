//! Each binary XML format builds on the one before, so it can borrow that one's vectors.

use super::{Vector, Xml};
use crate::Format;
use crate::nbfx::rules::{ODD_ID, UNKNOWN_ID};

/// `vectors` for a run of only `formats`. If that leaves out `nbfx` or `nbfs`, their vectors are put
/// into the next binary XML format that is run, wherever they mean the same there. Ids stay as they are.
pub fn recast(vectors: &[Vector], formats: &[Format]) -> Vec<Vector> {
    let recast_one = |vector: &Vector| {
        let heirs = match vector.format {
            Format::Nbfx => &[Format::Nbfx, Format::Nbfs, Format::Nbfse][..],
            Format::Nbfs => &[Format::Nbfs, Format::Nbfse],
            _ => &[],
        };
        let heir = heirs.iter().find(|heir| formats.contains(heir));
        heir.filter(|_| is_portable(vector)).map_or_else(|| vector.clone(), |&it| moved(vector, it))
    };
    vectors.iter().map(recast_one).collect()
}

fn is_portable(vector: &Vector) -> bool {
    let is_about_ids = [&UNKNOWN_ID, &ODD_ID].iter().any(|rule| vector.topic() == rule.id());
    !is_about_ids && vector.hex.is_some() && vector.dictionary.is_none() && vector.limits.is_none()
}

fn moved(vector: &Vector, format: Format) -> Vector {
    const EMPTY_TABLE: [u8; 1] = [0];
    let mut moved = Vector { format, ..vector.clone() };
    if format == Format::Nbfse {
        moved.messages.extend(moved.hex.take().map(|body| [&EMPTY_TABLE, &body[..]].concat()));
        moved.offset = moved.offset.map(|offset| offset + 1);
        moved.xml = moved.xml.map(|xml| Xml::Messages(xml.documents().to_vec()));
    }
    moved
}
