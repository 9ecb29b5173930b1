//! The least of one key for each task, kept up to date in log n steps without a branch.

use crate::model::MAX_TASKS;

const TASK_BITS: u32 = 10;
const ABSENT: u128 = u128::MAX;

pub struct Tournament {
    /// A binary tree with its root at 1; each node holds the least key below it.
    nodes: Vec<u128>,
}

impl Tournament {
    pub fn new(tasks: usize) -> Self {
        Self { nodes: vec![ABSENT; 2 * tasks.next_power_of_two()] }
    }

    /// The least key and its task; the lowest task among equal keys.
    #[inline]
    pub fn first(&self) -> Option<(u128, usize)> {
        let root = self.nodes[1];
        let task = root as usize % (1 << TASK_BITS);
        // `ABSENT` names no task. To compare all of its bits would stall on the store just made.
        (task < MAX_TASKS).then_some((root >> TASK_BITS, task))
    }

    /// Gives `task` a key of at most 118 bits.
    #[inline]
    pub fn set(&mut self, task: usize, key: u128) {
        self.replace(task, (key << TASK_BITS) + task as u128);
    }

    #[inline]
    pub fn remove(&mut self, task: usize) {
        self.replace(task, ABSENT);
    }

    #[inline]
    fn replace(&mut self, task: usize, mut least: u128) {
        let mut node = self.nodes.len() / 2 + task;
        self.nodes[node] = least;
        while node != 1 {
            let sibling = self.nodes[node ^ 1];
            least = std::hint::select_unpredictable(sibling < least, sibling, least);
            node /= 2;
            self.nodes[node] = least;
        }
    }
}
