//! FastSerializer's compression container: LZO1X instructions, then the content's length.
//!
//! ```
//! use wireproof::{Options, minilzo};
//!
//! let plain = b"north south ".repeat(20);
//! let packed = minilzo::compress(&plain)?;
//! assert!(packed.len() < 30);
//! assert_eq!(minilzo::decompress(&packed, Options::default())?, plain);
//! # Ok::<(), wireproof::Error>(())
//! ```

mod content;
mod explain;
#[cfg(feature = "arbitrary")]
pub mod generate;
mod instruction;
mod reader;
pub(crate) mod rules;
mod writer;

use std::io::Write;

pub use explain::explain;
pub(crate) use explain::records;
pub use writer::compress;

use crate::{Options, Result};
use content::Content;

/// A stored length up to this many times the input's is taken on trust, to save a pass.
const TRUSTED_RATIO: usize = 16;

/// Validates `input` without producing its content.
///
/// # Errors
/// The first rule that the input breaks.
pub fn check(input: &[u8], options: Options) -> Result<()> {
    reader::read(input, options, &mut ())
}

/// The content of `input`.
///
/// # Errors
/// As [`check`].
pub fn decompress(input: &[u8], options: Options) -> Result<Vec<u8>> {
    options.limits.admit_input(input.len() as u64)?;
    let stored = input.last_chunk().map_or(0, |&le| u32::from_le_bytes(le) as usize);
    if stored / TRUSTED_RATIO > input.len() || stored as u64 > options.limits.max_output {
        check(input, options)?;
    }
    let mut content = Content::new(stored)?;
    let mut fitted = options;
    fitted.limits.max_output = stored as u64;
    match reader::read(input, fitted, &mut content) {
        Ok(()) => Ok(content.into_bytes()),
        // Content that outgrows a wrong length is not over the user's limit: name the real fault.
        Err(error) => check(input, options).and(Err(error)),
    }
}

/// Writes the content of `input` to `out`, once all of it has proved valid.
///
/// # Errors
/// As [`check`], or the failure of `out`.
pub fn decode(input: &[u8], options: Options, out: &mut dyn Write) -> Result<()> {
    Ok(out.write_all(&decompress(input, options)?)?)
}
