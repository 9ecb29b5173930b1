//! What to ask, within what is declared.

mod changes;
mod deep;
mod probe;
mod stages;
mod trial;

pub use probe::{NotAsked, Probe, reach, reach_with};
pub use stages::{OPENING, Suite};
pub use trial::{MOST_TICKS, Trial, choices, replayed};
