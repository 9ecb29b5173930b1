//! Which of the many ways to check a set are taken.

use crate::generate::identity;
use crate::model::{TaskSet, Trace, Verdict, Window, longest_k};
use crate::sim::{Budget, Fast, Naive, Reference, Simulator};

/// A set whose verdict takes more jobs than this is not run on every code path.
const EVERY_PATH_JOBS: u64 = 1000;

/// The slow simulators take turns, one of them in this many sets. It is prime, so that the turn does
/// not go with the other choices.
const SLOW_TURNS: u64 = 17;

/// The reference simulator's cost grows with the square of k, and with the number of tasks. Within
/// both of these it takes part in every sample.
const AFFORDABLE_K: usize = 20;
const AFFORDABLE_TASKS: usize = 8;

/// How hard to look at one set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Depth {
    /// As [`Sampled`](Self::Sampled), with less work on a wide set.
    Fuzzed,
    /// One of the fast simulator's code paths and one scale factor, which the set itself selects.
    Sampled,
    /// Every path and factor, so that a failure stays in sight while the set shrinks.
    EveryPath,
    /// As [`Thorough`](Self::Thorough), with the budget of a corpus that is replayed in every run.
    Replay,
    /// The budget for a case that someone chose, and every path unless it is long.
    Thorough,
}

#[derive(Clone, Copy)]
pub enum Sample {
    All,
    /// One choice out of each list, which this number selects.
    One(u64),
}

impl Sample {
    pub fn new(set: &TaskSet, depth: Depth) -> Self {
        let all = match depth {
            Depth::Fuzzed | Depth::Sampled => false,
            Depth::EveryPath => true,
            Depth::Replay | Depth::Thorough => {
                Fast::DEFAULT.verdict(set, &Budget::jobs(EVERY_PATH_JOBS)).is_decided()
            }
        };
        // The low bits of the identity are its weakest.
        if all { Self::All } else { Self::One(identity(set) >> 16) }
    }

    pub fn of<T: Clone>(self, choices: &[T]) -> Vec<T> {
        match self {
            Self::All => choices.to_vec(),
            Self::One(number) => vec![choices[(number % choices.len() as u64) as usize].clone()],
        }
    }

    /// The more a set costs the reference simulator, the less likely this is.
    pub fn affords_reference(self, set: &TaskSet) -> bool {
        let for_k = longest_k(set.tasks()).pow(2).div_ceil(AFFORDABLE_K.pow(2));
        let turns = for_k.max(set.tasks().len().div_ceil(AFFORDABLE_TASKS));
        match self {
            Self::All => true,
            // The low part of the number selects the code path.
            Self::One(number) => (number >> 16).is_multiple_of(turns as u64),
        }
    }

    /// These two are compared with the fast one anyway, so they come up less often.
    pub fn slow_simulators(self) -> Vec<&'static dyn Simulator> {
        match self {
            Self::All => vec![&Reference, &Naive],
            Self::One(number) if number % SLOW_TURNS == 0 => vec![&Reference],
            Self::One(number) if number % SLOW_TURNS == 1 => vec![&Naive],
            Self::One(_) => Vec::new(),
        }
    }
}

/// Takes a simulator's place in the lineup, so that it is counted as over budget.
pub struct SittingOut;

impl Simulator for SittingOut {
    fn name(&self) -> String {
        "(sitting out)".into()
    }

    fn verdict(&self, _: &TaskSet, _: &Budget) -> Verdict {
        Verdict::Undecided { clean_until: 0 }
    }

    fn trace(&self, _: &TaskSet, _: Window, _: &Budget) -> Option<Trace> {
        None
    }

    fn jobs_needed(&self, _: &TaskSet, _: &Verdict) -> u64 {
        u64::MAX
    }

    fn default_jobs(&self, _: &TaskSet) -> u64 {
        0
    }
}
