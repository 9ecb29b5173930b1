//! The fast simulator: event-driven and bit-packed, with a hash table of hyperperiod states.
//!
//! A [`Plan`] reduces the set's times and picks a [`Path`]; that path's kernel runs one hyperperiod
//! at a time and tells an [`Observer`]; [`Checkpoints`] finds the first state that comes again.

mod checkpoints;
mod confluence;
mod history;
mod kernel;
mod observer;
mod path;
mod plan;
mod stepper;
mod vector;

use checkpoints::Checkpoints;
use confluence::{Confluence, Lookout};
use observer::Observer;
use path::Path;
use plan::Plan;
pub(crate) use stepper::Stepper;

use super::{Budget, Simulator};
use crate::model::{TaskSet, Time, Trace, Verdict, Window};

/// The simulator that `dbp check` uses. Its cost follows jobs and not ticks, and its memory is
/// bounded however long it runs.
#[derive(Clone, Copy, Debug)]
pub struct Fast {
    /// A path to take instead of the quickest, on the sets that it can handle.
    forced: Option<Path>,
    memory_cap: usize,
    lookout: Lookout,
}

impl Default for Fast {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl Fast {
    /// A table that stays in cache is worth more than the little that thinning it costs.
    pub(crate) const DEFAULT: Self =
        Self { forced: None, memory_cap: 1 << 20, lookout: Lookout::WhereItPays };

    /// Keeps about `bytes` of hyperperiod states, and two states at least. When they fill the
    /// table it is thinned, and a repeat is then seen a little late; verdicts stay exact.
    pub fn with_memory_cap(self, bytes: usize) -> Self {
        Self { memory_cap: bytes, ..self }
    }

    /// One simulator for each code path that can run `set` on this processor, each also with
    /// settings under which tiny sets thin the table of states, or meet a confluence.
    pub(crate) fn variants(set: &TaskSet) -> Vec<Self> {
        let plan = Plan::new(set);
        let Self { memory_cap, lookout, .. } = Self::DEFAULT;
        let caps = [(memory_cap, Lookout::Always), (0, lookout), (256, lookout)];
        let with_caps = |path| {
            caps.map(|(memory_cap, lookout)| Self { forced: Some(path), memory_cap, lookout })
        };
        Path::all().filter(|path| path.can_run(&plan)).flat_map(with_caps).collect()
    }

    /// The name of the code path that this variant takes.
    pub(crate) fn forced_path(&self) -> Option<String> {
        self.forced.map(|path| path.to_string())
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
        let mut kernel = path.kernel(&plan);
        let mut observer = Observer::watching(&plan, budget);
        let mut state = plan.pack(path.words());
        kernel.load(&state);

        let mut start = 0;
        if let Some(hyperperiod) = plan.hyperperiod {
            let mut seen = Checkpoints::new(&state, self.memory_cap);
            let mut confluence = Confluence::new(&plan, hyperperiod, self.lookout);
            for done in 1..=budget.max_jobs() / hyperperiod.jobs {
                if !confluence.as_mut().is_some_and(|it| it.is_reached(&mut *kernel, &state)) {
                    observer.begin(start, hyperperiod.length);
                    kernel.run(&mut observer);
                    if let Some(violation) = observer.violation() {
                        return violation;
                    }
                    kernel.save(&mut state);
                }
                start += hyperperiod.length;
                if let Some(earlier) = seen.visit(done, &state) {
                    let cycle = done - earlier;
                    let transient = seen.cycle_start(earlier, cycle, |state| {
                        kernel.advance(state, &mut observer, hyperperiod.length);
                    });
                    let ticks = |count: u64| Time::from(count) * hyperperiod.length * plan.tick;
                    return Verdict::Schedulable {
                        transient: ticks(transient),
                        period: ticks(cycle),
                    };
                }
                if done % 256 == 0 {
                    budget.report(done * hyperperiod.jobs);
                }
            }
        }

        // What is left of the budget is less than a hyperperiod.
        let spare_jobs = budget.max_jobs() - set.jobs_before(start * plan.tick);
        let reach = plan.reach(spare_jobs);
        observer.begin(start, reach);
        kernel.run(&mut observer);
        let clean_until = (start + reach) * plan.tick;
        observer.violation().unwrap_or(Verdict::Undecided { clean_until })
    }

    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace> {
        let plan = Plan::new(set);
        let end = window.until.div_ceil(plan.tick);
        let length = plan.hyperperiod.map_or(plan::HORIZON, |hyperperiod| hyperperiod.length);
        if set.jobs_before(window.until) > budget.max_jobs() || end > plan::HORIZON {
            return None;
        }
        let path = self.path(&plan);
        let mut kernel = path.kernel(&plan);
        let mut observer = Observer::recording(&plan, budget, window);
        kernel.load(&plan.pack(path.words()));
        let mut start = 0;
        while start < end {
            observer.begin(start, length.min(end - start));
            kernel.run(&mut observer);
            start += length;
        }
        Some(observer.into_trace())
    }

    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64 {
        let jobs = set.jobs_before(verdict.horizon());
        let (Verdict::Schedulable { .. }, Some(length)) = (verdict, set.hyperperiod_time()) else {
            return jobs;
        };
        let plan = Plan::new(set);
        let words = set.tasks().len() * self.path(&plan).words();
        let room = Checkpoints::capacity(words, self.memory_cap);
        let thinned = verdict.horizon() / length > room as Time;
        // Even a table of two states sees the repeat by then: it is Brent's algorithm.
        if thinned { jobs.saturating_mul(3) } else { jobs }
    }

    fn default_jobs(&self, set: &TaskSet) -> u64 {
        const NANOSECONDS: u64 = 40_000_000_000;
        let plan = Plan::new(set);
        // Taking and looking up a state is shared between the jobs of a hyperperiod.
        let for_state = plan.hyperperiod.map_or(0, |hyperperiod| 80 / hyperperiod.jobs);
        NANOSECONDS / (self.path(&plan).nanoseconds_per_job(&plan) + for_state)
    }
}

#[cfg(test)]
mod tests;
