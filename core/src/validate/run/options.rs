//! The settings of a run.

use std::time::Duration;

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
    /// How much time may go to hangs, crashes and restarts. Requests that are likely to cost more
    /// are then left out, and the report says so.
    pub patience: Duration,
    /// Whether to stop at the first failure, and report only that.
    pub fail_fast: bool,
    pub(crate) shard: Shard,
    /// Whether the suite ends with systems, which take most of its time.
    pub(crate) systems: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            cases: 8000,
            timeout: Duration::from_secs(10),
            patience: Duration::from_secs(30),
            fail_fast: false,
            shard: Shard::WHOLE,
            systems: true,
        }
    }
}
