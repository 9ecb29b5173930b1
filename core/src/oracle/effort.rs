//! The budgets of an oracle.

/// How many jobs an oracle may have simulated.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Effort {
    /// For the verdict of the first simulator, which should be the quickest.
    pub lead_jobs: u64,
    /// For each other run.
    pub jobs: u64,
    /// The most jobs in one compared trace.
    pub trace_jobs: u64,
}

impl Effort {
    /// For generated small sets: thousands of them a second.
    pub const QUICK: Self = Self { lead_jobs: 20_000, jobs: 4000, trace_jobs: 400 };
    /// For generated wide sets, whose jobs cost more and whose verdicts are mostly out of reach.
    pub const PREFIX: Self = Self { lead_jobs: 600, jobs: 600, trace_jobs: 200 };
    /// For cases that someone chose: up to a few seconds each.
    pub const THOROUGH: Self = Self { lead_jobs: 200_000_000, jobs: 2_000_000, trace_jobs: 4000 };
}
