//! Saving gzip content under its stored name, which the file's author chose.

use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, SystemTime};

use wireproof::codec::Input;
use wireproof::{Options, gzip};

use crate::diagnostic::{Subject, refuse};
use crate::input::InputFlags;
use crate::outcome::{Failure, Outcome, Verdict, printable_path, tell};
use crate::output::staging::Staged;
use crate::progress::Watched;
use crate::source::{Source, display_name, is_standard_input};

pub fn run(files: &[PathBuf], folder: &Path, flags: &InputFlags) -> Outcome {
    for path in files {
        if restore_file(path, folder, flags)? == Verdict::Fail {
            return Ok(Verdict::Fail);
        }
    }
    Ok(Verdict::Pass)
}

/// A bare gzip file is streamed. One inside other layers is checked first, and held.
fn restore_file(path: &Path, folder: &Path, flags: &InputFlags) -> Outcome {
    let subject = Subject { name: display_name(path), skip: flags.skip };
    let save = |file: &mut dyn Read| match restore(file, flags.options(), path, folder) {
        Ok(()) => Ok(Verdict::Pass),
        Err(error) => refuse(&subject.name, None, error),
    };
    let (mut source, mut start) = (Source::open(path)?, Vec::new());
    let first_two = (&mut source.reader).take(2).read_to_end(&mut start);
    first_two.map_err(|error| Failure::io(path, error))?;
    let mut whole = Watched::new(start.as_slice().chain(source.reader), source.length, true);
    if flags.allows_raw_bytes() && start == [0x1F, 0x8B] {
        return save(&mut whole);
    }
    let mut verdicts = Vec::new();
    flags
        .pipeline(|codec| codec)?
        .open(Input::new(whole, source.length), &mut |it| verdicts.push(it))?;
    for verdict in &verdicts {
        if subject.tell(verdict) == Verdict::Fail {
            return Ok(Verdict::Fail);
        }
        for piece in &verdict.pieces {
            if save(&mut &piece.bytes[..])? == Verdict::Fail {
                return Ok(Verdict::Fail);
            }
        }
    }
    Ok(Verdict::Pass)
}

fn restore(
    file: &mut dyn Read,
    options: Options,
    source: &Path,
    folder: &Path,
) -> wireproof::Result<()> {
    let mut reader = gzip::Reader::new(file, options);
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
    tell(format_args!("{}: restored as {}", display_name(source), printable_path(&target)));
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
