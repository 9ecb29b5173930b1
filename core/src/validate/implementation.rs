//! The trait through which a Rust scheduler is tested.

use super::declared::Capabilities;
use crate::model::{Expectation, Sequence, Slice, TaskSet, Ticks, Time};

/// A DBP implementation under test. Write the methods of the ops that you declare, and no others.
/// An op that is declared without its method fails the run.
pub trait Implementation {
    /// Declares the ops, the rules and the limits that the implementation supports.
    fn capabilities(&self) -> Capabilities;

    /// Returns how many misses leave `sequence` with fewer than `m` ones; 0 if it has fewer now.
    fn distance(&mut self, _m: usize, _sequence: &Sequence) -> Answer<usize> {
        Err(Skip::unwritten())
    }

    /// Returns the task to run at `time`. `ready` is never empty, and has only allowed jobs.
    fn pick(&mut self, _set: &TaskSet, _time: Time, _ready: &[ReadyJob]) -> Answer<usize> {
        Err(Skip::unwritten())
    }

    /// Returns the schedule up to `until`, even past a violation. Slices may be split or merged.
    fn trace(&mut self, _set: &TaskSet, _until: Time) -> Answer<Vec<Slice>> {
        Err(Skip::unwritten())
    }

    /// Runs the exact test. Return `.into()` of a whole [`Verdict`](crate::model::Verdict), or of
    /// only its [`VerdictKind`](crate::model::VerdictKind).
    fn verdict(&mut self, _set: &TaskSet) -> Answer<Expectation> {
        Err(Skip::unwritten())
    }

    /// Begins a run of `set` for [`Op::Step`](super::Op::Step), and forgets any earlier run.
    fn on_start(&mut self, _set: &TaskSet) -> Answer<()> {
        Err(Skip::unwritten())
    }

    /// Handles the events of one instant for [`Op::Step`](super::Op::Step), and says who runs.
    fn on_step(&mut self, _step: &Step) -> Answer<Dispatch> {
        Err(Skip::unwritten())
    }
}

/// The events of one instant. Each list holds task indices in ascending order, and the lists apply
/// in the order finished, missed, released.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// The events happen at this instant.
    pub time: Time,
    /// This task still holds the processor after the events.
    pub running: Option<usize>,
    /// The jobs of these tasks have finished, perhaps in less than their wcet.
    pub finished: Vec<usize>,
    /// The jobs of these tasks have reached their deadlines unfinished.
    pub missed: Vec<usize>,
    /// These tasks have released a new job.
    pub released: Vec<usize>,
}

/// A scheduler's reply to a [`Step`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Dispatch {
    /// This task runs from now on. `None` leaves the processor idle.
    pub task: Option<usize>,
    /// The scheduler wants a step at this later instant, even if nothing happens then.
    pub wake: Option<Time>,
}

impl From<Option<usize>> for Dispatch {
    fn from(task: Option<usize>) -> Self {
        Self { task, wake: None }
    }
}

/// An answer, or the reason for giving none.
pub type Answer<T> = Result<T, Skip>;

/// The reason for not answering a request. The report counts skips by reason.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Skip(pub String);

/// A job that is allowed to run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadyJob {
    /// The job belongs to the task with this index.
    pub task: usize,
    /// The job was released at this instant.
    pub release: Time,
    /// The deadline is an absolute time.
    pub deadline: Time,
    /// The job has this much work left.
    pub remaining: Ticks,
    /// This is the current k-sequence of the job's task.
    pub sequence: Sequence,
}

impl ReadyJob {
    /// Makes a job for your own tests of [`pick`](Implementation::pick). `deadline` is absolute.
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
    /// Returns the answer that the trait's default methods give.
    pub(crate) fn unwritten() -> Self {
        Self("the op is declared, but its method is not written".into())
    }
}
