//! A child process that cannot block, flood or outlive the runner.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

use super::Program;
use crate::conformance::{Answer, text::printable};

/// Several times the largest output that a vector calls for, even as hex.
const MOST_OUTPUT: usize = 32 << 20;
const ERROR_TAIL: usize = 240;
const CHUNK: usize = 1 << 16;
/// How often to look whether the child has ended while something else holds its pipes.
const POLL: Duration = Duration::from_millis(20);
/// How long to wait on pipes that a descendant outside the process group keeps open.
const DRAIN: Duration = Duration::from_secs(1);

/// The process groups now running. `None` once [`kill_all`] has been called.
static GROUPS: Mutex<Option<BTreeSet<u32>>> = Mutex::new(Some(BTreeSet::new()));

/// Kills every running adapter with its children, and lets no more start.
pub(super) fn kill_all() {
    lock(&GROUPS).take().into_iter().flatten().for_each(kill_group);
}

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Why no more output came.
pub(super) enum Ending {
    Exited(ExitStatus),
    TimedOut,
    Flooded,
}

pub(super) struct Process {
    child: Child,
    timeout: Duration,
    input: Option<Sender<Vec<u8>>>,
    chunks: Receiver<Vec<u8>>,
    output: Vec<u8>,
    errors: Arc<Mutex<Vec<u8>>>,
}

impl Process {
    pub(super) fn start(
        program: &Program,
        environment: &[(&str, Option<OsString>)],
    ) -> io::Result<Self> {
        let mut command = Command::new(&program.name);
        command.args(&program.arguments);
        for (name, value) in environment {
            match value {
                Some(value) => command.env(name, value),
                None => command.env_remove(name),
            };
        }
        let mut child = spawn_group(&mut command).map_err(|error| {
            let name = printable(program.name.as_encoded_bytes());
            io::Error::new(error.kind(), format!("cannot start {name}: {error}"))
        })?;
        let (input, to_write) = mpsc::channel::<Vec<u8>>();
        let (read, chunks) = mpsc::sync_channel(4);
        let errors = Arc::<Mutex<Vec<u8>>>::default();
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three streams are piped");
        };
        thread::spawn(move || to_write.iter().try_for_each(|bytes| stdin.write_all(&bytes)));
        // Both readers hold the channel, so that it closes only when both streams have ended.
        let (still_open, tail) = (read.clone(), Arc::clone(&errors));
        thread::spawn(move || pump(stdout, |chunk| read.send(chunk.to_vec()).is_ok()));
        thread::spawn(move || {
            pump(stderr, |chunk| keep_tail(&tail, chunk));
            drop(still_open);
        });
        let (timeout, input) = (program.timeout, Some(input));
        Ok(Self { child, timeout, input, chunks, output: Vec::new(), errors })
    }

    /// Queues `bytes` for standard input. A child that does not read them is no failure.
    pub(super) fn send(&self, bytes: Vec<u8>) {
        lock(&self.errors).clear();
        if let Some(input) = &self.input {
            let _ = input.send(bytes);
        }
    }

    /// The next line of output that is not blank.
    pub(super) fn read_line(&mut self) -> Result<Vec<u8>, Ending> {
        let (started, mut searched) = (Instant::now(), 0);
        loop {
            if let Some(at) = memchr::memchr(b'\n', &self.output[searched..]) {
                let blank = self.output.len() - self.output.trim_ascii_start().len();
                if blank < searched + at {
                    return Ok(self.output.drain(..=searched + at).collect());
                }
                self.output.drain(..blank);
                searched = 0;
            } else {
                searched = self.output.len();
                self.receive(started, self.timeout)?;
            }
        }
    }

    /// Closes standard input and waits up to `patience` for the end. Returns all unread output.
    pub(super) fn finish(&mut self, patience: Duration) -> (Vec<u8>, Ending) {
        self.input = None;
        let started = Instant::now();
        loop {
            if let Err(ending) = self.receive(started, patience) {
                return (std::mem::take(&mut self.output), ending);
            }
        }
    }

    /// Adds to `output`, or says why nothing more will come.
    fn receive(&mut self, started: Instant, patience: Duration) -> Result<(), Ending> {
        let chunk = loop {
            if started.elapsed() >= patience {
                return Err(Ending::TimedOut);
            }
            let closed = match self.chunks.recv_timeout(POLL) {
                Ok(chunk) => break chunk,
                Err(why) => why == RecvTimeoutError::Disconnected,
            };
            if let Ok(Some(status)) = self.child.try_wait() {
                self.kill_descendants();
                break self.chunks.recv_timeout(DRAIN).map_err(|_| Ending::Exited(status))?;
            }
            if closed {
                thread::sleep(POLL / 100);
            }
        };
        self.output.extend(chunk);
        if self.output.len() > MOST_OUTPUT { Err(Ending::Flooded) } else { Ok(()) }
    }

    /// The end of what the child has written on standard error since it was last sent input.
    pub(super) fn errors(&self) -> String {
        String::from_utf8_lossy(&lock(&self.errors)).trim().to_owned()
    }

    pub(super) fn describe(&self, ending: &Ending) -> String {
        let errors = self.errors();
        let said = if errors.is_empty() { errors } else { format!(": {errors}") };
        match ending {
            Ending::Exited(status) => format!("ended with {status}{said}"),
            Ending::Flooded => format!("printed over {} MiB", MOST_OUTPUT >> 20),
            Ending::TimedOut => format!("no answer in {:?}{said}", self.timeout),
        }
    }

    /// The answer for a child that ended in a way that its protocol does not allow.
    pub(super) fn failure(&self, ending: &Ending) -> Answer {
        match ending {
            Ending::TimedOut => Answer::Timeout(self.describe(ending)),
            _ => Answer::Crash(self.describe(ending)),
        }
    }

    fn kill_descendants(&self) {
        if lock(&GROUPS).as_mut().is_some_and(|groups| groups.remove(&self.child.id())) {
            kill_group(self.child.id());
        }
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill_descendants();
        // Both fail only if the child is already gone.
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

fn spawn_group(command: &mut Command) -> io::Result<Child> {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(command, 0);
    let mut groups = lock(&GROUPS);
    let groups = groups.as_mut().ok_or(io::ErrorKind::Interrupted)?;
    command.spawn().inspect(|child| _ = groups.insert(child.id()))
}

#[cfg(unix)]
fn kill_group(leader: u32) {
    use rustix::process::{Pid, Signal, kill_process_group};
    if let Some(group) = leader.try_into().ok().and_then(Pid::from_raw) {
        // Fails only if the group is already empty.
        let _ = kill_process_group(group, Signal::KILL);
    }
}

#[cfg(not(unix))]
fn kill_group(leader: u32) {
    let _ = Command::new("taskkill").args(["/F", "/T", "/PID", &leader.to_string()]).output();
}

/// Hands what `source` yields to `take`, until either gives up.
fn pump(mut source: impl Read, mut take: impl FnMut(&[u8]) -> bool) {
    let mut buffer = vec![0; CHUNK];
    loop {
        match source.read(&mut buffer) {
            Ok(length @ 1..) if take(&buffer[..length]) => {}
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => return,
        }
    }
}

fn keep_tail(tail: &Mutex<Vec<u8>>, chunk: &[u8]) -> bool {
    let mut tail = lock(tail);
    tail.extend_from_slice(chunk);
    let excess = tail.len().saturating_sub(ERROR_TAIL);
    tail.drain(..excess);
    true
}
