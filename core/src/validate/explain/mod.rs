//! Turns wrong replies into findings.
//!
//! The [`rules`] that the implementation follows are confirmed on plain sets. After that a
//! reply is right or wrong, and nothing here changes that.
//!
//! 1. Each wrong reply is a [`failure`], with the [`facts`] that were true at its [`decision`].
//! 2. A failure that follows from a wrong reply to a simpler op puts the [`blame`] on that reply.
//! 3. Known mistakes give [`names`] to the failures that they predict.
//! 4. The rest are split by their [`conditions`], which gives [`groups`] with one cause each.
//! 5. Each group [`shrink`]s to one of the [`examples`], and makes a [`finding`] with any [`advice`].
//! 6. Their [`order`] says which to mend first.

mod advice;
mod blame;
mod cause;
mod conditions;
mod decision;
mod examples;
mod facts;
mod failure;
mod finding;
mod groups;
mod log;
mod names;
mod order;
mod rules;
mod shrink;

pub use advice::flags_to_offer;
pub use blame::{Blame, Origin};
pub use cause::Cause;
pub use decision::Walk;
pub use facts::Facts;
pub use failure::{Failure, Kind, Novelty, Symptom};
pub use finding::{Acceptance, Diagnosis, Finding, Shown};
pub use groups::Groups;
pub use log::Log;
pub use names::is_made_by_all;
pub use order::put_in_order;
pub use rules::{Followed, followed_rules, is_right_under};
pub use shrink::{Counterexample, Repeat, Shrinker};
