//! What every simulator offers, and how much work it may do.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use crate::model::{TaskSet, Trace, Verdict, Window};

/// An exact DBP schedulability test that can also show its schedule.
pub trait Simulator: Sync {
    /// A short name for reports.
    fn name(&self) -> String;

    /// Decides whether `set` is schedulable. The verdict is undecided if the budget runs out first.
    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict;

    /// Records what happens in `window`, even past a violation. Gives `None` if the budget does not
    /// reach the end of the window.
    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace>;

    /// A budget, in jobs, that is sure to be enough to reach `verdict` if that is the right one.
    /// The oracles use it to tell a simulator whose budget is too small from one that is stuck.
    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64;

    /// A budget, in jobs, that this simulator spends on `set` within about a minute.
    fn default_jobs(&self, set: &TaskSet) -> u64;
}

/// A limit on the jobs that a simulator may release. It counts work and not seconds, so a result
/// never depends on the machine.
#[derive(Clone, Debug)]
pub struct Budget {
    max_jobs: u64,
    progress: Option<Arc<AtomicU64>>,
}

impl Budget {
    /// A budget of `max_jobs` jobs.
    pub fn jobs(max_jobs: u64) -> Self {
        Self { max_jobs, progress: None }
    }

    /// The same budget, with the jobs done so far stored in `counter` from time to time.
    pub fn with_progress(self, counter: Arc<AtomicU64>) -> Self {
        Self { progress: Some(counter), ..self }
    }

    /// The most jobs that may be released.
    pub fn max_jobs(&self) -> u64 {
        self.max_jobs
    }

    /// Stores in the progress counter, if there is one, that `jobs` jobs are done.
    pub fn report(&self, jobs: u64) {
        if let Some(counter) = &self.progress {
            counter.store(jobs, Ordering::Relaxed);
        }
    }
}
