//! Files and standard input.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use wireproof::Limits;

use crate::outcome::{Failure, printable_path};

/// No path at all means standard input.
pub fn or_standard_input(paths: Vec<PathBuf>) -> Vec<PathBuf> {
    if paths.is_empty() { vec!["-".into()] } else { paths }
}

pub fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display_name(path: &Path) -> String {
    if is_standard_input(path) { "(standard input)".into() } else { printable_path(path) }
}

/// An open file or standard input.
pub struct Source {
    pub reader: Box<dyn Read>,
    pub length: Option<u64>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self, Failure> {
        if is_standard_input(path) {
            return Ok(Self { reader: Box::new(io::stdin()), length: None });
        }
        let file = File::open(path).map_err(|error| Failure::io(path, error))?;
        let length = file.metadata().ok().filter(|it| it.is_file()).map(|it| it.len());
        Ok(Self { reader: Box::new(file), length })
    }

    /// Reads on until `bytes` holds more than `most`, or the source ends. Returns whether it ended.
    pub fn fill(&mut self, bytes: &mut Vec<u8>, most: u64, path: &Path) -> Result<bool, Failure> {
        let wanted = most.saturating_add(1).saturating_sub(bytes.len() as u64);
        let expected = self.length.unwrap_or(0).saturating_sub(bytes.len() as u64).min(wanted);
        let reserved = bytes.try_reserve_exact(expected as usize).map_err(io::Error::from);
        let read = reserved.and_then(|()| (&mut self.reader).take(wanted).read_to_end(bytes));
        read.map(|_| bytes.len() as u64 <= most).map_err(|error| Failure::io(path, error))
    }
}

/// Puts the file's name in the errors of reading it, to tell them from those of writing.
pub struct Named<R> {
    reader: R,
    name: String,
}

impl<R> Named<R> {
    pub fn new(reader: R, path: &Path) -> Self {
        Self { reader, name: display_name(path) }
    }
}

impl<R: Read> Read for Named<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let name =
            |error: io::Error| io::Error::new(error.kind(), format!("{}: {error}", self.name));
        self.reader.read(buffer).map_err(name)
    }
}

/// The content of a schema, dictionary or file of the suite. These are not what `--max-input` is
/// about, but are held to its default, so that an endless one ends.
pub fn read_settings(path: &Path) -> Result<Vec<u8>, Failure> {
    let (mut bytes, most) = (Vec::new(), Limits::default().max_input);
    if !Source::open(path)?.fill(&mut bytes, most, path)? {
        return Err(Failure::io(path, format_args!("the file is longer than {most} bytes")));
    }
    Ok(bytes)
}
