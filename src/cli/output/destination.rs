//! What a path given for output stands for.

use std::path::{Path, PathBuf};
use std::{fmt, fs, io};

use crate::outcome::{Failure, printable_path};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

#[derive(Clone, Debug)]
pub enum Destination {
    StandardOutput,
    StandardError,
    /// A device, a pipe, or whatever an inherited descriptor is open on. It is added to.
    Stream(PathBuf),
    /// A file that is made or replaced. Behind a link, that is the file and not the link.
    File {
        given: PathBuf,
        resolved: PathBuf,
    },
}

impl Destination {
    /// `None` and `-` are standard output.
    pub fn of(path: Option<&Path>) -> Result<Self, Failure> {
        match path.filter(|path| *path != Path::new("-")) {
            None => Ok(Self::StandardOutput),
            Some(path) => Self::of_path(path).map_err(|error| Failure::io(path, error)),
        }
    }

    /// Links are followed one at a time: `/dev/stdout` leads through a descriptor to a file that
    /// the shell has opened, and which is not ours to replace.
    fn of_path(given: &Path) -> io::Result<Self> {
        let mut path = std::path::absolute(given)?;
        for _ in 0..=MOST_LINKS {
            let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
            let folder = fs::canonicalize(folder)?;
            if lists_descriptors(&folder) {
                return Ok(match name.to_str() {
                    Some("1") => Self::StandardOutput,
                    Some("2") => Self::StandardError,
                    _ => Self::Stream(given.into()),
                });
            }
            match fs::read_link(&path) {
                Ok(target) => path = folder.join(target),
                Err(_) => return Self::of_file(given, folder.join(name)),
            }
        }
        // Opening it will say what is wrong.
        Ok(Self::Stream(given.into()))
    }

    fn of_file(given: &Path, resolved: PathBuf) -> io::Result<Self> {
        match fs::metadata(given) {
            Ok(existing) if !existing.is_file() => Ok(Self::Stream(given.into())),
            Ok(existing) => Ok(redirected_to(&existing)
                .unwrap_or_else(|| Self::File { given: given.into(), resolved })),
            // A slash at the end asks for a folder.
            Err(error) if given.to_string_lossy().ends_with(std::path::is_separator) => Err(error),
            Err(_) => Ok(Self::File { given: given.into(), resolved }),
        }
    }

    pub fn is_standard_output(&self) -> bool {
        matches!(self, Self::StandardOutput)
    }

    /// Whether a report to one would spoil a report to the other.
    pub fn clashes_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File { resolved, .. }, Self::File { resolved: other, .. }) => resolved == other,
            _ => self.is_standard_output() && other.is_standard_output(),
        }
    }
}

impl fmt::Display for Destination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::StandardOutput => f.write_str("standard output"),
            Self::StandardError => f.write_str("standard error"),
            Self::Stream(given) | Self::File { given, .. } => f.write_str(&printable_path(given)),
        }
    }
}

fn lists_descriptors(folder: &Path) -> bool {
    let own = Path::new("/proc").join(std::process::id().to_string());
    folder == Path::new("/dev/fd") || (folder.starts_with(own) && folder.ends_with("fd"))
}

/// The standard stream that already goes to this file, as in `-o log >> log`.
#[cfg(unix)]
fn redirected_to(file: &fs::Metadata) -> Option<Destination> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;
    let goes_there = |stream: BorrowedFd<'_>| {
        let other = stream.try_clone_to_owned().and_then(|it| fs::File::from(it).metadata());
        other.is_ok_and(|other| (other.dev(), other.ino()) == (file.dev(), file.ino()))
    };
    if goes_there(io::stdout().as_fd()) {
        return Some(Destination::StandardOutput);
    }
    goes_there(io::stderr().as_fd()).then_some(Destination::StandardError)
}

#[cfg(not(unix))]
fn redirected_to(_: &fs::Metadata) -> Option<Destination> {
    None
}
