//! The files under a folder.

use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::outcome::{Failure, printable_path, tell};

/// Every file, also behind links, in order. What could not be listed is among them, with the cause.
pub fn files(folder: &Path) -> Vec<(PathBuf, Result<(), Failure>)> {
    let walk = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in walk.filter_entry(|entry| entry.depth() == 0 || entry.file_name() != ".git") {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) if entry.file_type().is_file() => files.push((entry.into_path(), Ok(()))),
            // Reading one could block for ever.
            Ok(entry) => pass_over(entry.path(), "it is a pipe, socket or device"),
            Err(error) => {
                let path = error.path().unwrap_or(folder);
                match error.io_error() {
                    Some(cause) => files.push((path.into(), Err(Failure::io(path, cause)))),
                    None => pass_over(path, "it links to a folder around it"),
                }
            }
        }
    }
    if files.is_empty() {
        let failure = Failure::usage(format!("{} holds no file to check", printable_path(folder)));
        files.push((folder.into(), Err(failure)));
    }
    files
}

fn pass_over(path: &Path, why: &str) {
    tell(format_args!("{}: warning: passed over, as {why}", printable_path(path)));
}
