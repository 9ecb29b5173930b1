//! Every task set within bounds, addressed by number so that threads and shards can share them out.

use crate::model::{Rules, Task, TaskSet, Ticks};

/// The list of all possible tasks must stay below this length.
const MOST_TASKS: usize = 1 << 20;

/// All sets of 1 to `max_tasks` tasks, in every order, with T ≤ `max_period`, D ≤ T, C ≤ D + 1,
/// m ≤ k ≤ `max_k`, and every initial sequence. Without `overrun`, a still longer job would behave
/// as C = D + 1 does.
pub struct Enumeration {
    tasks: Vec<Task>,
    len: u64,
}

impl Enumeration {
    /// Enumerates the sets without offsets. Gives `None` if there are too many sets to count, or
    /// too many tasks to list.
    pub fn new(max_tasks: usize, max_period: Ticks, max_k: usize) -> Option<Self> {
        Self::with_offsets(max_tasks, max_period, max_k, 0)
    }

    /// This is like [`new`](Self::new), but each task comes with every offset up to `max_offset`.
    pub fn with_offsets(
        max_tasks: usize,
        max_period: Ticks,
        max_k: usize,
        max_offset: Ticks,
    ) -> Option<Self> {
        let at_every_offset =
            |task: Task| (0..=max_offset).map(move |offset| task.clone().with_offset(offset));
        let tasks = every_task(max_period, max_k).flat_map(at_every_offset);
        let tasks: Vec<_> = tasks.take(MOST_TASKS).collect();
        if tasks.len() == MOST_TASKS {
            return None;
        }
        let mut len = 0u64;
        for _ in 0..max_tasks {
            len = len.checked_add(1)?.checked_mul(tasks.len() as u64)?;
        }
        // Callers give a number to each set under each rule set, so that product must fit too.
        len.checked_mul(Rules::all_with_overrun().count() as u64)?;
        Some(Self { tasks, len })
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

fn every_task(max_period: Ticks, max_k: usize) -> impl Iterator<Item = Task> {
    let times = (1..=max_period).flat_map(|period| {
        (1..=period).flat_map(move |d| (1..=d + 1).map(move |wcet| (period, wcet, d)))
    });
    let sequences = (1..=max_k).flat_map(|k| (0..1u64 << k).map(move |misses| (k, misses)));
    sequences.flat_map(move |(k, misses)| {
        times.clone().flat_map(move |(period, wcet, deadline)| {
            let initial = move || (0..k).map(|job| misses >> job & 1 == 0).collect();
            (1..=k).map(move |m| {
                Task::new(period, wcet, m, k).with_deadline(deadline).with_initial(initial())
            })
        })
    })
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
        assert!(sets.iter().all(|set| set.tasks().len() <= 2 && !set.has_offsets()));
        assert_eq!(Enumeration::with_offsets(2, 2, 2, 2).unwrap().len(), 210 + 210 * 210);
    }

    #[test]
    fn bounds_too_large_to_count_are_refused() {
        assert!(Enumeration::new(40, 2, 2).is_none());
        assert!(Enumeration::new(1, 2, 1000).is_none());
    }
}
