//! Follows a schedule that was made elsewhere, and finds where it departs from the rules.
//!
//! The schedule is judged by its own history: each job gets the work that the schedule gives it.
//! `docs/model.md` defines the kinds of departure.

use strum::IntoStaticStr;

use super::slices::holder;
use super::state::Schedule;
use crate::model::{LateJobs, Slice, Time};

/// How the holder of the processor departs from the rules. The first kind that applies counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum DepartureKind {
    /// A job that is overrunning, or is running without preemption, loses the processor.
    Interrupted,
    /// Nothing runs, although a job is allowed.
    Idle,
    /// The task that runs has no pending job.
    NoJob,
    /// The job that runs cannot finish in time, and `late_jobs` is `skip`.
    TooLate,
    /// The running job keeps the processor, although an allowed job has a smaller distance.
    NotPreempted,
    /// A job is chosen although an allowed job has a smaller distance.
    GreaterDistance,
    /// An allowed job of the same distance comes first by the tie keys.
    Tie,
}

/// A maximal interval in which one task, or idleness, breaks the rules in the same way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Departure {
    /// The departure begins at this instant.
    pub start: Time,
    /// The departure ends just before this instant.
    pub end: Time,
    /// Every tick of the interval breaks the rules in this way.
    pub kind: DepartureKind,
    /// This task holds the processor. It is `None` if the processor is idle.
    pub task: Option<usize>,
}

impl DepartureKind {
    pub(crate) fn word(self) -> &'static str {
        self.into()
    }
}

impl Schedule {
    /// Returns the way in which it breaks the rules to give `holder` the next tick, if it does.
    pub fn departure(&self, holder: Option<usize>) -> Option<DepartureKind> {
        if let Some(keeper) = self.keeps_processor() {
            return (holder != Some(keeper)).then_some(DepartureKind::Interrupted);
        }
        let right = self.most_urgent();
        let Some(task) = holder else { return right.map(|_| DepartureKind::Idle) };
        let Some(job) = self.job(task) else { return Some(DepartureKind::NoJob) };
        let Some(right) = right.filter(|_| self.is_allowed(job)) else {
            return Some(DepartureKind::TooLate);
        };
        if right.distance == job.distance {
            (right.task != task && !self.rule_set().any_tie).then_some(DepartureKind::Tie)
        } else if self.running() == holder {
            Some(DepartureKind::NotPreempted)
        } else {
            Some(DepartureKind::GreaterDistance)
        }
    }

    /// Returns the instant at which a departure by `holder` may end or change kind without an
    /// event. That happens after a job's first tick, and when a waiting job becomes too late to
    /// run. A right choice stays right until the next event, so it needs no such instant.
    pub fn departure_holds_until(&self, holder: Option<usize>) -> Time {
        if holder != self.running() || self.overrun().is_some() {
            let changes_holder = holder.is_some_and(|task| self.job(task).is_some());
            if changes_holder || self.keeps_processor().is_some() {
                return self.now() + 1;
            }
        }
        if self.rule_set().rules.late_jobs == LateJobs::Abort {
            return Time::MAX;
        }
        let waiting = self.allowed().filter(|job| Some(job.task) != holder);
        waiting.map(|job| job.deadline - Time::from(job.remaining) + 1).fold(Time::MAX, Time::min)
    }

    /// Follows `slices`, which must be sorted and disjoint, up to `until`. At each decision it
    /// calls `stops` with the next holder, and returns true at once if that call does.
    pub fn follow(
        &mut self,
        slices: &[Slice],
        until: Time,
        mut stops: impl FnMut(&Self, Option<usize>) -> bool,
    ) -> bool {
        let mut rest = &slices[slices.partition_point(|slice| slice.end <= self.now())..];
        while self.now() < until {
            if rest.first().is_some_and(|slice| slice.end <= self.now()) {
                rest = &rest[1..];
            }
            let (holder, holds_until) = holder(&rest[..rest.len().min(1)], self.now());
            if stops(self, holder) {
                return true;
            }
            self.advance(holder, holds_until.min(until));
        }
        false
    }

    /// Follows `slices` to their first departure before `until`, and returns its kind.
    pub fn follow_to_departure(&mut self, slices: &[Slice], until: Time) -> Option<DepartureKind> {
        let mut kind = None;
        self.follow(slices, until, |schedule, holder| {
            kind = schedule.departure(holder);
            kind.is_some()
        });
        kind
    }
}
