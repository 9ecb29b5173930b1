//! The result of exploring a set's starts.

use num_bigint::BigUint;

use crate::model::{Sequence, Time, Verdict};

/// What is known about a set's initial sequences.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Exploration {
    /// How many starts there are, which is 2^Σk in all.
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
    /// The starts in which no task is in an error state.
    pub valid: BigUint,
    /// The starts in which some task is in an error state.
    pub error: BigUint,
}

/// Whether an exploration covers every start, or only those that a search tried.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Findings {
    /// Every start was classified, and these are schedulable.
    Exhaustive(Starts),
    /// There were too many starts for the budget, and nothing is claimed about those that were not
    /// tried.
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
    /// The time after which the schedule repeats.
    pub period: Time,
    /// A start that leads to this cycle. Without offsets and `overrun` it is valid, and is itself a
    /// state on the cycle.
    pub start: Vec<Sequence>,
    /// The transient from that start. It is 0 without offsets and `overrun`. With them the cycle may
    /// have jobs in flight, which no start has.
    pub transient: Time,
}

impl Starts {
    /// The number of valid starts and error starts together.
    pub fn total(&self) -> BigUint {
        &self.valid + &self.error
    }
}

impl Exploration {
    /// The best start that was found, which is the one with the shortest period. Without offsets
    /// and `overrun` it is valid and has no transient. With them it is valid if any valid start was
    /// found for that period.
    pub fn best(&self) -> Option<&Cycle> {
        self.cycles.first()
    }
}
