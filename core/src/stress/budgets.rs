//! How much work the searches may do, and how they report their progress.

/// The default budget of the random search, which takes about a second on one core.
pub const DEFAULT_JOBS: u64 = 10_000_000;

/// The budgets of the searches. They count work and not seconds, so a result never depends on the
/// machine.
#[derive(Clone, Copy)]
#[non_exhaustive]
pub struct Budgets<'a> {
    /// The exact test and the random search may each simulate this many jobs.
    pub max_jobs: u64,
    /// The exhaustive search may expand this many states in whole ticks, and as many again between
    /// ticks. The default, `None`, is 16 million for a typical set and fewer where states are large
    /// or slow. It keeps all the searches of a process together under 2 GB.
    pub max_states: Option<u64>,
    /// This is called from time to time while a search runs.
    pub on_progress: &'a (dyn Fn(Progress) + Sync),
}

/// How much of its budget a search has spent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// The search that is running.
    pub stage: Stage,
    /// The jobs that the random search has simulated, or the states that another has expanded.
    pub done: u64,
    /// The search's budget, in the same unit.
    pub total: u64,
}

/// The searches that a set can go through.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// The search of every run in whole ticks.
    WholeTicks,
    /// The search of every run in which jobs also end between ticks.
    BetweenTicks,
    /// The search that follows only the states that are nearest to a violation.
    Beam,
    /// The random search.
    Random,
}

impl Default for Budgets<'_> {
    fn default() -> Self {
        Self { max_jobs: DEFAULT_JOBS, max_states: None, on_progress: &|_| {} }
    }
}
