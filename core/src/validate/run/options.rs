//! The settings of a run.

use std::path::Path;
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
    /// A folder of saved cases, whose findings do not fail the run.
    pub known: Option<&'static Path>,
    /// After this time no more requests are sent, and the report covers what was asked.
    pub time_limit: Option<Duration>,
    /// How many instances answer at once. The findings are the same for any number.
    pub jobs: usize,
    pub(crate) shard: Shard,
    /// Whether the suite has systems, which take most of its time.
    pub(crate) systems: bool,
    /// Whether a fuzzer's failure is given as it is, because another process will explain it.
    pub(crate) only_detects: bool,
}

impl Options {
    /// Accepts the findings whose cases are saved in `folder`, as `dbp validate --known` does.
    pub fn with_known(self, folder: impl AsRef<Path>) -> Self {
        // Options are `Copy`, so they cannot own a path. These few bytes are never freed.
        Self { known: Some(Box::leak(folder.as_ref().into())), ..self }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            seed: 1,
            cases: 8000,
            timeout: Duration::from_secs(10),
            patience: Duration::from_secs(30),
            fail_fast: false,
            known: None,
            time_limit: None,
            jobs: 1,
            shard: Shard::WHOLE,
            systems: true,
            only_detects: false,
        }
    }
}
