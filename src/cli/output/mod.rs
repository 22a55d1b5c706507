//! Where results go: a stream that is added to, or a file that is replaced only on success.

mod destination;
pub mod staging;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use destination::Destination;
use staging::Staged;

use crate::outcome::{Failure, printable_path};

/// Less than the pieces in which XML is printed, so that those are not copied again.
const BUFFER_BYTES: usize = 16 << 10;

/// Once a pipe is closed, writing goes on into nothing. So a command reaches the same verdict
/// whether or not anyone reads to the end.
pub struct Output {
    sink: BufWriter<Box<dyn Write>>,
    is_closed: bool,
    /// For messages; `None` for a standard stream.
    path: Option<PathBuf>,
    replacement: Option<Staged>,
}

impl Output {
    /// `None` and `-` are standard output.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        Self::to(&Destination::of(path)?)
    }

    pub fn to(destination: &Destination) -> Result<Self, Failure> {
        match destination {
            Destination::StandardOutput => Ok(Self::new(standard_output(), None, None)),
            Destination::StandardError => Ok(Self::new(io::stderr(), None, None)),
            Destination::Stream(path) => match File::options().append(true).open(path) {
                Ok(file) => Ok(Self::new(file, Some(path), None)),
                Err(error) => Err(Failure::io(path, error)),
            },
            Destination::File { given, resolved } => match Staged::replacing(resolved) {
                Ok((file, staged)) => Ok(Self::new(file, Some(given), Some(staged))),
                Err(error) => Err(Failure::io(given, error)),
            },
        }
    }

    /// Where a command's lines for people go: standard output, unless one of `reports` goes there.
    pub fn beside(reports: &[Destination]) -> Result<Self, Failure> {
        for (index, report) in reports.iter().enumerate() {
            if reports[..index].iter().any(|earlier| earlier.clashes_with(report)) {
                return Err(Failure::usage(format!("two reports would go to {report}")));
            }
        }
        let is_taken = reports.iter().any(Destination::is_standard_output);
        Self::to(if is_taken { &Destination::StandardError } else { &Destination::StandardOutput })
    }

    fn new(sink: impl Write + 'static, path: Option<&Path>, replacement: Option<Staged>) -> Self {
        let sink = BufWriter::with_capacity(BUFFER_BYTES, Box::new(sink) as _);
        Self { sink, is_closed: false, path: path.map(PathBuf::from), replacement }
    }

    /// Whether the reader at the other end has gone.
    pub fn is_closed(&self) -> bool {
        self.is_closed
    }

    /// Puts the result in place. Dropping an `Output` instead leaves a file as it was.
    pub fn commit(self) -> Result<(), Failure> {
        self.close()?.map_or(Ok(()), Staged::replace)
    }

    /// Gives up the file's handle, and leaves the replacing for later.
    pub fn close(mut self) -> Result<Option<Staged>, Failure> {
        self.flush()?;
        Ok(self.replacement)
    }

    fn attempt(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        if self.is_closed {
            return Ok(());
        }
        match (write(&mut self.sink), &self.path) {
            (Err(error), _) if error.kind() == io::ErrorKind::BrokenPipe => {
                self.is_closed = true;
                Ok(())
            }
            (Err(error), Some(path)) => {
                Err(io::Error::new(error.kind(), format!("{}: {error}", printable_path(path))))
            }
            (written, _) => written,
        }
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

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.attempt(|sink| sink.write_all(bytes)).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.attempt(|sink| sink.flush())
    }
}
