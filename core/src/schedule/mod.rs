//! Tracks the state of one schedule: releases, work, outcomes and k-sequences.
//!
//! A [`Schedule`] does not decide who runs. Its caller does, and so the same code serves every
//! caller that needs more than the three simulators give:
//!
//! | who chooses | what that gives |
//! |---|---|
//! | a schedule that was handed in | its [departures](departure), for `validate` and `audit` |
//! | the user's scheduler | the op `step` |
//! | DBP, with some jobs changed | the exhaustive search of `stress` |
//! | DBP, with a known mistake | names for the findings of `validate` |
//!
//! This module shares no scheduling code with the simulators, which are its oracle.

pub mod departure;
mod history;
mod rule_set;
pub mod slices;
mod state;

pub use departure::{Departure, DepartureKind};
pub use rule_set::{RuleSet, Ties, tie_key};
pub use state::{Event, EventKind, Job, Schedule};

#[cfg(test)]
mod tests;
