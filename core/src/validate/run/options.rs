//! The settings of a run.

use std::path::Path;
use std::sync::{Mutex, PoisonError};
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
    /// If this is set, only the recorded replies are known, and a mended finding fails the run.
    pub strict: bool,
    /// The cases of the new findings and the record of the run are saved in this folder.
    pub save: Option<&'static Path>,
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
        Self { known: Some(kept_for_ever(folder.as_ref())), ..self }
    }

    /// Saves the run in `folder`, as `dbp validate --save` does. If that is also the folder of the
    /// known findings, this brings it up to date.
    pub fn with_save(self, folder: impl AsRef<Path>) -> Self {
        Self { save: Some(kept_for_ever(folder.as_ref())), ..self }
    }

    /// Accepts nothing by likeness, as `dbp validate --strict` does.
    pub fn with_strict(self, strict: bool) -> Self {
        Self { strict, ..self }
    }
}

/// Options are `Copy`, so they cannot own a path. Each is kept once, where a leak checker finds it.
fn kept_for_ever(path: &Path) -> &'static Path {
    static PATHS: Mutex<Vec<&'static Path>> = Mutex::new(Vec::new());
    let mut paths = PATHS.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(kept) = paths.iter().find(|kept| kept.as_os_str() == path.as_os_str()) {
        return kept;
    }
    let kept: &'static Path = Box::leak(path.into());
    paths.push(kept);
    kept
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
            strict: false,
            save: None,
            time_limit: None,
            jobs: 1,
            shard: Shard::WHOLE,
            systems: true,
            only_detects: false,
        }
    }
}
