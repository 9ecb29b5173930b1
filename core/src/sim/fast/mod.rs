//! The fast simulator: event-driven and bit-packed, with a hash table of hyperperiod states.
//!
//! A [`Plan`] reduces the set's times and picks a [`Path`]. A [`Walk`] has that path's kernel run
//! one hyperperiod at a time and tell an [`Observer`], until [`Checkpoints`] sees a state again.

mod checkpoints;
mod confluence;
mod history;
mod kernel;
mod observer;
mod path;
mod plan;
mod state;
mod vector;
mod walk;

use checkpoints::Checkpoints;
use confluence::{Confluence, WhenToCompare};
pub(crate) use history::{History, MAX_WORDS};
pub(crate) use kernel::Tournament;
pub(crate) use observer::Detail;
use observer::Observer;
use path::Path;
use plan::Plan;
pub(crate) use walk::Stepper;
use walk::Walk;

use super::simulator::{Budget, Simulator};
use crate::model::{TaskSet, Time, Trace, Verdict, Window};

/// The simulator that `dbp check` uses. Its cost follows jobs and not ticks, and its memory is
/// bounded however long it runs.
#[derive(Clone, Copy, Debug)]
pub struct Fast {
    /// A path to take instead of the quickest, on the sets that it can handle.
    forced: Option<Path>,
    memory_cap: usize,
    compare: WhenToCompare,
}

impl Default for Fast {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Fast {
    /// A table that stays in cache is worth more than the little that thinning it costs.
    pub(crate) const DEFAULT: Self =
        Self { forced: None, memory_cap: 1 << 20, compare: WhenToCompare::WhereItPays };

    /// Keeps about `bytes` of hyperperiod states, and two states at least. When they fill the
    /// table it is thinned, and a repeat is then seen a little late; verdicts stay exact.
    pub fn with_memory_cap(self, bytes: usize) -> Self {
        Self { memory_cap: bytes, ..self }
    }

    /// One simulator for each code path that can run `set` on this processor, each also with
    /// settings under which tiny sets thin the table of states, or meet a confluence.
    pub(crate) fn variants(set: &TaskSet) -> Vec<Self> {
        let plan = Plan::new(set);
        let Self { memory_cap, compare, .. } = Self::DEFAULT;
        let caps = [(memory_cap, WhenToCompare::Always), (0, compare), (256, compare)];
        let with_caps = |path| {
            caps.map(|(memory_cap, compare)| Self { forced: Some(path), memory_cap, compare })
        };
        Path::all().filter(|path| path.can_run(&plan)).flat_map(with_caps).collect()
    }

    /// The name of the code path that this variant takes.
    pub(crate) fn forced_path(&self) -> Option<String> {
        self.forced.map(|path| path.to_string())
    }

    /// As [`Simulator::trace`], in so much `detail`.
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
        let mut walk = Walk::new(&plan, self.path(&plan), observer);
        walk.run_to(end);
        Some(walk.into_trace())
    }

    fn path(&self, plan: &Plan) -> Path {
        self.forced.filter(|path| path.can_run(plan)).unwrap_or_else(|| Path::quickest(plan))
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
        // An early violation should not have to wait for a long list, so a short run goes first.
        let trial_jobs = path.jobs_listed_ahead(&plan, budget.max_jobs()) / 32;
        if trial_jobs >= 32 {
            let trial = self.verdict(set, &Budget::jobs(trial_jobs));
            if trial.is_decided() {
                return trial;
            }
        }
        let mut walk = Walk::new(&plan, path, Observer::watching(&plan, budget));
        let confluence = plan.hyperperiod.and_then(|it| Confluence::new(&plan, it, self.compare));
        let state = state::initial(&plan, path.words());
        if let Some(verdict) = walk.find_cycle(state, self.memory_cap, confluence, budget) {
            return verdict;
        }
        // What is left of the budget cannot show a repeat, but may still show a violation.
        let reach = plan.reach(budget.max_jobs());
        walk.run_to(reach).unwrap_or(Verdict::Undecided { clean_until: reach * plan.tick })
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
        // Even a table of two states sees the repeat by then: it is Brent's algorithm.
        if thinned { jobs.saturating_mul(3) } else { jobs }
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        const NANOSECONDS: u64 = 40_000_000_000;
        let plan = Plan::new(set);
        // Where `undecided` begins must not depend on the processor.
        let path = Path::quickest_anywhere(&plan);
        // Taking and looking up a state is shared between the jobs of a hyperperiod.
        let for_state = plan.hyperperiod.map_or(0, |hyperperiod| 80 / hyperperiod.jobs);
        NANOSECONDS / (path.nanoseconds_per_job(&plan) + for_state)
    }
}

#[cfg(test)]
mod tests;
