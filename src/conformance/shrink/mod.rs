//! Makes an input smaller for as long as an adapter still fails on it in the same way.

mod edits;
mod input;

use std::collections::HashSet;
use std::io;
use std::time::{Duration, Instant};

pub(super) use self::input::Input;
use super::case::Trial;
use super::cause::{Evidence, Feature, Sighting};
use super::{Adapter, Case, Class, Demands, Finding, Operation, Status, Vector};

/// The most time spent on one failure. Only a slow adapter takes so long.
const MOST_TIME: Duration = Duration::from_secs(10);
/// The bytes of all the inputs considered for one failure.
const MOST_WORK: usize = 2 << 20;
/// The questions for one failure of a run, and for all of them.
const QUESTIONS_EACH: usize = 60;
const QUESTIONS_IN_ALL: usize = 400;
/// The record that takes the place of other text.
const STAND_IN: &str = "ZeroText";

/// An input with wireproof's reading of it, and how an adapter answered.
pub(super) struct Specimen {
    pub input: Input,
    pub vector: Vector,
    pub trial: Trial,
    pub sighting: Sighting,
}

impl Specimen {
    /// `None` if the adapter does not take such input, or there is no one right answer.
    pub fn take(
        input: Input,
        vector: Vector,
        op: Operation,
        adapter: &dyn Adapter,
        demands: Demands,
    ) -> io::Result<Option<Self>> {
        let case = if op.is_decode() { Some(Case::new(&vector)) } else { Case::encoding(&vector) };
        let is_settled = vector.class != Class::Open || demands.profile.is_some();
        let Some(case) = case.filter(|_| is_settled) else { return Ok(None) };
        let trial = case.put_to(adapter, demands)?;
        if trial.result.status == Status::Unsupported {
            return Ok(None);
        }
        let sighting = Sighting::new(&case, &trial, demands);
        Ok(Some(Self { input, vector, trial, sighting }))
    }

    pub fn into_finding(self, cause: Feature, name: Option<String>) -> Finding {
        let mut result = self.trial.result;
        (result.cause, result.records) = (name, self.sighting.excerpt(cause));
        Finding { vector: self.vector, result }
    }
}

/// The first words of a message's last line, which seldom depend on the input.
fn gist(message: &str) -> impl Iterator<Item = &str> {
    let line = message.lines().last().unwrap_or_default();
    line.split(|it: char| !it.is_alphabetic()).filter(|word| !word.is_empty()).take(3)
}

/// Holds the smallest input so far that shows one failure.
pub(super) struct Shrinker<'a> {
    adapter: &'a dyn Adapter,
    demands: Demands,
    evidence: &'a mut Evidence,
    op: Operation,
    best: Specimen,
    /// The features of the valid inputs that passed on the way.
    cleared: HashSet<Feature>,
    started: Instant,
    questions_left: usize,
    work_left: usize,
}

impl<'a> Shrinker<'a> {
    pub fn new(
        adapter: &'a dyn Adapter,
        demands: Demands,
        evidence: &'a mut Evidence,
        best: Specimen,
        questions: usize,
    ) -> Self {
        Self {
            adapter,
            demands,
            evidence,
            op: best.trial.result.op,
            best,
            cleared: HashSet::new(),
            started: Instant::now(),
            questions_left: questions,
            work_left: MOST_WORK,
        }
    }

    /// Repeats `round` until it gains nothing.
    pub fn repeat(&mut self, round: impl Fn(&mut Self) -> io::Result<()>) -> io::Result<()> {
        loop {
            let before = self.best.input.size();
            round(self)?;
            if self.best.input.size() == before || !self.can_go_on() {
                return Ok(());
            }
        }
    }

    /// The smallest input. What passed on the way is added to the evidence.
    pub fn finish(mut self) -> Specimen {
        self.best.sighting.clear(&self.cleared);
        self.evidence.add_pass(self.cleared);
        self.best
    }

    fn can_go_on(&self) -> bool {
        self.questions_left > 0 && self.work_left > 0 && self.started.elapsed() < MOST_TIME
    }

    /// A smaller input that fails in another way shows another bug. But if a record that works can
    /// stand in for the one at which the outputs part, that one was not to blame.
    fn fails_alike(&self, smaller: &Specimen) -> bool {
        let (best, family) = (&self.best, smaller.sighting.parting_family());
        let is_stand_in = family == Some(STAND_IN) && self.evidence.trusts(STAND_IN);
        smaller.trial.result.failed()
            && smaller.trial.result.status == best.trial.result.status
            && (family == best.sighting.parting_family() || is_stand_in)
            && gist(&smaller.trial.said).eq(gist(&best.trial.said))
    }

    /// Keeps `candidate` if it is smaller and fails in the same way.
    fn offer(&mut self, candidate: Input) -> io::Result<bool> {
        if !self.can_go_on() {
            return Ok(false);
        }
        let size = candidate.size();
        self.work_left = self.work_left.saturating_sub(size.0);
        let vector = (size < self.best.input.size()).then(|| candidate.to_vector()).flatten();
        let Some(vector) = vector.filter(|it| it.rule == self.best.vector.rule) else {
            return Ok(false);
        };
        self.questions_left -= 1;
        match Specimen::take(candidate, vector, self.op, self.adapter, self.demands)? {
            Some(specimen) if self.fails_alike(&specimen) => {
                self.best = specimen;
                return Ok(true);
            }
            Some(Specimen { trial, sighting, vector, .. })
                if trial.result.status == Status::Pass && vector.class == Class::Accept =>
            {
                self.cleared.extend(sighting.features());
            }
            _ => {}
        }
        Ok(false)
    }
}

/// The questions that a run may put to an adapter beyond its cases.
pub(super) struct Allowance<'a> {
    adapter: &'a dyn Adapter,
    demands: Demands,
    questions: usize,
}

impl<'a> Allowance<'a> {
    pub fn new(adapter: &'a dyn Adapter, demands: Demands) -> Self {
        Self { adapter, demands, questions: QUESTIONS_IN_ALL }
    }

    /// The smallest input found to fail as `case` did. What passes on the way is added to `evidence`.
    pub fn shrink(
        &mut self,
        case: &Case<'_>,
        trial: &Trial,
        evidence: &mut Evidence,
    ) -> io::Result<Option<Specimen>> {
        let vector = case.vector();
        // Each question that hangs would cost the whole time-out.
        if trial.result.status == Status::Timeout || vector.limits.is_some() {
            return Ok(None);
        }
        let sighting = Sighting::new(case, trial, self.demands);
        let input = Input::of(sighting.input().clone());
        let first = Specimen { input, vector: vector.clone(), trial: trial.clone(), sighting };
        let questions = self.questions.min(QUESTIONS_EACH);
        let mut shrinker = Shrinker::new(self.adapter, self.demands, evidence, first, questions);
        shrinker.repeat(Shrinker::drop_parts)?;
        self.questions -= questions - shrinker.questions_left;
        if shrinker.started.elapsed() >= MOST_TIME {
            self.questions = 0;
        }
        Ok(Some(shrinker.finish()))
    }
}
