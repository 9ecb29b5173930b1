//! A DBP scheduler with flaws, which makes the choices in a [`Schedule`].

use super::flaw::{Flaw, Flaws, has};
use crate::model::{Change, LateJobs, Slice, Task, Time};
use crate::schedule::{Event, EventKind, Job, RuleSet, Schedule};

pub struct FlawedScheduler<'a> {
    /// This is the schedule as the flawed scheduler understands it.
    pub schedule: Schedule,
    flaws: &'a Flaws,
    /// The scheduler believes that this task is running.
    running: Option<usize>,
    /// For each task, this is the number of a job that a flaw has dropped.
    lost: Vec<Option<u64>>,
    outcomes: Vec<usize>,
    /// This is true once the scheduler has chosen among several jobs of the least distance.
    pub had_tie: bool,
    /// This is the time and the task of the first violation that the scheduler has noticed.
    pub violation: Option<(Time, usize)>,
}

impl<'a> FlawedScheduler<'a> {
    /// Starts the scheduler at time 0, before any job is released.
    pub fn new(
        tasks: &[Task],
        changes: &[Change],
        mut rule_set: RuleSet,
        flaws: &'a Flaws,
    ) -> Self {
        let tasks: Vec<_> = tasks.iter().map(|task| flaws.reading_of(task)).collect();
        if has!(flaws, Flaw::Overruns) {
            (rule_set.rules.late_jobs, rule_set.rules.overrun) = (LateJobs::Abort, true);
        }
        Self {
            schedule: Schedule::before_releases(&tasks, rule_set, changes),
            flaws,
            running: None,
            lost: vec![None; tasks.len()],
            outcomes: vec![0; tasks.len()],
            had_tie: false,
            violation: None,
        }
    }

    /// Releases the jobs that are due, and goes on to the next event or to `limit`. A tie goes to
    /// the task that is `preferred`, if that has one of the tied jobs.
    pub fn step(&mut self, limit: Time, preferred: Option<usize>) -> Option<Slice> {
        let slice = self.release_and_run(limit, preferred);
        self.record_finished();
        self.record_missed();
        slice
    }

    /// Performs the first part of a [`step`](Self::step), and records no outcome.
    pub fn release_and_run(&mut self, limit: Time, preferred: Option<usize>) -> Option<Slice> {
        self.release();
        if self.is_choosing() {
            let allowed = || self.schedule.pending().filter(|job| self.is_allowed(job));
            let chosen = self.choose(allowed(), preferred);
            let is_tied =
                |chosen: &Job| allowed().any(|it| it.distance == chosen.distance && it != chosen);
            let had_tie = self.had_tie || chosen.is_some_and(is_tied);
            (self.running, self.had_tie) = (chosen.map(|job| job.task), had_tie);
        }
        let holder = self.schedule.overrun().map(|(task, _)| task).or(self.running);
        let mut limit = limit.min(self.schedule.next_timer());
        if self
            .running
            .and_then(|it| self.schedule.job(it))
            .is_some_and(|it| self.gets_one_tick(it))
        {
            (self.running, limit) = (None, self.schedule.now() + 1);
        }
        self.schedule.run_until_event(holder, limit)
    }

    pub fn choose<'j>(
        &self,
        jobs: impl Iterator<Item = &'j Job>,
        preferred: Option<usize>,
    ) -> Option<&'j Job> {
        let reverses_key = has!(self.flaws, Flaw::ReversedTies { key: true, .. });
        let reverses_index = has!(self.flaws, Flaw::ReversedTies { index: true, .. });
        jobs.min_by_key(|job| {
            let (key, second_key, index) = self.schedule.tie_rank(self.schedule.rule_set(), job);
            let key = if reverses_key { Time::MAX - key } else { key };
            let index = if reverses_index { usize::MAX - index } else { index };
            (job.distance, preferred != Some(job.task), key, second_key, index)
        })
    }

    pub fn record_finished(&mut self) {
        let job = self.schedule.running().and_then(|task| self.schedule.job(task));
        let Some(&Job { task, deadline, .. }) = job.filter(|job| job.remaining <= job.unneeded)
        else {
            return;
        };
        let is_strict = has!(self.flaws, Flaw::StrictDeadline { to_meet: true, .. });
        if is_strict && self.schedule.now() == deadline {
            self.schedule.miss(task);
        } else {
            self.schedule.finish(task);
        }
        self.note_outcome(task);
    }

    pub fn record_missed(&mut self) {
        let (before, was_running) = (self.schedule.events().len(), self.running);
        let was_overrunning = self.schedule.overrun().is_some();
        self.schedule.miss_expired_jobs();
        let after = self.schedule.events().len();
        for index in before..after {
            self.note_outcome(self.schedule.events()[index].task);
        }
        let own_misses = usize::from(!was_overrunning);
        if has!(self.flaws, Flaw::LosesRunningJob) && after > before + own_misses {
            self.schedule.end_overrun();
        }
        if has!(self.flaws, Flaw::LosesRunningJob)
            && after > before
            && self.running == was_running
            && let Some(task) = self.running.take()
        {
            self.lost[task] = self.schedule.job(task).map(|job| job.number);
        }
    }

    fn release(&mut self) {
        let before = self.schedule.events().len();
        self.schedule.release_due_jobs();
        if self.flaws.misreads_sequences() {
            for index in before..self.schedule.events().len() {
                let task = self.schedule.events()[index].task;
                let bits = self.flaws.kept(&self.schedule.sequence(task));
                self.schedule
                    .set_distance(task, self.flaws.distance(self.schedule.tasks()[task].m, &bits));
            }
        }
    }

    fn note_outcome(&mut self, task: usize) {
        self.running.take_if(|running| *running == task);
        self.outcomes[task] += 1;
        let Task { m, k, .. } = self.schedule.tasks()[task];
        let is_warming_up = has!(self.flaws, Flaw::WarmUp) && self.outcomes[task] < k;
        let is_first = self.violation.is_none_or(|first| (self.schedule.now(), task) < first);
        let is_error = || match self.flaws.misreads_sequences() {
            true => self.flaws.is_error(m, &self.flaws.kept(&self.schedule.sequence(task))),
            false => self.schedule.distance(task) == 0,
        };
        if is_first && !is_warming_up && is_error() {
            self.violation = Some((self.schedule.now(), task));
        }
    }

    fn is_choosing(&self) -> bool {
        let events = self.schedule.events();
        let is_plain_release = |event: &Event| {
            event.kind == EventKind::Released
                && !events.contains(&Event { kind: EventKind::Missed, ..*event })
        };
        let notices =
            !has!(self.flaws, Flaw::NoPreemptionAfterMiss) || events.iter().any(is_plain_release);
        let preempts = self.schedule.rule_set().rules.preemptive && notices;
        self.schedule.overrun().is_none() && (self.running.is_none() || preempts)
    }

    fn is_allowed(&self, job: &Job) -> bool {
        let is_strict =
            has!(self.flaws, Flaw::StrictDeadline { to_start: true, .. }) && self.skips_late_jobs();
        let ends_at_deadline = self.schedule.now() + Time::from(job.remaining) == job.deadline;
        let is_in_time = self.schedule.is_allowed(job) && !(is_strict && ends_at_deadline);
        self.lost[job.task] != Some(job.number) && (is_in_time || self.gets_one_tick(job))
    }

    fn gets_one_tick(&self, job: &Job) -> bool {
        let Task { wcet, deadline, .. } = self.schedule.tasks()[job.task];
        has!(self.flaws, Flaw::LongJobStarts)
            && self.skips_late_jobs()
            && job.remaining == wcet
            && wcet > deadline
    }

    fn skips_late_jobs(&self) -> bool {
        self.schedule.rule_set().rules.late_jobs == LateJobs::Skip
    }
}
