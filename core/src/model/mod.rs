//! The plain data of the scheduling model. Nothing here schedules or does I/O.

mod bounds;
mod question;
mod rules;
mod sequence;
mod task;
mod trace;
mod verdict;

pub use question::Op;
pub(crate) use question::{Ask, Question};
pub use rules::{LateJobs, Rules, TieBreak, UnknownRule};
pub use sequence::{NotABit, Sequence};
pub use task::{InvalidSet, MAX_K, MAX_TASKS, MAX_TICKS, Task, TaskSet};
pub(crate) use task::{longest_k, longest_period};
pub use trace::{Outcome, Release, Slice, Trace, Window};
pub use verdict::{Expectation, Verdict, VerdictKind};

/// A task's period, execution time or relative deadline. At most [`MAX_TICKS`].
pub type Ticks = u64;

/// A time on the schedule's axis, in ticks. It is wide enough for 2⁶⁴ jobs of the longest period.
pub type Time = u128;

#[cfg(test)]
mod tests;
