//! A progress bar on a terminal, for work that turns out to be long.

use std::io::{self, IsTerminal, Read};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

const QUIET_FOR: Duration = Duration::from_millis(500);

/// A count of work done. It appears only after a while, and is wiped when dropped.
pub struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    pub fn bytes(total: Option<u64>, wanted: bool) -> Self {
        let template = match total {
            Some(_) => "{wide_bar} {bytes}/{total_bytes} {bytes_per_sec} {eta}",
            None => "{spinner} {bytes} {bytes_per_sec}",
        };
        Self::new(total, template, wanted)
    }

    pub fn files(total: usize) -> Self {
        Self::new(Some(total as u64), "{wide_bar} {pos}/{len} files", true)
    }

    fn new(total: Option<u64>, template: &str, wanted: bool) -> Self {
        let bar = match ProgressStyle::with_template(template) {
            Ok(style) if wanted && io::stderr().is_terminal() => {
                let bar = total.map_or_else(ProgressBar::no_length, ProgressBar::new);
                bar.with_style(style).with_finish(ProgressFinish::AndClear)
            }
            _ => ProgressBar::hidden(),
        };
        Self { bar, started: Instant::now() }
    }

    pub fn show(&self, done: u64) {
        if self.started.elapsed() > QUIET_FOR {
            self.bar.set_position(done);
        }
    }
}

/// A reader that shows how far it has come.
pub struct Watched<R> {
    reader: R,
    progress: Progress,
    done: u64,
}

impl<R> Watched<R> {
    pub fn new(reader: R, length: Option<u64>, wanted: bool) -> Self {
        Self { reader, progress: Progress::bytes(length, wanted), done: 0 }
    }
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.done += count as u64;
        self.progress.show(self.done);
        Ok(count)
    }
}
