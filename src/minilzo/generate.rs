//! Valid MiniLZO containers, for fuzzing decoders.

use arbitrary::{Result, Unstructured};

use super::instruction::{
    FAR, Form, MIDDLE, Match, NEAR, SHORTEST_RUN, write_end, write_opening, write_run,
};

const PAIR_REACH: usize = 1024;
const MOST_MATCHES: usize = 40;

/// A container that every profile accepts, with any of the instruction forms, including the two
/// that the original decompressor fails on. Its content is under 128 KiB.
///
/// # Errors
/// As the methods of `Unstructured`.
pub fn stream(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let mut out = Vec::new();
    let opening = literals(u)?;
    if opening.len() >= SHORTEST_RUN && u.arbitrary()? {
        write_run(&opening, &mut out);
    } else {
        write_opening(&opening, &mut out);
    }
    let (mut produced, mut state) = (opening.len(), opening.len());
    let matches = if produced == 0 { 0 } else { u.int_in_range(0..=MOST_MATCHES)? };
    for _ in 0..matches {
        let found = any_match(u, produced, state)?;
        let literals = literals(u)?;
        found.write(&literals, &mut out);
        state = literals.len();
        produced += found.length + state;
    }
    write_end(produced as i32, &mut out);
    Ok(out)
}

fn literals(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let most = *u.choose(&[3, 3, 3, 20, 20, 20, 20, 600])?;
    let (count, first): (usize, u8) = (u.int_in_range(0..=most)?, u.arbitrary()?);
    Ok((0..count).map(|index| first.wrapping_add(index as u8)).collect())
}

fn any_match(u: &mut Unstructured<'_>, produced: usize, state: usize) -> Result<Match> {
    // Now and then a very long match, to bring the far forms within reach.
    let longest = *u.choose(&[12, 40, 600, if produced < FAR { FAR } else { 600 }])?;
    let (form, lengths, nearest, farthest) = match u.int_in_range(0..=3)? {
        0 if (1..SHORTEST_RUN).contains(&state) => (Form::Pair, 2..=2, 1, PAIR_REACH),
        0 if state != 0 && produced > NEAR => (Form::Triple, 3..=3, NEAR + 1, NEAR + PAIR_REACH),
        1 if produced > MIDDLE => (Form::Far, 3..=longest, MIDDLE + 1, FAR),
        2 => (Form::Near, 3..=8, 1, NEAR),
        _ => (Form::Middle, 3..=longest, 1, MIDDLE),
    };
    let farthest = farthest.min(produced);
    let distance = match u.int_in_range(0..=3)? {
        0 => farthest,
        1 => u.int_in_range(nearest..=farthest.min(nearest + 20))?,
        _ => u.int_in_range(nearest..=farthest)?,
    };
    Ok(Match { form, length: u.int_in_range(lengths)?, distance })
}
