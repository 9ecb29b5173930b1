//! Finds the highest floors that pass the response-time analysis.

use super::distance;
use super::proof::Proof;
use super::response::{Steps, meets_deadline};
use crate::model::TaskSet;

/// The steps that [`prove`] allows itself, which take a few seconds at most.
pub const DEFAULT_STEPS: u64 = 100_000_000;

/// A proof that `set` is schedulable, or `None`, which says nothing about it.
pub fn prove(set: &TaskSet) -> Option<Proof> {
    prove_within(set, DEFAULT_STEPS)
}

/// As [`prove`], but each of its two attempts gives up after `steps` steps. A step bounds the work
/// of one task in one interval, so the result does not depend on the machine.
pub fn prove_within(set: &TaskSet, steps: u64) -> Option<Proof> {
    let initial: Vec<_> = set.tasks().iter().map(distance::initial).collect();
    if initial.contains(&0) || set.tasks().iter().any(|task| task.wcet > task.deadline) {
        return None;
    }
    let mut first_attempt = Steps::new(steps);
    let mut floors = lower_until_they_hold(set, initial, &mut first_attempt);
    if first_attempt.ran_out() {
        // Many long sequences have too many levels to go down through. The lowest may still hold.
        floors = lower_until_they_hold(set, vec![1; set.tasks().len()], &mut Steps::new(steps));
    }
    Some(Proof::new(set, floors?))
}

/// A lower floor can make other tasks fail, so this ends only when all pass with the same floors.
fn lower_until_they_hold(
    set: &TaskSet,
    mut floors: Vec<usize>,
    steps: &mut Steps,
) -> Option<Vec<usize>> {
    loop {
        let mut all_hold = true;
        for task in 0..floors.len() {
            while !meets_deadline(set, &floors, task, steps) {
                all_hold = false;
                floors[task] -= 1;
                if floors[task] == 0 {
                    return None;
                }
            }
        }
        if all_hold {
            return Some(floors);
        }
    }
}
