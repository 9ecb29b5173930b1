//! Tests another DBP implementation, and tells its author what is wrong.
//!
//! In Rust, implement [`Implementation`] and call [`assert_conforms`] from a test, or [`fuzz`] from
//! a fuzz target. `dbp validate` runs the same suite against a process or a C library.
//!
//! ```
//! use dbp::model::Sequence;
//! use dbp::validate::{Answer, Capabilities, Implementation, Op, assert_conforms};
//!
//! struct Mine;
//!
//! impl Implementation for Mine {
//!     fn capabilities(&self) -> Capabilities {
//!         Capabilities::new("mine", [Op::Distance])
//!     }
//!
//!     fn distance(&mut self, m: usize, sequence: &Sequence) -> Answer<usize> {
//!         let ones = sequence.bits().iter().enumerate().filter(|(_, met)| **met);
//!         Ok(ones.rev().nth(m - 1).map_or(0, |(position, _)| position + 1))
//!     }
//! }
//!
//! assert_conforms(|| Mine);
//! ```

pub(crate) mod builtin;
mod diagnose;
mod implementation;
mod in_process;
mod investigate;
#[cfg(feature = "cli")]
pub(crate) mod library;
mod machine;
pub(crate) mod mistakes;
mod probe;
#[cfg(feature = "cli")]
pub(crate) mod process;
pub(crate) mod protocol;
mod report;
pub(crate) mod run;
pub(crate) mod subject;
pub(crate) mod suite;

use std::time::Duration;

use arbitrary::Unstructured;
pub use implementation::{Answer, Capabilities, Implementation, ReadyJob, Skip};
pub(crate) use in_process::caught;
use in_process::{Direct, Threaded};
pub use report::{Conclusion, Report};
use suite::{Selection, Suite};

pub use crate::model::Op;
use crate::generate::Dice;
use crate::shard::Shard;

/// What to vary in a run of the suite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The seed of the generated sets.
    pub seed: u64,
    /// How many task sets to ask about.
    pub cases: u64,
    /// How long one answer may take.
    pub timeout: Duration,
    pub(crate) shard: Shard,
}

impl Default for Options {
    fn default() -> Self {
        Self { seed: 1, cases: 8000, timeout: Duration::from_secs(10), shard: Shard::WHOLE }
    }
}

/// Runs the suite against the implementation that `make` returns. It is made again whenever a fresh
/// one is needed. A panic or a timeout is a failure; a thread that timed out is left to run.
pub fn validate<I: Implementation>(
    make: impl Fn() -> I + Send + Sync + 'static,
    options: &Options,
) -> Report {
    run::run(&mut Threaded::new(make), options, Selection::Suite, &|| {})
}

/// Runs the default suite, for use in a `#[test]`.
///
/// # Panics
///
/// With the full report, if the implementation fails or nothing could be compared.
#[track_caller]
pub fn assert_conforms<I: Implementation>(make: impl Fn() -> I + Send + Sync + 'static) {
    let report = validate(make, &Options::default());
    assert!(report.conclusion() == Conclusion::Pass, "\n{report}");
}

/// Tests the one case that `data` stands for, for use in a coverage-guided `fuzz_target!`.
///
/// # Panics
///
/// With the full report, if the implementation fails.
#[track_caller]
pub fn fuzz<I: Implementation>(make: impl Fn() -> I, data: &[u8]) {
    let capabilities = make().capabilities();
    let roll = |dice: &mut Dice| Suite::rolled(&capabilities, dice);
    let trials = Vec::from_iter(Dice::from_bytes(&mut Unstructured::new(data), roll));
    let selection = Selection::Trials(&trials);
    let report = run::run(&mut Direct::new(make), &Options::default(), selection, &|| {});
    assert!(report.conclusion() != Conclusion::Fail, "\n{report}");
}

#[cfg(test)]
mod tests;
