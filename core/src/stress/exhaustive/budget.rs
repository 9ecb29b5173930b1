//! Bounds the states, the time and the memory of an exhaustive search.
//!
//! Every limit is on a count that the search computes itself, and none on a measurement. So a search
//! stops at the same point on every machine.

use std::sync::{Condvar, Mutex, PoisonError};

use super::allocator::return_freed_memory;
use crate::stress::budgets::{Budgets, Progress, Stage};

/// With the default budget one search takes at most this much memory.
const DEFAULT_BYTES: u64 = 800_000_000;

/// The searches that do not hold a [`Permit`] share this much memory, however many threads there
/// are. With two permits, that makes 1.7 GB in all.
const BYTES_WITHOUT_PERMIT: u64 = 100_000_000;
const PERMITS: usize = 2;

/// A search numbers its states with 32 bits.
const MAX_STATES: u64 = 1 << 30;

/// A step is one successor, or one comparison of two intervals. The limit on steps ends a search
/// whose states have very many of those. A small budget gets some steps on top of its share.
const STEPS_PER_STATE: u64 = 100;
const EXTRA_STEPS: u64 = 1_000_000;

const STATES_BETWEEN_REPORTS: u64 = 1 << 12;

/// What one kind of search spends on the states of one set.
#[derive(Clone, Copy)]
pub struct Costs {
    /// An upper bound on the memory that an expanded state keeps.
    pub bytes_per_state: u64,
    /// The default budget has at most this many states, which bounds the time of a search.
    pub affordable_states: u64,
}

impl Costs {
    /// The states that may be expanded under `budgets`. The default leaves an eighth of the memory to
    /// the states that are still waiting.
    pub fn max_states(self, budgets: Budgets) -> u64 {
        let default = self.affordable_states.min(DEFAULT_BYTES / 8 * 7 / self.bytes_per_state);
        budgets.max_states.unwrap_or(default).min(MAX_STATES)
    }

    /// A budget above the default raises the limit on memory in proportion.
    fn max_bytes(self, max_states: u64) -> u64 {
        let default = self.max_states(Budgets::default());
        (DEFAULT_BYTES * max_states / default).max(DEFAULT_BYTES)
    }
}

pub struct StateBudget<'a> {
    max_states: u64,
    max_bytes: u64,
    max_bytes_without_permit: u64,
    steps_left: u64,
    states: u64,
    permit: Option<Permit>,
    stage: Stage,
    budgets: Budgets<'a>,
}

impl<'a> StateBudget<'a> {
    pub fn new(costs: Costs, budgets: Budgets<'a>, stage: Stage) -> Self {
        let max_states = costs.max_states(budgets);
        Self {
            max_states,
            max_bytes: costs.max_bytes(max_states),
            max_bytes_without_permit: BYTES_WITHOUT_PERMIT / rayon::current_num_threads() as u64,
            steps_left: STEPS_PER_STATE * max_states + EXTRA_STEPS,
            states: 0,
            permit: None,
            stage,
            budgets,
        }
    }

    /// How many states have been expanded.
    pub fn states(&self) -> u64 {
        self.states
    }

    /// Counts one more state as expanded. Gives `false` if the budget has none left.
    #[inline]
    pub fn take_state(&mut self) -> bool {
        if self.states == self.max_states {
            return false;
        }
        if self.states.is_multiple_of(STATES_BETWEEN_REPORTS) {
            let progress =
                Progress { stage: self.stage, done: self.states, total: self.max_states };
            (self.budgets.on_progress)(progress);
        }
        self.states += 1;
        true
    }

    /// Counts `steps` units of work. Gives `false` if the budget has none left.
    #[inline]
    pub fn take_steps(&mut self, steps: u64) -> bool {
        self.steps_left = self.steps_left.saturating_sub(steps);
        self.steps_left > 0
    }

    /// Whether the search may hold this much memory. It may first have to wait for other searches.
    #[inline]
    pub fn may_hold(&mut self, bytes: u64) -> bool {
        if bytes > self.max_bytes_without_permit && self.permit.is_none() {
            self.permit = Some(Permit::wait());
        }
        bytes <= self.max_bytes
    }
}

/// The right to use much memory. Its holder works on one thread and waits for nothing, so those who
/// wait for a permit always get one.
struct Permit;

static FREE_PERMITS: Mutex<usize> = Mutex::new(PERMITS);
static PERMIT_RETURNED: Condvar = Condvar::new();

impl Permit {
    #[cold]
    fn wait() -> Self {
        let free = FREE_PERMITS.lock().unwrap_or_else(PoisonError::into_inner);
        let free = PERMIT_RETURNED.wait_while(free, |free| *free == 0);
        *free.unwrap_or_else(PoisonError::into_inner) -= 1;
        Self
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        return_freed_memory();
        *FREE_PERMITS.lock().unwrap_or_else(PoisonError::into_inner) += 1;
        PERMIT_RETURNED.notify_one();
    }
}
