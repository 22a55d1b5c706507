//! Files that get their real names only once they are whole.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use crate::outcome::Failure;
use crate::signals;

/// Every staging file, where a signal's handler can reach it. Dropping a `TempPath` removes its file.
static UNFINISHED: Mutex<BTreeMap<PathBuf, TempPath>> = Mutex::new(BTreeMap::new());

fn unfinished() -> MutexGuard<'static, BTreeMap<PathBuf, TempPath>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes every staging file. None is made or put in place while the result is held.
#[must_use]
pub fn abandon_all() -> impl Sized {
    let mut all = unfinished();
    all.clear();
    all
}

/// A staging file, which is removed unless it is put in place.
pub struct Staged {
    path: PathBuf,
    target: PathBuf,
}

impl Staged {
    /// A file beside `target`, with a new file's usual permissions.
    pub fn new(target: &Path) -> io::Result<(File, Self)> {
        signals::watch()?;
        let folder = target.parent().unwrap_or(target);
        let mut all = unfinished();
        let made = tempfile::Builder::new()
            .prefix(".wireproof-")
            .make_in(folder, |path| File::create_new(path))?;
        let (file, temporary) = made.into_parts();
        let path = temporary.to_path_buf();
        all.insert(path.clone(), temporary);
        Ok((file, Self { path, target: target.into() }))
    }

    /// The same, with the permissions of the file at `target`, which must be ours to write.
    pub fn replacing(target: &Path) -> io::Result<(File, Self)> {
        let Ok(existing) = fs::metadata(target) else { return Self::new(target) };
        // Renaming needs no right to the file that it replaces, so that right is tested here.
        if existing.permissions().readonly() {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "the file is read-only"));
        }
        File::options().write(true).open(target)?;
        let (file, staged) = Self::new(target)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root can give a file away; for others, the replacement is their own.
            let _ = fchown(&file, Some(existing.uid()), Some(existing.gid()));
        }
        file.set_permissions(existing.permissions())?;
        Ok((file, staged))
    }

    /// Puts the file in place of its target.
    pub fn replace(self) -> Result<(), Failure> {
        self.persist(TempPath::persist).map_err(|error| Failure::io(&self.target, error))
    }

    /// Puts the file in place. This neither replaces a file nor follows a link, even one made a
    /// moment ago.
    pub fn create(self) -> io::Result<()> {
        self.persist(TempPath::persist_noclobber)
    }

    fn persist(
        &self,
        rename: fn(TempPath, PathBuf) -> Result<(), tempfile::PathPersistError>,
    ) -> io::Result<()> {
        signals::wait_if_stopping();
        let mut all = unfinished();
        let temporary = all.remove(&self.path).ok_or(io::ErrorKind::NotFound)?;
        rename(temporary, self.target.clone()).map_err(|failed| failed.error)
    }
}

impl Drop for Staged {
    fn drop(&mut self) {
        unfinished().remove(&self.path);
    }
}
