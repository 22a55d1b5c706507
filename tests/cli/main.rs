//! The commands, run as a user would.
#![cfg(all(feature = "cli", unix))]

mod check;
mod connections;
mod convert;
mod exit_status;
mod explain;
mod guesses;
mod gzip_files;
mod input;
mod limits;
#[path = "../support/shell.rs"]
mod shell;
mod stored;
mod streams;
#[path = "../support/mod.rs"]
mod support;
mod writing;

use std::fs;

use tempfile::TempDir;

/// A scratch folder to run commands in.
struct Folder(TempDir);

impl Folder {
    /// With a file for each name, from hex.
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(TempDir::new().unwrap());
        files.iter().for_each(|(name, hex)| folder.write(name, &support::unhex(hex)));
        folder
    }

    fn write(&self, name: &str, bytes: &[u8]) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.0.path().join(name)).unwrap()
    }

    #[track_caller]
    fn run(&self, status: i32, line: &str) -> String {
        shell::expect(self.0.path(), status, line)
    }
}
