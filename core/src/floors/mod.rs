//! Proves a set schedulable without simulating it.
//!
//! A task's *floor* is a number below which its distance never falls. Floors hold for ever if each
//! job that is released at exactly its task's floor meets its deadline, and a response-time analysis
//! shows that. `docs/proof.md` has the argument. Nothing here runs a simulator.
//!
//! The test is sufficient and not exact: a set without a proof may still be schedulable.
//!
//! ```
//! use dbp::model::{LateJobs, Rules, Task, TaskSet, TieBreak};
//!
//! // A load above 1, and a hyperperiod of more than 10^21 ticks.
//! let periods = [20_000_003, 20_000_023, 9_000_011];
//! let tasks = periods.map(|period| Task::new(period, 5_000_000, 1, 4));
//! let preemptive = Rules::new(TieBreak::Edf, true, LateJobs::Skip);
//! let proof = dbp::floors::prove(&TaskSet::new(preemptive, tasks.to_vec())?);
//! assert_eq!(proof.unwrap().floors, [3, 3, 3]);
//! # Ok::<(), dbp::model::InvalidSet>(())
//! ```

mod job;
mod response;

use job::{Instants, Job, greatest_distance};
use num_bigint::BigUint;
use num_integer::Integer;
use response::{Steps, meets_deadline};

use crate::model::{Task, TaskSet, Time, Verdict};

/// [`prove`] allows itself this many steps, which take a few seconds at most.
pub const DEFAULT_STEPS: u64 = 100_000_000;

/// A proof that a set is schedulable under its own rules. It holds for other offsets, for releases
/// that are at least a period apart, for jobs that need less than their `wcet`, and from any
/// initial sequences whose distances are at least the floors. Only `floors_between_ticks` holds
/// where those times are not whole ticks.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// For each task, a number of at least 1 below which its distance never falls, as long as every
    /// release and every job's work is a whole number of ticks.
    pub floors: Vec<usize>,
    /// Floors that hold however finely a tick is divided, if they could be proved.
    pub floors_between_ticks: Option<Vec<usize>>,
    /// For each task, whether its floor in `floors` is its greatest distance, so that none of its
    /// jobs misses.
    pub never_misses: Vec<bool>,
    /// How the set's own schedule repeats. That is known if no job misses and there are no offsets.
    pub cycle: Option<Cycle>,
}

/// The transient and the period of [`Verdict::Schedulable`], as numbers of any size.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// The first multiple of P whose state comes again.
    pub transient: BigUint,
    /// The least time after which that state comes again.
    pub period: BigUint,
}

impl Cycle {
    /// Nothing is in flight at a multiple of P, so the state repeats as soon as the last initial
    /// zero has left its window, and not before.
    fn without_misses(set: &TaskSet) -> Self {
        let until_all_ones = |task: &Task| {
            let newest_zero = task.initial.bits().iter().rposition(|&met| !met);
            newest_zero.map_or(0, |index| (index as Time + 1) * Time::from(task.period))
        };
        let all_ones = BigUint::from(set.tasks().iter().map(until_all_ones).fold(0, Time::max));
        let period = set.hyperperiod();
        Self { transient: all_ones.next_multiple_of(&period), period }
    }

    /// The verdict that the exact test would give, or `None` if its times do not fit in a [`Time`].
    pub fn verdict(&self) -> Option<Verdict> {
        let transient = Time::try_from(&self.transient).ok()?;
        let period = Time::try_from(&self.period).ok()?;
        Some(Verdict::Schedulable { transient, period })
    }
}

/// Looks for a proof that `set` is schedulable. `None` says nothing about the set.
pub fn prove(set: &TaskSet) -> Option<Proof> {
    prove_within(set, DEFAULT_STEPS)
}

/// This is like [`prove`], but each of its searches gives up after `steps` steps. There are at most
/// four searches. A step bounds the work of one task in one interval, so the result does not depend
/// on the machine.
pub fn prove_within(set: &TaskSet, steps: u64) -> Option<Proof> {
    let initial: Vec<_> = set.tasks().iter().map(initial_distance).collect();
    if initial.contains(&0) || set.tasks().iter().any(|task| task.wcet > task.deadline) {
        return None;
    }
    let highest_from = |start: Vec<usize>, instants| {
        let mut first_search = Steps::new(steps);
        let floors = lower_until_they_hold(set, instants, start, &mut first_search);
        if !first_search.ran_out() {
            return floors;
        }
        // With many long sequences, lowering the floors one by one takes too long. Floors of 1 may
        // still hold, so they are tried at once.
        lower_until_they_hold(set, instants, vec![1; set.tasks().len()], &mut Steps::new(steps))
    };
    let floors = highest_from(initial, Instants::WholeTicks)?;
    let floors_between_ticks = highest_from(floors.clone(), Instants::BetweenTicks);
    let at_the_top = |(task, &floor): (&Task, &usize)| floor == greatest_distance(task);
    let never_misses: Vec<_> = set.tasks().iter().zip(&floors).map(at_the_top).collect();
    let cycle_is_known = !set.has_offsets() && !never_misses.contains(&false);
    let cycle = cycle_is_known.then(|| Cycle::without_misses(set));
    Some(Proof { floors, floors_between_ticks, never_misses, cycle })
}

/// The distance is the place of the initial sequence's m-th newest one, counted from the oldest
/// job. It is 0 for an error state.
fn initial_distance(task: &Task) -> usize {
    let ones = task.initial.bits().iter().enumerate().filter(|&(_, &met)| met);
    ones.rev().nth(task.m - 1).map_or(0, |(index, _)| index + 1)
}

/// A lower floor can make other tasks fail, so this ends only when all pass with the same floors.
fn lower_until_they_hold(
    set: &TaskSet,
    instants: Instants,
    mut floors: Vec<usize>,
    steps: &mut Steps,
) -> Option<Vec<usize>> {
    loop {
        let mut all_hold = true;
        for task in 0..floors.len() {
            while !meets_deadline(Job::new(set, instants, &floors, task), steps) {
                all_hold = false;
                floors[task] -= 1;
                if floors[task] == 0 {
                    return None;
                }
            }
        }
        if all_hold {
            return Some(floors);
        }
    }
}

#[cfg(test)]
pub(crate) mod tests;
