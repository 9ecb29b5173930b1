//! Tests another DBP implementation, and tells its author what is wrong.
//!
//! In Rust, implement [`Implementation`] and call [`assert_conforms`] from a test, or [`fuzz`] from
//! a fuzz target. `dbp validate` runs the same suite against a process or a C library.
//! The [front page](crate) has a whole example.

pub(crate) mod declared;
pub(crate) mod explain;
mod implementation;
pub(crate) mod judge;
pub(crate) mod known;
pub(crate) mod protocol;
pub(crate) mod report;
pub(crate) mod run;
pub(crate) mod scheduler;
pub(crate) mod subject;
mod suite;

use arbitrary::{Arbitrary, Unstructured};
use declared::Flags;
pub use declared::{Capabilities, Distances, Starts};
pub use explain::{Diagnosis, Finding, Symptom};
pub use implementation::{Answer, Dispatch, Implementation, ReadyJob, Skip, Step};
pub use protocol::Reply;
pub use report::{Conclusion, Report};
pub use run::Options;
use run::{Plan, run};
pub(crate) use subject::caught;
use subject::{Direct, Threaded};

use crate::generate::{Any, InFlight, fingerprint};
pub use crate::model::Op;
use crate::model::TaskSet;

/// Runs the suite against the implementation that `make` returns, and calls `make` whenever it
/// needs a fresh one. A panic or a timeout is a failure. A thread that timed out keeps running.
pub fn validate<I: Implementation>(
    make: impl Fn() -> I + Send + Sync + 'static,
    options: &Options,
) -> Report {
    run(&mut Threaded::new(make), &Flags::default(), options, Plan::Suite, &|_| {})
}

/// Runs the default suite, for use in a `#[test]`.
///
/// # Panics
///
/// It panics with the full report if the implementation fails or too little could be compared.
#[track_caller]
pub fn assert_conforms<I: Implementation>(make: impl Fn() -> I + Send + Sync + 'static) {
    assert_conforms_with(make, &Options::default());
}

/// Works like [`assert_conforms`], with options such as [known findings](Options::with_known).
///
/// # Panics
///
/// It panics with the full report if there is a new finding or too little could be compared.
#[track_caller]
pub fn assert_conforms_with<I: Implementation>(
    make: impl Fn() -> I + Send + Sync + 'static,
    options: &Options,
) {
    let report = validate(make, options);
    assert!(report.conclusion() == Conclusion::Pass, "\n{report}");
}

/// Tests the one case that `data` stands for, for use in a coverage-guided `fuzz_target!`.
///
/// # Panics
///
/// It panics with the full report if the implementation fails.
#[track_caller]
pub fn fuzz<I: Implementation>(make: impl Fn() -> I, data: &[u8]) {
    // A few bytes would decode only to trivial sets, so a short input seeds the generator instead.
    let spelled = InFlight::<Any>::arbitrary(&mut Unstructured::new(data)).ok();
    let selected = || InFlight::from_seed(fingerprint(data), 0);
    let InFlight(Any(set)) = spelled.filter(|_| data.len() >= 16).unwrap_or_else(selected);
    let report = check_set(make, &set);
    assert!(report.conclusion() != Conclusion::Fail, "\n{report}");
}

/// Asks every declared op about one set, on this thread, and shrinks a failure. The set is first
/// fitted to the declared rules and limits, so it loses its offsets unless they are declared.
pub fn check_set<I: Implementation>(make: impl Fn() -> I, set: &TaskSet) -> Report {
    run(
        &mut Direct::new(make),
        &Flags::default(),
        &Options::default(),
        Plan::One(set, &known::Known::default()),
        &|_| {},
    )
}

#[cfg(test)]
mod tests;
