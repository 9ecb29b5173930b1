//! What the lanes kernel keeps outside its vectors: who holds the processor, and the clock.

use super::tasks::{Jobs, Tasks, Turn};
use crate::model::{Ticks, Time, short_span};
use crate::sim::fast::observer::JobSlice;
use crate::sim::fast::plan::Plan;
use crate::sim::fast::state::{InFlight, Overrun};
use crate::sim::fast::vector::Vector;

#[derive(Clone, Copy)]
pub struct RunningJob {
    pub task: usize,
    work_left: Ticks,
    /// The time to the job's deadline, which is 0 once the job overruns.
    to_deadline: Ticks,
}

impl RunningJob {
    /// The job that holds the processor at a multiple of P, if one does.
    pub fn of(in_flight: &InFlight, plan: &Plan) -> Option<Self> {
        if let Some(Overrun { task, work_left }) = in_flight.overrun {
            return Some(Self { task, work_left, to_deadline: 0 });
        }
        let task = in_flight.started(plan)?;
        let to_deadline = plan.tasks[task].deadline_in_flight();
        Some(Self { task, work_left: in_flight.work_left[task], to_deadline })
    }

    pub fn add_to(self, in_flight: &mut InFlight) {
        let Self { task, work_left, to_deadline } = self;
        if to_deadline == 0 {
            in_flight.overrun = Some(Overrun { task, work_left });
        } else {
            in_flight.work_left[task] = work_left;
        }
    }

    /// The job that starts with `turn`.
    #[inline(always)]
    pub fn starting<V: Vector>(tasks: &Tasks<V>, jobs: &Jobs<V>, turn: &Turn<V>) -> Option<Self> {
        Some(Self {
            task: turn.task()?,
            work_left: Tasks::ticks(tasks.wcet.lookup(turn.key)),
            to_deadline: Tasks::ticks(jobs.wait.add(tasks.deadline).lookup(turn.key)),
        })
    }

    /// The same job when it has run for `length` more.
    pub fn after(self, length: Ticks) -> Self {
        let to_deadline = self.to_deadline.saturating_sub(length);
        Self { work_left: self.work_left - length, to_deadline, ..self }
    }

    /// The turn that makes up the rest of the job's time on the processor.
    #[inline(always)]
    pub fn turn<V: Vector>(self, tasks: &Tasks<V>) -> Turn<V> {
        let key = tasks.splat(self.task as u64);
        let none = tasks.splat(0);
        // The lane of a job that overruns has moved on to its task's next job.
        let lane = if self.to_deadline > 0 { tasks.numbers.eq(key) } else { none };
        if self.work_left <= self.to_deadline {
            return Turn { key, lane, length: tasks.splat_time(self.work_left), met: lane };
        }
        let length = if tasks.rules.overrun { self.work_left } else { self.to_deadline };
        Turn { key, lane, length: tasks.splat_time(length), met: none }
    }
}

/// The clock counts down to the end of the stretch, so that a turn costs one subtraction of machine
/// words.
#[derive(Clone, Copy)]
pub struct Clock {
    /// The end of the stretch, in plan ticks from the start of the hyperperiod.
    end: Time,
    pub left: Ticks,
    /// Whether the observer wants every job of this stretch.
    pub recording: bool,
}

impl Clock {
    pub fn new(start: Time, end: Time, recording: bool) -> Self {
        Self { end, left: short_span(end - start), recording }
    }

    #[inline(always)]
    pub fn now(self) -> Time {
        self.end - Time::from(self.left)
    }

    #[inline(always)]
    pub fn ends_during<V: Vector>(self, turn: &Turn<V>) -> bool {
        Tasks::ticks(turn.length) > self.left
    }

    /// Moves on to the end of `turn`, and gives its length. A turn that would outlast the stretch
    /// is cut short.
    #[inline(always)]
    pub fn pass<V: Vector>(&mut self, turn: &mut Turn<V>) -> Ticks {
        if self.ends_during(turn) {
            turn.length = V::splat(turn.key.isa(), self.left << V::LANE_BITS);
            turn.met = V::splat(turn.key.isa(), 0);
            return std::mem::take(&mut self.left);
        }
        let length = Tasks::ticks(turn.length);
        self.left -= length;
        length
    }

    /// The slice of a turn of this length that has just ended.
    #[inline(always)]
    pub fn ran(self, task: usize, length: Ticks, resumed: bool) -> JobSlice {
        JobSlice { task, start: self.now() - Time::from(length), end: self.now(), resumed }
    }

    /// Ends the stretch here if nothing after `until` is wanted.
    #[inline(always)]
    pub fn stop_if_past(&mut self, until: Time) {
        if self.now() >= until {
            *self = Self { end: self.now(), left: 0, ..*self };
        }
    }
}
