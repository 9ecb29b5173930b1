//! Bounds on the work that can keep a job at its task's floor from the processor.
//!
//! The letters are those of `docs/proof.md`: the job is of task i and has distance d, and j is any
//! task. Times count from the start of the job's busy window.

use super::distance;
use crate::model::{LateJobs, Rules, Task, TaskSet, TieBreak, Time};

/// As a number of jobs.
const ALL: Time = Time::MAX;

pub struct Job<'a> {
    pub tasks: &'a [Task],
    pub rules: Rules,
    floors: &'a [usize],
    i: usize,
    d: usize,
    /// For how long a job of another task that started before the window can go on.
    blocking_by_others: Time,
}

impl<'a> Job<'a> {
    pub fn new(set: &'a TaskSet, floors: &'a [usize], i: usize) -> Self {
        let tasks = set.tasks();
        let job =
            Self { tasks, rules: set.rules(), floors, i, d: floors[i], blocking_by_others: 0 };
        let others = (0..tasks.len()).filter(|&j| j != i);
        Self { blocking_by_others: others.map(|j| job.blocking_by(j)).fold(0, Time::max), ..job }
    }

    pub fn task(&self) -> &Task {
        &self.tasks[self.i]
    }

    /// The blocking, and the work of all jobs of distance at most d released before `length`.
    pub fn work_at_level(&self, length: Time) -> Time {
        let of_task = |(j, task): (usize, &Task)| {
            self.competing(j, length.div_ceil(task.period.into()), self.d) * Time::from(task.wcet)
        };
        self.blocking(length) + self.tasks.iter().enumerate().map(of_task).sum::<Time>()
    }

    /// The blocking, the job's own work, and that of the jobs ahead of it, if it is released at
    /// `release` and can be delayed by releases before `length`.
    pub fn work_to_finish(&self, release: Time, length: Time) -> Time {
        let of_task = |(j, task): (usize, &Task)| {
            let jobs = if j == self.i {
                self.competing(j, release / Time::from(task.period) + 1, self.d)
            } else {
                self.ahead(j, length.div_ceil(task.period.into()), release)
            };
            jobs * Time::from(task.wcet)
        };
        self.blocking(release) + self.tasks.iter().enumerate().map(of_task).sum::<Time>()
    }

    /// B: for how long a job that started before the window can go on in it.
    fn blocking(&self, release: Time) -> Time {
        let mut by_own_task = self.blocking_by(self.i);
        if !self.rules.overrun {
            // An earlier job of the same task is gone when this one is released.
            by_own_task = by_own_task.min(release);
        }
        self.blocking_by_others.max(by_own_task)
    }

    /// Only a job that does not outrank this one can have started before the window.
    fn blocking_by(&self, j: usize) -> Time {
        let wins_every_tie = j == self.i || self.tie_winners(j, 0) == ALL;
        let least_distance_behind = if wins_every_tie { self.d + 1 } else { self.d };
        if self.rules.preemptive || distance::greatest(&self.tasks[j]) < least_distance_behind {
            return 0;
        }
        Time::from(self.tasks[j].wcet) - 1
    }

    /// How many of the first `jobs` jobs of task j in the window compete and outrank this one.
    fn ahead(&self, j: usize, jobs: Time, release: Time) -> Time {
        let winners = self.tie_winners(j, release).min(jobs);
        let by_parts =
            self.competing(j, winners, self.d) + self.competing(j, jobs - winners, self.d - 1);
        by_parts.min(self.competing(j, jobs, self.d))
    }

    /// How many of the first jobs of task j in the window can win a tie against this one.
    fn tie_winners(&self, j: usize, release: Time) -> Time {
        let other = &self.tasks[j];
        // Between equal keys the lower index wins.
        let key_to_beat = |own_key: Time| own_key + Time::from(j < self.i);
        let period = Time::from(other.period);
        match self.rules.tie_break {
            TieBreak::Edf => {
                let deadline = key_to_beat(release + Time::from(self.task().deadline));
                deadline.saturating_sub(other.deadline.into()).div_ceil(period)
            }
            TieBreak::Fifo => key_to_beat(release).div_ceil(period),
            TieBreak::Rm if period < key_to_beat(self.task().period.into()) => ALL,
            TieBreak::Index if j < self.i => ALL,
            TieBreak::Rm | TieBreak::Index => 0,
        }
    }

    /// N: of so many consecutive `jobs` of task j, how many can have a distance of at most `level`
    /// and either get the processor or still be waiting for it.
    fn competing(&self, j: usize, jobs: Time, level: usize) -> Time {
        let task = &self.tasks[j];
        if self.floors[j] > level {
            return 0;
        }
        let started_jobs_meet = !self.rules.preemptive && self.rules.late_jobs == LateJobs::Skip;
        let may_run_and_miss = self.floors[j] < level && !started_jobs_meet;
        if may_run_and_miss || level >= distance::greatest(task) {
            return jobs;
        }
        // After m met deadlines in this many jobs, the next among them has a greater distance.
        let window = (task.k - level + 1) as Time;
        let m = task.m as Time;
        jobs / window * m + m.min(jobs % window)
    }
}
