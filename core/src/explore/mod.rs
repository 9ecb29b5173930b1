//! Which initial sequences make a set schedulable: the question that the paper leaves open.

mod census;
mod classes;
mod cycles;
mod oracle;
mod search;
mod survey;

use census::Census;
use num_bigint::BigUint;
pub use oracle::matches_every_start;

use crate::model::{Sequence, TaskSet, Time, Verdict};
use crate::sim::{Budget, Fast, Simulator};

/// What is known about a set's initial sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exploration {
    /// All 2^Σk starts.
    pub starts: Starts,
    /// The schedulable starts, or the few that a search tried.
    pub findings: Findings,
    /// The verdict from the set's own start.
    pub own: Verdict,
    /// One cycle for each period that was found, the shortest first.
    pub cycles: Vec<Cycle>,
}

/// A number of starts, by kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Starts {
    /// Those in which no task is in an error state.
    pub valid: BigUint,
    /// The others.
    pub error: BigUint,
}

/// How much of the starts an exploration speaks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Findings {
    /// Every start was classified, and these are schedulable.
    Exhaustive(Starts),
    /// There were too many for the budget, and nothing is claimed about those not tried.
    Searched {
        /// How many distinct starts were tried.
        tried: u64,
        /// How many of them were shown to be schedulable.
        schedulable: u64,
    },
}

/// A schedule that repeats without a violation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// Its period.
    pub period: Time,
    /// A start that leads to it. Without offsets and `overrun` it is a state on the cycle, and valid.
    pub start: Vec<Sequence>,
    /// The transient from that start. It is 0 without offsets and `overrun`. With them the cycle may
    /// have jobs in flight, which no start has.
    pub transient: Time,
}

impl Starts {
    /// Both kinds together.
    pub fn total(&self) -> BigUint {
        &self.valid + &self.error
    }
}

impl Exploration {
    /// The best start found: the one with the shortest period. Without offsets and `overrun` it is
    /// valid and has no transient. With them it is valid if any that was found with its period is.
    pub fn best(&self) -> Option<&Cycle> {
        self.cycles.first()
    }
}

/// Σk, the number of bits in a start.
fn total_bits(set: &TaskSet) -> usize {
    set.tasks().iter().map(|task| task.k).sum()
}

/// Classifies every start of `set` if the budget allows, and searches among them otherwise.
///
/// The set's own start is simulated first, on a budget of the same size that it does not share.
///
/// ```
/// use dbp::explore::{Findings, explore};
/// use dbp::model::{Rules, Task, TaskSet};
///
/// let table_1 = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4)];
/// let set = TaskSet::new(Rules::default(), table_1).unwrap();
/// let found = explore(&set, &dbp::sim::Budget::jobs(10_000));
/// assert!(matches!(&found.findings, Findings::Exhaustive(it) if it.total() == 28u8.into()));
/// assert_eq!(found.best().unwrap().period, 20);
/// ```
pub fn explore(set: &TaskSet, budget: &Budget) -> Exploration {
    explore_others(set, Fast::DEFAULT.verdict(set, budget), budget)
}

/// As [`explore`], given the verdict from the set's own start.
pub(crate) fn explore_others(set: &TaskSet, mut own: Verdict, budget: &Budget) -> Exploration {
    let valid = set.bound();
    let starts = Starts { error: (BigUint::from(1u8) << total_bits(set)) - &valid, valid };
    let classified = if set.may_have_jobs_in_flight() {
        survey::survey(set, budget)
    } else {
        let affordable = Census::new(set).filter(|census| census.jobs() <= budget.max_jobs());
        affordable.map(|census| census.take(budget))
    };
    let Some((schedulable, cycles)) = classified else {
        let (findings, cycles) = search::search(set, &own, budget);
        return Exploration { starts, findings, own, cycles };
    };
    if !own.is_decided() {
        // Its class was followed to the end within the budget, so this run ends too.
        own = Fast::DEFAULT.verdict(set, &Budget::jobs(u64::MAX));
    }
    Exploration { starts, findings: Findings::Exhaustive(schedulable), own, cycles }
}

/// The most jobs that [`explore_others`] counts within `max_jobs`, for sizing a progress bar.
#[cfg(feature = "cli")]
pub(crate) fn planned_jobs(set: &TaskSet, max_jobs: u64) -> u64 {
    Census::new(set).map_or(max_jobs, |census| census.jobs().min(max_jobs))
}

#[cfg(test)]
mod tests;
