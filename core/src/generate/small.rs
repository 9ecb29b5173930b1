//! Sets that all three simulators can finish.

use super::Dice;
use super::shape::{self, Outline};
use super::shrink::with_k;
use crate::model::{Rules, Task, TaskSet, Ticks};

/// The jobs in the full bound, B hyperperiods, of nearly every small set.
const FULL_BOUND_JOBS: u64 = 1500;

/// The most bits in all the sequences of a tiny set.
const TINY_BITS: usize = 8;

/// Periods with a short hyperperiod. Equal ones give the ties and the long cycles.
const PERIODS: [&[Ticks]; 16] = [
    &[2],
    &[3],
    &[3],
    &[4],
    &[5],
    &[6],
    &[7],
    &[1, 2],
    &[2, 4],
    &[3, 6],
    &[4, 8],
    &[2, 3, 6],
    &[4, 6],
    &[2, 4, 8],
    &[3, 4, 6, 12],
    &[4, 5, 10],
];

pub fn small(dice: &mut Dice) -> TaskSet {
    let (rules, mut outlines) = outline(dice, 7);
    // A few are left as they come, so that what the naive simulator can afford is not all there is.
    if !dice.one_in(24) {
        while full_bound_jobs(&outlines) > FULL_BOUND_JOBS {
            shorten_longest(&mut outlines);
        }
    }
    shape::flesh_out(dice, rules, &outlines)
}

pub fn tiny(dice: &mut Dice) -> TaskSet {
    let (rules, mut outlines) = outline(dice, 5);
    while outlines.iter().map(|&(_, _, k)| k).sum::<usize>() > TINY_BITS {
        shorten_longest(&mut outlines);
    }
    shape::flesh_out(dice, rules, &outlines)
}

fn outline(dice: &mut Dice, max_k: usize) -> (Rules, Vec<Outline>) {
    let rules = shape::rules(dice);
    let periods = dice.pick(&PERIODS);
    let tasks = dice.pick(&[2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 1]);
    let task = |_| {
        let k = if dice.one_in(12) { 1 } else { dice.count(2..=max_k) };
        let most = if dice.one_in(4) { k } else { k.div_ceil(2) };
        (dice.pick(periods), dice.count(1..=most), k)
    };
    (rules, (0..tasks).map(task).collect())
}

fn shorten_longest(outlines: &mut [Outline]) {
    if let Some((_, m, k)) = outlines.iter_mut().max_by_key(|&&mut (_, _, k)| k) {
        *m = (*m * (*k - 1) / *k).max(1);
        *k -= 1;
    }
}

/// B times the jobs of a hyperperiod, saturating. Every k must be below 32.
fn full_bound_jobs(outlines: &[Outline]) -> u64 {
    let hyperperiod = outlines.iter().fold(1, |lcm, outline| num_integer::lcm(lcm, outline.0));
    let jobs = outlines.iter().map(|outline| hyperperiod / outline.0).sum();
    let valid = |&(_, m, k): &Outline| (m..=k).map(|j| num_integer::binomial(k, j) as u64).sum();
    outlines.iter().map(valid).fold(jobs, u64::saturating_mul)
}

/// Cuts a mutated corpus case down to a small set.
pub fn tame(tasks: &mut Vec<Task>) {
    cut_down(tasks, |outlines| full_bound_jobs(outlines) <= FULL_BOUND_JOBS);
}

/// Cuts a mutated corpus case down to a tiny set.
pub fn tame_to_tiny(tasks: &mut Vec<Task>) {
    cut_down(tasks, |outlines| {
        outlines.iter().map(|&(_, _, k)| k).sum::<usize>() <= TINY_BITS
            && full_bound_jobs(outlines) <= FULL_BOUND_JOBS
    });
}

fn cut_down(tasks: &mut Vec<Task>, fits: fn(&[Outline]) -> bool) {
    tasks.truncate(6);
    let mut outlines = Vec::new();
    for task in tasks.iter_mut() {
        task.period = (task.period - 1) % 12 + 1;
        task.deadline = (task.deadline - 1) % task.period + 1;
        task.wcet = (task.wcet - 1) % 13 + 1;
        outlines.push((task.period, task.m.min(8), task.k.min(8)));
    }
    while !fits(&outlines) {
        if outlines.iter().all(|&(_, _, k)| k == 1) {
            outlines.pop();
        } else {
            shorten_longest(&mut outlines);
        }
    }
    let cut = |(task, (_, m, k)): (&Task, Outline)| Task { m, ..with_k(task, k) };
    *tasks = tasks.iter().zip(outlines).map(cut).collect();
}
