//! What an oracle may spend, and what it can say.

/// A property that does not hold.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{detail}")]
#[non_exhaustive]
pub struct Disagreement {
    /// A description of the results that conflict.
    pub detail: String,
}

/// How much of a property could be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Checked {
    /// The whole property was checked.
    Fully,
    /// Only a part was checked, because the budget ran out or because the rest does not apply to
    /// the set.
    Partly,
}

impl Disagreement {
    /// The disagreement that `detail` describes.
    pub fn new(detail: String) -> Self {
        Self { detail }
    }
}

impl Checked {
    /// A property is fully checked only if all of its `parts` are.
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

/// How many jobs an oracle may simulate.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// The budget for the verdict of the first simulator, which should be the quickest.
    pub lead_jobs: u64,
    /// The budget for each other run.
    pub jobs: u64,
    /// A trace that is compared has at most this many jobs.
    pub trace_jobs: u64,
}

impl Effort {
    /// This effort suits generated small sets, and checks thousands of them a second.
    pub const QUICK: Self = Self { lead_jobs: 20_000, jobs: 4000, trace_jobs: 400 };
    /// This effort suits generated wide sets, whose jobs cost more and whose verdicts are mostly
    /// out of reach.
    pub const PREFIX: Self = Self { lead_jobs: 600, jobs: 600, trace_jobs: 200 };
    /// This effort suits cases from files, and takes up to a few seconds for each.
    pub const THOROUGH: Self = Self { lead_jobs: 200_000_000, jobs: 2_000_000, trace_jobs: 4000 };
}
