//! The table kernel's lists: a slot for each task, and a hyperperiod's releases.

use std::hint::select_unpredictable;

use crate::model::{LateJobs, Rules, Ticks, Time};
use crate::sim::fast::history::History;
use crate::sim::fast::observer::{JobOutcome, JobSlice, Observer};
use crate::sim::fast::plan::{Plan, PlanTask};
use crate::sim::fast::state::Overrun;

/// A task and its latest job.
pub struct Slot<const WORDS: usize> {
    pub task: usize,
    pub spec: PlanTask,
    pub history: History<WORDS>,
    /// The calendar's releases of this task before this instant are ignored, because they lie
    /// before its offset.
    pub first_release: Ticks,
    /// Whether the job's outcome has yet to be recorded.
    pub awaits_outcome: bool,
    pub work_left: Ticks,
    pub deadline: Ticks,
    /// The job's place in the set of ready jobs.
    pub priority: usize,
    /// When the job last left the processor.
    stopped: Ticks,
}

impl<const WORDS: usize> Slot<WORDS> {
    pub fn new(task: usize, spec: PlanTask) -> Self {
        Self {
            task,
            spec,
            history: History::EMPTY,
            first_release: 0,
            awaits_outcome: false,
            work_left: 0,
            deadline: 0,
            priority: 0,
            stopped: 0,
        }
    }

    /// Runs the job, if it is allowed to run, from `now` until `limit` at most. Returns the instant
    /// at which it stops.
    #[inline(always)]
    pub fn serve(
        &mut self,
        rules: Rules,
        now: Ticks,
        limit: Ticks,
        recorder: Option<&mut Observer<'_>>,
    ) -> Ticks {
        let finish = now + self.work_left;
        let stop = if rules.late_jobs == LateJobs::Skip {
            select_unpredictable(finish <= self.deadline, finish, now)
        } else if rules.overrun {
            select_unpredictable(now < self.deadline, finish, now)
        } else {
            finish.min(self.deadline).max(now)
        };
        let stop = stop.min(limit);
        if let Some(observer) = recorder {
            let resumed = self.work_left < self.spec.wcet;
            observer.ran(JobSlice {
                task: self.task,
                start: now.into(),
                end: stop.into(),
                resumed,
            });
        }
        self.work_left = finish - stop;
        self.stopped = stop;
        stop
    }

    /// Gives the rest of the job, which has just run, if it is overrunning at `until`.
    #[inline(always)]
    pub fn overrun(&self, rules: Rules, until: Ticks) -> Option<Overrun> {
        let late = rules.overrun && self.deadline <= until;
        Overrun::new(self.task, self.work_left).filter(|_| late)
    }

    /// Records the outcome of the job, which has finished or passed its deadline.
    #[inline(always)]
    pub fn record_outcome(&mut self, rules: Rules, recording: bool, observer: &mut Observer<'_>) {
        let in_time = !rules.overrun || self.stopped <= self.deadline;
        let met = select_unpredictable(in_time, self.work_left == 0, false);
        self.history.record(met, self.spec.constraint);
        let History { distance, ref bits, .. } = self.history;
        if distance == 0 || recording {
            let time = if met { self.stopped } else { self.deadline }.into();
            observer.job_ended(JobOutcome { task: self.task, time, met, distance, bits });
        }
    }
}

#[derive(Clone, Copy)]
pub struct Release {
    pub time: Ticks,
    pub rank: u32,
    pub task: u16,
}

#[derive(Default)]
pub struct Calendar {
    /// The calendar has the releases before this instant.
    pub until: Ticks,
    releases: Vec<Release>,
    /// For each task, the rank of its last job of the hyperperiod before.
    ranks_in_flight: Vec<u32>,
    /// The task of each rank. Its length is a power of two.
    tasks: Vec<u16>,
}

impl Calendar {
    pub fn new(plan: &Plan, until: Ticks) -> Self {
        // A job is identified by its task's next release, because that is not negative even for a
        // job from the hyperperiod before.
        let mut jobs = Vec::new();
        for (task, spec) in plan.tasks.iter().enumerate() {
            let mut next_release = spec.phase;
            while next_release < until + spec.period {
                let tie = plan.tie_key_before(spec, Time::from(next_release));
                jobs.push((tie, task as u16, next_release));
                next_release += spec.period;
            }
        }
        jobs.sort_by_key(|&(tie, ..)| tie);

        let mut calendar = Self {
            until,
            releases: Vec::with_capacity(jobs.len()),
            ranks_in_flight: vec![0; plan.tasks.len()],
            tasks: vec![0; jobs.len().next_power_of_two()],
        };
        for (rank, (_, task, next_release)) in (0..).zip(jobs) {
            calendar.tasks[rank as usize] = task;
            match next_release.checked_sub(plan.tasks[usize::from(task)].period) {
                Some(time) => calendar.releases.push(Release { time, rank, task }),
                None => calendar.ranks_in_flight[usize::from(task)] = rank,
            }
        }
        calendar.releases.sort_by_key(|release| release.time);
        calendar
    }

    pub fn releases_before(&self, time: Ticks) -> &[Release] {
        &self.releases[..self.releases.partition_point(|release| release.time < time)]
    }

    pub fn rank_in_flight(&self, task: usize) -> u32 {
        self.ranks_in_flight[task]
    }

    /// A number that is less for a more urgent job.
    #[inline(always)]
    pub fn priority(&self, distance: u32, rank: u32) -> usize {
        distance as usize * self.tasks.len() + rank as usize
    }

    /// The task of the job with this priority.
    #[inline(always)]
    pub fn task(&self, priority: usize) -> usize {
        self.tasks[priority & (self.tasks.len() - 1)].into()
    }
}
