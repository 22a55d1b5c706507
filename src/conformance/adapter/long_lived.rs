//! An adapter that stays running and exchanges JSON lines.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{io, time::Duration};

use super::process::{Process, lock};
use super::{Adapter, Program};
use crate::conformance::text::{excerpt, printable};
use crate::conformance::{Answer, Greeting, Request};

/// How long an adapter may take to end by itself once its input is closed.
const FAREWELL: Duration = Duration::from_secs(1);

/// A program that greets, then answers one JSON line with another. It is restarted after a fault.
pub struct LongLived {
    program: Program,
    greeting: Greeting,
    idle: Mutex<Vec<Process>>,
    next_id: AtomicU64,
}

impl LongLived {
    /// Starts the program and reads its greeting.
    ///
    /// # Errors
    /// If it cannot be started or does not greet.
    pub fn start(program: Program) -> io::Result<Self> {
        let (process, greeting) = greet(&program)?;
        Ok(Self { program, greeting, idle: Mutex::new(vec![process]), next_id: AtomicU64::new(1) })
    }
}

fn greet(program: &Program) -> io::Result<(Process, Greeting)> {
    let mut process = Process::start(program, &[])?;
    let why = match process.read_line() {
        Ok(line) => match Greeting::parse(&line) {
            Ok(greeting) => return Ok((process, greeting)),
            Err(why) => format!("{why}, in {}", excerpt(line.trim_ascii(), 0)),
        },
        Err(ending) => printable(process.describe(&ending).as_bytes()),
    };
    Err(io::Error::other(format!("the adapter's first line must be a greeting: {why}")))
}

impl Adapter for LongLived {
    fn greeting(&self) -> &Greeting {
        &self.greeting
    }

    fn ask(&self, request: &Request) -> io::Result<Answer> {
        let idle = lock(&self.idle).pop();
        let mut process = match idle.map_or_else(|| greet(&self.program).map(|new| new.0), Ok) {
            Ok(process) => process,
            Err(error) => return Ok(Answer::Crash(format!("did not restart: {error}"))),
        };
        let id = self.next_id.fetch_add(1, Ordering::Relaxed);
        process.send(format!("{}\n", request.to_line(id)).into_bytes());
        let line = match process.read_line() {
            Ok(line) => line,
            Err(ending) => return Ok(process.failure(&ending)),
        };
        Ok(match Answer::parse(&line, id) {
            Ok(answer) => {
                lock(&self.idle).push(process);
                answer
            }
            Err(why) => Answer::Crash(format!("no reply ({why}): {}", excerpt(&line, 0))),
        })
    }
}

impl Drop for LongLived {
    fn drop(&mut self) {
        for mut process in lock(&self.idle).drain(..) {
            process.finish(FAREWELL);
        }
    }
}
