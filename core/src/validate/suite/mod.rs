//! What to ask, within what is declared.

mod deep;
mod probe;
mod replay;
mod stages;
mod trial;

pub use probe::{NotAsked, Probe, reach};
pub use replay::replayed;
pub use stages::Suite;
pub use trial::{MOST_TICKS, Trial, choices};
