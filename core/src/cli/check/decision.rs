//! When `check` simulates, and when it proves.

use crate::cli::flags::Engine;
use crate::cli::progress::Progress;
use crate::floors::{Proof, prove};
use crate::model::{TaskSet, Time, Verdict};
use crate::sim::Budget;

/// A run of some milliseconds. An early violation shows within it, and needs no attempt at a proof.
const TRIAL_JOBS: u64 = 100_000;

/// A budget counts as within reach up to this many default budgets, which is about half a day.
const LONGEST_WAIT: u64 = 1000;

pub enum Decision {
    /// The simulator found a violation or a repeat.
    Simulated(Verdict),
    Proved(Proof),
    Undecided(Undecided),
}

pub struct Undecided {
    pub clean_until: Time,
    /// The budget of the run that got there.
    pub jobs: u64,
    /// With one, only the transient and the period are unknown.
    pub proof: Option<Proof>,
    /// The least budget that could show a repeat; `None` if that is out of reach.
    pub jobs_for_repeat: Option<u64>,
}

pub struct Method<'a> {
    pub engine: &'a Engine,
    /// Whether any proof will do as the answer.
    pub prove: bool,
    /// Whether there is only one set, whose run then has the progress bar.
    pub alone: bool,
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
        // With a hyperperiod this short, a proof could save no time worth its own.
        if self.jobs_for_repeat(set, jobs).is_some_and(|needed| needed <= TRIAL_JOBS) {
            return self.simulate(set, jobs, || prove(set));
        }
        let trial = match self.simulate(set, TRIAL_JOBS, || prove(set)) {
            Decision::Undecided(trial) => trial,
            decided => return decided,
        };
        match trial.proof {
            Some(proof) if proof.cycle.is_some() => Decision::Proved(proof),
            // The run could find neither a violation nor a repeat.
            Some(_) if trial.jobs_for_repeat.is_none_or(|needed| needed > jobs) => {
                Decision::Undecided(trial)
            }
            proof => self.simulate(set, jobs, || proof),
        }
    }

    /// Asks for the `proof` only if the run ends undecided.
    fn simulate(
        &self,
        set: &TaskSet,
        jobs: u64,
        proof: impl FnOnce() -> Option<Proof>,
    ) -> Decision {
        let run = |budget: &Budget| self.engine.simulator().verdict(set, budget);
        let verdict =
            if self.alone { Progress::of_jobs(jobs, jobs, run) } else { run(&Budget::jobs(jobs)) };
        let Verdict::Undecided { clean_until } = verdict else {
            return Decision::Simulated(verdict);
        };
        let jobs_for_repeat = self.jobs_for_repeat(set, jobs);
        Decision::Undecided(Undecided { clean_until, jobs, proof: proof(), jobs_for_repeat })
    }

    /// Within reach are many default budgets, and a few times the `jobs` that have been spent.
    fn jobs_for_repeat(&self, set: &TaskSet, jobs: u64) -> Option<u64> {
        let period = set.hyperperiod_time()?;
        // No state comes again while a task is a period or more from its first release.
        let whole_periods = set.tasks().iter().map(|task| task.offset / task.period * task.period);
        let transient = Time::from(whole_periods.max()?).next_multiple_of(period);
        let simulator = self.engine.simulator();
        let needed = simulator.jobs_needed(set, &Verdict::Schedulable { transient, period });
        let reach = simulator.default_jobs(set).saturating_mul(LONGEST_WAIT);
        (needed / 10 < jobs || needed <= reach).then_some(needed)
    }
}
