//! Saving gzip content under its stored name, which the file's author chose.

use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::time::{Duration, SystemTime};

use wireproof::gzip;

use crate::input::Input;
use crate::outcome::{printable_path, tell};
use crate::output::staging::Staged;
use crate::source::is_standard_input;

pub fn restore(input: &mut Input, source: &Path, folder: &Path) -> wireproof::Result<()> {
    let options = input.options;
    let mut reader = gzip::Reader::new(input.whole(true), options);
    let header = reader.header()?.clone();
    let name = match header.name().filter(|name| !name.is_empty()) {
        Some(stored) => safe_name(&stored).ok_or_else(|| {
            io::Error::other(format!("the stored name {stored:?} is no file name; use -o"))
        })?,
        None => name_without_suffix(source)
            .ok_or_else(|| io::Error::other("the file stores no name; use -o"))?,
    };
    let target = folder.join(&name);
    let about_target = |error: io::Error| {
        io::Error::new(error.kind(), format!("{}: {error}", printable_path(&target)))
    };
    let (file, staged) = Staged::new(&target).map_err(about_target)?;
    let mut sink = BufWriter::new(&file);
    io::copy(&mut reader, &mut sink)?;
    sink.flush()?;
    drop((sink, reader));
    if header.mtime != 0 {
        let time = SystemTime::UNIX_EPOCH + Duration::from_secs(header.mtime.into());
        file.set_modified(time)?;
    }
    drop(file);
    staged.create().map_err(about_target)?;
    tell(format_args!("{}: restored as {}", input.name, printable_path(&target)));
    Ok(())
}

/// The last component of `stored`, with what could mislead a terminal or Windows replaced by `_`.
fn safe_name(stored: &str) -> Option<String> {
    const DEVICES: [&str; 6] = ["CON", "PRN", "AUX", "NUL", "COM", "LPT"];
    let last = stored.rsplit(['/', '\\']).next()?;
    let is_unsafe = |character: char| {
        character.is_control()
            || matches!(character, ':' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    let name = last.replace(is_unsafe, "_");
    let stem = name.split('.').next()?.trim_end_matches(|c: char| c.is_ascii_digit() || c == ' ');
    let is_device = cfg!(windows) && DEVICES.contains(&&*stem.to_ascii_uppercase());
    (!name.trim_matches(['.', ' ']).is_empty() && !is_device).then_some(name)
}

/// gzip's own fallback: `report.txt.gz` gives `report.txt`.
fn name_without_suffix(source: &Path) -> Option<String> {
    let has_suffix = source.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("gz"));
    safe_name(source.file_stem()?.to_str().filter(|_| has_suffix && !is_standard_input(source))?)
}
