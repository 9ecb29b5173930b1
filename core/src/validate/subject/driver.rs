//! Simulates the clock, the tasks and the processor for a scheduler that offers the op `step`.

use std::collections::VecDeque;

use super::interface::{Fault, FaultKind};
use crate::model::Slice;
use crate::schedule::{DepartureKind, EventKind, Schedule};
use crate::validate::implementation::{Answer, Dispatch, Skip, Step};
use crate::validate::protocol::{Reply, Request};

/// A run may have this many steps at which nothing has happened but a `wake`.
pub const MAX_WAKES: u64 = 10_000;
/// The report shows this many steps, up to the first wrong choice.
const STEPS_SHOWN: usize = 5;

/// Takes a newly started scheduler through the run of `request`, one step at a time. The reply is
/// the schedule that its choices produce.
pub fn drive(
    request: &Request,
    mut ask: impl FnMut(&Step) -> Result<Answer<Dispatch>, Fault>,
) -> Result<Reply, Fault> {
    let until = request.ask.until().unwrap_or(0);
    let mut schedule = request.schedule();
    let mut slices = Vec::new();
    let mut last_steps = VecDeque::new();
    let mut has_departed = false;
    let mut wakes = 0;
    while schedule.now() < until {
        let step = step_at(&schedule);
        let dispatch = match ask(&step) {
            Ok(Ok(dispatch)) => dispatch,
            // A skip does not take back a wrong choice.
            Ok(Err(_)) if has_departed => break,
            Ok(Err(Skip(reason))) => return Ok(Reply::Skip(reason)),
            Err(fault) => return Err(at_step(fault, &step)),
        };
        if let Err(what) = check(&schedule, dispatch, wakes) {
            return Err(at_step(Fault::new(FaultKind::BadReply, what), &step));
        }
        let departure = schedule.departure(dispatch.task);
        if !has_departed {
            if last_steps.len() == STEPS_SHOWN {
                last_steps.pop_front();
            }
            last_steps.push_back((step, dispatch));
            has_departed = departure.is_some();
        }
        // The chosen job does not exist, so later events would only confuse the scheduler.
        if let (Some(DepartureKind::NoJob), Some(task)) = (departure, dispatch.task) {
            slices.push(Slice { start: schedule.now(), end: schedule.now() + 1, task });
            break;
        }
        let limit = dispatch.wake.unwrap_or(until).min(until);
        slices.extend(schedule.advance(dispatch.task, limit));
        if dispatch.wake == Some(schedule.now()) && schedule.events().is_empty() {
            wakes += 1;
        }
    }
    let mut lines = Vec::new();
    if has_departed {
        for (step, dispatch) in last_steps {
            lines.push(format!("→ {}", step.line()));
            lines.push(format!("← {}", dispatch.line()));
        }
    }
    Ok(Reply::Driven { slices, last_steps: lines })
}

fn step_at(schedule: &Schedule) -> Step {
    let tasks =
        |kind| schedule.events().iter().filter(|it| it.kind == kind).map(|it| it.task).collect();
    Step {
        time: schedule.now(),
        running: schedule.overrun().map(|(task, _)| task).or(schedule.running()),
        finished: tasks(EventKind::Finished),
        missed: tasks(EventKind::Missed),
        released: tasks(EventKind::Released),
    }
}

fn check(schedule: &Schedule, dispatch: Dispatch, wakes: u64) -> Result<(), String> {
    let (now, count) = (schedule.now(), schedule.tasks().len());
    match (dispatch.task, dispatch.wake) {
        (Some(task), _) if task >= count => {
            Err(format!("bad reply: the set has no task {task}; its tasks are 0 to {}", count - 1))
        }
        (_, Some(wake)) if wake <= now => {
            Err(format!("bad reply: `wake` must lie in the future, and is {wake} at time {now}"))
        }
        _ if wakes > MAX_WAKES => Err(format!(
            "bad reply: it asks to be woken without end, over {MAX_WAKES} times in one run; if it goes tick by tick, declare a `max_time` below 2^31 - 1"
        )),
        _ => Ok(()),
    }
}

fn at_step(fault: Fault, step: &Step) -> Fault {
    Fault { step: Some(step.line()), ..fault }
}
