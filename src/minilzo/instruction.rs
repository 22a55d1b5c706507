//! The forms of LZO1X instruction, and how each is spelled.

pub(super) const END_MARKER: [u8; 3] = [0x11, 0, 0];
/// A first byte above this is an opening run, and counts its literals from here.
pub(super) const OPENING_BASE: u8 = 17;
pub(super) const LONGEST_OPENING: usize = (u8::MAX - OPENING_BASE) as usize;
/// The fewest literals in a run. Fewer ride on the match before them.
pub(super) const SHORTEST_RUN: usize = 4;
/// The farthest reach of a near match, and the base of a triple's distance.
pub(super) const NEAR: usize = 2048;
/// The farthest reach of a middle match, and the base of a far one's distance.
pub(super) const MIDDLE: usize = 16_384;
pub(super) const FAR: usize = 49_151;

/// How a match is spelled.
#[derive(Clone, Copy)]
pub(super) enum Form {
    /// 0..=15 after one to three literals: 2 bytes from up to 1,024 back.
    Pair,
    /// 0..=15 after a run: 3 bytes from 2,049 to 3,072 back.
    Triple,
    /// 64..=255: 3 to 8 bytes from up to 2,048 back.
    Near,
    /// 32..=63: 3 or more bytes from up to 16,384 back.
    Middle,
    /// 16..=31: 3 or more bytes from 16,385 to 49,151 back.
    Far,
}

#[derive(Clone, Copy)]
pub(super) struct Match {
    pub(super) form: Form,
    pub(super) length: usize,
    pub(super) distance: usize,
}

impl Match {
    /// Appends the match, which must be in its form's range, and then `literals`.
    pub(super) fn write(self, literals: &[u8], out: &mut Vec<u8>) {
        let Self { form, length, distance } = self;
        let riding = if literals.len() < SHORTEST_RUN { literals.len() } else { 0 };
        let short = |back: usize| [((back & 3) << 2 | riding) as u8, (back >> 2) as u8];
        let word = |back: usize| ((back << 2 | riding) as u16).to_le_bytes();
        let last_two = match form {
            Form::Pair => short(distance - 1),
            Form::Triple => short(distance - NEAR - 1),
            Form::Near => {
                let back = distance - 1;
                [((length - 1) << 5 | (back & 7) << 2 | riding) as u8, (back >> 3) as u8]
            }
            Form::Middle => {
                write_count(32, 31, length - 2, out);
                word(distance - 1)
            }
            Form::Far => {
                let back = distance - MIDDLE;
                write_count(16 | (back >> 11) as u8 & 8, 7, length - 2, out);
                word(back)
            }
        };
        out.extend(last_two);
        if literals.len() < SHORTEST_RUN {
            out.extend_from_slice(literals);
        } else {
            write_run(literals, out);
        }
    }
}

/// Appends the literals that begin a stream, in the shortest form.
pub(super) fn write_opening(literals: &[u8], out: &mut Vec<u8>) {
    match literals.len() {
        0 => {}
        count @ 1..=LONGEST_OPENING => {
            out.push(OPENING_BASE + count as u8);
            out.extend_from_slice(literals);
        }
        _ => write_run(literals, out),
    }
}

/// Appends a run of at least four literals.
pub(super) fn write_run(literals: &[u8], out: &mut Vec<u8>) {
    write_count(0, 15, literals.len() - 3, out);
    out.extend_from_slice(literals);
}

/// Appends `code` with `count` in the bits of `mask`, or after it if it does not fit.
fn write_count(code: u8, mask: usize, count: usize, out: &mut Vec<u8>) {
    if count <= mask {
        return out.push(code | count as u8);
    }
    let beyond = count - mask - 1;
    out.push(code);
    out.resize(out.len() + beyond / 255, 0);
    out.push((beyond % 255 + 1) as u8);
}

/// Appends the end marker and the content's length.
pub(super) fn write_end(length: i32, out: &mut Vec<u8>) {
    out.extend(END_MARKER);
    out.extend(length.to_le_bytes());
}
