//! Keeps the best start for each period, among starts that were simulated one by one.

use std::collections::BTreeMap;

use super::exploration::Cycle;
use crate::model::{Sequence, Task, TaskSet, Time, Verdict, Window};
use crate::sim::{Budget, Fast, Simulator};

/// A trace holds a sequence for each job, so a long one would fill the memory.
const MOST_TRACED_JOBS: u64 = 100_000;

#[derive(Default)]
pub struct Cycles {
    best_by_period: BTreeMap<Time, Start>,
}

/// A set with a start from which it is schedulable.
struct Start {
    set: TaskSet,
    transient: Time,
}

impl Cycles {
    /// Takes note of `set`'s start if `verdict` is schedulable, and gives whether it is.
    pub fn add(&mut self, set: &TaskSet, verdict: &Verdict) -> bool {
        let Verdict::Schedulable { transient, period } = *verdict else { return false };
        let best = self.best_by_period.get(&period);
        if best.is_none_or(|best| rank(set, transient) < rank(&best.set, best.transient)) {
            self.best_by_period.insert(period, Start { set: set.clone(), transient });
        }
        true
    }

    pub fn has_period(&self, period: Time) -> bool {
        self.best_by_period.contains_key(&period)
    }

    /// Gives the cycles, with the shortest period first.
    pub fn finish(mut self) -> Vec<Cycle> {
        let best = self.best_by_period.iter();
        let moved: Vec<_> = best.filter_map(|(&period, it)| it.moved_to_cycle(period)).collect();
        for (set, verdict) in moved {
            self.add(&set, &verdict);
        }
        let cycle = |(period, Start { set, transient })| {
            let start = set.tasks().iter().map(|task: &Task| task.initial.clone()).collect();
            Cycle { period, start, transient }
        };
        self.best_by_period.into_iter().map(cycle).collect()
    }
}

impl Start {
    /// Restarts the set from the sequences that it has on its cycle, and gives the verdict from
    /// there.
    fn moved_to_cycle(&self, period: Time) -> Option<(TaskSet, Verdict)> {
        if self.transient == 0 {
            return None;
        }
        let moved = self.set.with_start(&self.sequences_on_cycle()?).ok()?;
        let on_cycle = Verdict::Schedulable { transient: 0, period };
        if !moved.may_have_jobs_in_flight() {
            return Some((moved, on_cycle));
        }
        // The new start lacks the jobs that were in flight, so its verdict has to be simulated.
        let as_before = Verdict::Schedulable { transient: self.transient, period };
        let budget = Budget::jobs(Fast::DEFAULT.jobs_needed(&moved, &as_before));
        let verdict = Fast::DEFAULT.verdict(&moved, &budget);
        Some((moved, verdict))
    }

    /// Gives each task's sequence at its first release on the cycle, or `None` if that takes too
    /// long a trace.
    fn sequences_on_cycle(&self) -> Option<Vec<Sequence>> {
        let tasks = self.set.tasks();
        let last_phase = tasks.iter().map(|task| task.offset % task.period).max()?;
        let window =
            Window { from: self.transient, until: self.transient + Time::from(last_phase) };
        let jobs = self.set.jobs_before(window.until);
        if jobs - self.set.jobs_before(window.from) > MOST_TRACED_JOBS {
            return None;
        }
        let reach = Verdict::Undecided { clean_until: window.until };
        let budget = Budget::jobs(Fast::DEFAULT.jobs_needed(&self.set, &reach));
        let releases = Fast::DEFAULT.trace(&self.set, window, &budget)?.releases;
        let first_of = |task| releases.iter().find(|release| release.task == task);
        (0..tasks.len()).map(|task| Some(first_of(task)?.sequence.clone())).collect()
    }
}

/// A start with a lower rank is better. A valid start beats an error start, and then the shorter
/// transient wins.
fn rank(set: &TaskSet, transient: Time) -> (bool, Time) {
    (set.tasks().iter().any(Task::starts_in_error), transient)
}
