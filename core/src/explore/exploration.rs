//! What an exploration finds.

use num_bigint::BigUint;

use crate::model::{Sequence, TaskSet, Time, Verdict};

/// What is known about a set's initial sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exploration {
    /// All 2^Σk starts.
    pub starts: Starts,
    /// The schedulable starts, or the few that a search tried.
    pub findings: Findings,
    /// The verdict from the set's own start.
    pub own: Verdict,
    /// One cycle for each period that was found, the shortest first.
    pub cycles: Vec<Cycle>,
}

/// A number of starts, by kind.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Starts {
    /// Those in which no task is in an error state.
    pub valid: BigUint,
    /// The others.
    pub error: BigUint,
}

/// How much of the starts an exploration speaks for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Findings {
    /// Every start was classified, and these are schedulable.
    Exhaustive(Starts),
    /// There were too many for the budget, and nothing is claimed about those not tried.
    Searched {
        /// How many distinct starts were tried.
        tried: u64,
        /// How many of them were shown to be schedulable.
        schedulable: u64,
    },
}

/// A schedule that repeats without a violation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cycle {
    /// Its period.
    pub period: Time,
    /// A start that leads to it. Without offsets and `overrun` it is a state on the cycle, and valid.
    pub start: Vec<Sequence>,
    /// The transient from that start. It is 0 without offsets and `overrun`. With them the cycle may
    /// have jobs in flight, which no start has.
    pub transient: Time,
}

impl Starts {
    /// Both kinds together.
    pub fn total(&self) -> BigUint {
        &self.valid + &self.error
    }
}

impl Exploration {
    /// The best start found: the one with the shortest period. Without offsets and `overrun` it is
    /// valid and has no transient. With them it is valid if any that was found with its period is.
    pub fn best(&self) -> Option<&Cycle> {
        self.cycles.first()
    }
}

/// Σk, the number of bits in a start.
pub fn total_bits(set: &TaskSet) -> usize {
    set.tasks().iter().map(|task| task.k).sum()
}
