//! Bounds on the work that can keep a job at its task's floor from the processor.
//!
//! The letters are those of `docs/proof.md`: the job is of task i and has distance d, and j is any
//! task. Times count from the start of the job's busy window.

use crate::model::{LateJobs, Rules, Task, TaskSet, TieBreak, Time};

/// As a count of a task's jobs, this stands for all of them.
const ALL: Time = Time::MAX;

/// Where releases and the ends of jobs can fall.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Instants {
    WholeTicks,
    BetweenTicks,
}

/// The distance that the task has after m met deadlines in a row.
pub fn greatest_distance(task: &Task) -> usize {
    task.k - task.m + 1
}

/// The job J of the proof, which is released at its task's floor. Between ticks, a `release` of A
/// stands for every instant in [A, A + 1).
pub struct Job<'a> {
    pub tasks: &'a [Task],
    rules: Rules,
    instants: Instants,
    floors: &'a [usize],
    i: usize,
    d: usize,
    /// A job of another task that started before the window can go on for this long.
    blocking_by_others: Time,
}

impl<'a> Job<'a> {
    pub fn new(set: &'a TaskSet, instants: Instants, floors: &'a [usize], i: usize) -> Self {
        let (tasks, rules) = (set.tasks(), set.rules());
        let job = Self { tasks, rules, instants, floors, i, d: floors[i], blocking_by_others: 0 };
        let others = (0..tasks.len()).filter(|&j| j != i);
        Self { blocking_by_others: others.map(|j| job.blocking_by(j)).fold(0, Time::max), ..job }
    }

    pub fn task(&self) -> &Task {
        &self.tasks[self.i]
    }

    /// Adds up the blocking and the work of all jobs of distance at most d that are released before
    /// `length`. This is the sum in step 6 of the proof.
    pub fn work_at_level(&self, length: Time) -> Time {
        let of_task = |(j, task): (usize, &Task)| {
            self.competing(j, length.div_ceil(task.period.into()), self.d) * Time::from(task.wcet)
        };
        self.blocking(length) + self.tasks.iter().enumerate().map(of_task).sum::<Time>()
    }

    /// Adds up the blocking, the job's own work and the work of the jobs ahead of it. The job is
    /// released at `release`, and other releases before `length` can delay it. This is the sum in
    /// step 5.
    pub fn work_to_finish(&self, release: Time, length: Time) -> Time {
        let of_task = |(j, task): (usize, &Task)| {
            let jobs = if j == self.i {
                self.competing(j, release / Time::from(task.period) + 1, self.d)
            } else {
                self.jobs_ahead(j, length.div_ceil(task.period.into()), release)
            };
            jobs * Time::from(task.wcet)
        };
        self.blocking(release) + self.tasks.iter().enumerate().map(of_task).sum::<Time>()
    }

    /// The time s of step 5. A release that comes at most this long before the job finishes cannot
    /// delay it.
    pub fn uninterrupted_tail(&self, release: Time) -> Time {
        if self.rules.preemptive {
            return 0;
        }
        // Between ticks a blocker ends just short of its bound, and so the job starts just before
        // the tick at which a release could overtake it.
        let blocking = self.blocking(release);
        let starts_early = self.instants == Instants::BetweenTicks
            && blocking > 0
            && blocking == self.blocking(release + 1);
        Time::from(self.task().wcet) - Time::from(!starts_early)
    }

    /// The blocking B, which is how long a job that started before the window can go on in it.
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
        if self.rules.preemptive || greatest_distance(&self.tasks[j]) < least_distance_behind {
            return 0;
        }
        Time::from(self.tasks[j].wcet) - Time::from(self.instants == Instants::WholeTicks)
    }

    /// How many of the first `jobs` jobs of task j in the window compete and outrank this one.
    fn jobs_ahead(&self, j: usize, jobs: Time, release: Time) -> Time {
        let winners = self.tie_winners(j, release).min(jobs);
        let by_parts =
            self.competing(j, winners, self.d) + self.competing(j, jobs - winners, self.d - 1);
        by_parts.min(self.competing(j, jobs, self.d))
    }

    /// How many of the first jobs of task j in the window can win a tie against this one.
    fn tie_winners(&self, j: usize, release: Time) -> Time {
        let other = &self.tasks[j];
        // Between equal keys the lower index wins. Between ticks, the job may also be released a
        // fraction of a tick after `release`, and then any task's equal key is the lesser.
        let e = Time::from(j < self.i || self.instants == Instants::BetweenTicks);
        let period = Time::from(other.period);
        match self.rules.tie_break {
            TieBreak::Edf => {
                let deadline = release + Time::from(self.task().deadline) + e;
                deadline.saturating_sub(other.deadline.into()).div_ceil(period)
            }
            TieBreak::Fifo => (release + e).div_ceil(period),
            TieBreak::Rm if (other.period, j) < (self.task().period, self.i) => ALL,
            TieBreak::Index if j < self.i => ALL,
            TieBreak::Rm | TieBreak::Index => 0,
        }
    }

    /// The count N of step 3. Among that many consecutive `jobs` of task j, at most this many have
    /// a distance of at most `level`, and either get the processor or are still waiting for it.
    fn competing(&self, j: usize, jobs: Time, level: usize) -> Time {
        let task = &self.tasks[j];
        if self.floors[j] > level {
            return 0;
        }
        let started_jobs_meet = !self.rules.preemptive && self.rules.late_jobs == LateJobs::Skip;
        let may_run_and_miss = self.floors[j] < level && !started_jobs_meet;
        if may_run_and_miss || level >= greatest_distance(task) {
            return jobs;
        }
        // After m met deadlines in this many jobs, the next among them has a greater distance.
        let window = (task.k - level + 1) as Time;
        let m = task.m as Time;
        jobs / window * m + m.min(jobs % window)
    }
}
