//! What happened in a stretch of the schedule.

use super::sequence::Sequence;
use super::time::Time;

/// The stretch of time from `from` to `until`, both instants included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Window {
    /// The first instant.
    pub from: Time,
    /// The last instant.
    pub until: Time,
}

/// A task holds the processor in [`start`, `end`).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Slice {
    /// The first tick.
    pub start: Time,
    /// The instant after the last tick.
    pub end: Time,
    /// The task's index.
    pub task: usize,
}

/// A job's release, which the paper draws as an arrow marked d\[W\].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Release {
    /// When the job was released.
    pub time: Time,
    /// The task's index.
    pub task: usize,
    /// The distance that the job keeps.
    pub distance: usize,
    /// The task's k-sequence at the release.
    pub sequence: Sequence,
}

/// The outcome of a job, which is appended to its task's k-sequence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// When the job finished or, if it missed, its deadline.
    pub time: Time,
    /// The task's index.
    pub task: usize,
    /// Whether the deadline was met.
    pub met: bool,
    /// Whether the sequence was left in an error state.
    pub violation: bool,
}

/// Everything that happened in a [`Window`].
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Trace {
    /// The slices in time order, cut to [`from`, `until`). Each is an unbroken run of one job, so
    /// none is empty, and two jobs of one task never share a slice.
    pub slices: Vec<Slice>,
    /// The releases in the window, by time and then by task.
    pub releases: Vec<Release>,
    /// The outcomes in the window, by time and then by task.
    pub outcomes: Vec<Outcome>,
}

impl Release {
    /// The release of a job of `task`, with the distance and the k-sequence that it has then.
    pub fn new(time: Time, task: usize, distance: usize, sequence: Sequence) -> Self {
        Self { time, task, distance, sequence }
    }
}

impl Outcome {
    /// The outcome of a job of `task` that has `met` its deadline or not. It is a `violation` if it
    /// leaves an error state.
    pub fn new(time: Time, task: usize, met: bool, violation: bool) -> Self {
        Self { time, task, met, violation }
    }
}

impl Window {
    /// The window from time 0 to `until`.
    pub fn until(until: Time) -> Self {
        Self { from: 0, until }
    }

    /// Whether `time` is one of the window's instants.
    ///
    /// ```
    /// let window = dbp::model::Window { from: 4, until: 8 };
    /// assert_eq!([3, 4, 8, 9].map(|time| window.contains(time)), [false, true, true, false]);
    /// ```
    pub fn contains(self, time: Time) -> bool {
        (self.from..=self.until).contains(&time)
    }
}

#[cfg(test)]
impl Trace {
    /// The sequences of the tasks released at `time`.
    pub(crate) fn state_at(&self, time: Time) -> Vec<Sequence> {
        let first = self.releases.partition_point(|release| release.time < time);
        let released = self.releases[first..].iter().take_while(|release| release.time == time);
        released.map(|release| release.sequence.clone()).collect()
    }
}
