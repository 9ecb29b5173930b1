//! Classifies every start of a set with jobs in flight, by one whole run from each class of starts.
//!
//! The state of such a set is more than its sequences. So a run cannot stop when it reaches the
//! sequences of another class, as it does in the [state graph](super::state_graph).

use num_bigint::BigUint;

use super::classes::{Classes, Odometer, total_bits};
use super::cycles::Cycles;
use super::exploration::{Cycle, Starts};
use crate::model::{Sequence, Task, TaskSet, longest_k};
use crate::sim::{Budget, Fast, Simulator};

/// Setting up a run takes about as long as this many jobs, and one more for each bit of the start.
const SETUP_JOBS: u64 = 60;

/// Counts the schedulable starts, and finds a cycle of each period. Gives `None` if the budget is
/// too small.
pub fn classify(set: &TaskSet, budget: &Budget) -> Option<(Starts, Vec<Cycle>)> {
    let setup = SETUP_JOBS + total_bits(set) as u64;
    let most_runs = budget.max_jobs().min(u64::from(u32::MAX)) / setup;
    let tasks = set.tasks().iter().map(|task| Classes::new(task, most_runs));
    let tasks: Vec<_> = tasks.collect::<Option<_>>()?;
    let runs = tasks.iter().map(|classes| classes.all).fold(1, u64::saturating_mul);
    if runs > most_runs {
        return None;
    }

    let words = longest_k(set.tasks()).div_ceil(64);
    let mut odometer = Odometer::at(&tasks, |classes| classes.all, words, 0);
    let mut jobs_left = budget.max_jobs() - runs * setup;
    let mut schedulable = Starts::default();
    let mut cycles = Cycles::default();
    for _ in 0..runs {
        let started = set.with_start(&unpacked(set, &odometer.state, words)).ok()?;
        let verdict = Fast::DEFAULT.verdict(&started, &Budget::jobs(jobs_left));
        if !verdict.is_decided() {
            return None;
        }
        jobs_left = jobs_left.saturating_sub(set.jobs_before(verdict.horizon()));
        budget.report(budget.max_jobs() - jobs_left);
        if cycles.add(&started, &verdict) {
            let starts_in_class = BigUint::from(1u8) << odometer.free_bits.iter().sum::<usize>();
            match odometer.valid_class() {
                Some(_) => schedulable.valid += starts_in_class,
                None => schedulable.error += starts_in_class,
            }
        }
        odometer.advance();
    }
    Some((schedulable, cycles.finish()))
}

/// Unpacks a `state` that has `words` words for each task, with the oldest job at bit 0.
fn unpacked(set: &TaskSet, state: &[u64], words: usize) -> Vec<Sequence> {
    let sequence = |(task, bits): (&Task, &[u64])| {
        (0..task.k).map(|job| (bits[job / 64] >> (job % 64)) & 1 == 1).collect()
    };
    set.tasks().iter().zip(state.chunks_exact(words)).map(sequence).collect()
}
