use super::header::printable;
use super::members::{Field, Members};
use crate::{Annotation, Options, Result};

const FLAG_NAMES: [&str; 5] = ["FTEXT", "FHCRC", "FEXTRA", "FNAME", "FCOMMENT"];
/// By their OS value.
const SYSTEMS: [&str; 14] = [
    "FAT",
    "Amiga",
    "VMS",
    "Unix",
    "VM/CMS",
    "Atari TOS",
    "HPFS",
    "Macintosh",
    "Z-System",
    "CP/M",
    "TOPS-20",
    "NTFS",
    "QDOS",
    "RISC OS",
];

/// Describes every field of every member, up to the first fault.
///
/// # Errors
/// As [`check`](super::check).
pub fn explain(input: &[u8], options: Options, note: &mut dyn FnMut(Annotation)) -> Result<()> {
    options.limits.admit_input(input.len() as u64)?;
    let mut members = Members::new(input, options);
    while members.advance(&mut |span, field| {
        let (depth, record, meaning) = describe(&field);
        note(Annotation::new(span.start as usize..span.end as usize, depth, record, meaning));
    })? {}
    Ok(())
}

/// The fields of RFC 1952, as `explain` names them.
pub(crate) fn records() -> Vec<&'static str> {
    vec![
        "Member",
        "CM",
        "FLG",
        "MTIME",
        "XFL",
        "OS",
        "XLEN",
        "Subfield",
        "FNAME",
        "FCOMMENT",
        "CRC16",
        "CompressedBlocks",
        "CRC32",
        "ISIZE",
        "Ignored",
    ]
}

fn describe(field: &Field<'_>) -> (usize, &'static str, String) {
    match *field {
        Field::Magic { member } => (0, "Member", format!("member {member}")),
        Field::Method => (1, "CM", "DEFLATE".into()),
        Field::Flags(flags) => (1, "FLG", flag_names(flags)),
        Field::Mtime(seconds) => (1, "MTIME", time(seconds)),
        Field::ExtraFlags(2) => (1, "XFL", "2, best compression".into()),
        Field::ExtraFlags(4) => (1, "XFL", "4, fastest compression".into()),
        Field::ExtraFlags(other) => (1, "XFL", other.to_string()),
        Field::Os(os) => {
            (1, "OS", format!("{os}, {}", SYSTEMS.get(usize::from(os)).unwrap_or(&"unknown")))
        }
        Field::ExtraLength(length) => (1, "XLEN", format!("extra field of length {length}")),
        Field::Subfield { id, data } => {
            (2, "Subfield", format!("id {}, length {}", printable(&id), data.len()))
        }
        Field::MalformedExtra => (2, "Ignored", "not a whole subfield".into()),
        Field::Name(name) => (1, "FNAME", printable(name)),
        Field::Comment(comment) => (1, "FCOMMENT", printable(comment)),
        Field::HeaderCrc(crc) => (1, "CRC16", format!("{crc:04x}, correct")),
        Field::Blocks { content_length } => {
            (1, "CompressedBlocks", format!("content of length {content_length}"))
        }
        Field::Crc(crc) => (1, "CRC32", format!("{crc:08x}, correct")),
        Field::Size(size) => (1, "ISIZE", format!("{size}, correct")),
        Field::Trailing => (0, "Ignored", "bytes after the last member".into()),
    }
}

fn flag_names(flags: u8) -> String {
    let set = FLAG_NAMES.iter().enumerate().filter(|(bit, _)| flags >> bit & 1 == 1);
    let names: Vec<_> = set.map(|(_, name)| *name).collect();
    if names.is_empty() { "none".into() } else { names.join(" ") }
}

fn time(seconds: u32) -> String {
    match jiff::Timestamp::from_second(seconds.into()) {
        Ok(time) if seconds != 0 => time.to_string(),
        _ => "none".into(),
    }
}
