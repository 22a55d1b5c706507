//! One interface over every format, and the layers that real input arrives in.
//!
//! [`Pipeline`] reads whatever the command does. The steps can also be taken one by one:
//!
//! ```
//! use wireproof::codec::{ByteText, Codec};
//! use wireproof::{Format, Options};
//!
//! let (_, bytes) = ByteText::detect(b"42-02-01")?.expect("this is hex");
//! let settings = Codec::new(Format::Nbfx, Options::default());
//! let reading = settings.detect(&bytes)?;
//! assert_eq!(reading.format, Format::Nbfs);
//!
//! let mut text = Vec::new();
//! settings.with_format(reading.format).decode(&bytes, &mut text)?;
//! assert_eq!(text, b"<Envelope></Envelope>\n");
//! # Ok::<(), wireproof::Error>(())
//! ```

mod capture;
mod compression;
mod damage;
mod detect;
mod explanation;
mod foreign;
mod http;
mod pipeline;
mod reading;
mod rules;
mod saved_text;
mod settings;
mod text;
mod writing;

use std::io::{self, Read};

pub use compression::Compression;
pub use detect::Reading;
pub use explanation::write_annotation;
pub use foreign::refuse_foreign;
pub use pipeline::{Input, Piece, Pipeline, Product, Verdict};
pub use saved_text::saved_text;
pub use settings::Codec;
pub use text::ByteText;

use crate::{Format, Rule, base, fastser, gzip, minilzo, nbfx, nmf};

/// The table of every rule.
pub fn rules() -> impl Iterator<Item = &'static Rule> {
    let tables = [
        nbfx::rules::ALL,
        nmf::rules::ALL,
        fastser::rules::ALL,
        minilzo::rules::ALL,
        gzip::rules::ALL,
        base::limits::ALL,
        rules::ALL,
    ];
    tables.into_iter().flatten().copied()
}

/// Every record type or type code of `format`, as [`Annotation::record`](crate::Annotation) has it.
pub fn records(format: Format) -> Vec<&'static str> {
    match format {
        Format::Nbfx | Format::Nbfs | Format::Nbfse => nbfx::records(format),
        Format::Nmf => nmf::records(),
        Format::Fastser => fastser::records(),
        Format::Minilzo => minilzo::records(),
        Format::Gzip => gzip::records(),
    }
}

/// One read, which waits only if nothing has arrived. It gives 0 at the end.
fn read_some(source: &mut dyn Read, buffer: &mut [u8]) -> io::Result<usize> {
    loop {
        match source.read(buffer) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            count => return count,
        }
    }
}
