//! zlib (RFC 1950): DEFLATE between a two-byte header and an Adler-32 checksum.

use std::io::Write;

use super::{Inflater, Source, rules};
use crate::{Options, Result};

/// Whether `input` begins with a header for DEFLATE with no preset dictionary.
pub(crate) fn has_header(input: &[u8]) -> bool {
    const PRESET_DICTIONARY: u8 = 0x20;
    let [method, flags, ..] = *input else { return false };
    let is_deflate = method & 0x0F == 8 && method >> 4 <= 7;
    is_deflate && flags & PRESET_DICTIONARY == 0 && u16::from_be_bytes([method, flags]) % 31 == 0
}

/// Writes the content to `out` as it is inflated.
pub(crate) fn inflate(input: &[u8], options: Options, out: &mut dyn Write) -> Result<()> {
    options.limits.admit_input(input.len() as u64)?;
    let mut source = Source::new(input);
    if !has_header(&source.array::<2>("the zlib header")?) {
        return Err(rules::ZLIB.at(0, "these two bytes are no zlib header for plain DEFLATE"));
    }
    let (mut inflater, mut adler) = (Inflater::new(&options.limits), adler2::Adler32::new());
    while inflater.advance(&mut source)? {
        adler.write_slice(inflater.content());
        out.write_all(inflater.content())?;
    }
    let (offset, computed) = (source.offset(), adler.checksum());
    let stored = u32::from_be_bytes(source.array("the Adler-32 checksum")?);
    if stored != computed {
        let cause = format!("{stored:08x} is stored, and the content gives {computed:08x}");
        return Err(rules::ZLIB.at(offset, cause));
    }
    if source.peek()?.is_some() {
        return Err(rules::TRAILING.at(source.offset(), "bytes follow the zlib checksum"));
    }
    Ok(())
}
