//! An invented table of 34,423 rows and 14 columns. `docs/fastser.md` gives its sizes and CRCs.

use wireproof::fastser::{Framing, Value, Writer};
use wireproof::{DateTime, DateTimeKind, Decimal, Guid, Result};

const ROWS: u32 = 34_423;
const WORDS: [&str; 16] = [
    "alder", "birch", "cedar", "dune", "ember", "fjord", "grove", "heath", "islet", "juniper",
    "knoll", "larch", "moor", "nettle", "oak", "pine",
];
const YEAR_2000: u64 = 630_822_816_000_000_000;
const SECOND: u64 = 10_000_000;

pub type Row = [Value<'static>; 14];

/// A linear congruential generator, simple enough to repeat in any language.
struct Random(u32);

impl Random {
    fn below(&mut self, bound: u32) -> u32 {
        self.0 = self.0.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (self.0 >> 8) % bound
    }
}

/// The table. Its strings are leaked, as they are needed until the program ends.
pub fn rows() -> Vec<Row> {
    let mut random = Random(ROWS);
    (1..=ROWS).map(|id| row(id as i32, &mut random)).collect()
}

fn row(id: i32, random: &mut Random) -> Row {
    let text = |text: String| Value::String(text.leak());
    let time = |ticks| Value::from(DateTime::new(ticks, DateTimeKind::Unspecified));
    let day;
    [
        id.into(),
        text(format!("C{:06}", random.below(1_000_000))),
        text([(); 3].map(|()| WORDS[random.below(16) as usize]).join(" ")),
        text(format!("Category {}", random.below(40))),
        if random.below(5) == 0 { "N" } else { "Y" }.into(),
        Decimal::new(random.below(1_000_000).into(), 2, false).into(),
        (random.below(300) as i16).into(),
        {
            day = YEAR_2000 + u64::from(random.below(2500)) * 86_400 * SECOND;
            time(day)
        },
        match random.below(4) {
            0 => Value::DbNull,
            _ => time(day + u64::from(random.below(86_400)) * SECOND),
        },
        (f64::from(random.below(100_000)) / 8.0).into(),
        Guid::from_wire([(); 16].map(|()| random.below(256) as u8)).into(),
        (random.below(2) == 1).into(),
        match random.below(10) {
            0 => text(format!("Note {}", random.below(1000))),
            _ => Value::DbNull,
        },
        match random.below(10) {
            0 => (random.below(ROWS) as i32).into(),
            _ => Value::DbNull,
        },
    ]
}

/// The row count, then one optimized object array a row.
pub fn write(rows: &[Row], framing: Framing, optimize_for_size: bool) -> Result<Vec<u8>> {
    let mut writer = Writer::new(framing);
    writer.set_optimize_for_size(optimize_for_size);
    writer.optimized(rows.len() as i32)?;
    for row in rows {
        writer.optimized_object_array(row)?;
    }
    writer.finish()
}
