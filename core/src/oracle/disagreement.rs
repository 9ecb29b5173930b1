//! What an oracle can say.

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
