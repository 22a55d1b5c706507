//! Writes the 34,423-row sample table four ways and prints each size and CRC-32.
//!
//!     cargo run --release --example fastser_table -- table.bin
//!     wireproof decode -f fastser --schema examples/schemas/table.json table.bin

mod sample_table;

use wireproof::fastser::Framing;

fn main() -> wireproof::Result<()> {
    let rows = sample_table::rows();
    for (version, framing) in [("2.2", Framing::Full), ("2.1", Framing::Version21)] {
        for (setting, optimize) in [("on ", true), ("off", false)] {
            let stream = sample_table::write(&rows, framing, optimize)?;
            let (size, crc) = (stream.len(), crc32fast::hash(&stream));
            println!(
                "version {version}, OptimizeForSize {setting}: {size} bytes, CRC-32 {crc:08x}"
            );
        }
    }
    if let Some(path) = std::env::args_os().nth(1) {
        std::fs::write(path, sample_table::write(&rows, Framing::Full, true)?)?;
    }
    Ok(())
}
