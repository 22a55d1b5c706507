//! Compresses standard input under a stored name, as NamedGZipStream does, or reads it back.
//!
//!     cargo run --example gzip_named report.txt < report.txt > data.gz
//!     cargo run --example gzip_named < data.gz

use std::{env, io};

use wireproof::{Options, Result, gzip};

fn main() -> Result<()> {
    let (mut input, mut output) = (io::stdin().lock(), io::stdout().lock());
    if let Some(name) = env::args().nth(1) {
        let mut writer = gzip::Writer::new(output, &gzip::Header::named_gzip_stream(&name)?, 6)?;
        io::copy(&mut input, &mut writer)?;
        return writer.finish().map(drop);
    }
    let mut reader = gzip::Reader::new(input, Options::default());
    // The name is the sender's choice, so it is printed escaped.
    eprintln!("name: {:?}", reader.header()?.name());
    io::copy(&mut reader, &mut output)?;
    Ok(())
}
