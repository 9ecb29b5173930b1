//! Sets among which a search finds late failures and long cycles.
//!
//! They start from all ones and have C ≤ D = T, so that they suit every implementation.

use super::dice::Dice;
use super::shape::{self, TaskOutline};
use crate::model::{Sequence, Task, TaskSet, Ticks};

pub const MOST_TASKS: usize = 8;
pub const LONGEST_K: usize = 32;
/// Depth is counted in hyperperiods, so a longer hyperperiod would only add to the cost.
const LONGEST_HYPERPERIOD: Ticks = 24;

pub const PERIODS: [&[Ticks]; 8] = [&[2], &[3], &[4], &[5], &[6], &[2, 4], &[3, 6], &[2, 3, 6]];

pub fn deep(dice: &mut Dice) -> TaskSet {
    let rules = shape::rules(dice);
    let periods = dice.pick(&PERIODS);
    let longest_k = dice.pick(&[4, 8, 8, 16, LONGEST_K, LONGEST_K]);
    let count = dice.count(2..=MOST_TASKS);
    let outline = |_| {
        let k = dice.count(longest_k / 2 + 1..=longest_k);
        // The more tasks there are, the fewer of their jobs can meet a deadline.
        let m = dice.count(1..=(3 * k / count).clamp(1, k - 1));
        TaskOutline { period: dice.pick(periods), m, k }
    };
    let outlines: Vec<_> = (0..count).map(outline).collect();
    let loaded = shape::with_load(dice, rules, &outlines);
    let plain = |task: &Task| Task::new(task.period, task.wcet.min(task.period), task.m, task.k);
    TaskSet::new(rules, loaded.tasks().iter().map(plain).collect()).expect("the tasks were valid")
}

/// Whether `set` is within the limits of [`deep`]. That says nothing of how deep it is.
pub fn has_deep_shape(set: &TaskSet) -> bool {
    let is_plain = |task: &Task| {
        task.k <= LONGEST_K
            && task.wcet <= task.period
            && task.deadline == task.period
            && task.offset <= LONGEST_HYPERPERIOD
            && task.initial == Sequence::all_ones(task.k)
    };
    set.tasks().len() <= MOST_TASKS
        && set.tasks().iter().all(is_plain)
        && set.hyperperiod_time().is_some_and(|length| length <= LONGEST_HYPERPERIOD.into())
}
