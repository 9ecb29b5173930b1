//! What an oracle may spend, and what it can say.

/// A property that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct Disagreement {
    /// Who said what.
    pub detail: String,
}

/// How much of a property could be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checked {
    /// All of it.
    Fully,
    /// Only the part that the budget reached, and that applies to the set.
    Partly,
}

impl Disagreement {
    /// A disagreement, with who said what.
    pub fn new(detail: String) -> Self {
        Self { detail }
    }
}

impl Checked {
    /// Of a property that has these parts.
    pub(crate) fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        if parts.into_iter().all(|part| part == Self::Fully) { Self::Fully } else { Self::Partly }
    }
}

/// Returns a [`Disagreement`] with the formatted detail unless the condition holds.
macro_rules! ensure {
    ($condition:expr, $($detail:tt)+) => {
        if !$condition {
            return Err($crate::oracle::disagreement::Disagreement::new(format!($($detail)+)));
        }
    };
}
pub(crate) use ensure;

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
