//! Schedulers that are right but slow. The other properties of `audit` are in `oracle::audits`.

use std::collections::VecDeque;
use std::io::Cursor;

use super::*;
use crate::generate::{Dice, InFlight, Small};
use crate::model::{TaskSet, Time};
use crate::schedule::{EventKind, Schedule};

const LATENCY: u64 = 3;

/// The ways in which a scheduler can be late.
#[derive(Clone, Copy, Debug)]
struct Habits {
    /// It chooses at the event, and not when it gets round to acting on it.
    chooses_early: bool,
    /// It takes the running job off the processor at the event, and leaves that idle for a while.
    idles_to_switch: bool,
    /// It leaves a job that has missed its deadline on the processor until it acts.
    stops_late: bool,
}

/// The log of a scheduler that acts on each event up to [`LATENCY`] later.
fn slow_log(set: &TaskSet, until: Time, habits: Habits, dice: &mut Dice) -> String {
    let mut log = String::from("time,event,task\n0,run,idle\n");
    let mut world = Schedule::new(set);
    let identity = |world: &Schedule, task| world.job(task).map(|job| (task, job.number));
    let right_job = |world: &Schedule| identity(world, world.choice()?);
    let mut switches = VecDeque::new();
    let mut on_processor: Option<(usize, u64)> = None;
    let mut has_event = true;
    for now in 0..until {
        let before = on_processor;
        let is_kept = world.keeps_processor().is_some();
        let has_ended = !is_kept && before.is_some_and(|job| identity(&world, job.0) != Some(job));
        let has_missed = world.events().iter().any(|event| {
            Some(event.task) == before.map(|job| job.0) && event.kind == EventKind::Missed
        });
        if is_kept {
            switches.clear();
        } else if has_event {
            let earliest = switches.back().map_or(now, |&(time, _)| time);
            let time = earliest.max(now + Time::from(dice.within(0..=LATENCY)));
            switches.push_back((time, right_job(&world)));
            if habits.idles_to_switch || (has_ended && !(has_missed && habits.stops_late)) {
                on_processor = None;
            }
        }
        while let Some(&(_, chosen)) = switches.front().filter(|switch| switch.0 == now) {
            switches.pop_front();
            // If the job that it chose has missed its deadline since, it chooses again.
            let is_gone = chosen.is_some_and(|job| identity(&world, job.0) != Some(job));
            on_processor =
                if habits.chooses_early && !is_gone { chosen } else { right_job(&world) };
        }
        if on_processor != before {
            let task = on_processor.map_or("idle".into(), |job| job.0.to_string());
            log += &format!("{now},run,{task}\n");
        }
        let working = on_processor.filter(|&job| is_kept || identity(&world, job.0) == Some(job));
        let was_overrunning = world.overrun().is_some();
        world.advance(working.map(|job| job.0), now + 1);
        has_event = !world.events().is_empty() || (was_overrunning && world.overrun().is_none());
    }
    log + &format!("{until},run,idle\n")
}

fn audited(set: &TaskSet, log: &str, latency: u64) -> Report {
    let options = Options { latency: latency.to_string().parse().ok(), ..Options::default() };
    audit(&set.clone().into(), Cursor::new(log), &options).unwrap()
}

#[test]
fn a_slow_scheduler_passes_with_its_latency_and_mostly_fails_with_less() {
    let mut failed_with_less = 0;
    for index in 0..400 {
        let set = InFlight::<Small>::from_seed(11, index).0.0.scaled(10).unwrap();
        let dice = &mut Dice::from_seed(12, index);
        let [chooses_early, idles_to_switch, stops_late] = [(); 3].map(|()| dice.one_in(2));
        let habits = Habits { chooses_early, idles_to_switch, stops_late };
        let log = slow_log(&set, set.time_for(30).min(2000), habits, dice);
        let report = audited(&set, &log, LATENCY);
        assert_ne!(report.outcome(), Outcome::Fail, "{habits:?} {set:?}\n{log}\n{report}");
        failed_with_less += u32::from(audited(&set, &log, LATENCY - 1).outcome() == Outcome::Fail);
    }
    assert!(failed_with_less > 280, "{failed_with_less}");
}
