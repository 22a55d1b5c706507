//! The one screen that a report opens with.

use std::io::{self, Write};

use super::causes::Group;

/// With the title, the headings and a blank line at the end, a terminal's 24 lines.
const MOST_ROWS: usize = 20;

/// Writes a row for each cause. If they are too many, each harm ends in a row for the rest of it.
pub(super) fn write(out: &mut dyn Write, title: &str, groups: &[Group<'_>]) -> io::Result<()> {
    writeln!(out, "{title}")?;
    let sections: Vec<_> = groups.chunk_by(|a, b| (a.op, a.harm()) == (b.op, b.harm())).collect();
    let mut direction = "";
    for (section, rows) in sections.iter().zip(share_rows(&sections)) {
        if direction != section[0].direction() {
            direction = section[0].direction();
            writeln!(out, "{direction:<18} cases  cause")?;
        }
        let harm = section[0].harm().words();
        let (named, rest) = section.split_at(if rows < section.len() { rows - 1 } else { rows });
        for group in named {
            writeln!(out, "  {harm:<16} {:>5}  {}", group.faults.len(), group.name)?;
        }
        if !rest.is_empty() {
            let cases: usize = rest.iter().map(|group| group.faults.len()).sum();
            writeln!(out, "  {harm:<16} {cases:>5}  ({} more causes)", rest.len())?;
        }
    }
    writeln!(out)
}

/// Each section can name its first cause. The rows left go to the worst harm first.
fn share_rows(sections: &[&[Group<'_>]]) -> Vec<usize> {
    let mut rows: Vec<_> = sections.iter().map(|section| section.len().min(2)).collect();
    let mut order: Vec<_> = (0..sections.len()).collect();
    order.sort_by_key(|&index| sections[index][0].harm());
    for index in order {
        let left = MOST_ROWS - rows.iter().sum::<usize>();
        rows[index] = sections[index].len().min(rows[index] + left);
    }
    rows
}
