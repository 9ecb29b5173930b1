//! Tries promising starts one by one, when there are too many to classify.

use std::collections::{BTreeMap, HashSet};
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use super::{Cycle, Exploration, Findings, Starts, after};
use crate::generate::{Dice, valid_start};
use crate::model::{Sequence, Task, TaskSet, Verdict};
use crate::sim::{Budget, Fast, Simulator, Stepper};

const MAX_TRIES: u64 = 20_000;

/// Once a start works, this many more are tried for a shorter period.
const TRIES_AFTER_SUCCESS: u64 = 200;

pub fn search(set: &TaskSet, budget: &Budget, starts: Starts) -> Exploration {
    let mut cycles = BTreeMap::new();
    let (mut seen, hasher) = (HashSet::new(), BuildHasherDefault::<DefaultHasher>::default());
    let (mut spent, mut schedulable, mut last_try) = (0, 0, MAX_TRIES);
    // Making a start and setting it up costs about as much as a job for each of its bits.
    let overhead = super::total_bits(set) as u64;
    let mut own = None;
    for attempt in 0..=MAX_TRIES {
        let candidate = if attempt == 0 { set.clone() } else { candidate(set, attempt) };
        if seen.insert(hasher.hash_one(&candidate)) {
            let share = budget.max_jobs() / if attempt == 0 { 4 } else { 16 };
            let jobs = Budget::jobs(share.min(budget.max_jobs() - spent));
            let verdict = Fast::default().verdict(&candidate, &jobs);
            let cost = set.jobs_before(verdict.horizon()).saturating_add(overhead);
            spent = cost.saturating_add(spent).min(budget.max_jobs());
            budget.report(spent);
            if let Some(cycle) = cycle(&candidate, &verdict) {
                schedulable += 1;
                last_try = last_try.min(attempt + TRIES_AFTER_SUCCESS);
                cycles.entry(cycle.period).or_insert(cycle);
            }
            own.get_or_insert(verdict);
        }
        let unbeatable = set.hyperperiod_time().is_some_and(|it| cycles.contains_key(&it));
        if unbeatable || attempt == last_try || spent == budget.max_jobs() {
            break;
        }
    }
    Exploration {
        starts,
        findings: Findings::Searched { tried: seen.len() as u64, schedulable },
        own: own.expect("the set's own start is tried first"),
        cycles: cycles.into_values().collect(),
    }
}

fn cycle(set: &TaskSet, verdict: &Verdict) -> Option<Cycle> {
    let Verdict::Schedulable { transient, period } = *verdict else { return None };
    let hyperperiods = transient / set.hyperperiod_time()?;
    let start = Stepper::with(set, |stepper| after(stepper, stepper.initial(), hyperperiods))?;
    Some(Cycle { period, start })
}

/// All ones first. After that, by turns, random starts and evenly spread ones, which is what the
/// states of a tight cycle look like.
fn candidate(set: &TaskSet, attempt: u64) -> TaskSet {
    let mut dice = Dice::from_seed(0, attempt);
    let start = |&Task { m, k, .. }: &Task| match attempt {
        1 => Sequence::all_ones(k),
        _ if attempt % 2 == 1 => valid_start(&mut dice, m, k),
        _ => {
            let (ones, turn) = (dice.count(m..=k.min(m + 1)), dice.count(0..=k - 1));
            (turn..turn + k).map(|job| job * ones % k < ones).collect()
        }
    };
    let start: Vec<_> = set.tasks().iter().map(start).collect();
    set.with_start(&start).expect("each sequence has its task's length")
}
