//! A violated run, and its confirmation by a scheduler that did not find it.

use super::bounds::VariedRuns;
use crate::model::{Change, Sequence, TaskSet, Time, Trace, Verdict, Window};
use crate::sim::Naive;

/// A varied run and its first violation.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Witness {
    /// The changes, in the order in which their jobs are due. There are none if the set is violated
    /// as it stands.
    pub changes: Vec<Change>,
    /// The instant of the violation.
    pub time: Time,
    /// The task that is violated. If there are several, it is the one with the lowest index.
    pub task: usize,
    /// That task's k-sequence at the violation.
    pub sequence: Sequence,
}

/// A second scheduler does not find the violation that a search did. That is a bug in this crate.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("two of our schedulers disagree, which is a bug: {0}")]
pub struct Unconfirmed(String);

impl Witness {
    /// The violation, as the exact test would give it.
    pub fn verdict(&self) -> Verdict {
        Verdict::Violated { time: self.time, task: self.task, sequence: self.sequence.clone() }
    }

    /// What happens in `window` of this run of `set`. The first slice is whole, even if it starts
    /// before the window.
    pub fn trace(&self, set: &TaskSet, window: Window) -> Trace {
        Naive::varied_trace(set, &self.changes, window)
    }

    /// The first violation of the run with these `changes`, which a search claims to be one of
    /// `runs` and to be violated `by` that instant.
    ///
    /// The naive simulator replays the run. It shares no scheduling code with any search, and its
    /// cost depends on the number of jobs and not of ticks.
    pub(crate) fn replay(
        runs: &VariedRuns,
        changes: Vec<Change>,
        by: Time,
    ) -> Result<Self, Unconfirmed> {
        if let Some(change) = changes.iter().find(|change| !runs.allows(change)) {
            return Err(Unconfirmed(format!("a search made {change:?}, which is out of bounds")));
        }
        match Naive::varied_violation(runs.set(), &changes, by) {
            Some(Verdict::Violated { time, task, sequence }) => {
                Ok(Self { changes, time, task, sequence })
            }
            _ => Err(Unconfirmed(format!(
                "one finds that the run with {changes:?} is violated by {by}, and the other does not"
            ))),
        }
    }

    /// Gives the witness back if the naive simulator finds the same instant, task and sequence.
    pub(super) fn confirmed(self, runs: &VariedRuns) -> Result<Self, Unconfirmed> {
        let replayed = Self::replay(runs, self.changes.clone(), self.time)?;
        if replayed == self {
            return Ok(self);
        }
        Err(Unconfirmed(format!("one finds {self:?}, and the other {{{}}}", replayed.verdict())))
    }
}
