//! Turns periods and constraints into a set whose verdict is in doubt.
//!
//! A set that fits on the processor is schedulable, and one whose mandatory jobs alone do not fit
//! fails at once. What is worth testing lies between, so the load is aimed there.

use super::dice::Dice;
use crate::model::{LateJobs, Rules, Sequence, Task, TaskSet, Ticks, TieBreak};

/// A task before it has work.
#[derive(Clone, Copy)]
pub struct Outline {
    pub period: Ticks,
    pub m: usize,
    pub k: usize,
}

pub fn rules(dice: &mut Dice) -> Rules {
    let tie_break = dice.pick(&TieBreak::ALL);
    // The paper's way to run jobs has code paths of its own, so it comes up twice as often.
    let (preemptive, late_jobs) = dice.pick(&[
        (false, LateJobs::Skip),
        (false, LateJobs::Skip),
        (false, LateJobs::Abort),
        (true, LateJobs::Skip),
        (true, LateJobs::Abort),
    ]);
    Rules::new(tie_break, preemptive, late_jobs)
}

/// The share of the processor that m of every k jobs need, in per cent.
const MANDATORY_LOAD: [u64; 8] = [55, 65, 70, 75, 80, 85, 95, 110];

/// Gives each outline its work, deadline and start.
pub fn with_load(dice: &mut Dice, rules: Rules, outlines: &[Outline]) -> TaskSet {
    let load = dice.pick(&MANDATORY_LOAD) as f64 / 100.0;
    let weights: Vec<f64> = outlines.iter().map(|_| dice.within(2..=4) as f64).collect();
    let mandatory = outlines.iter().zip(&weights).map(|(it, w)| w * it.m as f64 / it.k as f64);
    let share = load / mandatory.sum::<f64>();
    let shortest = outlines.iter().map(|outline| outline.period).min().unwrap_or(Ticks::MAX);
    let constrained = dice.one_in(2);
    let start = dice.pick(&[Start::Ones, Start::Ones, Start::Valid, Start::Valid, Start::Errors]);
    // One task stands out in each way, so that a large set is not spoiled many times over.
    let odd_one = dice.count(0..=outlines.len() - 1);
    let too_long = dice.one_in(24);

    let mut tasks = Vec::with_capacity(outlines.len());
    for (index, &Outline { period, m, k }) in outlines.iter().enumerate() {
        // A job that outlasts several of another task's periods settles the verdict by itself.
        let longest = if dice.one_in(6) { period } else { period.min(shortest.saturating_mul(2)) };
        let work = share * weights[index] * period as f64;
        let mut wcet = (work.round() as Ticks).clamp(1, longest);
        let deadline =
            if constrained && dice.one_in(2) { dice.within(wcet..=period) } else { period };
        if too_long && index == odd_one {
            wcet = deadline + dice.within(1..=2);
        }
        let initial = match start {
            Start::Ones => Sequence::all_ones(k),
            Start::Errors if index == odd_one || dice.one_in(4) => error_start(dice, m, k),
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

/// Mostly the only kind that can survive: one short of m, with a miss as its oldest job.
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
