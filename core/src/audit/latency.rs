//! Which departures a scheduler's latency excuses.
//!
//! The scheduler may act on an event up to the latency later. Until then it may not know of a new
//! job, may leave a job that has ended on the processor, and may keep the processor idle while it
//! switches. It may not forget a release once it has acted on it, or on a later one.

use crate::model::Time;
use crate::schedule::{DepartureKind, Job, Schedule};

#[derive(Clone, Debug)]
pub struct Latency {
    limit: Time,
    /// The latest release among the jobs that have run.
    newest_known_release: Option<Time>,
    /// The last event that came while the processor was busy.
    last_reason_to_switch: Option<Time>,
}

impl Latency {
    pub fn new(limit: Time) -> Self {
        Self { limit, newest_known_release: None, last_reason_to_switch: None }
    }

    pub fn is_zero(&self) -> bool {
        self.limit == 0
    }

    /// The instant by which the scheduler must have acted on an event at `time`.
    pub fn due(&self, time: Time) -> Time {
        time + self.limit
    }

    pub fn note_running(&mut self, job: &Job) {
        self.newest_known_release = self.newest_known_release.max(Some(job.release));
    }

    pub fn note_reason_to_switch(&mut self, time: Time) {
        self.last_reason_to_switch = Some(time);
    }

    /// Whether a departure of this `kind` by `holder` is right for what the scheduler had to know.
    pub fn excuses(&self, schedule: &Schedule, holder: Option<usize>, kind: DepartureKind) -> bool {
        if self.is_zero() || matches!(kind, DepartureKind::Interrupted | DepartureKind::NoJob) {
            return false;
        }
        let now = schedule.now();
        let chosen = holder.and_then(|task| schedule.job(task));
        let newest_known = self.newest_known_release.max(chosen.map(|job| job.release));
        let is_known =
            |job: &&Job| self.due(job.release) <= now || Some(job.release) <= newest_known;
        let mut known = schedule.allowed().filter(is_known);
        let Some(chosen) = chosen else {
            let is_switching = self.last_reason_to_switch.is_some_and(|time| now < self.due(time));
            return is_switching || known.next().is_none();
        };
        // A job that could still finish when it was chosen may start too late to do so.
        let was_allowed = schedule.is_allowed(chosen)
            || (now + Time::from(chosen.remaining) <= self.due(chosen.deadline)
                && chosen.release + Time::from(chosen.remaining) <= chosen.deadline);
        let rank = |job: &Job| (job.distance, schedule.tie_rank(schedule.rule_set(), job));
        was_allowed && known.all(|rival| rank(rival) >= rank(chosen))
    }

    /// The next instant at which an excuse may run out.
    pub fn next_expiry(&self, schedule: &Schedule) -> Time {
        let events = schedule.pending().map(|job| job.release).chain(self.last_reason_to_switch);
        let expiries = events.map(|time| self.due(time));
        expiries.filter(|&time| time > schedule.now()).fold(Time::MAX, Time::min)
    }
}
