//! Content for the compression benchmarks, the same on every machine.

const LENGTH: usize = 8 << 20;

/// Each workload's name and bytes.
pub fn workloads() -> [(&'static str, Vec<u8>); 3] {
    [("text", text()), ("binary rows", rows()), ("XML", xml())]
}

fn fill(mut append: impl FnMut(&mut fastrand::Rng, &mut Vec<u8>)) -> Vec<u8> {
    let (mut random, mut bytes) = (fastrand::Rng::with_seed(1), Vec::new());
    while bytes.len() < LENGTH {
        append(&mut random, &mut bytes);
    }
    bytes
}

/// Words from a vocabulary, the common ones far more often: many short matches.
fn text() -> Vec<u8> {
    fill(|random, bytes| {
        let rarity = 1 << random.u32(1..14);
        let mut word = fastrand::Rng::with_seed(random.u64(..rarity));
        bytes.extend((0..word.usize(2..10)).map(|_| word.u8(b'a'..=b'z')));
        bytes.push(b' ');
    })
}

/// Fixed fields and noise, as in a serialized table: matches and literals in turn.
fn rows() -> Vec<u8> {
    fill(|random, bytes| {
        bytes.extend((bytes.len() as u32).to_le_bytes());
        bytes.extend(u64::from(random.u16(..500)).to_le_bytes());
        bytes.extend(["pending", "shipped", "returned"][random.usize(..3)].bytes());
        bytes.extend((0..random.usize(..17)).map(|_| random.u8(..)));
    })
}

/// The same tags over and over: long matches.
fn xml() -> Vec<u8> {
    fill(|random, bytes| {
        let (id, total) = (random.u32(..100_000), random.u16(..));
        let region = ["north", "south", "east", "west"][random.usize(..4)];
        let order = format!(
            "<Order xmlns=\"urn:shop\"><Id>{id}</Id><Region>{region}</Region><Total>{total}</Total></Order>"
        );
        bytes.extend(order.bytes());
    })
}
