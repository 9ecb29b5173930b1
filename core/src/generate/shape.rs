//! Turns periods and constraints into a set whose verdict is in doubt.
//!
//! A set whose jobs all fit on the processor is schedulable, and a set whose mandatory jobs alone
//! do not fit fails at once. The sets that are worth testing lie between the two, so the load is
//! chosen there.

use super::dice::Dice;
use crate::model::{LateJobs, Rules, Sequence, Task, TaskSet, Ticks, TieBreak};

/// A task's period and constraint, before its other fields are chosen.
#[derive(Clone, Copy)]
pub struct TaskOutline {
    pub period: Ticks,
    pub m: usize,
    pub k: usize,
}

pub fn rules(dice: &mut Dice) -> Rules {
    let tie_break = dice.pick(&TieBreak::ALL);
    // The paper's rules have code paths of their own, so they come up twice as often.
    let (preemptive, late_jobs) = dice.pick(&[
        (false, LateJobs::Skip),
        (false, LateJobs::Skip),
        (false, LateJobs::Abort),
        (true, LateJobs::Skip),
        (true, LateJobs::Abort),
    ]);
    Rules::new(tie_break, preemptive, late_jobs)
}

/// The mandatory load is one of these percentages. It is the share of the processor that m of every
/// k jobs need.
const MANDATORY_LOAD: [u64; 8] = [55, 65, 70, 75, 80, 85, 95, 110];

/// Completes each task with its work, deadline and initial sequence.
pub fn with_load(dice: &mut Dice, rules: Rules, outlines: &[TaskOutline]) -> TaskSet {
    let load = dice.pick(&MANDATORY_LOAD) as f64 / 100.0;
    let weights: Vec<f64> = outlines.iter().map(|_| dice.within(2..=4) as f64).collect();
    let mandatory = outlines.iter().zip(&weights).map(|(it, w)| w * it.m as f64 / it.k as f64);
    let share = load / mandatory.sum::<f64>();
    let shortest = outlines.iter().map(|outline| outline.period).min().unwrap_or(Ticks::MAX);
    let constrained = dice.one_in(2);
    let start = dice.pick(&[Start::Ones, Start::Ones, Start::Valid, Start::Valid, Start::Errors]);
    // Only one task is sure to get the job that is too long or the error start. Otherwise nearly
    // every large set would fail at once.
    let special_task = dice.count(0..=outlines.len() - 1);
    let too_long = dice.one_in(24);

    let mut tasks = Vec::with_capacity(outlines.len());
    for (index, &TaskOutline { period, m, k }) in outlines.iter().enumerate() {
        // A job that outlasts several of another task's periods settles the verdict by itself.
        let longest = if dice.one_in(6) { period } else { period.min(shortest.saturating_mul(2)) };
        let work = share * weights[index] * period as f64;
        let mut wcet = (work.round() as Ticks).clamp(1, longest);
        let deadline =
            if constrained && dice.one_in(2) { dice.within(wcet..=period) } else { period };
        if too_long && index == special_task {
            wcet = deadline + dice.within(1..=2);
        }
        let initial = match start {
            Start::Ones => Sequence::all_ones(k),
            Start::Errors if index == special_task || dice.one_in(4) => error_start(dice, m, k),
            Start::Valid | Start::Errors => valid_start(dice, m, k),
        };
        tasks.push(Task::new(period, wcet, m, k).with_deadline(deadline).with_initial(initial));
    }
    TaskSet::new(rules, tasks).expect("outlines are within the limits")
}

#[derive(Clone, Copy)]
enum Start {
    Ones,
    Valid,
    Errors,
}

pub fn valid_start(dice: &mut Dice, m: usize, k: usize) -> Sequence {
    let most = if dice.one_in(3) { m } else { k };
    let ones = dice.count(m..=most);
    scatter(dice, ones, k).into_iter().collect()
}

/// Draws an error state. It is mostly of the only kind that a task can recover from, which has m −
/// 1 ones and a miss as its oldest job.
pub fn error_start(dice: &mut Dice, m: usize, k: usize) -> Sequence {
    if dice.one_in(5) {
        let ones = dice.count(0..=m - 1);
        return scatter(dice, ones, k).into_iter().collect();
    }
    [false].into_iter().chain(scatter(dice, m - 1, k - 1)).collect()
}

fn scatter(dice: &mut Dice, mut ones: usize, length: usize) -> Vec<bool> {
    let place = |left| {
        let one = dice.count(1..=left) <= ones;
        ones -= usize::from(one);
        one
    };
    (1..=length).rev().map(place).collect()
}
