//! Which initial sequences make a set schedulable: the question that the paper leaves open.

mod census;
mod classes;
mod odometer;
mod oracle;
mod search;

use num_bigint::BigUint;
pub use oracle::matches_every_start;

use crate::model::{Sequence, TaskSet, Time, Verdict};
use crate::sim::{Budget, Fast, Simulator, Stepper};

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
    /// A state on the cycle. As a start it is valid, and has a transient of 0.
    pub start: Vec<Sequence>,
}

impl Starts {
    /// Both kinds together.
    pub fn total(&self) -> BigUint {
        &self.valid + &self.error
    }
}

impl Exploration {
    /// The best start found: valid, with the shortest period, and with no transient. Whenever any
    /// start is schedulable, a state on its cycle is such a start.
    pub fn best(&self) -> Option<&Cycle> {
        self.cycles.first()
    }
}

/// Classifies every start of `set` if the budget allows, and searches among them otherwise.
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
    let (all, valid) = (BigUint::from(1u8) << total_bits(set), set.bound());
    let starts = Starts { error: all - &valid, valid };
    match census::Census::new(set).filter(|census| census.jobs() <= budget.max_jobs()) {
        Some(census) => {
            let (schedulable, cycles) = census.take(budget);
            // The census was affordable, so this run, which visits some of its states, ends too.
            let own = Fast::default().verdict(set, &Budget::jobs(u64::MAX));
            Exploration { starts, findings: Findings::Exhaustive(schedulable), own, cycles }
        }
        None => search::search(set, budget, starts),
    }
}

/// The most jobs that [`explore`] simulates within `max_jobs`, for sizing a progress bar.
#[cfg(feature = "cli")]
pub(crate) fn planned_jobs(set: &TaskSet, max_jobs: u64) -> u64 {
    census::Census::new(set).map_or(max_jobs, |census| census.jobs().min(max_jobs))
}

fn total_bits(set: &TaskSet) -> usize {
    set.tasks().iter().map(|task| task.k).sum()
}

/// The state that `state` leads to after that many hyperperiods without a violation.
fn after(stepper: &mut Stepper, mut state: Vec<u64>, hyperperiods: u128) -> Vec<Sequence> {
    for _ in 0..hyperperiods {
        stepper.step(&mut state);
    }
    stepper.sequences(&state)
}

#[cfg(test)]
mod tests;
