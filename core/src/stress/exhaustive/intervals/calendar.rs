//! Cuts time into *segments*, each of which lasts from one release to the next.
//!
//! No job arrives inside a segment, so the pending jobs keep one order of priority throughout it.

use std::collections::VecDeque;

use crate::model::{LateJobs, Task, TaskSet, Ticks, TieBreak, Time, short_span};

/// The time from one release, or from 0, to the next release of any task.
pub struct Segment {
    pub start: Time,
    pub length: Ticks,
    /// These tasks have a job that cannot start in any later segment. Each job is listed in one
    /// segment only.
    pub expiring: Vec<usize>,
    /// These tasks release a job at the segment's start.
    pub released: Vec<usize>,
}

/// A task's latest job. Its times count from the start of the current segment.
#[derive(Clone, Copy)]
pub struct Job {
    pub task: usize,
    /// Which of the task's jobs this is, counted from 0.
    pub number: u64,
    pub deadline: Ticks,
    /// The job may start only before this instant.
    pub expiry: Ticks,
}

/// The current segment, and as many of the following ones as have been asked for.
pub struct Calendar<'a> {
    set: &'a TaskSet,
    segments: VecDeque<Segment>,
    /// The latest job of each task that has had one, in the order in which they win ties.
    jobs: Vec<Job>,
}

impl<'a> Calendar<'a> {
    pub fn new(set: &'a TaskSet) -> Self {
        let mut calendar = Self { set, segments: VecDeque::new(), jobs: Vec::new() };
        calendar.move_to(0);
        calendar
    }

    /// Makes the segment that begins at `start` the current one.
    pub fn move_to(&mut self, start: Time) {
        while self.segments.front().is_some_and(|segment| segment.start != start) {
            self.segments.pop_front();
        }
        if self.segments.is_empty() {
            self.segments.push_back(segment_at(self.set, start));
        }
        let set = self.set;
        let from_start = |time: Time| short_span(time.saturating_sub(start));
        let latest_job = |(index, task): (usize, &Task)| {
            let (number, release) = latest_release(task, start)?;
            let deadline = release + Time::from(task.deadline);
            let tie_key = match set.rules().tie_break {
                TieBreak::Edf => deadline,
                TieBreak::Rm => task.period.into(),
                TieBreak::Fifo => release,
                TieBreak::Index => 0,
            };
            let expiry = from_start(expiry(set, task, release));
            Some((tie_key, Job { task: index, number, deadline: from_start(deadline), expiry }))
        };
        let mut jobs: Vec<_> = set.tasks().iter().enumerate().filter_map(latest_job).collect();
        jobs.sort_unstable_by_key(|&(tie_key, job)| (tie_key, job.task));
        self.jobs = jobs.into_iter().map(|(_, job)| job).collect();
    }

    pub fn current(&self) -> &Segment {
        &self.segments[0]
    }

    /// The segment that comes `count` segments after the current one.
    #[inline]
    pub fn ahead(&mut self, count: usize) -> &Segment {
        while self.segments.len() <= count {
            self.segments.push_back(segment_at(self.set, self.horizon()));
        }
        &self.segments[count]
    }

    /// The end of the last segment that has been asked for.
    pub fn horizon(&self) -> Time {
        let last = &self.segments[self.segments.len() - 1];
        last.start + Time::from(last.length)
    }

    pub fn jobs(&self) -> &[Job] {
        &self.jobs
    }
}

fn segment_at(set: &TaskSet, start: Time) -> Segment {
    let next_release = |task: &Task| match latest_release(task, start) {
        Some((_, release)) => release + Time::from(task.period),
        None => task.offset.into(),
    };
    let end = set.tasks().iter().map(next_release).fold(Time::MAX, Time::min);
    let (mut expiring, mut released) = (Vec::new(), Vec::new());
    for (index, task) in set.tasks().iter().enumerate() {
        let Some((_, release)) = latest_release(task, start) else { continue };
        // A job that can never start expires in the segment of its release.
        if (start + 1..=end).contains(&expiry(set, task, release).max(release + 1)) {
            expiring.push(index);
        }
        if release == start {
            released.push(index);
        }
    }
    Segment { start, length: short_span(end - start), expiring, released }
}

/// The number and the release time of the last job that `task` releases up to and including `time`.
fn latest_release(task: &Task, time: Time) -> Option<(u64, Time)> {
    let (offset, period) = (Time::from(task.offset), Time::from(task.period));
    let number = time.checked_sub(offset)? / period;
    // Every release begins a segment, and no search gets through 2⁶⁴ segments.
    Some((number as u64, offset + number * period))
}

/// The first instant at which the job that is released at `release` may no longer start.
fn expiry(set: &TaskSet, task: &Task, release: Time) -> Time {
    let deadline = release + Time::from(task.deadline);
    match set.rules().late_jobs {
        LateJobs::Skip => (deadline + 1).saturating_sub(task.wcet.into()),
        LateJobs::Abort => deadline,
    }
}
