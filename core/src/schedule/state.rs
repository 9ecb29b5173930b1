//! The state of a schedule, and the events that change it.

use std::sync::Arc;

use super::history::History;
use super::rule_set::{RuleSet, tie_key};
use crate::model::{
    Change, LateJobs, Outcome, Release, Sequence, Slice, Task, TaskSet, Ticks, TieBreak, Time,
    Trace,
};

/// A schedule at one instant.
///
/// [`advance`](Self::advance) generates the model's periodic events. A caller that gets the events
/// from elsewhere, such as a log, uses [`pass_time`](Self::pass_time) and reports each one itself.
#[derive(Clone, Debug)]
pub struct Schedule {
    rule_set: RuleSet,
    tasks: Arc<[Task]>,
    /// The changes are sorted by task and then by job.
    changes: Arc<[Change]>,
    now: Time,
    records: Vec<TaskRecord>,
    jobs: Vec<Option<Job>>,
    /// A task's timer is the deadline of its pending job, or else its next release.
    timers: Vec<Time>,
    running: Option<usize>,
    overrun: Option<(usize, Time)>,
    events: Vec<Event>,
    violation: Option<(Time, usize)>,
}

#[derive(Clone, Debug)]
struct TaskRecord {
    history: History,
    next_release: Time,
    jobs_released: u64,
}

/// A job that is released, and has neither finished nor missed its deadline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Job {
    pub task: usize,
    /// Each task's jobs are numbered from 0.
    pub number: u64,
    pub release: Time,
    pub deadline: Time,
    /// This is what is left of the wcet, and so what a scheduler believes that the job needs.
    pub remaining: Ticks,
    /// The job will finish without using this much of its wcet.
    pub unneeded: Ticks,
    /// The distance is signed, because some faulty schedulers have negative distances.
    pub distance: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub task: usize,
    pub kind: EventKind,
}

/// The events of one instant happen in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum EventKind {
    Finished,
    Missed,
    Released,
}

impl Schedule {
    /// Starts the schedule of `set` under its own rules, and releases the jobs of time 0.
    pub fn new(set: &TaskSet) -> Self {
        Self::varied(set, set.rules().into(), &[])
    }

    /// Works like [`new`](Self::new), but under `rule_set` and with short or late jobs.
    pub fn varied(set: &TaskSet, rule_set: RuleSet, changes: &[Change]) -> Self {
        let mut schedule = Self::before_releases(set.tasks(), rule_set, changes);
        schedule.release_due_jobs();
        schedule
    }

    /// Starts the schedule at time 0, before any job is released.
    pub fn before_releases(tasks: &[Task], rule_set: RuleSet, changes: &[Change]) -> Self {
        let mut changes = changes.to_vec();
        changes.sort_by_key(|change| (change.task, change.job));
        let record = |task: &Task| TaskRecord {
            history: History::new(&task.initial),
            next_release: 0,
            jobs_released: 0,
        };
        let mut schedule = Self {
            rule_set,
            tasks: tasks.into(),
            changes: changes.into(),
            now: 0,
            records: tasks.iter().map(record).collect(),
            jobs: vec![None; tasks.len()],
            timers: vec![0; tasks.len()],
            running: None,
            overrun: None,
            events: Vec::new(),
            violation: None,
        };
        for (index, task) in tasks.iter().enumerate() {
            schedule.plan_release(index, task.offset.into());
        }
        schedule
    }

    pub fn rule_set(&self) -> RuleSet {
        self.rule_set
    }

    pub fn tasks(&self) -> &[Task] {
        &self.tasks
    }

    pub fn now(&self) -> Time {
        self.now
    }

    /// Returns the pending job of `task`. A task that does not exist has none.
    pub fn job(&self, task: usize) -> Option<&Job> {
        self.jobs.get(task)?.as_ref()
    }

    pub fn pending(&self) -> impl Iterator<Item = &Job> + Clone {
        self.jobs.iter().flatten()
    }

    /// Returns the task whose pending job ran in the tick before now.
    pub fn running(&self) -> Option<usize> {
        self.running
    }

    /// Returns the task whose job is running past its deadline, and the time at which it will end.
    pub fn overrun(&self) -> Option<(usize, Time)> {
        self.overrun
    }

    /// Returns the events of the present instant so far.
    pub fn events(&self) -> &[Event] {
        &self.events
    }

    pub fn has_event(&self, kind: EventKind) -> bool {
        self.events.iter().any(|event| event.kind == kind)
    }

    pub fn record_events(&self, trace: &mut Trace) {
        for &Event { task, kind } in &self.events {
            let (time, distance) = (self.now, self.distance(task));
            if kind == EventKind::Released {
                trace.releases.push(Release {
                    time,
                    task,
                    distance,
                    sequence: self.sequence(task),
                });
            } else {
                let met = kind == EventKind::Finished;
                trace.outcomes.push(Outcome { time, task, met, violation: distance == 0 });
            }
        }
    }

    /// Returns the time and the task of the first violation.
    pub fn violation(&self) -> Option<(Time, usize)> {
        self.violation
    }

    pub fn sequence(&self, task: usize) -> Sequence {
        self.records[task].history.sequence()
    }

    pub fn distance(&self, task: usize) -> usize {
        self.records[task].history.distance(self.tasks[task].m)
    }

    pub fn met_last_deadline(&self, task: usize) -> bool {
        self.records[task].history.met(0)
    }

    pub fn next_release(&self, task: usize) -> Time {
        self.records[task].next_release
    }
}

/// These methods apply the rules to the present instant.
impl Schedule {
    pub fn is_allowed(&self, job: &Job) -> bool {
        self.rule_set.rules.late_jobs == LateJobs::Abort
            || self.now + Time::from(job.remaining) <= job.deadline
    }

    pub fn allowed(&self) -> impl Iterator<Item = &Job> + Clone {
        self.pending().filter(|job| self.is_allowed(job))
    }

    /// Returns the task that cannot be preempted now, because of an overrun or of the rules.
    pub fn keeps_processor(&self) -> Option<usize> {
        let running = self.running.filter(|_| !self.rule_set.rules.preemptive);
        self.overrun.map(|(task, _)| task).or(running)
    }

    /// Among jobs of equal distance, the job with the least rank under `rule_set` wins.
    pub fn tie_rank(&self, rule_set: RuleSet, job: &Job) -> (Time, Time, usize) {
        let key = |key| tie_key(key, self.tasks[job.task].period, job.release, job.deadline);
        (key(rule_set.rules.tie_break), key(rule_set.then_by.unwrap_or(TieBreak::Index)), job.task)
    }

    /// Returns the allowed job of highest priority. If ties are open, the lowest index wins them.
    pub fn most_urgent(&self) -> Option<&Job> {
        let rank = |job: &Job| self.tie_rank(self.rule_set, job);
        self.allowed().reduce(|best, job| {
            let wins_tie = job.distance == best.distance && rank(job) < rank(best);
            if job.distance < best.distance || wins_tie { job } else { best }
        })
    }

    /// Returns the task to which DBP gives the processor now.
    pub fn choice(&self) -> Option<usize> {
        self.keeps_processor().or_else(|| self.most_urgent().map(|job| job.task))
    }

    /// Returns the time of the next deadline or release.
    pub fn next_timer(&self) -> Time {
        self.timers.iter().copied().fold(Time::MAX, Time::min)
    }

    /// Returns the time at which the job of `holder` ends if it keeps the processor.
    pub fn end_of_work(&self, holder: usize) -> Option<Time> {
        match self.overrun {
            Some((task, end)) if task == holder => Some(end),
            _ => self.job(holder).map(|job| self.now + job.work_left()),
        }
    }
}

/// These methods generate the events of periodic tasks.
impl Schedule {
    /// Gives the processor to `holder` until the next event, or until `limit` if that is sooner,
    /// and records the events of that instant.
    pub fn advance(&mut self, holder: Option<usize>, limit: Time) -> Option<Slice> {
        let next_timer = self.next_timer();
        let slice = self.run_until_event(holder, limit.min(next_timer));
        self.finish_completed_job();
        if self.now == next_timer {
            self.miss_expired_jobs();
            self.release_due_jobs();
        }
        slice
    }

    /// Runs DBP up to `until`, and returns the slices that it executes.
    pub fn run_to(&mut self, until: Time) -> Vec<Slice> {
        let mut slices = Vec::new();
        while self.now < until {
            slices.extend(self.advance(self.choice(), until));
        }
        slices
    }

    /// Runs the holder's job until it ends, or until `limit`, which must not lie past the [next
    /// timer](Self::next_timer). The caller must then record the events of that instant.
    pub fn run_until_event(&mut self, holder: Option<usize>, limit: Time) -> Option<Slice> {
        let start = self.now;
        let end = holder.and_then(|task| self.end_of_work(task)).map_or(limit, |it| it.min(limit));
        self.pass_time(holder, end);
        self.overrun.take_if(|&mut (_, overrun_end)| overrun_end == end);
        holder.map(|task| Slice { start, end, task })
    }

    pub fn finish_completed_job(&mut self) {
        if let Some(task) = self.running
            && self.job(task).is_some_and(|job| job.work_left() == 0)
        {
            self.finish(task);
        }
    }

    pub fn miss_expired_jobs(&mut self) {
        for task in 0..self.timers.len() {
            if self.timers[task] == self.now && self.jobs[task].is_some() {
                self.miss(task);
            }
        }
    }

    pub fn release_due_jobs(&mut self) {
        for task in 0..self.timers.len() {
            if self.timers[task] == self.now && self.jobs[task].is_none() {
                self.release(task);
            }
        }
    }

    /// Plans the next job of `task` for the instant at which it is `due`, plus any delay.
    fn plan_release(&mut self, task: usize, due: Time) {
        let delay = self.change_of_next_job(task).map_or(0, |change| change.delay);
        self.set_next_release(task, due + Time::from(delay));
    }

    fn change_of_next_job(&self, task: usize) -> Option<&Change> {
        let job = (task, self.records[task].jobs_released);
        let place = self.changes.binary_search_by_key(&job, |change| (change.task, change.job));
        place.ok().map(|place| &self.changes[place])
    }
}

/// These methods let the caller report one event at a time.
impl Schedule {
    /// Credits the time up to `until` to the pending job of `holder`, if it has one, and records no
    /// event. An overrun takes that time instead, and ends if its task is not the holder.
    pub fn pass_time(&mut self, holder: Option<usize>, until: Time) {
        let ticks = Ticks::try_from(until - self.now).unwrap_or(Ticks::MAX);
        self.now = until;
        self.events.clear();
        self.overrun.take_if(|&mut (task, _)| holder != Some(task));
        let task = holder.filter(|_| self.overrun.is_none());
        self.running = task.and_then(|task| self.jobs.get_mut(task)?.as_mut()).map(|job| {
            job.remaining = job.remaining.saturating_sub(ticks);
            job.task
        });
    }

    /// Records that the pending job of `task` finishes now and meets its deadline.
    pub fn finish(&mut self, task: usize) {
        self.record_outcome(task, true);
    }

    /// Records that the pending job of `task` misses now. With `overrun`, a running job continues.
    pub fn miss(&mut self, task: usize) {
        if self.rule_set.rules.overrun && self.running == Some(task) {
            let end = self.end_of_work(task).filter(|&end| end > self.now);
            self.overrun = end.map(|end| (task, end));
        }
        self.record_outcome(task, false);
    }

    /// Releases a job of `task` now, and plans the next for a period later. The task must have no
    /// pending job.
    pub fn release(&mut self, task: usize) {
        let Task { period, wcet, deadline, .. } = self.tasks[task];
        let work = self.change_of_next_job(task).and_then(|change| change.work).unwrap_or(wcet);
        self.jobs[task] = Some(Job {
            task,
            number: self.records[task].jobs_released,
            release: self.now,
            deadline: self.now + Time::from(deadline),
            remaining: wcet,
            unneeded: wcet - work,
            distance: self.distance(task) as i64,
        });
        self.records[task].jobs_released += 1;
        self.plan_release(task, self.now + Time::from(period));
        self.events.push(Event { task, kind: EventKind::Released });
    }

    /// Moves the next release of `task`. It must not come before the pending job's deadline.
    pub fn set_next_release(&mut self, task: usize, time: Time) {
        self.records[task].next_release = time;
        self.timers[task] = self.jobs[task].map_or(time, |job| job.deadline);
    }

    pub fn end_overrun(&mut self) {
        self.overrun = None;
    }

    /// Replaces the distance of the pending job of `task`, for a scheduler that has its own.
    pub fn set_distance(&mut self, task: usize, distance: i64) {
        if let Some(job) = &mut self.jobs[task] {
            job.distance = distance;
        }
    }

    fn record_outcome(&mut self, task: usize, met: bool) {
        self.jobs[task] = None;
        self.running.take_if(|running| *running == task);
        self.records[task].history.push(met);
        self.timers[task] = self.records[task].next_release;
        let kind = if met { EventKind::Finished } else { EventKind::Missed };
        self.events.push(Event { task, kind });
        let is_first = self.violation.is_none_or(|first| (self.now, task) < first);
        if is_first && self.distance(task) == 0 {
            self.violation = Some((self.now, task));
        }
    }
}

impl Job {
    /// Returns the work that the job really needs, which may be less than `remaining`.
    fn work_left(&self) -> Time {
        self.remaining.saturating_sub(self.unneeded).into()
    }
}
