//! The states of the plain search, and the steps between them.
//!
//! A job's work and delay are not chosen in advance. A job that has had its least work may finish
//! after any further tick, and a job that is due may wait for one more tick. So a state has at most
//! two successors, and runs share their states until they really differ.

use crate::model::{Ticks, Time, short_span};
use crate::schedule::Schedule;
use crate::stress::bounds::VariedRuns;

#[derive(Clone)]
pub struct State {
    pub schedule: Schedule,
    /// How long each task's next job has been delayed so far.
    delays: Vec<Ticks>,
}

/// The other way in which a step could go, if a job varies.
#[derive(Clone, Copy)]
pub enum Variation {
    /// The job of `task` that holds the processor ends now, after this much `work`.
    FinishEarly { task: usize, work: Ticks },
    /// The job of `task` that is due is not released yet.
    Postpone { task: usize },
}

impl State {
    pub fn initial(runs: &VariedRuns) -> Self {
        let set = runs.set();
        let schedule = Schedule::before_releases(set.tasks(), set.rules().into(), &[]);
        Self { schedule, delays: vec![0; set.tasks().len()] }
    }

    /// Takes one step in which no job varies. If one could have, this gives the state after that
    /// variation.
    pub fn step(&mut self, runs: &VariedRuns) -> Option<(Variation, Self)> {
        match self.due_task() {
            Some(task) => self.release(runs, task),
            None => self.run(runs),
        }
    }

    fn due_task(&self) -> Option<usize> {
        (0..self.delays.len()).find(|&task| self.schedule.next_release(task) == self.schedule.now())
    }

    fn may_postpone(&self, runs: &VariedRuns, task: usize) -> bool {
        runs.bounds()[task].longest_delay - self.delays[task] >= runs.delay_step
    }

    fn release(&mut self, runs: &VariedRuns, task: usize) -> Option<(Variation, Self)> {
        let varied = self.may_postpone(runs, task).then(|| {
            let mut varied = self.clone();
            varied.delays[task] += runs.delay_step;
            let later = self.schedule.now() + Time::from(runs.delay_step);
            varied.schedule.set_next_release(task, later);
            (Variation::Postpone { task }, varied)
        });
        // The jobs that cannot wait are released in the same step, which saves their states.
        let mut next = Some(task);
        while let Some(task) = next {
            self.delays[task] = 0;
            self.schedule.release(task);
            next = self.due_task().filter(|&task| !self.may_postpone(runs, task));
        }
        varied
    }

    /// Runs DBP's choice until the next event, or until the first instant at which it could finish.
    fn run(&mut self, runs: &VariedRuns) -> Option<(Variation, Self)> {
        let holder = self.schedule.choice();
        let mut limit = self.schedule.next_timer();
        if let Some(task) = holder {
            let to_least_work = runs.bounds()[task].least_work.saturating_sub(self.work_done(task));
            limit = limit.min(self.schedule.now() + Time::from(to_least_work.max(1)));
        }
        let was_overrunning = self.schedule.overrun().is_some();
        self.schedule.run_until_event(holder, limit);
        let has_ended = was_overrunning && self.schedule.overrun().is_none();

        let varied = holder.filter(|_| !has_ended).and_then(|task| {
            let (work, bounds) = (self.work_done(task), runs.bounds()[task]);
            let may_finish = (bounds.least_work..bounds.wcet).contains(&work);
            may_finish.then(|| (Variation::FinishEarly { task, work }, self.finished_early(task)))
        });
        self.schedule.finish_completed_job();
        self.schedule.miss_expired_jobs();
        varied
    }

    /// The work that the job of `holder` has had. An overrunning job comes before a pending one.
    fn work_done(&self, holder: usize) -> Ticks {
        let end = self.schedule.end_of_work(holder).expect("the holder has a job");
        self.schedule.tasks()[holder].wcet - short_span(end - self.schedule.now())
    }

    fn finished_early(&self, holder: usize) -> Self {
        let mut varied = self.clone();
        if self.schedule.overrun().is_some() {
            // Taking the processor away ends an overrun, whose miss has been recorded already.
            varied.schedule.pass_time(None, self.schedule.now());
        } else {
            varied.schedule.finish(holder);
        }
        varied.schedule.miss_expired_jobs();
        varied
    }

    /// Appends to `key` all that decides how the runs go on from here, with times counted from now.
    /// Every key of one search has the same length.
    pub fn write_key(&self, runs: &VariedRuns, key: &mut Vec<u8>) {
        let (schedule, now) = (&self.schedule, self.schedule.now());
        let mut longest_wcet = 0;
        for (index, task) in schedule.tasks().iter().enumerate() {
            write_newest_ones(key, schedule.sequence(index).bits(), task.m);
            // A pending job's deadline and tie key follow from the next release, which is not
            // postponed before it is due.
            let longest_wait = task.period.max(task.offset).max(runs.delay_step);
            write_number(key, short_span(schedule.next_release(index) - now), longest_wait);
            write_number(key, schedule.job(index).map_or(0, |job| job.remaining), task.wcet);
            write_number(key, self.delays[index], runs.bounds()[index].longest_delay);
            longest_wcet = task.wcet.max(longest_wcet);
        }
        let keeper = schedule.keeps_processor().map_or(0, |task| task as u64 + 1);
        write_number(key, keeper, schedule.tasks().len() as u64);
        let overrun_left = schedule.overrun().map_or(0, |(_, end)| short_span(end - now));
        write_number(key, overrun_left, longest_wcet);
    }
}

/// Writes `number` in as many bytes as `most` needs.
fn write_number(key: &mut Vec<u8>, number: u64, most: u64) {
    assert!(number <= most, "a key must hold all of a number");
    let bytes = (u64::BITS - most.leading_zeros()).div_ceil(8) as usize;
    key.extend_from_slice(&number.to_le_bytes()[..bytes]);
}

/// Writes a k-sequence without the ones that are older than its `m` newest, since those never affect
/// a distance.
fn write_newest_ones(key: &mut Vec<u8>, oldest_first: &[bool], m: usize) {
    let start = key.len();
    key.resize(start + oldest_first.len().div_ceil(8), 0);
    for place in (0..oldest_first.len()).rev().filter(|&place| oldest_first[place]).take(m) {
        key[start + place / 8] |= 1 << (place % 8);
    }
}
