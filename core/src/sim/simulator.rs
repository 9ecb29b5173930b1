//! What every simulator offers.

use super::budget::Budget;
use crate::model::{TaskSet, Trace, Verdict, Window};

/// An exact DBP schedulability test that can also show its schedule.
pub trait Simulator: Sync {
    /// A short name for reports.
    fn name(&self) -> String;

    /// Whether `set` is schedulable; undecided if the budget runs out first.
    fn verdict(&self, set: &TaskSet, budget: &Budget) -> Verdict;

    /// What happens in `window`, past any violation; `None` if the budget does not reach its end.
    fn trace(&self, set: &TaskSet, window: Window, budget: &Budget) -> Option<Trace>;

    /// A budget, in jobs, that is sure to be enough to reach `verdict` if that is the right one.
    /// The oracles use it to tell a simulator that has to sit out from one that is stuck.
    fn jobs_needed(&self, set: &TaskSet, verdict: &Verdict) -> u64;

    /// A budget, in jobs, that this simulator spends on `set` within about a minute.
    fn default_jobs(&self, set: &TaskSet) -> u64;
}
