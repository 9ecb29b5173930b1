//! Finds out which initial sequences make a set schedulable, a question that the paper leaves open.
//! A *start* is one initial sequence for each task.

mod classes;
mod cycles;
mod exploration;
mod oracle;
mod search;
mod state_graph;
mod whole_runs;

use classes::total_bits;
pub use exploration::{Cycle, Exploration, Findings, Starts};
use num_bigint::BigUint;
pub use oracle::matches_every_start;
use state_graph::StateGraph;

use crate::model::{TaskSet, Verdict};
use crate::sim::{Budget, Fast, Simulator};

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

/// This is like [`explore`], for a caller that already has the verdict from the set's own start.
pub(crate) fn explore_others(set: &TaskSet, mut own: Verdict, budget: &Budget) -> Exploration {
    let valid = set.bound();
    let starts = Starts { error: (BigUint::from(1u8) << total_bits(set)) - &valid, valid };
    let classified = if set.may_have_jobs_in_flight() {
        whole_runs::classify(set, budget)
    } else {
        let affordable = StateGraph::new(set).filter(|graph| graph.jobs() <= budget.max_jobs());
        affordable.map(|graph| graph.classify(budget))
    };
    let Some((schedulable, cycles)) = classified else {
        let (findings, cycles) = search::search(set, &own, budget);
        return Exploration { starts, findings, own, cycles };
    };
    if !own.is_decided() {
        // The class of the set's own start was followed to its end within the budget, so this run
        // ends too.
        own = Fast::DEFAULT.verdict(set, &Budget::jobs(u64::MAX));
    }
    Exploration { starts, findings: Findings::Exhaustive(schedulable), own, cycles }
}

/// The most jobs that [`explore_others`] counts within `max_jobs`, for sizing a progress bar.
#[cfg(feature = "cli")]
pub(crate) fn planned_jobs(set: &TaskSet, max_jobs: u64) -> u64 {
    StateGraph::new(set).map_or(max_jobs, |graph| graph.jobs().min(max_jobs))
}

#[cfg(test)]
mod tests;
