//! Looks for a varied run that is violated: one in which some jobs finish early or come late.
//!
//! The exact test speaks of one run, and under DBP less work can break a set. `docs/stress.md`
//! describes the search.
//!
//! ```
//! use dbp::model::{Rules, Task, TaskSet};
//! use dbp::sim::Budget;
//! use dbp::stress::{Finding, Options, stress};
//!
//! // Schedulable if every job takes its 2 ticks.
//! let set = TaskSet::new(Rules::default(), vec![Task::new(2, 2, 1, 2), Task::new(3, 2, 1, 2)])?;
//! let finding = stress(&set, Options::default(), &Budget::jobs(100_000))?;
//! let Finding::Violated(witness) = finding else { panic!("{finding:?}") };
//! let [change] = witness.changes[..] else { panic!("{witness:?}") };
//! assert_eq!((change.task, change.job, change.work, witness.time), (0, 0, Some(1), 6));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod run;
mod search;
mod shrink;

use rayon::prelude::*;
use search::{Leeway, Search};

use crate::floors::{Proof, prove};
use crate::model::{Change, Sequence, Task, TaskSet, Time, Trace, Verdict, Window};
use crate::sim::{Budget, Fast, Naive, Simulator};

/// A budget of about a second on one core.
pub const DEFAULT_JOBS: u64 = 10_000_000;

/// How far jobs may vary, and which of those runs are tried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// A job's work is at least this percentage of C, rounded up. The default is 50.
    pub min_work: u32,
    /// A job's delay is at most this percentage of T, rounded down. The default is 0.
    pub max_delay: u32,
    /// A result depends on this, and not on the machine.
    pub seed: u64,
}

/// What [`stress`] says about a set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// No varied run is violated.
    Proved(Proof),
    /// This one is.
    Violated(Witness),
    /// None that was tried is violated, which proves nothing.
    Undecided {
        /// How many jobs were tried; 0 if the options let no job vary.
        jobs: u64,
    },
}

/// A varied run and its first violation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// In the order in which their jobs are due; none if the set is violated as it stands.
    pub changes: Vec<Change>,
    /// The instant of the violation.
    pub time: Time,
    /// The task; the lowest index if there are several.
    pub task: usize,
    /// Its k-sequence then.
    pub sequence: Sequence,
}

/// The second scheduler does not find a violation that the first did. That is a bug in this crate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("two of our schedulers disagree, which is a bug: one finds {0:?}, and the other {1:?}")]
pub struct Unconfirmed(Box<Witness>, Option<Box<Verdict>>);

impl Default for Options {
    fn default() -> Self {
        Self { min_work: 50, max_delay: 0, seed: 0 }
    }
}

impl Options {
    /// With these two percentages, and the default seed.
    pub fn new(min_work: u32, max_delay: u32) -> Self {
        Self { min_work, max_delay, ..Self::default() }
    }

    /// The same with another seed.
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Whether any job of `task` can differ from the others, in whole ticks.
    pub(crate) fn can_vary(self, task: &Task) -> bool {
        let Leeway { least_work, longest_delay, .. } = Leeway::new(task, self);
        least_work < task.wcet || longest_delay > 0
    }
}

impl Witness {
    /// The violation, as the exact test would give it.
    pub fn verdict(&self) -> Verdict {
        Verdict::Violated { time: self.time, task: self.task, sequence: self.sequence.clone() }
    }

    /// What happens in `window` of this run of `set`. The first slice is whole, even if it starts
    /// before the window.
    pub fn trace(&self, set: &TaskSet, window: Window) -> Trace {
        Naive::varied_trace(set, &self.changes, window)
    }

    /// The naive simulator shares no scheduling code with the search, and its cost follows jobs and
    /// not ticks.
    fn confirmed(self, set: &TaskSet) -> Result<Self, Unconfirmed> {
        match Naive::varied_violation(set, &self.changes, self.time) {
            Some(verdict) if verdict == self.verdict() => Ok(self),
            other => Err(Unconfirmed(self.into(), other.map(Box::new))),
        }
    }
}

/// Looks for a proof, then for a violation of `set` as it stands, and then for a varied run that is
/// violated, on all cores. The last two have the `budget` each. A witness is shrunk, which has a
/// fixed budget of its own, and is confirmed by a second scheduler.
pub fn stress(set: &TaskSet, options: Options, budget: &Budget) -> Result<Finding, Unconfirmed> {
    // A varied run has only whole ticks, so the floors for those cover it.
    if let Some(proof) = prove(set) {
        return Ok(Finding::Proved(proof));
    }
    let jobs = budget.max_jobs();
    let witness = match Fast::DEFAULT.verdict(set, &Budget::jobs(jobs)) {
        Verdict::Violated { time, task, sequence } => {
            Some(Witness { changes: Vec::new(), time, task, sequence })
        }
        _ if !set.tasks().iter().any(|task| options.can_vary(task)) => {
            return Ok(Finding::Undecided { jobs: 0 });
        }
        _ => search_and_shrink(set, options, budget),
    };
    match witness {
        Some(witness) => witness.confirmed(set).map(Finding::Violated),
        None => Ok(Finding::Undecided { jobs }),
    }
}

/// The budget is cut into attempts that know nothing of each other, and the first in their order to
/// find a violation counts. So it does not matter how many run at once.
fn search_and_shrink(set: &TaskSet, options: Options, budget: &Budget) -> Option<Witness> {
    let search = Search { set, options, floors: &vec![1; set.tasks().len()] };
    let jobs = budget.max_jobs();
    let share = (jobs / 64).clamp(1 << 17, 1 << 24);
    let attempts = jobs.div_ceil(share);
    let attempt = |number: u64| search.attempt(number, share.min(jobs - number * share), u64::MAX);
    let at_once = rayon::current_num_threads();
    let found = (0..attempts).step_by(at_once).find_map(|first| {
        budget.report(first * share);
        (first..attempts.min(first + at_once as u64)).into_par_iter().find_map_first(attempt)
    })?;
    Some(shrink::smallest(search, found).witness)
}

/// A varied run of `set` that takes a distance below its floor, if `jobs` jobs on one thread find
/// one. The witness has the first outcome that does so.
pub(crate) fn below_floors(
    set: &TaskSet,
    floors: &[usize],
    options: Options,
    jobs: u64,
) -> Option<Witness> {
    Search { set, options, floors }.attempt(0, jobs, jobs / 4).map(|found| found.witness)
}

#[cfg(test)]
mod tests;
