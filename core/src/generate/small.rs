//! Sets that all three simulators can finish.

use super::dice::Dice;
use super::in_flight::Flight;
use super::shape::{self, Outline};
use crate::model::{Rules, Task, TaskSet, Ticks, Time};

/// The jobs in the full bound, B hyperperiods, of nearly every small set.
const FULL_BOUND_JOBS: u64 = 1500;

/// The same with jobs in flight, whose bound is several times B.
const IN_FLIGHT_BOUND_JOBS: u64 = 3500;

/// The longest time in a small or tiny set that has been mutated. The reference simulator pays for
/// every tick.
const LONGEST_TIME: Ticks = 64;

/// The most bits in all the sequences of a tiny set.
pub const TINY_BITS: usize = 8;

/// Periods with a short hyperperiod. Equal ones give the ties and the long cycles.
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
    if !left_as_it_comes(dice) {
        while full_bound_jobs(&outlines) > FULL_BOUND_JOBS {
            shorten_longest(&mut outlines);
        }
    }
    shape::with_load(dice, rules, &outlines)
}

pub fn in_flight(dice: &mut Dice, flight: Flight) -> TaskSet {
    let (rules, mut outlines) = outline(dice, 7);
    let any_size = left_as_it_comes(dice);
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

/// P, if neither it nor any other time is long.
fn short_hyperperiod(set: &TaskSet) -> Option<Time> {
    let is_short = |task: &Task| task.wcet.max(task.offset) <= LONGEST_TIME;
    let hyperperiod = set.hyperperiod_time()?;
    (hyperperiod <= LONGEST_TIME.into() && set.tasks().iter().all(is_short)).then_some(hyperperiod)
}

/// A few sets keep their size, so that what the naive simulator can afford is not all there is.
fn left_as_it_comes(dice: &mut Dice) -> bool {
    dice.one_in(24)
}

fn outline(dice: &mut Dice, max_k: usize) -> (Rules, Vec<Outline>) {
    let rules = shape::rules(dice);
    let periods = dice.pick(&PERIODS);
    let tasks = dice.pick(&[2, 2, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3, 4, 4, 5, 1]);
    let task = |_| {
        let k = if dice.one_in(12) { 1 } else { dice.count(2..=max_k) };
        let most = if dice.one_in(4) { k } else { k.div_ceil(2) };
        Outline { period: dice.pick(periods), m: dice.count(1..=most), k }
    };
    (rules, (0..tasks).map(task).collect())
}

fn shorten_longest(outlines: &mut [Outline]) {
    if let Some(longest) = outlines.iter_mut().max_by_key(|outline| outline.k) {
        longest.m = (longest.m * (longest.k - 1) / longest.k).max(1);
        longest.k -= 1;
    }
}

/// B times the jobs of a hyperperiod, saturating. Every k must be below 32.
fn full_bound_jobs(outlines: &[Outline]) -> u64 {
    let hyperperiod = outlines.iter().fold(1, |lcm, outline| num_integer::lcm(lcm, outline.period));
    let jobs = outlines.iter().map(|outline| hyperperiod / outline.period).sum();
    let valid =
        |&Outline { m, k, .. }: &Outline| (m..=k).map(|j| num_integer::binomial(k, j) as u64).sum();
    outlines.iter().map(valid).fold(jobs, u64::saturating_mul)
}
