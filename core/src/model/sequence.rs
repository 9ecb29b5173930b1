//! The k-sequence as it is written down. Each simulator has its own working form.

use std::fmt;
use std::str::FromStr;

use smallvec::SmallVec;

/// The outcomes of a task's last k jobs, oldest first; `true` (written 1) is a met deadline.
///
/// ```
/// let sequence: dbp::model::Sequence = "0111".parse().unwrap();
/// assert_eq!(sequence.bits(), [false, true, true, true]);
/// assert_eq!(sequence.ones(), 3);
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Sequence(Bits);

/// A trace has a sequence for each release, so the usual short ones stay off the heap.
type Bits = SmallVec<[bool; 16]>;

/// A character other than 0 or 1 in a sequence.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0:?} is not a bit; write 1 for a met deadline and 0 for a miss, oldest job first")]
pub struct NotABit(char);

impl Sequence {
    /// The sequence of `k` met deadlines.
    pub fn all_ones(k: usize) -> Self {
        Self(Bits::from_elem(true, k))
    }

    /// The outcomes, oldest first.
    pub fn bits(&self) -> &[bool] {
        &self.0
    }

    /// How many deadlines were met.
    pub fn ones(&self) -> usize {
        self.0.iter().filter(|&&met| met).count()
    }
}

impl FromIterator<bool> for Sequence {
    fn from_iter<I: IntoIterator<Item = bool>>(oldest_first: I) -> Self {
        Self(oldest_first.into_iter().collect())
    }
}

impl FromStr for Sequence {
    type Err = NotABit;

    fn from_str(text: &str) -> Result<Self, NotABit> {
        text.chars()
            .map(|digit| match digit {
                '0' => Ok(false),
                '1' => Ok(true),
                other => Err(NotABit(other)),
            })
            .collect()
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().map(|&met| if met { '1' } else { '0' }).collect::<String>())
    }
}

impl fmt::Debug for Sequence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
