//! What a proof says.

use num_bigint::BigUint;
use num_integer::Integer;

use super::distance;
use crate::model::{Task, TaskSet, Time, Verdict};

/// A proof that a set is schedulable. It holds for any offsets, for releases that are at least a
/// period apart, for jobs that need less than their `wcet`, and from any initial sequences whose
/// distances are at least the floors.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Proof {
    /// For each task, a number of at least 1 below which its distance never falls.
    pub floors: Vec<usize>,
    /// For each task, whether its floor is its greatest distance, so that none of its jobs misses.
    pub never_misses: Vec<bool>,
    /// How the set's own schedule repeats. That is known if no job misses and there are no offsets.
    pub cycle: Option<Cycle>,
}

/// The transient and period of [`Verdict::Schedulable`], at any size.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// The first multiple of P whose state comes again.
    pub transient: BigUint,
    /// The least time after which that state comes again.
    pub period: BigUint,
}

impl Proof {
    pub(super) fn new(set: &TaskSet, floors: Vec<usize>) -> Self {
        let at_the_top = |(task, &floor): (&Task, &usize)| floor == distance::greatest(task);
        let never_misses: Vec<_> = set.tasks().iter().zip(&floors).map(at_the_top).collect();
        let known = !set.has_offsets() && !never_misses.contains(&false);
        Self { floors, never_misses, cycle: known.then(|| Cycle::without_misses(set)) }
    }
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

    /// The verdict of the exact test; `None` if its times do not fit on the time axis.
    pub fn verdict(&self) -> Option<Verdict> {
        let transient = Time::try_from(&self.transient).ok()?;
        let period = Time::try_from(&self.period).ok()?;
        Some(Verdict::Schedulable { transient, period })
    }
}
