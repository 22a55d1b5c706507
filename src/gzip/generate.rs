//! Valid gzip files, for fuzzing decoders.

use arbitrary::{Result, Unstructured};
use miniz_oxide::deflate::core::{
    CompressorOxide, TDEFLFlush, compress_to_output, create_comp_flags_from_zip_params,
};

use super::Header;

/// A file that every profile accepts: one to three members, each with any header fields and a mix
/// of stored, fixed, dynamic and empty blocks. Its content is under 200 KiB.
///
/// # Errors
/// As the methods of `Unstructured`.
pub fn stream(u: &mut Unstructured<'_>) -> Result<Vec<u8>> {
    let mut file = Vec::new();
    for _ in 0..u.int_in_range(1..=3)? {
        member(u, &mut file)?;
    }
    Ok(file)
}

/// A header that [`Writer`](super::Writer) takes.
///
/// # Errors
/// As the methods of `Unstructured`.
pub fn header(u: &mut Unstructured<'_>) -> Result<Header> {
    let mut header = Header {
        text: u.arbitrary()?,
        header_crc: u.arbitrary()?,
        mtime: u.arbitrary()?,
        extra_flags: u.arbitrary()?,
        os: u.arbitrary()?,
        raw_extra: u.arbitrary::<bool>()?.then(Vec::new),
        raw_name: text(u)?,
        raw_comment: text(u)?,
    };
    if header.raw_extra.is_some() {
        for _ in 0..u.int_in_range(0..=3)? {
            let id = [u.arbitrary()?, u.int_in_range(1..=255)?];
            header
                .add_subfield(id, few_bytes(u, 300)?)
                .or(Err(arbitrary::Error::IncorrectFormat))?;
        }
    }
    Ok(header)
}

fn few_bytes<'a>(u: &mut Unstructured<'a>, most: usize) -> Result<&'a [u8]> {
    let length = u.int_in_range(0..=most)?;
    u.bytes(length.min(u.len() / 2))
}

fn text(u: &mut Unstructured<'_>) -> Result<Option<Vec<u8>>> {
    Ok(match u.int_in_range(0..=2)? {
        0 => None,
        1 => Some((*u.choose(&["a.txt", "résumé-数据.txt", "../up", ""])?).into()),
        _ => Some(few_bytes(u, 40)?.iter().map(|&byte| byte.max(1)).collect()),
    })
}

fn member(u: &mut Unstructured<'_>, file: &mut Vec<u8>) -> Result<()> {
    let header = header(u)?;
    file.extend(header.checked_bytes());
    if header.header_crc {
        file.extend(header.crc16().to_le_bytes());
    }
    let mut content = Vec::new();
    if u.arbitrary()? {
        // A sync flush ends on a byte boundary, so another compressor can carry on from there.
        blocks(u, TDEFLFlush::Sync, &mut content, file)?;
    }
    blocks(u, TDEFLFlush::Finish, &mut content, file)?;
    file.extend(crc32fast::hash(&content).to_le_bytes());
    file.extend((content.len() as u32).to_le_bytes());
    Ok(())
}

fn blocks(
    u: &mut Unstructured<'_>,
    flush: TDEFLFlush,
    content: &mut Vec<u8>,
    file: &mut Vec<u8>,
) -> Result<()> {
    // The strategies are default, filtered, Huffman only, run lengths, and fixed codes.
    let (level, strategy) = (u.int_in_range(0..=9)?, u.int_in_range(0..=4)?);
    let mut compressor =
        CompressorOxide::new(create_comp_flags_from_zip_params(level, -15, strategy));
    let pattern = few_bytes(u, 200)?;
    let padding = if u.ratio(1, 16)? { u.int_in_range(0..=32_000)? } else { 0 };
    let piece = [pattern, &vec![b'.'; padding], &pattern.repeat(u.int_in_range(0..=3)?)].concat();
    compress_to_output(&mut compressor, &piece, flush, |bytes| {
        file.extend(bytes);
        true
    });
    content.extend(piece);
    Ok(())
}
