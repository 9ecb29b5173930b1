//! From wrong replies to findings.
//!
//! The [`rules`] are settled first. From then on a reply is right or wrong, and nothing here changes
//! that. Each wrong one is a [`mismatch`], traced to the simplest op that shows it. Known mistakes
//! give some their [`names`]. All are sorted into [`groups`], and each group [`shrink`]s to one
//! confirmed case, which makes a [`finding`].

mod advice;
mod features;
mod finding;
mod groups;
mod log;
mod mismatch;
mod names;
mod rules;
mod shrink;

pub use advice::{limits_to_try, removes};
pub use features::{Feature, Features};
pub use finding::{Diagnosis, Finding, Shown};
pub use groups::{finding_of, findings};
pub use log::Log;
pub use mismatch::{Mismatch, Symptom};
pub use rules::{bears_out, closest_rules, rules_finding, ties_of, unnamed_wrong_choices};
pub use shrink::{Counterexample, Shrinker};
