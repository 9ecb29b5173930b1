//! The two distances that a proof starts from.

use crate::model::Task;

/// The distance of the initial sequence: the place of its m-th newest one, counted from the oldest
/// job. It is 0 for an error state.
pub fn initial(task: &Task) -> usize {
    let ones = task.initial.bits().iter().enumerate().filter(|&(_, &met)| met);
    ones.rev().nth(task.m - 1).map_or(0, |(index, _)| index + 1)
}

/// The greatest distance that the task can have, as it has after m met deadlines in a row.
pub fn greatest(task: &Task) -> usize {
    task.k - task.m + 1
}
