//! What following a log finds. Each list has a limit, so that memory does not grow with the log.

use strum::IntoStaticStr;

use crate::model::{Sequence, Time};
use crate::schedule::{Departure, Schedule};

/// A report lists at most this many departures, and as many contradictions. It counts them all.
pub const MAX_LISTED: usize = 10_000;

/// How one task fared in the log.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct TaskCounts {
    /// The jobs that were released before the end. The last of them may still be pending there.
    pub jobs: u64,
    /// The jobs that met their deadline.
    pub met: u64,
    /// The jobs that missed it.
    pub missed: u64,
    /// The most misses in a row, without those of the initial sequence.
    pub longest_miss_run: u64,
    /// The least distance that the task's k-sequence had at any time.
    pub least_distance: usize,
    /// The jobs that kept the processor after they had had their wcet.
    pub over_wcet: u64,
    /// The least time between two of its `release` events, if the log has two.
    pub least_gap: Option<Time>,
    /// The greatest such time.
    pub greatest_gap: Option<Time>,
}

/// The first broken (m,k) constraint.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Violation {
    /// When an outcome left the task in an error state.
    pub time: Time,
    /// The task's index.
    pub task: usize,
    /// Its k-sequence then.
    pub sequence: Sequence,
}

/// An event of the log, or the lack of one, that disagrees with the work that the log gives a job.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contradiction {
    /// The time of the event, or of the miss that has none.
    pub time: Time,
    /// What is wrong.
    pub kind: ContradictionKind,
    /// The task's index.
    pub task: usize,
    /// The event's line in the log.
    pub line: Option<usize>,
}

/// The ways in which a log can contradict itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum ContradictionKind {
    /// The log has a `miss` at an instant at which no job of the task misses its deadline.
    FalseMiss,
    /// A job misses its deadline, and the log has `miss` events, but none for this job.
    UnloggedMiss,
    /// The log has a `finish` for a task that has not run since its last one.
    FinishWithoutRun,
}

/// When a job left the schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct JobEnd {
    pub time: Time,
    /// Whether its work was done. If not, it missed its deadline then.
    pub is_complete: bool,
}

/// The first items of a list, and how many there are in all.
#[derive(Clone, Debug)]
pub struct Capped<T> {
    pub first: Vec<T>,
    pub count: u64,
    limit: usize,
}

#[derive(Clone, Debug)]
pub struct Findings {
    pub departures: Capped<Departure>,
    /// The schedule as it was when the first departure began.
    pub at_first_departure: Option<Schedule>,
    /// The end of the job that the holder then seemed to be still at.
    pub job_end_before_first_departure: Option<JobEnd>,
    pub contradictions: Capped<Contradiction>,
    pub violation: Option<Violation>,
    pub tasks: Vec<TaskCounts>,
    /// For each task, the time of its last `release` event.
    pub last_releases: Vec<Option<Time>>,
    /// How often the processor was given to a job, or wrongly to none.
    pub decisions: u64,
    /// The jobs that started and finished at one instant, and so have no tick that could be judged.
    pub jobs_without_ticks: u64,
    /// The jobs that should have run and never did, which only the latency excused.
    pub jobs_excused_from_running: u64,
}

impl<T> Capped<T> {
    pub fn new(limit: usize) -> Self {
        Self { first: Vec::new(), count: 0, limit }
    }

    pub fn push(&mut self, item: T) {
        self.count += 1;
        if self.first.len() < self.limit {
            self.first.push(item);
        }
    }

    /// The last item, unless it is past the limit.
    pub fn last_mut(&mut self) -> Option<&mut T> {
        let is_whole = self.count == self.first.len() as u64;
        self.first.last_mut().filter(|_| is_whole)
    }
}

impl Findings {
    /// The departures and the contradictions together.
    pub fn failures(&self) -> u64 {
        self.departures.count + self.contradictions.count
    }

    /// The instant that a report is about: the first departure or contradiction, or else the violation.
    pub fn focus(&self) -> Option<Time> {
        let departure = self.departures.first.first().map(|it| it.start);
        let contradiction = self.contradictions.first.first().map(|it| it.time);
        let first_failure = departure.into_iter().chain(contradiction).min();
        first_failure.or(self.violation.as_ref().map(|it| it.time))
    }
}
