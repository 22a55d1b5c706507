//! Being told to stop: no staging file or adapter outlives the program.

use std::io;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Once};

use crate::output::staging;

/// Set by the handler itself, so that no thread goes on as if the signal had not come.
static STOPPING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Starts watching for signals. Commands call this before they make something to clean up.
pub fn watch() -> io::Result<()> {
    static STARTED: Once = Once::new();
    let mut started = Ok(());
    STARTED.call_once(|| started = start());
    started
}

/// Never returns once a signal has come. Its adapters are killed, and Ctrl-C ends the programs that
/// feed it too, so what a command has made by then is void.
pub fn wait_if_stopping() {
    while STOPPING.load(Ordering::SeqCst) {
        std::thread::park();
    }
}

/// The program must end while the result is held.
fn clean_up() -> impl Sized {
    STOPPING.store(true, Ordering::SeqCst);
    let held = staging::abandon_all();
    wireproof::conformance::stop_adapters();
    held
}

#[cfg(unix)]
fn start() -> io::Result<()> {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXFSZ};
    let hang_up = Some(SIGHUP).filter(|&signal| is_at_default(signal));
    let stopping = [SIGINT, SIGTERM, SIGQUIT].into_iter().chain(hang_up);
    let mut signals = signal_hook::iterator::Signals::new(stopping.clone().chain([SIGXFSZ]))?;
    for signal in stopping {
        signal_hook::flag::register(signal, Arc::clone(&STOPPING))?;
    }
    let watcher = std::thread::Builder::new().spawn(move || {
        // Once SIGXFSZ is caught, the write that passed `ulimit -f` fails like any other.
        if let Some(signal) = signals.forever().find(|&signal| signal != SIGXFSZ) {
            let _held = clean_up();
            // Dying of the signal itself also stops a shell's loop around us.
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
    watcher.map(drop)
}

/// `nohup` has us ignore SIGHUP, and a handler would undo that. Only Linux tells safe code.
#[cfg(unix)]
fn is_at_default(signal: i32) -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = ignored.and_then(|mask| u64::from_str_radix(mask.trim(), 16).ok());
    ignored.is_some_and(|mask| mask & (1 << (signal - 1)) == 0)
}

#[cfg(not(unix))]
fn start() -> io::Result<()> {
    const INTERRUPTED: i32 = 130;
    let stop = || {
        let _held = clean_up();
        std::process::exit(INTERRUPTED)
    };
    ctrlc::set_handler(stop).map_err(io::Error::other)
}
