//! Timing, peers and table printing shared by the benchmarks; each uses only some of it.
#![allow(dead_code)]

use std::hint::black_box;
use std::io::{self, BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

const TURN: Duration = Duration::from_millis(150);
const TURNS: usize = 15;

/// The mean seconds of one call, over one turn.
pub fn turn<T>(mut work: impl FnMut() -> T) -> f64 {
    let (clock, mut calls) = (Instant::now(), 0);
    while clock.elapsed() < TURN {
        // Ever larger batches keep the clock's own cost out of short calls.
        let batch = 1 + calls / 8;
        (0..batch).for_each(|_| drop(black_box(work())));
        calls += batch;
    }
    clock.elapsed().as_secs_f64() / f64::from(calls)
}

/// The seconds of one call on each side. The two take turns, so that both meet the machine in the
/// same state, and the pair of turns with the median ratio counts.
pub fn race<T>(
    mut ours: impl FnMut() -> T,
    mut peer_turn: impl FnMut() -> Option<f64>,
) -> (f64, Option<f64>) {
    let warm_up = 1;
    let pairs = (0..warm_up + TURNS).map(|_| (turn(&mut ours), peer_turn()));
    let mut pairs = pairs.collect::<Vec<_>>().split_off(warm_up);
    let ratio = |pair: &(f64, Option<f64>)| pair.1.unwrap_or(1.0) / pair.0;
    pairs.sort_by(|left, right| ratio(left).total_cmp(&ratio(right)));
    pairs[TURNS / 2]
}

/// A program that answers each line of input, which names a task, with the result of a turn at it.
pub struct Peer(Child);

impl Peer {
    pub fn start(command: &mut Command) -> io::Result<Self> {
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().map(Self)
    }

    /// `None` if the program has given up, in which case it has said why.
    pub fn turn(&mut self, task: &str) -> Option<f64> {
        writeln!(self.0.stdin.as_mut()?, "{task}").ok()?;
        BufReader::new(self.0.stdout.as_mut()?).lines().next()?.ok()?.trim().parse().ok()
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.0.wait();
    }
}

pub fn print_heading(peer: &str) {
    println!("| Work | wireproof MB/s | {peer} MB/s | Ratio |\n|---|---:|---:|---:|");
}

/// One table row. The peer's columns stay empty when it was not run.
pub fn print_row(work: &str, bytes: usize, (our_seconds, peer_seconds): (f64, Option<f64>)) {
    let rate = |seconds: f64| bytes as f64 / 1e6 / seconds;
    let peer = peer_seconds.map_or("|".into(), |seconds| {
        format!("{:.0} | {:.2}", rate(seconds), seconds / our_seconds)
    });
    println!("| {work} | {:.0} | {peer} |", rate(our_seconds));
}
