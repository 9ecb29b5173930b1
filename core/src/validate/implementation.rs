//! The trait that a Rust implementation offers.

use super::declared::Capabilities;
use crate::model::{Expectation, Sequence, Slice, TaskSet, Ticks, Time};

/// A DBP implementation under test. It writes the methods of the ops that it declares, and no
/// others: one that is declared and not written fails.
pub trait Implementation {
    /// What it offers, under which rules and within which limits.
    fn capabilities(&self) -> Capabilities;

    /// How many further misses bring `sequence` to fewer than `m` ones; 0 if it has fewer already.
    fn distance(&mut self, _m: usize, _sequence: &Sequence) -> Answer<usize> {
        Err(Skip::unwritten())
    }

    /// The task whose job runs at `time`. `ready` is never empty, and has only allowed jobs.
    fn pick(&mut self, _set: &TaskSet, _time: Time, _ready: &[ReadyJob]) -> Answer<usize> {
        Err(Skip::unwritten())
    }

    /// Who holds the processor up to `until`, past any violation. Slices may be split or merged.
    fn trace(&mut self, _set: &TaskSet, _until: Time) -> Answer<Vec<Slice>> {
        Err(Skip::unwritten())
    }

    /// The exact test: `.into()` of a whole [`Verdict`](crate::model::Verdict), or of only its
    /// [`VerdictKind`](crate::model::VerdictKind).
    fn verdict(&mut self, _set: &TaskSet) -> Answer<Expectation> {
        Err(Skip::unwritten())
    }

    /// For [`Op::Step`](super::Op::Step): forgets the run before, and begins one of `set`.
    fn on_start(&mut self, _set: &TaskSet) -> Answer<()> {
        Err(Skip::unwritten())
    }

    /// For [`Op::Step`](super::Op::Step): takes in the events of one instant, and says who runs.
    fn on_step(&mut self, _step: &Step) -> Answer<Dispatch> {
        Err(Skip::unwritten())
    }
}

/// What has happened at one instant. The lists hold task indices in rising order, and apply in the
/// order finished, missed, released.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The instant.
    pub time: Time,
    /// The task that still holds the processor after these events.
    pub running: Option<usize>,
    /// The tasks whose job has finished, perhaps before it had its whole wcet.
    pub finished: Vec<usize>,
    /// The tasks whose job has reached its deadline unfinished.
    pub missed: Vec<usize>,
    /// The tasks that have a new job.
    pub released: Vec<usize>,
}

/// A scheduler's reply to a [`Step`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dispatch {
    /// The task that runs from now on; `None` lets the processor idle.
    pub task: Option<usize>,
    /// A later instant at which the scheduler wants a step, even if nothing has happened.
    pub wake: Option<Time>,
}

impl From<Option<usize>> for Dispatch {
    fn from(task: Option<usize>) -> Self {
        Self { task, wake: None }
    }
}

/// An answer, or the reason for giving none.
pub type Answer<T> = Result<T, Skip>;

/// Why a request is not answered. Skips are counted and shown by reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skip(pub String);

/// A job that is allowed to run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadyJob {
    /// Its task's index.
    pub task: usize,
    /// When it was released.
    pub release: Time,
    /// Its absolute deadline.
    pub deadline: Time,
    /// Its work left.
    pub remaining: Ticks,
    /// Its task's k-sequence.
    pub sequence: Sequence,
}

impl ReadyJob {
    /// A job with its absolute `deadline`, to try out a [`pick`](Implementation::pick) on.
    pub fn new(
        task: usize,
        release: Time,
        deadline: Time,
        remaining: Ticks,
        sequence: Sequence,
    ) -> Self {
        Self { task, release, deadline, remaining, sequence }
    }
}

impl Skip {
    /// What the methods that an implementation has not written answer.
    pub(crate) fn unwritten() -> Self {
        Self("the op is declared, but its method is not written".into())
    }
}
