//! Puts a FastSerializer stream into its MiniLZO container and reads it back.
//!
//!     cargo run --example minilzo_stream

use wireproof::fastser::{Framing, Reader, Writer};
use wireproof::{Options, Result, minilzo};

fn main() -> Result<()> {
    let mut writer = Writer::new(Framing::Full);
    (0..1000).try_for_each(|number: i64| writer.fixed(number % 7))?;
    let container = minilzo::compress(&writer.finish()?)?;

    let stream = minilzo::decompress(&container, Options::default())?;
    let mut reader = Reader::new(&stream, Options::default())?;
    let sum = (0..1000).map(|_| reader.fixed::<i64>()).sum::<Result<i64>>()?;
    println!("{} bytes in {}; the numbers add up to {sum}", reader.finish()?, container.len());
    Ok(())
}
