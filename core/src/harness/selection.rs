//! Selects which of the many possible checks are run on a set.

use crate::generate::identity;
use crate::model::{TaskSet, Trace, Verdict, Window, longest_k};
use crate::sim::{Budget, Fast, Naive, Reference, Simulator};

/// A set whose verdict takes more jobs than this is not run on every code path.
const EVERY_PATH_JOBS: u64 = 1000;

/// Each slow simulator checks one set in this many. The number is prime, so that this choice is
/// independent of the others.
const SLOW_TURNS: u64 = 17;

/// The reference simulator's cost grows with the square of k, and with the number of tasks. It
/// checks every set that is within both of these limits.
const AFFORDABLE_K: usize = 20;
const AFFORDABLE_TASKS: usize = 8;

/// How thoroughly one set is checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Thoroughness {
    /// This is like [`Sampled`](Self::Sampled), but spends less on a costly set.
    Fuzzed,
    /// One code path of the fast simulator and one scale factor are checked. The set's hash selects
    /// them.
    Sampled,
    /// Every code path and every factor are checked, so that a failure is not lost while the set
    /// shrinks.
    EveryPath,
    /// This is like [`Thorough`](Self::Thorough), but with a budget that is small enough to replay
    /// the whole corpus in every run.
    Replay,
    /// The budget is large, as suits a case from a file. Every code path is checked, unless the
    /// verdict takes many jobs.
    Thorough,
}

#[derive(Clone, Copy)]
pub enum Selection {
    All,
    /// This number selects one choice out of each list.
    One(u64),
}

impl Selection {
    pub fn new(set: &TaskSet, thoroughness: Thoroughness) -> Self {
        let all = match thoroughness {
            Thoroughness::Fuzzed | Thoroughness::Sampled => false,
            Thoroughness::EveryPath => true,
            Thoroughness::Replay | Thoroughness::Thorough => {
                Fast::DEFAULT.verdict(set, &Budget::jobs(EVERY_PATH_JOBS)).is_decided()
            }
        };
        // The low bits of the hash are the least random, so they are dropped.
        if all { Self::All } else { Self::One(identity(set) >> 16) }
    }

    pub fn of<T: Clone>(self, choices: &[T]) -> Vec<T> {
        match self {
            Self::All => choices.to_vec(),
            Self::One(number) => vec![choices[(number % choices.len() as u64) as usize].clone()],
        }
    }

    /// Whether the reference simulator checks `set`. That is less likely the more the set would
    /// cost it.
    pub fn affords_reference(self, set: &TaskSet) -> bool {
        let for_k = longest_k(set.tasks()).pow(2).div_ceil(AFFORDABLE_K.pow(2));
        let turns = for_k.max(set.tasks().len().div_ceil(AFFORDABLE_TASKS));
        match self {
            Self::All => true,
            // The low part of the number selects the code path.
            Self::One(number) => (number >> 16).is_multiple_of(turns as u64),
        }
    }

    /// The slow simulators that are to be checked. They are compared with the fast one anyway, so
    /// they come up seldom.
    pub fn slow_simulators(self) -> Vec<&'static dyn Simulator> {
        match self {
            Self::All => vec![&Reference, &Naive],
            Self::One(number) if number % SLOW_TURNS == 0 => vec![&Reference],
            Self::One(number) if number % SLOW_TURNS == 1 => vec![&Naive],
            Self::One(_) => Vec::new(),
        }
    }
}

/// This takes the place of a simulator that is left out, so that the tally counts it as over
/// budget.
pub struct SkippedSimulator;

impl Simulator for SkippedSimulator {
    fn name(&self) -> String {
        "(skipped)".into()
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
