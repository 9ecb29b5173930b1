//! The plain data of the scheduling model. Nothing here schedules or does I/O.

mod bounds;
mod change;
mod question;
mod rules;
mod sequence;
mod task;
mod time;
mod trace;
mod verdict;

pub use change::Change;
pub use question::Op;
pub(crate) use question::{Ask, Question};
pub use rules::{LateJobs, Rules, TieBreak, UnknownRule};
pub use sequence::{NotABit, Sequence};
pub use task::{InvalidSet, MAX_K, MAX_TASKS, MAX_TICKS, Task, TaskSet};
pub(crate) use task::{longest_k, longest_period};
pub(crate) use time::short_span;
pub use time::{Ticks, Time};
pub use trace::{Outcome, Release, Slice, Trace, Window};
pub use verdict::{Expectation, Verdict, VerdictKind};

#[cfg(test)]
mod tests;
