//! The flags that choose a simulator, its budget and the scheduling rules.

use clap::{Args, ValueEnum};

use crate::format::Overrides;
use crate::format::decimal::parse_whole;
use crate::model::{LateJobs, TaskSet, TieBreak};
use crate::sim::{Fast, Naive, Reference, Simulator};

#[derive(Args)]
pub struct Engine {
    /// The simulator to use [default: fast]
    #[arg(long, value_enum)]
    engine: Option<SimulatorName>,
    /// Give up after simulating this many jobs, such as 500000 or 1e12 [default: as many as take
    /// under a minute]
    #[arg(long, value_name = "N", value_parser = parse_whole::<u64>)]
    pub max_jobs: Option<u64>,
}

#[derive(Clone, Copy, ValueEnum)]
enum SimulatorName {
    Fast,
    Reference,
    Naive,
}

impl Engine {
    pub fn simulator(&self) -> &'static dyn Simulator {
        match self.engine.unwrap_or(SimulatorName::Fast) {
            SimulatorName::Fast => &Fast::DEFAULT,
            SimulatorName::Reference => &Reference,
            SimulatorName::Naive => &Naive,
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

/// Returns the advice for a budget of `jobs` that has run out.
pub fn go_further(jobs: u64) -> String {
    format!(
        "the budget of {jobs} jobs is spent; --max-jobs {} goes further",
        jobs.saturating_mul(10).max(10)
    )
}

#[derive(Args)]
#[command(next_help_heading = "Rules (each replaces the set's own)")]
pub struct RuleFlags {
    /// Among jobs of equal distance: edf, rm, fifo or index
    #[arg(long, value_name = "RULE")]
    tie_break: Option<TieBreak>,
    #[command(flatten)]
    running: RunningFlags,
}

// All but the tie-break, which `validate` may leave open.
#[derive(Args)]
pub struct RunningFlags {
    /// Whether a running job gives way to a more urgent one
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub preemptive: Option<bool>,
    /// For a job that cannot finish in time: skip or abort
    #[arg(long, value_name = "RULE")]
    pub late_jobs: Option<LateJobs>,
    /// Whether a job that runs at its deadline keeps the processor until it is done. It implies no
    /// preemption and --late-jobs abort
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    pub overrun: Option<bool>,
}

impl RuleFlags {
    /// The flags that were given, as they are typed.
    pub fn typed(&self) -> impl Iterator<Item = String> {
        let RunningFlags { preemptive, late_jobs, overrun } = self.running;
        let flags = [
            self.tie_break.map(|rule| format!("--tie-break {rule}")),
            preemptive.map(|rule| format!("--preemptive={rule}")),
            late_jobs.map(|rule| format!("--late-jobs {rule}")),
            overrun.map(|rule| format!("--overrun={rule}")),
        ];
        flags.into_iter().flatten()
    }

    pub fn overrides(&self) -> Overrides {
        let RunningFlags { preemptive, late_jobs, overrun } = self.running;
        let tie_break = self.tie_break;
        Overrides { tie_break, preemptive, late_jobs, overrun, ..Overrides::with_jobs_in_flight() }
    }
}
