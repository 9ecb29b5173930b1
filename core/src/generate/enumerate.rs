//! Every task set within bounds, addressed by number so that threads and shards can share them out.

use crate::model::{Rules, Task, TaskSet, Ticks};

/// All sets of 1 to `max_tasks` tasks, in every order, with T ≤ `max_period`, D ≤ T, C ≤ D + 1,
/// m ≤ k ≤ `max_k`, and every initial sequence. A still longer job would behave as C = D + 1 does.
pub struct Enumeration {
    tasks: Vec<Task>,
    len: u64,
}

impl Enumeration {
    /// `None` if there are too many to count, or to list the single tasks of.
    pub fn new(max_tasks: usize, max_period: Ticks, max_k: usize) -> Option<Self> {
        const MOST_TASKS: usize = 1 << 20;
        let times = (1..=max_period).flat_map(|period| {
            (1..=period).flat_map(move |d| (1..=d + 1).map(move |wcet| (period, wcet, d)))
        });
        let sequences = (1..=max_k).flat_map(|k| (0..1u64 << k).map(move |misses| (k, misses)));
        let every_task = sequences.flat_map(|(k, misses)| {
            times.clone().flat_map(move |(period, wcet, deadline)| {
                let initial = move || (0..k).map(|job| misses >> job & 1 == 0).collect();
                (1..=k).map(move |m| {
                    Task::new(period, wcet, m, k).with_deadline(deadline).with_initial(initial())
                })
            })
        });
        let tasks: Vec<_> = every_task.take(MOST_TASKS).collect();
        let choices = tasks.len() as u64;
        let len = (0..max_tasks).try_fold(0u64, |fewer, _| (fewer + 1).checked_mul(choices))?;
        (tasks.len() < MOST_TASKS && len < u64::MAX / 16).then_some(Self { tasks, len })
    }

    pub fn len(&self) -> u64 {
        self.len
    }

    /// The set numbered `index`, which is below [`len`](Self::len). Sets of fewer tasks come first.
    pub fn get(&self, index: u64, rules: Rules) -> TaskSet {
        // Counting in a base with no digit for zero gives every list of every length once.
        let choices = self.tasks.len() as u64;
        let digits = std::iter::successors(Some(index), |rest| (rest / choices).checked_sub(1));
        let tasks = digits.map(|digit| self.tasks[(digit % choices) as usize].clone());
        TaskSet::new(rules, tasks.collect()).expect("enumerated tasks are valid")
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    #[test]
    fn every_set_within_the_bounds_comes_once() {
        // 7 choices of (T, D, C), and 2 + 2·4 of (k, m, initial).
        let all = Enumeration::new(2, 2, 2).unwrap();
        assert_eq!(all.len(), 70 + 70 * 70);
        let sets: HashSet<_> =
            (0..all.len()).map(|index| all.get(index, Rules::default())).collect();
        assert_eq!(sets.len(), 70 + 70 * 70);
        assert!(sets.iter().all(|set| set.tasks().len() <= 2));
    }

    #[test]
    fn bounds_too_large_to_count_are_refused() {
        assert!(Enumeration::new(40, 2, 2).is_none());
        assert!(Enumeration::new(1, 2, 1000).is_none());
    }
}
