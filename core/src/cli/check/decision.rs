//! Decides a set for `check`, by simulation, by a proof, or by both.

use crate::cli::flags::Engine;
use crate::cli::progress::Progress;
use crate::floors::{Proof, prove};
use crate::model::{TaskSet, Time, Verdict};
use crate::sim::Budget;

/// A first run of this many jobs takes a few milliseconds. If it finds a violation, no proof has to
/// be tried.
const TRIAL_JOBS: u64 = 100_000;

/// A larger budget is suggested only up to this many times the default, which takes about half a
/// day.
const MAX_DEFAULT_BUDGETS: u64 = 1000;

pub enum Decision {
    /// The simulator found a violation or a repeat.
    Simulated(Verdict),
    Proved(Proof),
    Undecided(Undecided),
}

pub struct Undecided {
    pub clean_until: Time,
    /// The budget of the run that ended undecided.
    pub jobs: u64,
    /// If there is a proof, the set is schedulable, and only its transient and period are unknown.
    pub proof: Option<Proof>,
    /// The least budget that could show a repeat. It is `None` if that would take far too long.
    pub jobs_for_repeat: Option<u64>,
}

pub struct Method<'a> {
    pub engine: &'a Engine,
    /// Whether a proof is accepted as the answer even if it gives no period.
    pub prove: bool,
    /// Whether there is only one set, in which case the progress bar shows its jobs.
    pub is_only_set: bool,
}

impl Method<'_> {
    pub fn decide(&self, set: &TaskSet) -> Decision {
        if self.prove {
            return match prove(set) {
                Some(proof) => Decision::Proved(proof),
                None => self.simulate(set, self.engine.jobs(set), || None),
            };
        }
        if self.engine.is_chosen() {
            return self.simulate(set, self.engine.jobs(set), || prove(set));
        }
        let jobs = self.engine.jobs(set);
        // With such a short hyperperiod, trying a proof would cost more time than it can save.
        if self.jobs_for_repeat(set, jobs).is_some_and(|needed| needed <= TRIAL_JOBS) {
            return self.simulate(set, jobs, || prove(set));
        }
        let trial = match self.simulate(set, TRIAL_JOBS, || prove(set)) {
            Decision::Undecided(trial) => trial,
            decided => return decided,
        };
        match trial.proof {
            Some(proof) if proof.cycle.is_some() => Decision::Proved(proof),
            // A longer run is pointless: the proof rules out a violation, and the budget cannot
            // reach a repeat.
            Some(_) if trial.jobs_for_repeat.is_none_or(|needed| needed > jobs) => {
                Decision::Undecided(trial)
            }
            proof => self.simulate(set, jobs, || proof),
        }
    }

    /// Simulates `set` for up to `jobs` jobs. It calls `proof` only if the run ends undecided.
    fn simulate(
        &self,
        set: &TaskSet,
        jobs: u64,
        proof: impl FnOnce() -> Option<Proof>,
    ) -> Decision {
        let run = |budget: &Budget| self.engine.simulator().verdict(set, budget);
        let verdict = if self.is_only_set {
            Progress::of_jobs(jobs, jobs, run)
        } else {
            run(&Budget::jobs(jobs))
        };
        let Verdict::Undecided { clean_until } = verdict else {
            return Decision::Simulated(verdict);
        };
        let jobs_for_repeat = self.jobs_for_repeat(set, jobs);
        Decision::Undecided(Undecided { clean_until, jobs, proof: proof(), jobs_for_repeat })
    }

    /// Returns the least budget that could show a repeat. It is `None` if that is more than both
    /// [`MAX_DEFAULT_BUDGETS`] default budgets and ten times the `jobs` that were spent.
    fn jobs_for_repeat(&self, set: &TaskSet, jobs: u64) -> Option<u64> {
        let period = set.hyperperiod_time()?;
        // No state can repeat while some task's first release is still a period or more away.
        let whole_periods = set.tasks().iter().map(|task| task.offset / task.period * task.period);
        let transient = Time::from(whole_periods.max()?).next_multiple_of(period);
        let simulator = self.engine.simulator();
        let needed = simulator.jobs_needed(set, &Verdict::Schedulable { transient, period });
        let reach = simulator.default_jobs(set).saturating_mul(MAX_DEFAULT_BUDGETS);
        (needed / 10 < jobs || needed <= reach).then_some(needed)
    }
}
