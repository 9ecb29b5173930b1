//! The settings of a run.

use std::path::Path;
use std::time::Duration;

use crate::shard::Shard;

/// The settings of a run of the suite.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    /// The sets are generated from this seed.
    pub seed: u64,
    /// The run asks about this many task sets.
    pub cases: u64,
    /// One answer may take this long.
    pub timeout: Duration,
    /// Hangs, crashes and restarts may take this much time in all. Requests that are likely to
    /// cause more of them are then left out, and the report says so.
    pub patience: Duration,
    /// If this is set, the run stops at the first failure and reports only that.
    pub fail_fast: bool,
    /// The findings whose cases are saved in this folder do not fail the run.
    pub known: Option<&'static Path>,
    /// After this time no more requests are sent, and the report covers what was asked.
    pub time_limit: Option<Duration>,
    /// This many instances answer at once. The findings are the same for any number.
    pub jobs: usize,
    pub(crate) shard: Shard,
    /// If this is set, the suite includes large realistic sets, which take most of its time.
    pub(crate) systems: bool,
    /// If this is set, a fuzzer's failure is not explained here, as another process will do that.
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
