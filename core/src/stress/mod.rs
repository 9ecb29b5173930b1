//! Decides whether a set stays schedulable when some of its jobs finish early or come late.
//!
//! The exact test decides one run, in which every job takes its wcet and comes on time. Under DBP,
//! less work can break a set. [`stress`] and [`random`] try varied runs at random, so they can break
//! a set but cannot clear it. [`exhaustive()`] searches every run within the bounds.
//!
//! ```
//! use dbp::model::{Rules, Task, TaskSet};
//! use dbp::stress::{Budgets, Finding, Options, VariedRuns, exhaustive};
//!
//! // This set is schedulable if every job takes its 2 ticks, and fails if the first job takes 1.
//! let set = TaskSet::new(Rules::default(), vec![Task::new(2, 2, 1, 2), Task::new(3, 2, 1, 2)])?;
//! let report = exhaustive(&VariedRuns::new(&set, Options::default()), Budgets::default())?;
//! let Finding::Violated(witness) = report.finding else { panic!("{report:?}") };
//! let [change] = witness.changes[..] else { panic!("{witness:?}") };
//! assert_eq!((change.task, change.job, change.work, witness.time), (0, 0, Some(1), 6));
//!
//! // The paper's Figure 4 is schedulable whether each job takes 1 tick or 2, or any time between.
//! let set = TaskSet::new(Rules::default(), vec![Task::new(3, 2, 1, 3); 2])?;
//! let report = exhaustive(&VariedRuns::new(&set, Options::default()), Budgets::default())?;
//! let Finding::Schedulable(guarantee) = report.finding else { panic!("{report:?}") };
//! assert_eq!(guarantee.between_ticks, Some(true));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bounds;
mod budgets;
pub(crate) mod exhaustive;
mod random;
mod run;
mod shrink;
mod witness;

pub use bounds::{BcetAboveWcet, JobBounds, Options, VariedRuns};
pub use budgets::{Budgets, DEFAULT_JOBS, Progress, Stage};
use exhaustive::Conclusion;
pub use exhaustive::{Guarantee, PartialCoverage};
use random::RandomSearch;
pub use witness::{Unconfirmed, Witness};

use crate::floors::{Proof, prove};
use crate::model::{TaskSet, Time, Verdict};
use crate::sim::{Budget, Fast, Simulator};

/// What the searches say about a set.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Finding {
    /// A proof by floors shows that no varied run is violated, whatever the bounds.
    Proved(Proof),
    /// This run is violated.
    Violated(Witness),
    /// None of the runs that were tried is violated, which proves nothing.
    Undecided {
        /// How many jobs the random search simulated. It is 0 if the bounds let no job vary.
        jobs: u64,
    },
    /// Every run within the bounds was searched, and none is violated. Only [`exhaustive()`] gives
    /// this.
    Schedulable(Guarantee),
}

/// A [`Finding`], and how far the searches got if it is undecided.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What the searches say.
    pub finding: Finding,
    /// What the exhaustive search covered, if it ran and the finding is undecided.
    pub coverage: Option<PartialCoverage>,
    /// If the finding is undecided, the tasks whose first release is later than any run got.
    pub never_started: Vec<usize>,
}

impl From<Finding> for Report {
    fn from(finding: Finding) -> Self {
        Self { finding, coverage: None, never_started: Vec::new() }
    }
}

/// Gives the finding of [`random`] for the runs of `set` that `options` allow, within `budget`.
pub fn stress(set: &TaskSet, options: Options, budget: &Budget) -> Result<Finding, Unconfirmed> {
    let on_progress = &|progress: Progress| budget.report(progress.done);
    let budgets = Budgets { max_jobs: budget.max_jobs(), max_states: None, on_progress };
    Ok(random(&VariedRuns::new(set, options), budgets)?.finding)
}

/// Looks for a proof by floors, then for a violation of the set as it stands, and then tries random
/// `runs` on all cores. A witness is shrunk, and is confirmed by a second scheduler.
pub fn random(runs: &VariedRuns, budgets: Budgets) -> Result<Report, Unconfirmed> {
    match check_before_searching(runs, budgets)? {
        Precheck::Decided(finding) => Ok(finding.into()),
        Precheck::Open { reached } if !runs.can_vary() => Ok(undecided(runs, 0, reached, None)),
        Precheck::Open { .. } => try_random_runs(runs, budgets, None),
    }
}

/// Decides whether any of `runs` is violated, by searching all their states on one core.
///
/// Like [`random`], it first looks for a proof by floors and for a violation of the set as it
/// stands. If the budget of states runs out, the random search gets its turn. Only two large
/// searches run at once in a process, so a call may wait for those of other threads.
pub fn exhaustive(runs: &VariedRuns, budgets: Budgets) -> Result<Report, Unconfirmed> {
    let reached = match check_before_searching(runs, budgets)? {
        Precheck::Decided(finding) => return Ok(finding.into()),
        Precheck::Open { reached } => reached,
    };
    match exhaustive::decide(runs, budgets)? {
        Conclusion::Schedulable(guarantee) => Ok(Finding::Schedulable(guarantee).into()),
        Conclusion::Violated(witness) => shrunk_and_confirmed(runs, witness),
        Conclusion::Open(coverage) if runs.can_vary() => {
            try_random_runs(runs, budgets, Some(coverage))
        }
        Conclusion::Open(coverage) => Ok(undecided(runs, 0, reached, Some(coverage))),
    }
}

enum Precheck {
    Decided(Finding),
    /// The run without changes is not violated up to the instant that was `reached`.
    Open {
        reached: Time,
    },
}

fn check_before_searching(runs: &VariedRuns, budgets: Budgets) -> Result<Precheck, Unconfirmed> {
    // A varied run has only whole ticks, so the floors for whole ticks cover it.
    if let Some(proof) = prove(runs.set()) {
        return Ok(Precheck::Decided(Finding::Proved(proof)));
    }
    Ok(match Fast::DEFAULT.verdict(runs.set(), &Budget::jobs(budgets.max_jobs)) {
        Verdict::Violated { time, task, sequence } => {
            let witness = Witness { changes: Vec::new(), time, task, sequence };
            Precheck::Decided(Finding::Violated(witness.confirmed(runs)?))
        }
        Verdict::Schedulable { .. } => Precheck::Open { reached: Time::MAX },
        Verdict::Undecided { clean_until } => Precheck::Open { reached: clean_until },
    })
}

fn try_random_runs(
    runs: &VariedRuns,
    budgets: Budgets,
    coverage: Option<PartialCoverage>,
) -> Result<Report, Unconfirmed> {
    let floors = &vec![1; runs.bounds().len()];
    match (RandomSearch { runs, floors }).on_all_cores(budgets) {
        Ok(failing) => shrunk_and_confirmed(runs, failing.witness),
        Err(passed) => Ok(undecided(runs, budgets.max_jobs, passed.reached, coverage)),
    }
}

fn shrunk_and_confirmed(runs: &VariedRuns, witness: Witness) -> Result<Report, Unconfirmed> {
    Ok(Finding::Violated(shrink::smallest(runs, witness).confirmed(runs)?).into())
}

/// `reached` is the latest instant of any single run that was simulated.
fn undecided(
    runs: &VariedRuns,
    jobs: u64,
    reached: Time,
    coverage: Option<PartialCoverage>,
) -> Report {
    let reached = coverage.map_or(reached, |coverage| coverage.clean_until.max(reached));
    let tasks = runs.set().tasks();
    let never_started = (0..tasks.len()).filter(|&task| Time::from(tasks[task].offset) > reached);
    Report {
        finding: Finding::Undecided { jobs },
        coverage,
        never_started: never_started.collect(),
    }
}

/// Tries `jobs` random jobs on one thread, to find one of `runs` that takes a distance below its
/// floor. The witness has the first outcome that does so.
pub(crate) fn random_run_below(runs: &VariedRuns, floors: &[usize], jobs: u64) -> Option<Witness> {
    RandomSearch { runs, floors }.attempt(0, jobs, jobs / 4).ok().map(|failing| failing.witness)
}

/// This is like [`random_run_below`], for the runs of `set` that `options` allow.
pub(crate) fn below_floors(
    set: &TaskSet,
    floors: &[usize],
    options: Options,
    jobs: u64,
) -> Option<Witness> {
    random_run_below(&VariedRuns::new(set, options), floors, jobs)
}

#[cfg(test)]
pub(crate) mod tests;
