//! The fast simulator: event-driven and bit-packed, with a hash table of hyperperiod states.
//!
//! A [`Plan`] divides the set's times by their common factor, so the size of a tick does not change
//! the speed. A [`CodePath`] then names the quickest [`kernel`] for the set. A [`Simulation`] has
//! that kernel run one hyperperiod at a time and report to an [`Observer`], until [`Checkpoints`]
//! sees a state again.

mod checkpoints;
mod convergence;
mod history;
mod kernel;
mod observer;
mod path;
mod plan;
mod simulation;
mod state;
mod vector;

use checkpoints::Checkpoints;
use convergence::{Convergence, WhenToCompare};
pub(crate) use history::{History, MAX_WORDS};
pub(crate) use kernel::Tournament;
pub(crate) use observer::Detail;
use observer::Observer;
use path::CodePath;
use plan::Plan;
use simulation::Simulation;
pub(crate) use simulation::Stepper;

use super::simulator::{Budget, Simulator};
use crate::model::{TaskSet, Time, Trace, Verdict, Window};

/// The simulator that `dbp check` uses. Its cost follows jobs and not ticks, and its memory is
/// bounded however long it runs.
#[derive(Clone, Copy, Debug)]
pub struct Fast {
    /// If this code path can run a set, it is taken instead of the quickest one.
    forced: Option<CodePath>,
    memory_cap: usize,
    compare: WhenToCompare,
}

impl Default for Fast {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Fast {
    /// The default table of states is small enough to stay in the cache, which saves more time than
    /// thinning it costs.
    pub(crate) const DEFAULT: Self =
        Self { forced: None, memory_cap: 1 << 20, compare: WhenToCompare::WhereItPays };

    /// Keeps about `bytes` of hyperperiod states, and at least two states. When the table is full,
    /// every second state is dropped. A repeat is then seen a little late, but verdicts stay exact.
    pub fn with_memory_cap(self, bytes: usize) -> Self {
        Self { memory_cap: bytes, ..self }
    }

    /// Gives simulators for each code path that can run `set` on this processor. Their settings
    /// make even tiny sets thin the table of states and check for convergence, so that tests reach
    /// that code.
    pub(crate) fn variants(set: &TaskSet) -> Vec<Self> {
        let plan = Plan::new(set);
        let Self { memory_cap, compare, .. } = Self::DEFAULT;
        let caps = [(memory_cap, WhenToCompare::Always), (0, compare), (256, compare)];
        let with_caps = |path| {
            caps.map(|(memory_cap, compare)| Self { forced: Some(path), memory_cap, compare })
        };
        CodePath::all().filter(|path| path.can_run(&plan)).flat_map(with_caps).collect()
    }

    /// The name of the code path that this variant takes.
    pub(crate) fn forced_path(&self) -> Option<String> {
        self.forced.map(|path| path.to_string())
    }

    /// This is like [`Simulator::trace`], but records only as much as `detail` asks for.
    pub(crate) fn record(
        &self,
        set: &TaskSet,
        window: Window,
        budget: &Budget,
        detail: Detail,
    ) -> Option<Trace> {
        let plan = Plan::new(set);
        let end = window.until.div_ceil(plan.tick);
        if set.jobs_before(window.until) > budget.max_jobs() || end > plan::HORIZON {
            return None;
        }
        let observer = Observer::recording(&plan, budget, window, detail);
        let mut simulation = Simulation::new(&plan, self.path(&plan), observer);
        simulation.run_to(end);
        Some(simulation.into_trace())
    }

    fn path(&self, plan: &Plan) -> CodePath {
        self.forced.filter(|path| path.can_run(plan)).unwrap_or_else(|| CodePath::quickest(plan))
    }
}

impl Simulator for Fast {
    fn name(&self) -> String {
        match self.forced {
            None => "fast".into(),
            Some(path) => format!("fast ({path}; {} bytes of states)", self.memory_cap),
        }
    }

    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict {
        let plan = Plan::new(set);
        let path = self.path(&plan);
        // The table kernel lists a hyperperiod's releases before it runs any. An early violation
        // should not have to wait for a long list, so a short run goes first.
        let trial_jobs = path.jobs_listed_ahead(&plan, budget.max_jobs()) / 32;
        if trial_jobs >= 32 {
            let trial = self.verdict(set, &Budget::jobs(trial_jobs));
            if trial.is_decided() {
                return trial;
            }
        }
        let mut simulation = Simulation::new(&plan, path, Observer::watching(&plan, budget));
        let convergence = plan.hyperperiod.and_then(|it| Convergence::new(&plan, it, self.compare));
        let state = state::initial(&plan, path.words());
        if let Some(verdict) = simulation.find_cycle(state, self.memory_cap, convergence, budget) {
            return verdict;
        }
        // What is left of the budget cannot show a repeat, but may still show a violation.
        let reach = plan.reach(budget.max_jobs());
        simulation.run_to(reach).unwrap_or(Verdict::Undecided { clean_until: reach * plan.tick })
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        self.record(set, window, budget, Detail::Jobs)
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        let jobs = set.jobs_before(verdict.horizon());
        let plan = Plan::new(set);
        let (Verdict::Schedulable { .. }, Some(hyperperiod)) = (verdict, plan.hyperperiod) else {
            return jobs;
        };
        let words = state::initial(&plan, self.path(&plan).words()).len();
        let room = Checkpoints::capacity(words, self.memory_cap);
        let searched = (verdict.horizon() / plan.tick).saturating_sub(hyperperiod.lead_in);
        let thinned = searched / hyperperiod.length > room as Time;
        // Even a table of two states sees the repeat within three times the jobs, because it then
        // works like Brent's algorithm.
        if thinned { jobs.saturating_mul(3) } else { jobs }
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        const NANOSECONDS: u64 = 40_000_000_000;
        let plan = Plan::new(set);
        // The budget is 40 s divided by the cost of a job with AVX2. It is the same on every
        // processor, so that a set is undecided on all of them or on none.
        let path = CodePath::quickest_with_avx2(&plan);
        // Taking and looking up a state is shared between the jobs of a hyperperiod.
        let for_state = plan.hyperperiod.map_or(0, |hyperperiod| 80 / hyperperiod.jobs);
        NANOSECONDS / (path.nanoseconds_per_job(&plan) + for_state)
    }
}

#[cfg(test)]
mod tests;
