//! Timing and table printing shared by the benchmarks; each uses only some of it.
#![allow(dead_code)]

use std::hint::black_box;
use std::time::{Duration, Instant};

const PASS: Duration = Duration::from_millis(400);
const SHORTEST_SAMPLE: Duration = Duration::from_millis(2);
const TURNS: usize = 5;
const FEWEST_SAMPLES: usize = 3;

/// The median time of one call in seconds, after a warm-up pass.
pub fn median_seconds<T>(mut work: impl FnMut() -> T) -> f64 {
    let mut sample = |repeats: u32| {
        let clock = Instant::now();
        (0..repeats).for_each(|_| drop(black_box(work())));
        clock.elapsed()
    };
    let mut repeats = 1;
    let warm_up = Instant::now();
    while warm_up.elapsed() < PASS / 2 {
        if sample(repeats) < SHORTEST_SAMPLE {
            repeats *= 2;
        }
    }
    let mut samples = Vec::new();
    let pass = Instant::now();
    while pass.elapsed() < PASS || samples.len() < FEWEST_SAMPLES {
        samples.push(sample(repeats));
    }
    samples.sort();
    samples[samples.len() / 2].as_secs_f64() / f64::from(repeats)
}

/// Each side's best time of several turns. Taking turns evens out a machine whose speed drifts.
pub fn take_turns(
    mut ours: impl FnMut() -> f64,
    mut peer: impl FnMut() -> Option<f64>,
) -> (f64, Option<f64>) {
    let turns: Vec<_> = (0..TURNS).map(|_| (ours(), peer())).collect();
    let best_of_ours = turns.iter().map(|turn| turn.0).fold(f64::INFINITY, f64::min);
    (best_of_ours, turns.iter().filter_map(|turn| turn.1).reduce(f64::min))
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
