//! Proves a set schedulable without walking its cycle.
//!
//! A task's *floor* is a number below which its distance never falls. Floors hold for ever if each
//! job that is released at exactly its task's floor meets its deadline, and a response-time analysis
//! shows that. `docs/proof.md` has the argument. Nothing here runs a simulator.
//!
//! The test is sufficient and not exact: a set without a proof may still be schedulable.
//!
//! ```
//! use dbp::model::{LateJobs, Rules, Task, TaskSet, TieBreak};
//!
//! // A load above 1, and a hyperperiod of more than 10^21 ticks.
//! let periods = [20_000_003, 20_000_023, 9_000_011];
//! let tasks = periods.map(|period| Task::new(period, 5_000_000, 1, 4));
//! let preemptive = Rules::new(TieBreak::Edf, true, LateJobs::Skip);
//! let proof = dbp::floors::prove(&TaskSet::new(preemptive, tasks.to_vec())?);
//! assert_eq!(proof.unwrap().floors, [3, 3, 3]);
//! # Ok::<(), dbp::model::InvalidSet>(())
//! ```

mod distance;
mod job;
mod proof;
mod response;
mod search;

pub use proof::{Cycle, Proof};
pub use search::{DEFAULT_STEPS, prove, prove_within};

#[cfg(test)]
pub(crate) mod tests;
