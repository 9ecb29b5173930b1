//! A task set in the form that the kernels need. Its times are divided by their common factor, and
//! are then said to be in *plan ticks*.

use num_integer::Integer;

use super::history::Constraint;
use crate::model::{Rules, Task, TaskSet, Ticks, TieBreak, Time, longest_k, longest_period};

/// No kernel goes past this instant, in plan ticks, because the queue kernel packs times into 108
/// bits. It takes at least 2⁴³ jobs to get there.
pub const HORIZON: Time = 1 << 106;

/// A task with its times in plan ticks.
#[derive(Clone, Copy, Debug)]
pub struct PlanTask {
    pub period: Ticks,
    pub wcet: Ticks,
    pub deadline: Ticks,
    pub offset: Ticks,
    /// The offset modulo the period, which is the task's first release in each hyperperiod after
    /// the lead-in.
    pub phase: Ticks,
    pub constraint: Constraint,
}

/// A hyperperiod that is short enough to finish.
#[derive(Clone, Copy, Debug)]
pub struct Hyperperiod {
    /// The length in plan ticks.
    pub length: Time,
    /// How many jobs it has after the lead-in.
    pub jobs: u64,
    /// The first multiple of `length` from which every hyperperiod has the same releases. No
    /// earlier state comes again, since some task is then a period or more from its release.
    pub lead_in: Time,
}

pub struct Plan<'a> {
    pub set: &'a TaskSet,
    pub rules: Rules,
    /// How many of the set's ticks make one plan tick. Dividing by it lets a set in nanoseconds
    /// take the same path as that set in milliseconds.
    pub tick: Time,
    pub tasks: Vec<PlanTask>,
    pub hyperperiod: Option<Hyperperiod>,
    pub first_offset: Ticks,
    pub longest_period: Ticks,
    /// The longest period, or the longest job if one overruns for longer than that.
    pub longest_time: Ticks,
    pub longest_k: usize,
}

impl PlanTask {
    fn new(task: &Task, tick: Ticks, rules: Rules) -> Self {
        let period = task.period / tick;
        let deadline = task.deadline / tick;
        let offset = task.offset / tick;
        let mut wcet = task.wcet.div_ceil(tick);
        if !rules.overrun {
            // A job that cannot finish behaves the same however much too long it is.
            wcet = wcet.min(deadline + 1);
        }
        Self { period, wcet, deadline, offset, phase: offset % period, constraint: task.into() }
    }

    /// The key that orders this task's job among jobs of equal distance, if it is released at
    /// `release`.
    pub fn tie_key(&self, tie_break: TieBreak, release: Time) -> Time {
        match tie_break {
            TieBreak::Edf => release + Time::from(self.deadline),
            TieBreak::Rm => self.period.into(),
            TieBreak::Fifo => release,
            TieBreak::Index => 0,
        }
    }

    /// The deadline of a job that is pending at a multiple of P, counted from there.
    pub fn deadline_in_flight(&self) -> Ticks {
        self.phase + self.deadline - self.period
    }

    /// The time from `start`, a multiple of the period, to the first release at or after it.
    pub fn first_release(&self, start: Time) -> Time {
        Time::from(self.offset).checked_sub(start).unwrap_or(self.phase.into())
    }
}

impl Hyperperiod {
    fn new(length: Time, tasks: &[PlanTask]) -> Option<Self> {
        if length > HORIZON {
            return None;
        }
        let jobs: Time = tasks.iter().map(|task| length / Time::from(task.period)).sum();
        let whole_periods = tasks.iter().map(|task| task.offset - task.phase).max()?;
        let lead_in = Time::from(whole_periods).next_multiple_of(length);
        Some(Self { length, jobs: jobs.try_into().ok()?, lead_in })
    }
}

impl<'a> Plan<'a> {
    pub fn new(set: &'a TaskSet) -> Self {
        let rules = set.rules();
        let longest_run =
            |task: &Task| if rules.overrun { task.wcet } else { task.wcet.min(task.deadline) };
        let times = |task: &Task| [task.period, task.deadline, task.offset, longest_run(task)];
        let tick = set.tasks().iter().flat_map(times).fold(0, |gcd: Ticks, time| gcd.gcd(&time));
        let tasks: Vec<_> =
            set.tasks().iter().map(|task| PlanTask::new(task, tick, rules)).collect();

        let length = set.hyperperiod_time().map(|length| length / Time::from(tick));
        let longest_period = longest_period(set.tasks()) / tick;
        let longest_run = set.tasks().iter().map(longest_run).fold(0, Ticks::max) / tick;
        Self {
            set,
            rules,
            tick: tick.into(),
            hyperperiod: length.and_then(|length| Hyperperiod::new(length, &tasks)),
            first_offset: tasks.iter().map(|task| task.offset).fold(Ticks::MAX, Ticks::min),
            longest_period,
            longest_time: longest_period.max(longest_run),
            longest_k: longest_k(set.tasks()),
            tasks,
        }
    }

    /// The tie key of the job of `task` before the one that is released at `next_release`. That job
    /// may have been released before time 0, so all releases are shifted by the longest period.
    #[inline]
    pub fn tie_key_before(&self, task: &PlanTask, next_release: Time) -> Time {
        let release = next_release + Time::from(self.longest_period - task.period);
        task.tie_key(self.rules.tie_break, release)
    }

    /// The share of the processor that it would take to run every job.
    pub fn load(&self) -> f64 {
        self.tasks.iter().map(|task| task.wcet as f64 / task.period as f64).sum()
    }

    /// How many jobs are released before `time` plan ticks.
    pub fn jobs_before(&self, time: Time) -> u64 {
        self.set.jobs_before(time * self.tick)
    }

    /// The last instant, in plan ticks, before which at most `jobs` jobs are released.
    pub fn reach(&self, jobs: u64) -> Time {
        let spent_alone =
            |task: &PlanTask| Time::from(task.offset) + Time::from(jobs) * Time::from(task.period);
        let mut within = 0;
        let mut limit = self.tasks.iter().map(spent_alone).fold(HORIZON, Time::min);
        while within < limit {
            let middle = (within + limit).div_ceil(2);
            if self.jobs_before(middle) <= jobs {
                within = middle;
            } else {
                limit = middle - 1;
            }
        }
        within
    }
}
