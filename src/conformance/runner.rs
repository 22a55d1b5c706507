//! Runs cases against an adapter.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::{io, num::NonZeroUsize, panic, thread};

use super::{Adapter, Answer, Case, CaseResult, Demands, Results, Status};
use super::{case::Trial, cause, shrink::Allowance};

/// So many time-outs before any answer mean that the adapter does not work at all.
const HOPELESS: usize = 6;

/// Runs `cases` on up to `jobs` threads, and hands each result to `progress` as it comes. Then it
/// works out the [cause](CaseResult::cause) of each failure. The adapter is asked nothing else.
///
/// # Errors
/// Those of [`Adapter::ask`].
pub fn run(
    adapter: &dyn Adapter,
    cases: &[Case<'_>],
    demands: Demands,
    jobs: NonZeroUsize,
    progress: &(dyn Fn(&CaseResult) + Sync),
) -> io::Result<Results> {
    let mut trials = try_all(adapter, cases, demands, jobs, progress)?;
    cause::diagnose(cases, &mut trials, demands, None)?;
    Ok(results(adapter, trials))
}

/// As [`run`], but also puts a few hundred smaller inputs to the adapter. They make the causes
/// surer, and give each a [smallest input](CaseResult::shrunk).
///
/// # Errors
/// Those of [`Adapter::ask`].
pub fn run_and_shrink(
    adapter: &dyn Adapter,
    cases: &[Case<'_>],
    demands: Demands,
    jobs: NonZeroUsize,
    progress: &(dyn Fn(&CaseResult) + Sync),
) -> io::Result<Results> {
    let mut trials = try_all(adapter, cases, demands, jobs, progress)?;
    cause::diagnose(cases, &mut trials, demands, Some(Allowance::new(adapter, demands)))?;
    Ok(results(adapter, trials))
}

fn results(adapter: &dyn Adapter, trials: Vec<Trial>) -> Results {
    let results = trials.into_iter().map(|trial| trial.result).collect();
    Results::new(adapter.greeting().name.clone(), results)
}

fn try_all(
    adapter: &dyn Adapter,
    cases: &[Case<'_>],
    demands: Demands,
    jobs: NonZeroUsize,
    progress: &(dyn Fn(&CaseResult) + Sync),
) -> io::Result<Vec<Trial>> {
    let (next, vigil) = (AtomicUsize::new(0), Vigil::default());
    let work = || {
        let mut done = Vec::new();
        loop {
            let index = next.fetch_add(1, Relaxed);
            let Some(case) = cases.get(index) else { return io::Result::Ok(done) };
            let trial = vigil.run(case, adapter, demands);
            let trial = trial.inspect_err(|_| next.store(cases.len(), Relaxed))?;
            progress(&trial.result);
            done.push((index, trial));
        }
    };
    let shares = thread::scope(|scope| {
        let helpers: Vec<_> = (1..jobs.get().min(cases.len())).map(|_| scope.spawn(work)).collect();
        let own = work();
        let others =
            helpers.into_iter().map(|it| it.join().unwrap_or_else(|it| panic::resume_unwind(it)));
        others.chain([own]).collect::<Vec<_>>()
    });
    let mut numbered = shares.into_iter().collect::<io::Result<Vec<_>>>()?.concat();
    numbered.sort_by_key(|(index, _)| *index);
    Ok(numbered.into_iter().map(|(_, trial)| trial).collect())
}

/// Spares the user hours of waiting for an adapter that never answers.
#[derive(Default)]
struct Vigil {
    answered: AtomicBool,
    timeouts: AtomicUsize,
}

impl Vigil {
    fn run(&self, case: &Case, adapter: &dyn Adapter, demands: Demands) -> io::Result<Trial> {
        let hopeless = !self.answered.load(Relaxed) && self.timeouts.load(Relaxed) >= HOPELESS;
        if hopeless && case.beyond(adapter).is_none() {
            let why = format!("not asked, as the first {HOPELESS} cases all timed out");
            return Ok(case.weigh(&Answer::Timeout(why), demands));
        }
        let trial = case.put_to(adapter, demands)?;
        match trial.result.status {
            Status::Timeout => _ = self.timeouts.fetch_add(1, Relaxed),
            Status::Unsupported => {}
            _ => self.answered.store(true, Relaxed),
        }
        Ok(trial)
    }
}
