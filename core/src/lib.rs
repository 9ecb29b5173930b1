//! A fuzzing and regression harness for DBP (Distance Based Priority) scheduling of (m,k)-firm
//! real-time tasks, after J. Goossens, arXiv:0805.0200.
//!
//! A periodic task is *(m,k)-firm* if at least m of any k jobs in a row must meet their deadline. Its
//! *distance* is the number of misses in a row that would break this, and DBP runs the job whose
//! task has the least. Three independent simulators, fuzzed against each other, are the oracle that
//! your own scheduler is held against.
//!
//! # Is a task set schedulable?
//!
//! The paper's first example is not from all ones, and is from a start that looks worse:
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
//! That verdict is about one run, in which every job takes exactly its execution time and comes on
//! time. [`floors`] proves a set schedulable for other runs too, and [`stress`] looks for one that
//! breaks it.
//!
//! # Is my scheduler right?
//!
//! Implement any of the methods of [`validate::Implementation`]. This one is wrong:
//!
//! ```
//! use dbp::model::Sequence;
//! use dbp::validate::{Answer, Capabilities, Implementation, Op, Options, Symptom, validate};
//!
//! struct Mine;
//!
//! impl Implementation for Mine {
//!     fn capabilities(&self) -> Capabilities {
//!         Capabilities::new("mine", [Op::Distance]).with_max_k(32)
//!     }
//!
//!     fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
//!         Ok((sequence.ones() + 1).saturating_sub(m))
//!     }
//! }
//!
//! let mut options = Options::default();
//! options.cases = 100;
//! let report = validate(|| Mine, &options);
//! println!("{report}");
//!
//! let [finding] = report.findings() else { panic!("it has one bug") };
//! assert_eq!(finding.symptom(), Symptom::WrongDistance);
//! assert_eq!(finding.diagnosis()[0].to_string(), "distance-from-count-of-ones");
//! assert_eq!(finding.case().unwrap().set.tasks()[0].initial.to_string(), "01");
//! ```
//!
//! In a test, [`validate::assert_conforms`] does that in one call.
//!
//! # Where to go next
//!
//! | to | see |
//! |---|---|
//! | fuzz your scheduler, guided by its coverage | [`fuzz`] |
//! | check a log of your scheduler's run | [`audit`] |
//! | read task sets from files, and draw schedules | [`format`](mod@format) |
//! | make task sets, and shrink one | [`generate`] |
//! | try all initial sequences | [`explore`] |
//! | put a simulator of your own to the project's checks | [`oracle`] |
//!
//! With `default-features = false` the crate has no command-line dependencies.

// Some helpers have only the command line as their user. The default build still finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

pub mod audit;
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
mod schedule;
mod shard;
pub mod sim;
pub mod stress;
pub mod validate;
