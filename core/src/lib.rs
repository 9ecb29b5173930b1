//! A fuzzing and regression harness for DBP (Distance Based Priority) scheduling of (m,k)-firm
//! real-time tasks, after J. Goossens, arXiv:0805.0200.
//!
//! The paper's first example is not schedulable from all ones, and is from a start that looks worse:
//!
//! ```
//! use dbp::model::{Rules, Task, TaskSet, Verdict};
//! use dbp::sim::{Budget, Fast, Simulator};
//!
//! // Period, execution time, and "m of any k jobs meet their deadline".
//! let tasks = vec![Task::new(4, 1, 2, 4), Task::new(10, 8, 3, 4)];
//! let set = TaskSet::new(Rules::default(), tasks)?;
//! let budget = Budget::jobs(1_000_000);
//! let verdict = Fast::default().verdict(&set, &budget);
//! assert_eq!(verdict, Verdict::Violated { time: 16, task: 0, sequence: "0010".parse()? });
//!
//! let set = set.with_start(&["0101".parse()?, "1111".parse()?])?;
//! let verdict = Fast::default().verdict(&set, &budget);
//! assert_eq!(verdict, Verdict::Schedulable { transient: 0, period: 20 });
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! To test your own scheduler, see [`validate`]. To read task-set files, see [`format`](mod@format).
//! With `default-features = false` the crate has no command-line dependencies.

// Some helpers have only the command line as their user. The default build still finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod cli;
pub mod corpus;
pub mod explore;
#[cfg(test)]
mod fixtures;
pub mod floors;
pub mod format;
pub mod fuzz;
pub mod generate;
#[doc(hidden)]
pub mod harness;
pub mod model;
pub mod oracle;
mod parallel;
mod shard;
pub mod sim;
pub mod stress;
pub mod validate;
