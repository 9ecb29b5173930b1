//! Sets that are large in some way, above all at the edges of machine words.

use super::dice::Dice;
use super::shape::{self, TaskOutline};
use crate::model::{MAX_K, MAX_TICKS, Rules, Task, TaskSet, Ticks, longest_period};

/// The powers of two at which an integer, a float or a packed key overflows.
pub const TIME_EDGES: [u32; 14] = [7, 8, 15, 16, 19, 24, 31, 32, 40, 51, 52, 53, 62, 63];

pub const MOST_TASKS: usize = 70;

/// What a set is to look like.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub tasks: usize,
    /// At least one task has this k, and none has more.
    pub k: usize,
    /// Whether m is kept small, so that distances come near k.
    pub small_m: bool,
}

/// Draws a count from 7 to `most` that is at or near a power of two. Now and then it is `most`
/// itself.
pub fn near_word_size(dice: &mut Dice, most: usize) -> usize {
    if most < 8 || dice.one_in(16) {
        return most;
    }
    let edge = 1 << dice.count(3..=most.ilog2().min(8) as usize);
    dice.pick(&[edge - 1, edge, edge + 1, edge + 1, edge + 3, edge + edge / 4]).min(most)
}

pub fn any(dice: &mut Dice) -> TaskSet {
    let rules = shape::rules(dice);
    let tasks = if dice.one_in(2) { near_word_size(dice, MOST_TASKS) } else { dice.count(1..=12) };
    let k = match dice.count(0..=31) {
        0 => near_word_size(dice, MAX_K),
        1..=19 => near_word_size(dice, 130),
        _ => dice.count(2..=20),
    };
    let size = Size { tasks, k, small_m: dice.one_in(4) };
    let set = sized(dice, rules, size);
    if dice.one_in(2) {
        return set;
    }
    let longest = longest_period(set.tasks());
    let edge = (1 << dice.pick(&TIME_EDGES)) - dice.within(0..=1);
    let stretched = stretch(dice, &set, (edge / longest).clamp(1, MAX_TICKS / (longest + 2)));
    let mut tasks = stretched.tasks().to_vec();
    if dice.one_in(2) {
        // This puts the longest periods on the edge itself, which also makes the hyperperiod
        // enormous.
        let top = longest_period(&tasks);
        for task in tasks.iter_mut().filter(|task| task.period == top) {
            task.period = (edge - dice.within(0..=1)).clamp(task.deadline, MAX_TICKS);
        }
    }
    TaskSet::new(rules, tasks).expect("periods stay between the deadline and the limit")
}

/// Generates a set of that size with small times.
pub fn sized(dice: &mut Dice, rules: Rules, size: Size) -> TaskSet {
    const MULTIPLES: [&[Ticks]; 8] =
        [&[1], &[1], &[1, 2], &[1, 2, 4], &[2, 3], &[2, 3, 4, 6], &[1, 2, 5], &[3, 4, 5, 7]];
    let multiples = dice.pick(&MULTIPLES);
    // The base period has room for about one job of every task, or for several.
    let base = (size.tasks as Ticks).div_ceil(2) * dice.within(1..=3) + dice.within(0..=2);
    let longest = dice.count(0..=size.tasks - 1);
    let outline = |index| {
        let k = match dice.count(0..=3) {
            _ if index == longest => size.k,
            0 => dice.count(1..=size.k),
            _ => size.k - dice.count(0..=(size.k - 1).min(3)),
        };
        let m = match dice.count(0..=7) {
            _ if size.small_m => dice.count(1..=k.min(3)),
            0 => dice.count(1..=k),
            _ => dice.count(k.div_ceil(4)..=(3 * k).div_ceil(5)),
        };
        TaskOutline { period: base * dice.pick(multiples), m, k }
    };
    let outlines: Vec<_> = (0..size.tasks).map(outline).collect();
    shape::with_load(dice, rules, &outlines)
}

/// Multiplies every time by `factor`, and in most sets moves some times by one tick. Dividing by a
/// common factor then no longer makes the set small. Times that were equal now differ by one, which
/// an implementation that rounds gets wrong.
pub fn stretch(dice: &mut Dice, set: &TaskSet, factor: Ticks) -> TaskSet {
    let exact = dice.one_in(4);
    let mut nudged = |time: Ticks, most: Ticks| {
        let step = if exact { 0 } else { dice.pick(&[0, 0, 0, 1, -1]) };
        time.saturating_mul(factor).saturating_add_signed(step).clamp(1, most)
    };
    let tasks = set.tasks().iter().map(|task| {
        let period = task.period.saturating_mul(factor).min(MAX_TICKS);
        let wcet = nudged(task.wcet, MAX_TICKS);
        let deadline = nudged(task.deadline, period);
        let offset = if task.offset == 0 { 0 } else { nudged(task.offset, MAX_TICKS) };
        Task { period, wcet, deadline, offset, ..task.clone() }
    });
    TaskSet::new(set.rules(), tasks.collect()).expect("times are clamped to the limits")
}

/// Delays every task, so that the clock passes a power of two within the first few jobs.
pub fn delayed_to_an_edge(dice: &mut Dice, set: &TaskSet) -> TaskSet {
    let edge: Ticks = 1 << dice.pick(&TIME_EDGES);
    let delay = edge.saturating_sub(dice.within(0..=longest_period(set.tasks()) * 2));
    let delayed = |task: &Task| task.clone().with_offset((task.offset + delay).min(MAX_TICKS));
    TaskSet::new(set.rules(), set.tasks().iter().map(delayed).collect())
        .expect("offsets are clamped to the limit")
}
