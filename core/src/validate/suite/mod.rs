//! Chooses the requests of a run, within what the implementation declares.

mod changes;
mod deep;
pub mod plain;
mod probe;
mod stages;
mod trial;

pub use probe::{NotAsked, Probe, reach, reach_with};
pub use stages::{OPENING, Suite};
pub use trial::{MOST_TICKS, Trial, choices, replayed, request_of};
