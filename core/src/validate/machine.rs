//! A scheduler that can be stopped, questioned, steered and given a flaw.
//!
//! The three simulators say what is right. This one does what they should not be bent to do: it
//! lists the ready jobs at a decision, follows an implementation's choices where ties are open, and
//! makes known mistakes. A property test holds its flawless form against them.

use super::ReadyJob;
use super::mistakes::{Flaw, Ties};
use crate::model::{LateJobs, Rules, Slice, Task, TaskSet, Ticks, TieBreak, Time};

#[derive(Clone, Copy, Debug)]
pub struct Job {
    pub task: usize,
    pub release: Time,
    pub deadline: Time,
    pub remaining: Ticks,
    pub distance: i64,
}

pub struct Machine {
    pub rules: Rules,
    pub tasks: Vec<Task>,
    flaw: Flaw,
    pub now: Time,
    pub sequences: Vec<Vec<bool>>,
    pub jobs: Vec<Option<Job>>,
    next_releases: Vec<Time>,
    pub running: Option<usize>,
    /// A task that holds the processor past its job's deadline, and until when.
    overrun: Option<(usize, Time)>,
    pub first_overrun: Option<Time>,
    /// Whether there has been a choice among several jobs of the least distance.
    pub had_tie: bool,
    /// The first violation's time and task.
    pub violation: Option<(Time, usize)>,
}

pub fn tie_key(tie_break: TieBreak, task: &Task, release: Time, deadline: Time) -> Time {
    match tie_break {
        TieBreak::Edf => deadline,
        TieBreak::Rm => task.period.into(),
        TieBreak::Fifo => release,
        TieBreak::Index => 0,
    }
}

/// Who holds the processor at `time` in sorted slices, and until when that lasts.
pub fn holder(slices: &[Slice], time: Time) -> (Option<usize>, Time) {
    match slices.get(slices.partition_point(|slice| slice.end <= time)) {
        Some(slice) if slice.start <= time => (Some(slice.task), slice.end),
        next => (None, next.map_or(Time::MAX, |slice| slice.start)),
    }
}

impl Machine {
    /// At time 0, with the first jobs released.
    pub fn new(set: &TaskSet, flaw: Flaw) -> Self {
        let tasks = flaw.reading_of(set);
        let mut machine = Self {
            rules: set.rules(),
            flaw,
            now: 0,
            sequences: tasks.iter().map(|task| task.initial.bits().to_vec()).collect(),
            jobs: vec![None; tasks.len()],
            next_releases: vec![0; tasks.len()],
            running: None,
            overrun: None,
            first_overrun: None,
            had_tie: false,
            violation: None,
            tasks,
        };
        machine.release();
        machine
    }

    /// Whether a job is chosen now, if there is one.
    pub fn is_choosing(&self) -> bool {
        self.overrun.is_none() && (self.running.is_none() || self.rules.preemptive)
    }

    pub fn is_allowed(&self, job: &Job) -> bool {
        let finish = self.now + Time::from(job.remaining);
        match self.flaw {
            _ if self.rules.late_jobs == LateJobs::Abort => true,
            Flaw::Overruns => true,
            Flaw::StrictDeadline { to_start: true, .. } => finish < job.deadline,
            _ => finish <= job.deadline,
        }
    }

    pub fn allowed(&self) -> impl Iterator<Item = &Job> + Clone {
        self.jobs.iter().flatten().filter(|job| self.is_allowed(job))
    }

    pub fn ready(&self) -> Vec<ReadyJob> {
        let ready = |&Job { task, release, deadline, remaining, .. }: &Job| {
            let sequence = self.sequences[task].iter().copied().collect();
            ReadyJob { task, release, deadline, remaining, sequence }
        };
        self.allowed().map(ready).collect()
    }

    pub fn tie_key(&self, job: &Job) -> Time {
        tie_key(self.rules.tie_break, &self.tasks[job.task], job.release, job.deadline)
    }

    /// The job to run among `jobs`: that of `wish` if it has the least distance.
    pub fn choose<'j>(
        &self,
        jobs: impl Iterator<Item = &'j Job>,
        wish: Option<usize>,
    ) -> Option<&'j Job> {
        let reversed = if let Flaw::Reversed(ties) = self.flaw { ties } else { Ties::default() };
        let order = |value: Time, reverse: bool| if reverse { !value } else { value };
        jobs.min_by_key(|job| {
            let tie = order(self.tie_key(job), reversed.key);
            (job.distance, wish != Some(job.task), tie, order(job.task as Time, reversed.index))
        })
    }

    /// Runs to `until`, and gives the slices on the way. Ties go as in `guide` where it has a say.
    pub fn run_to(&mut self, until: Time, guide: &[Slice]) -> Vec<Slice> {
        let mut slices = Vec::new();
        while self.now < until {
            let (wish, wish_ends) = holder(guide, self.now);
            slices.extend(self.step(until.min(wish_ends), wish));
        }
        slices
    }

    /// Goes on to the next event, or to `limit` if that is sooner.
    pub fn step(&mut self, limit: Time, wish: Option<usize>) -> Option<Slice> {
        let slice = self.execute(limit, wish);
        self.settle(true);
        self.settle(false);
        self.release();
        slice
    }

    /// The first part of a [`step`](Self::step): choose, and let time pass.
    pub fn execute(&mut self, limit: Time, wish: Option<usize>) -> Option<Slice> {
        if self.is_choosing() {
            let chosen = self.choose(self.allowed(), wish).copied();
            let rivals =
                self.allowed().filter(|job| Some(job.distance) == chosen.map(|it| it.distance));
            self.had_tie |= rivals.count() > 1;
            self.running = chosen.map(|job| job.task);
        }
        let start = self.now;
        let deadlines = self.jobs.iter().flatten().map(|job| job.deadline);
        self.now = deadlines.chain(self.next_releases.iter().copied()).fold(limit, Time::min);
        if let Some((task, end)) = self.overrun {
            self.now = self.now.min(end);
            self.overrun.take_if(|_| self.now == end);
            return Some(Slice { start, end: self.now, task });
        }
        let job = self.jobs[self.running?].as_mut()?;
        self.now = self.now.min(start + Time::from(job.remaining));
        job.remaining -= (self.now - start) as Ticks;
        Some(Slice { start, end: self.now, task: job.task })
    }

    /// Records the jobs that have finished, or else those that have missed their deadline.
    pub fn settle(&mut self, finished: bool) {
        let (now, flaw) = (self.now, self.flaw);
        let due = |job: &mut Job| if finished { job.remaining == 0 } else { job.deadline == now };
        for job in self.jobs.iter_mut().filter_map(|slot| slot.take_if(due)) {
            let was_running = self.running.take_if(|task| *task == job.task).is_some();
            if was_running && !finished && flaw == Flaw::Overruns {
                self.overrun = Some((job.task, now + Time::from(job.remaining)));
                self.first_overrun.get_or_insert(now);
            }
            let strict = matches!(flaw, Flaw::StrictDeadline { to_meet: true, .. });
            let sequence = &mut self.sequences[job.task];
            sequence.remove(0);
            sequence.push(finished && !(strict && now == job.deadline));
            flaw.forget(sequence);
            if flaw.is_error(self.tasks[job.task].m, sequence) {
                let this = (now, job.task);
                self.violation = Some(self.violation.map_or(this, |first| first.min(this)));
            }
        }
    }

    pub fn release(&mut self) {
        for (task, spec) in self.tasks.iter().enumerate() {
            let release = self.next_releases[task];
            if release == self.now {
                let deadline = release + Time::from(spec.deadline);
                let distance = self.flaw.distance(spec.m, &self.sequences[task]);
                self.jobs[task] =
                    Some(Job { task, release, deadline, remaining: spec.wcet, distance });
                self.next_releases[task] += Time::from(spec.period);
            }
        }
    }
}
