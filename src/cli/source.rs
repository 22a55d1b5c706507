//! Files and standard input.

use std::fs::File;
use std::io::{self, Read};
use std::ops::Deref;
use std::path::{Path, PathBuf};

use wireproof::Limits;
use wireproof::codec::Input;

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

    /// See [`Input::into_bytes`].
    pub fn read(path: &Path, most: u64) -> Result<impl Deref<Target = [u8]> + use<>, Failure> {
        let Self { reader, length } = Self::open(path)?;
        Input::new(reader, length).into_bytes(most).map_err(|error| Failure::io(path, error))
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
    let most = Limits::default().max_input;
    let bytes = Source::read(path, most)?;
    if bytes.len() as u64 > most {
        return Err(Failure::io(path, format_args!("the file is longer than {most} bytes")));
    }
    Ok(bytes.to_vec())
}
