//! The flags that choose a simulator and its budget.

use clap::{Args, ValueEnum};

use crate::format::decimal::parse_whole;
use crate::model::TaskSet;
use crate::sim::{Fast, Naive, Reference, Simulator};

#[derive(Args)]
pub struct Engine {
    /// The simulator [default: fast]
    #[arg(long, value_enum)]
    engine: Option<Name>,
    /// Give up after this many jobs, such as 500000 or 1e12 [default: under a minute's worth]
    #[arg(long, value_name = "N", value_parser = parse_whole::<u64>)]
    pub max_jobs: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Name {
    Fast,
    Reference,
    Naive,
}

impl Engine {
    pub fn simulator(&self) -> &'static dyn Simulator {
        match self.engine.unwrap_or(Name::Fast) {
            Name::Fast => &Fast::DEFAULT,
            Name::Reference => &Reference,
            Name::Naive => &Naive,
        }
    }

    /// Whether the user has asked for a simulator or a budget.
    pub fn is_chosen(&self) -> bool {
        self.engine.is_some() || self.max_jobs.is_some()
    }

    pub fn jobs(&self, set: &TaskSet) -> u64 {
        self.max_jobs.unwrap_or_else(|| self.simulator().default_jobs(set))
    }
}

/// The advice for a budget of `jobs` that ran out.
pub fn go_further(jobs: u64) -> String {
    format!(
        "the budget of {jobs} jobs is spent; --max-jobs {} goes further",
        jobs.saturating_mul(10).max(10)
    )
}
