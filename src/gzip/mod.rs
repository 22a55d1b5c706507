//! gzip with a stored file name: all of RFC 1952, streaming, in constant memory.
//!
//! ```
//! use std::io::{Read, Write};
//! use wireproof::{Options, gzip};
//!
//! let header = gzip::Header::named_gzip_stream("report.txt")?;
//! let mut writer = gzip::Writer::new(Vec::new(), &header, 6)?;
//! writer.write_all(b"total 17")?;
//! let file = writer.finish()?;
//!
//! let mut reader = gzip::Reader::new(&file[..], Options::default());
//! assert_eq!(reader.header()?.name().as_deref(), Some("report.txt"));
//! let mut content = String::new();
//! reader.read_to_string(&mut content)?;
//! assert_eq!(content, "total 17");
//! # Ok::<(), wireproof::Error>(())
//! ```

mod explain;
#[cfg(feature = "arbitrary")]
pub mod generate;
mod header;
mod held;
mod inflater;
mod members;
mod reader;
pub(crate) mod rules;
mod source;
mod writer;
pub(crate) mod zlib;

use std::io::{self, Write};

pub use explain::explain;
pub(crate) use explain::records;
pub use header::Header;
pub(crate) use held::{Wrapping, inflate_flushed, inflate_held, inflate_zlib};
pub use reader::Reader;
pub use writer::Writer;

use crate::{Options, Result};
use inflater::Inflater;
use members::Members;
use source::Source;

/// Validates every member of `input`.
///
/// # Errors
/// The first rule that the input breaks.
pub fn check(input: &[u8], options: Options) -> Result<()> {
    decode(input, options, &mut io::sink())
}

/// Writes the content of every member to `out`, as it is inflated: content can precede an error.
///
/// # Errors
/// The first rule that the input breaks, or the failure of `out`.
pub fn decode(input: &[u8], options: Options, out: &mut dyn Write) -> Result<()> {
    options.limits.admit_input(input.len() as u64)?;
    let mut members = Members::new(input, options);
    while members.advance(&mut |_, _| {})? {
        out.write_all(members.content())?;
    }
    Ok(())
}

/// Compresses `plain` into one member. Levels run from 0 (stored) to 9 (smallest); 6 is usual.
///
/// # Errors
/// As [`Writer::new`].
pub fn encode(plain: &[u8], header: &Header, level: u8) -> Result<Vec<u8>> {
    let mut writer = Writer::new(Vec::new(), header, level)?;
    writer.write_all(plain)?;
    writer.finish()
}

/// Writes the content of bare DEFLATE data (RFC 1951, .NET's `DeflateStream`) to `out`.
///
/// # Errors
/// Invalid or truncated data, a limit, or the failure of `out`. No checksum vouches for the
/// content, so every profile refuses bytes after the final block.
pub fn inflate_raw(input: &[u8], options: Options, out: &mut dyn Write) -> Result<()> {
    options.limits.admit_input(input.len() as u64)?;
    let mut source = Source::new(input);
    let mut inflater = Inflater::new(&options.limits);
    while inflater.advance(&mut source)? {
        out.write_all(inflater.content())?;
    }
    if source.peek()?.is_some() {
        return Err(rules::TRAILING.at(source.offset(), "bytes follow the final DEFLATE block"));
    }
    Ok(())
}
