//! The properties that the fuzz targets, the quickcheck tests and `dbp crosscheck` all check.
//!
//! Each is a plain function from a task set and the simulators on trial to a [`Disagreement`].

mod agree;
mod metamorphic;
mod period_bound;
mod traces;

pub use agree::{Agreement, agree, wide};
pub use metamorphic::metamorphic;
pub use period_bound::period_bound;

use crate::sim::{Fast, Naive, Reference, Simulator};

/// A property that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct Disagreement {
    /// Who said what.
    pub detail: String,
}

/// How much of a property the budget allowed to be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checked {
    /// All of it.
    Fully,
    /// Only the part that needs no verdict, or no long trace.
    Partly,
}

/// How many jobs an oracle may have simulated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// For the verdict of the first simulator, which should be the quickest.
    pub lead_jobs: u64,
    /// For each other run.
    pub jobs: u64,
    /// The most jobs in one compared trace.
    pub trace_jobs: u64,
}

impl Effort {
    /// For generated small sets: thousands of them a second.
    pub const QUICK: Self = Self { lead_jobs: 20_000, jobs: 4000, trace_jobs: 400 };
    /// For generated wide sets, whose jobs cost more and whose verdicts are mostly out of reach.
    pub const PREFIX: Self = Self { lead_jobs: 600, jobs: 600, trace_jobs: 200 };
    /// For cases that someone chose: up to a few seconds each.
    pub const THOROUGH: Self = Self { lead_jobs: 200_000_000, jobs: 2_000_000, trace_jobs: 4000 };
}

impl Disagreement {
    /// A disagreement, with who said what.
    pub fn new(detail: String) -> Self {
        Self { detail }
    }
}

/// Returns a [`Disagreement`] with the formatted detail unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($detail:tt)+) => {
        if !$condition {
            return Err($crate::oracle::Disagreement::new(format!($($detail)+)));
        }
    };
}
pub(crate) use ensure;

/// The three simulators, the quickest first, and after them `variants` of the fast one.
pub(crate) fn lineup(variants: &[Fast]) -> Vec<&dyn Simulator> {
    let three: [&dyn Simulator; 3] = [&Fast::DEFAULT, &Reference, &Naive];
    three.into_iter().chain(variants.iter().map(|variant| variant as &dyn Simulator)).collect()
}

#[cfg(test)]
mod tests;
