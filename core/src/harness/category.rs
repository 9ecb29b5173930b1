//! Scores a set by its depth, which is the number of hyperperiods until it fails, or in its period.
//!
//! An implementation with narrow limits or rare rules needs deep cases of its own. So depth is not
//! compared over all sets, but within each *category*.

use crate::generate::limits::Limits;
use crate::generate::{Family, Scale};
use crate::model::{Expectation, Rules, TaskSet, Verdict};
use crate::sim::{Budget, Fast, Simulator};

/// A set that has no verdict after this many jobs gets no score.
pub const SEARCH_JOBS: u64 = 60_000;

/// These are typical limits of implementations. A set's category has the first of them that it
/// fits.
pub const LIMITS: [Limits; 8] = [
    within(2, 8, false),
    within(4, 4, false),
    within(3, 8, false),
    within(4, 8, false),
    within(8, 8, false),
    within(8, 32, false),
    within(4, 8, true),
    within(8, 32, true),
];

const fn within(max_tasks: usize, max_k: usize, offsets: bool) -> Limits {
    Limits { max_tasks, max_k, offsets, ..Limits::DEFAULT }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Ending {
    Failure,
    Cycle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Category {
    /// A position in [`LIMITS`].
    pub limits: usize,
    pub ending: Ending,
    /// A position in [`Rules::all_with_overrun`].
    rules: usize,
}

/// How deep a set is in its category.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Score {
    pub category: Category,
    /// The set's [depth](Expectation::depth).
    pub hyperperiods: u64,
}

impl Category {
    /// Categories are numbered from 0, without gaps.
    pub fn number(self) -> usize {
        (self.rules * LIMITS.len() + self.limits) * 2 + self.ending as usize
    }
}

impl Score {
    /// Scores `set` with the fast simulator. Gives `None` if the set is in no category, or has no
    /// verdict soon enough.
    pub fn of(set: &TaskSet) -> Option<Self> {
        Self::with_verdict(set, &Fast::DEFAULT.verdict(set, &Budget::jobs(SEARCH_JOBS)))
    }

    pub fn with_verdict(set: &TaskSet, verdict: &Verdict) -> Option<Self> {
        if !(Family { scale: Scale::Deep, in_flight: true }).admits(set) {
            return None;
        }
        let ending = match verdict {
            Verdict::Violated { .. } => Ending::Failure,
            Verdict::Schedulable { .. } => Ending::Cycle,
            Verdict::Undecided { .. } => return None,
        };
        let limits = LIMITS.iter().position(|limits| limits.admit(set))?;
        let rules = Rules::all_with_overrun().position(|rules| rules == set.rules())?;
        let hyperperiods = u64::try_from(Expectation::from(verdict.clone()).depth(set)?).ok()?;
        Some(Self { category: Category { limits, ending, rules }, hyperperiods })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fixtures::{figure_4, set_of};

    #[test]
    fn depth_is_counted_in_hyperperiods_under_the_narrowest_limits() {
        let late = Score::of(&set_of(&[(3, 2, 3, 7), (3, 1, 2, 8), (3, 3, 2, 6), (3, 1, 3, 7)]));
        let category = Category { limits: 3, ending: Ending::Failure, rules: 0 };
        assert_eq!(late, Some(Score { category, hyperperiods: 103 }));
        let category = Category { limits: 0, ending: Ending::Cycle, rules: 0 };
        assert_eq!(Score::of(&figure_4()), Some(Score { category, hyperperiods: 2 }));
        assert_eq!(Score::of(&set_of(&[(3, 4, 1, 8)])), None, "a job is longer than its deadline");
    }
}
