//! Where results go: standard output, or a file that is replaced only on success.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

use crate::outcome::Failure;

const BUFFER_BYTES: usize = 1 << 16;

pub struct Output {
    sink: BufWriter<Box<dyn Write>>,
    /// The file being written, and the one that it will replace.
    replacement: Option<(TempPath, PathBuf)>,
}

impl Output {
    /// `None` and `-` are standard output.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        match path.filter(|path| *path != Path::new("-")) {
            None => Ok(Self::new(standard_output(), None)),
            Some(path) => Self::open_file(path).map_err(|error| Failure::io(path, error)),
        }
    }

    fn new(sink: impl Write + 'static, replacement: Option<(TempPath, PathBuf)>) -> Self {
        Self { sink: BufWriter::with_capacity(BUFFER_BYTES, Box::new(sink)), replacement }
    }

    fn open_file(path: &Path) -> io::Result<Self> {
        let existing = fs::metadata(path).ok();
        // A device or pipe is written to, never replaced.
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return Ok(Self::new(File::options().write(true).open(path)?, None));
        }
        // Resolving links replaces the file behind one, not the link.
        let target = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (file, staged) = staging_file(target.parent().unwrap_or(&target))?.into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        Ok(Self::new(file, Some((staged, target))))
    }

    /// Puts the result in place. Dropping an `Output` instead leaves the file as it was.
    pub fn commit(mut self) -> Result<(), Failure> {
        self.sink.flush()?;
        drop(self.sink);
        let Some((staged, target)) = self.replacement else { return Ok(()) };
        staged.persist(&target).map_err(|failed| Failure::io(&target, failed.error))
    }
}

/// Rust's own handle would search all output for line ends.
fn standard_output() -> Box<dyn Write> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(File::from(descriptor));
    }
    Box::new(io::stdout().lock())
}

/// A file in `folder` that is removed unless persisted, with a new file's usual permissions.
pub fn staging_file(folder: &Path) -> io::Result<NamedTempFile> {
    tempfile::Builder::new().prefix(".wireproof-").make_in(folder, |path| File::create_new(path))
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.sink.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.sink.flush()
    }
}
