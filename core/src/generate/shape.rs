//! Turns periods and constraints into a set whose verdict is in doubt.
//!
//! A set that fits on the processor is schedulable, and one whose mandatory jobs alone do not fit
//! fails at once. What is worth testing lies between, so the load is aimed there.

use super::Dice;
use crate::model::{LateJobs, Rules, Sequence, Task, TaskSet, Ticks, TieBreak};

/// A task before it has work: (T, m, k).
pub type Outline = (Ticks, usize, usize);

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

pub fn flesh_out(dice: &mut Dice, rules: Rules, outlines: &[Outline]) -> TaskSet {
    let load = dice.pick(&MANDATORY_LOAD) as f64 / 100.0;
    let weights: Vec<f64> = outlines.iter().map(|_| dice.within(2..=4) as f64).collect();
    let mandatory = outlines.iter().zip(&weights).map(|(&(_, m, k), w)| w * m as f64 / k as f64);
    let share = load / mandatory.sum::<f64>();
    let shortest = outlines.iter().fold(Ticks::MAX, |least, outline| least.min(outline.0));
    let constrained = dice.one_in(2);
    let start = dice.pick(&[Start::Ones, Start::Ones, Start::Valid, Start::Valid, Start::Errors]);
    // One task stands out in each way, so that a large set is not spoiled many times over.
    let odd_one = dice.count(0..=outlines.len() - 1);
    let too_long = dice.one_in(24);

    let tasks =
        outlines.iter().zip(weights).enumerate().map(|(index, (&(period, m, k), weight))| {
            // A job that outlasts several of another task's periods settles the verdict by itself.
            let longest =
                if dice.one_in(6) { period } else { period.min(shortest.saturating_mul(2)) };
            let mut wcet = ((share * weight * period as f64).round() as Ticks).clamp(1, longest);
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
            Task::new(period, wcet, m, k).with_deadline(deadline).with_initial(initial)
        });
    TaskSet::new(rules, tasks.collect()).expect("outlines are within the limits")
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
