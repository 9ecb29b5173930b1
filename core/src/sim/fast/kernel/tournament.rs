//! A tournament tree, which finds the least of the tasks' keys. Changing a key takes log n steps
//! without a branch.

use crate::model::MAX_TASKS;

const TASK_BITS: u32 = 10;
const ABSENT: u128 = u128::MAX;

pub struct Tournament {
    /// The nodes form a binary tree with its root at index 1. Each holds the least key below it.
    nodes: Vec<u128>,
}

impl Tournament {
    pub fn new(tasks: usize) -> Self {
        Self { nodes: vec![ABSENT; 2 * tasks.next_power_of_two()] }
    }

    /// Gives the least key and its task. Among equal keys the lowest task wins.
    #[inline]
    pub fn first(&self) -> Option<(u128, usize)> {
        let root = self.nodes[1];
        let task = root as usize % (1 << TASK_BITS);
        // The low bits of `ABSENT` are no task's index. Comparing all of its bits instead would
        // stall on the store that was just made.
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
