//! Without preemption: the job that keeps the processor from one stretch into the next.

use super::tasks::{Jobs, Tasks, Turn};
use crate::model::Ticks;
use crate::sim::fast::plan::Plan;
use crate::sim::fast::state::{InFlight, Overrun};
use crate::sim::fast::vector::Vector;

#[derive(Clone, Copy)]
pub struct Holder {
    pub task: usize,
    work_left: Ticks,
    /// Zero once it overruns.
    to_deadline: Ticks,
}

impl Holder {
    /// The holder at a multiple of P.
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

    /// The rest of its time on the processor.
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
