//! Follows a schedule that was made elsewhere, and finds where it departs from the rules.
//!
//! The schedule is judged by its own history: each job gets the work that the schedule gives it.
//! `docs/model.md` defines the kinds of departure.

use strum::IntoStaticStr;

use super::books::Schedule;
use super::slices::holder;
use crate::model::{LateJobs, Slice, Time};

/// How the holder of the processor departs from the rules. The first kind that applies counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, IntoStaticStr)]
#[strum(serialize_all = "snake_case")]
#[non_exhaustive]
pub enum DepartureKind {
    /// An overrunning job, or without preemption the running job, loses the processor.
    Interrupted,
    /// Nothing runs, although a job is allowed.
    Idle,
    /// The task that runs has no pending job.
    NoJob,
    /// The job that runs cannot finish in time, and `late_jobs` is `skip`.
    TooLate,
    /// The job that ran in the tick before goes on, although an allowed job has a lesser distance.
    NotPreempted,
    /// A job is chosen although an allowed job has a lesser distance.
    GreaterDistance,
    /// An allowed job of the same distance comes first by the tie keys.
    Tie,
}

/// A longest stretch of ticks that depart in one way, with one holder.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Departure {
    /// The first tick.
    pub start: Time,
    /// The instant after the last tick.
    pub end: Time,
    /// How these ticks depart.
    pub kind: DepartureKind,
    /// The task that holds the processor, if any does.
    pub task: Option<usize>,
}

impl DepartureKind {
    pub(crate) fn word(self) -> &'static str {
        self.into()
    }
}

impl Schedule {
    /// How it departs from the rules if `holder` has the processor for the next tick.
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

    /// The instant at which a departure by `holder` may end or change its kind without any event.
    /// That happens after a job's first tick, and when a waiting job becomes too late to run. A
    /// right choice stays right until the next event, so it needs no such instant.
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

    /// Follows sorted `slices` that do not overlap. It stops at the first decision for which `stops`
    /// holds, and says so, or else at `until`. `stops` is given the holder from then on.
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

    /// Follows `slices` to their first departure before `until`, and gives its kind.
    pub fn follow_to_departure(&mut self, slices: &[Slice], until: Time) -> Option<DepartureKind> {
        let mut kind = None;
        self.follow(slices, until, |schedule, holder| {
            kind = schedule.departure(holder);
            kind.is_some()
        });
        kind
    }
}
