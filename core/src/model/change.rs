//! How a varied run differs from the one in which every job takes its wcet and comes on time.

use super::task::TaskSet;
use super::time::{Ticks, Time};

/// A change says that one job finishes early, comes late, or does both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Change {
    /// The task's index.
    pub task: usize,
    /// Which of the task's jobs, counted from 0.
    pub job: u64,
    /// The job finishes after this many ticks, from 1 to C. The scheduler does not know that
    /// beforehand, and plans with C.
    pub work: Option<Ticks>,
    /// The job comes this much later than a period after the one before, or than the offset. Its
    /// deadline and the task's later jobs move with it.
    pub delay: Ticks,
}

impl Change {
    /// The change that leaves the job as it is.
    pub(crate) fn none(task: usize, job: u64) -> Self {
        Self { task, job, work: None, delay: 0 }
    }

    pub(crate) fn is_none(&self) -> bool {
        self.work.is_none() && self.delay == 0
    }

    /// The instant at which the job is released, in a run of `set` with all of `changes`.
    pub(crate) fn release(&self, set: &TaskSet, changes: &[Self]) -> Time {
        let task = &set.tasks()[self.task];
        let up_to_it = changes.iter().filter(|it| it.task == self.task && it.job <= self.job);
        let delays: Time = up_to_it.map(|it| Time::from(it.delay)).sum();
        Time::from(task.offset) + Time::from(self.job) * Time::from(task.period) + delays
    }

    /// The instant at which the job would be released without its own delay.
    pub(crate) fn due(&self, set: &TaskSet, changes: &[Self]) -> Time {
        self.release(set, changes) - Time::from(self.delay)
    }
}
