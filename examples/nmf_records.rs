//! Lists the framing records of one direction of a net.tcp connection, then prints its messages.
//!
//!     cargo run --example nmf_records < client.bin

use std::io::{self, Read};

use wireproof::{Profile, Result, nmf};

fn main() -> Result<()> {
    let mut stream = Vec::new();
    io::stdin().read_to_end(&mut stream)?;
    // This profile takes a capture that stops before the End record.
    let options = Profile::Dotnet.into();
    for item in nmf::Reader::new(&stream, options) {
        let (span, record) = item?;
        eprintln!("{span:?} {:.60}", format!("{record:?}"));
    }
    let summary = nmf::Decoder::new(options).decode(&stream, &mut io::stdout().lock())?;
    summary.notices.iter().for_each(|notice| eprintln!("{notice}"));
    Ok(())
}
