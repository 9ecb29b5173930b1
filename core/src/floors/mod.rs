//! Proves a set schedulable without walking its cycle.
//!
//! A task's *floor* is a number below which its distance never falls. Floors hold for ever if each
//! job that is released at exactly its task's floor meets its deadline, and a response-time analysis
//! shows that. `docs/proof.md` has the argument. Nothing here runs a simulator.
//!
//! The test is sufficient and not exact: a set without a proof may still be schedulable.
//!
//! ```
//! use dbp::model::{Rules, Task, TaskSet};
//!
//! // A load of 1.2, and a hyperperiod of about 10^18.
//! let periods = [1_000_003, 1_000_033, 1_000_037];
//! let tasks = periods.map(|period| Task::new(period, 400_000, 1, 4));
//! let rules = Rules::new(Default::default(), true, Default::default());
//! let proof = dbp::floors::prove(&TaskSet::new(rules, tasks.to_vec())?);
//! assert!(proof.is_some_and(|proof| proof.floors.iter().all(|&floor| floor >= 1)));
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
