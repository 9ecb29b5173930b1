//! What can be asked about a task set. Files save it, and `validate` asks it.

use strum::{EnumString, IntoStaticStr};

use super::Change;
use super::rules::TieBreak;
use super::time::Time;

/// What a case saved by `dbp validate` asks of an implementation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub ask: Ask,
    /// Whether any choice among jobs of the least distance is right.
    pub any_tie: bool,
    /// The second tie key.
    pub then_by: Option<TieBreak>,
    /// The jobs of a driven run that finish early or come late.
    pub changes: Vec<Change>,
    /// The words by which `--known` recognises the finding that this case shows.
    pub cause: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ask {
    /// The distance of the first task's initial sequence.
    Distance,
    /// The job that is chosen at this instant of the schedule.
    Pick(Time),
    /// The schedule up to this instant.
    Trace(Time),
    /// The schedule up to this instant, as the implementation's replies to single events make it.
    Step(Time),
    Verdict,
}

/// One of the things that an implementation can offer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", parse_err_ty = Problem, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Op {
    /// The distance of a k-sequence.
    Distance,
    /// The choice among ready jobs.
    Pick,
    /// The schedule up to an instant.
    Trace,
    /// The exact test.
    Verdict,
    /// The reaction to each event of a run, for a scheduler that keeps its own queue.
    Step,
}

impl Ask {
    /// The end of the schedule that is asked for, if one is.
    pub fn until(self) -> Option<Time> {
        if let Self::Trace(until) | Self::Step(until) = self { Some(until) } else { None }
    }

    /// The same question about a schedule that ends at `until`. Other questions stay as they are.
    pub fn ending_at(self, until: Time) -> Self {
        match self {
            Self::Trace(_) => Self::Trace(until),
            Self::Step(_) => Self::Step(until),
            other => other,
        }
    }

    pub fn op(self) -> Op {
        match self {
            Self::Distance => Op::Distance,
            Self::Pick(_) => Op::Pick,
            Self::Trace(_) => Op::Trace,
            Self::Step(_) => Op::Step,
            Self::Verdict => Op::Verdict,
        }
    }
}

impl Op {
    /// The simpler ops come first.
    pub(crate) const ALL: [Self; 5] =
        [Self::Distance, Self::Pick, Self::Trace, Self::Step, Self::Verdict];
    /// The ops that take one message and one reply.
    pub(crate) const STATELESS: [Self; 4] =
        [Self::Distance, Self::Pick, Self::Trace, Self::Verdict];

    pub(crate) fn gives_schedule(self) -> bool {
        matches!(self, Self::Trace | Self::Step)
    }

    pub(crate) fn word(self) -> &'static str {
        self.into()
    }
}

type Problem = &'static str;

fn unknown(_word: &str) -> Problem {
    "write distance, pick, trace, verdict or step"
}
