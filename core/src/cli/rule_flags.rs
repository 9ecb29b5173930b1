//! The flags that choose scheduling rules.

use clap::Args;

use crate::format::Overrides;
use crate::model::{LateJobs, TieBreak};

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
