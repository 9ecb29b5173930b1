//! How much work a simulator may do, and how it tells a progress bar.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// A limit on the jobs that a simulator may release. It counts work and not seconds, so a result
/// never depends on the machine.
#[derive(Clone, Debug)]
pub struct Budget {
    max_jobs: u64,
    progress: Option<Arc<AtomicU64>>,
}

impl Budget {
    /// At most `max_jobs` jobs.
    pub fn jobs(max_jobs: u64) -> Self {
        Self { max_jobs, progress: None }
    }

    /// The same budget, with the jobs done so far stored in `counter` from time to time.
    pub fn with_progress(self, counter: Arc<AtomicU64>) -> Self {
        Self { progress: Some(counter), ..self }
    }

    /// The most jobs that may be released.
    pub fn max_jobs(&self) -> u64 {
        self.max_jobs
    }

    /// Tells whoever watches that `jobs` jobs are done.
    pub fn report(&self, jobs: u64) {
        if let Some(counter) = &self.progress {
            counter.store(jobs, Ordering::Relaxed);
        }
    }
}
