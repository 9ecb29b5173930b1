//! Sets that all three simulators can finish.

use super::dice::Dice;
use super::in_flight::InFlightFeatures;
use super::shape::{self, TaskOutline};
use crate::model::{Rules, Task, TaskSet, Ticks, Time};

/// Nearly every small set has at most this many jobs in its feasibility interval of B hyperperiods.
const FULL_BOUND_JOBS: u64 = 1500;

/// This is the limit for sets with jobs in flight, whose feasibility interval is several times as
/// long.
const IN_FLIGHT_BOUND_JOBS: u64 = 3500;

/// A mutation may not take a time of a small or tiny set past this, because the reference simulator
/// goes through every tick.
const LONGEST_TIME: Ticks = 64;

/// The sequences of a tiny set have at most this many bits together.
pub const TINY_BITS: usize = 8;

/// Each of these groups of periods has a short hyperperiod. Equal periods lead to ties and to long
/// cycles.
pub const PERIODS: [&[Ticks]; 16] = [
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
    if !keeps_full_size(dice) {
        while full_bound_jobs(&outlines) > FULL_BOUND_JOBS {
            shorten_longest(&mut outlines);
        }
    }
    shape::with_load(dice, rules, &outlines)
}

pub fn in_flight(dice: &mut Dice, flight: InFlightFeatures) -> TaskSet {
    let (rules, mut outlines) = outline(dice, 7);
    let any_size = keeps_full_size(dice);
    while !any_size && full_bound_jobs(&outlines) > FULL_BOUND_JOBS {
        shorten_longest(&mut outlines);
    }
    // The bound depends on the work and the offsets, so it is known only once they are chosen.
    loop {
        let set = flight.applied_to(shape::with_load(dice, rules, &outlines), dice);
        if any_size || is_small(&set) || outlines.iter().all(|outline| outline.k == 1) {
            return set;
        }
        shorten_longest(&mut outlines);
    }
}

pub fn tiny(dice: &mut Dice) -> TaskSet {
    let (rules, mut outlines) = outline(dice, 5);
    while outlines.iter().map(|outline| outline.k).sum::<usize>() > TINY_BITS {
        shorten_longest(&mut outlines);
    }
    shape::with_load(dice, rules, &outlines)
}

pub fn is_small(set: &TaskSet) -> bool {
    let Some(hyperperiod) = short_hyperperiod(set) else { return false };
    let most = if set.may_have_jobs_in_flight() { IN_FLIGHT_BOUND_JOBS } else { FULL_BOUND_JOBS };
    Time::try_from(set.feasibility_hyperperiods() * hyperperiod)
        .is_ok_and(|bound| set.jobs_before(bound) <= most)
}

pub fn is_tiny(set: &TaskSet) -> bool {
    let bits: usize = set.tasks().iter().map(|task| task.k).sum();
    bits <= TINY_BITS && short_hyperperiod(set).is_some()
}

/// Gives the hyperperiod, if it and all other times are short.
fn short_hyperperiod(set: &TaskSet) -> Option<Time> {
    let is_short = |task: &Task| task.wcet.max(task.offset) <= LONGEST_TIME;
    let hyperperiod = set.hyperperiod_time()?;
    (hyperperiod <= LONGEST_TIME.into() && set.tasks().iter().all(is_short)).then_some(hyperperiod)
}

/// A few sets are not cut down, so that the tests also see sets that the naive simulator cannot
/// finish.
fn keeps_full_size(dice: &mut Dice) -> bool {
    dice.one_in(24)
}

fn outline(dice: &mut Dice, max_k: usize) -> (Rules, Vec<TaskOutline>) {
    let rules = shape::rules(dice);
    let periods = dice.pick(&PERIODS);
    let tasks = dice.pick(&[2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 1]);
    let task = |_| {
        let k = if dice.one_in(12) { 1 } else { dice.count(2..=max_k) };
        let most = if dice.one_in(4) { k } else { k.div_ceil(2) };
        TaskOutline { period: dice.pick(periods), m: dice.count(1..=most), k }
    };
    (rules, (0..tasks).map(task).collect())
}

fn shorten_longest(outlines: &mut [TaskOutline]) {
    if let Some(longest) = outlines.iter_mut().max_by_key(|outline| outline.k) {
        longest.m = (longest.m * (longest.k - 1) / longest.k).max(1);
        longest.k -= 1;
    }
}

/// Gives B times the jobs of a hyperperiod, or [`u64::MAX`] if that does not fit. Every k must be
/// below 32.
fn full_bound_jobs(outlines: &[TaskOutline]) -> u64 {
    let hyperperiod = outlines.iter().fold(1, |lcm, outline| num_integer::lcm(lcm, outline.period));
    let jobs = outlines.iter().map(|outline| hyperperiod / outline.period).sum();
    let valid = |&TaskOutline { m, k, .. }: &TaskOutline| {
        (m..=k).map(|j| num_integer::binomial(k, j) as u64).sum()
    };
    outlines.iter().map(valid).fold(jobs, u64::saturating_mul)
}
