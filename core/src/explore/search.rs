//! Tries promising starts one by one, when there are too many to classify.

use std::collections::HashSet;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::classes::total_bits;
use super::cycles::Cycles;
use super::exploration::{Cycle, Findings};
use crate::generate::{Dice, valid_start};
use crate::model::{Sequence, Task, TaskSet, Verdict};
use crate::sim::{Budget, Fast, Simulator};

const MAX_TRIES: u64 = 20_000;

/// Once a start works, this many more are tried for a shorter period.
const TRIES_AFTER_SUCCESS: u64 = 200;

/// `own` is the verdict from the set's own start, which counts as the first try.
pub fn search(set: &TaskSet, own: &Verdict, budget: &Budget) -> (Findings, Vec<Cycle>) {
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    // Making a start and setting it up costs about a job for each of its bits, even if it is not new.
    let overhead = total_bits(set) as u64;
    let mut tried = HashSet::new();
    let mut cycles = Cycles::default();
    let mut schedulable = 0;
    let mut jobs_left = budget.max_jobs();
    let mut last_try = MAX_TRIES;
    for attempt in 0..=MAX_TRIES {
        let candidate = if attempt == 0 { set.clone() } else { candidate(set, attempt) };
        if tried.insert(hasher.hash_one(&candidate)) {
            let mut verdict = own.clone();
            if attempt > 0 {
                let share = Budget::jobs(jobs_left.min(budget.max_jobs() / 16));
                verdict = Fast::DEFAULT.verdict(&candidate, &share);
                jobs_left = jobs_left.saturating_sub(set.jobs_before(verdict.horizon()));
            }
            if cycles.add(&candidate, &verdict) {
                schedulable += 1;
                last_try = last_try.min(attempt + TRIES_AFTER_SUCCESS);
            }
        }
        jobs_left = jobs_left.saturating_sub(overhead);
        budget.report(budget.max_jobs() - jobs_left);
        let unbeatable = set.hyperperiod_time().is_some_and(|least| cycles.has_period(least));
        if unbeatable || attempt == last_try || jobs_left == 0 {
            break;
        }
    }
    (Findings::Searched { tried: tried.len() as u64, schedulable }, cycles.finish())
}

/// The first candidate is all ones. After that, random starts alternate with starts whose ones are
/// evenly spread, as they are on a cycle that has little room to spare.
fn candidate(set: &TaskSet, attempt: u64) -> TaskSet {
    let mut dice = Dice::from_seed(0, attempt);
    let start = |&Task { m, k, .. }: &Task| match attempt {
        1 => Sequence::all_ones(k),
        _ if attempt % 2 == 1 => valid_start(&mut dice, m, k),
        _ => {
            let ones = dice.count(m..=k.min(m + 1));
            let turn = dice.count(0..=k - 1);
            (turn..turn + k).map(|job| job * ones % k < ones).collect()
        }
    };
    let start: Vec<_> = set.tasks().iter().map(start).collect();
    set.with_start(&start).expect("each sequence has its task's length")
}
