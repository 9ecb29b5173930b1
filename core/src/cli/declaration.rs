//! The flags of `dbp validate` that stand in for what an implementation declares.

use clap::Args;

use super::rule_flags::RunningFlags;
use crate::format::decimal::parse_whole;
use crate::model::{Op, Ticks};
use crate::validate::declared::{Distances, Flags, GivenRules, Starts, Ties};

#[derive(Args)]
#[command(
    next_help_heading = "Declaring (each wins over hello, and a rule also over a replayed set's)"
)]
pub struct Declaration {
    /// The ops to ask for, of distance, pick, trace and verdict
    #[arg(long, value_name = "OPS", value_delimiter = ',')]
    ops: Option<Vec<Op>>,
    /// Among jobs of equal distance: edf, rm, fifo, index or any
    #[arg(long, value_name = "RULE")]
    tie_break: Option<Ties>,
    #[command(flatten)]
    running: RunningFlags,
    /// The longest sequence
    #[arg(long, value_name = "N", value_parser = parse_whole::<usize>)]
    max_k: Option<usize>,
    /// The most tasks
    #[arg(long, value_name = "N", value_parser = parse_whole::<usize>)]
    max_tasks: Option<usize>,
    /// The greatest time in a request or in its right answer
    #[arg(long, value_name = "TICKS", value_parser = parse_whole::<Ticks>)]
    max_time: Option<Ticks>,
    /// any; valid, for no error states and traces that end at the first violation; or ones, for
    /// the same with every start all ones
    #[arg(long, value_name = "WHICH")]
    starts: Option<Starts>,
    /// With false, every deadline equals its period
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    short_deadlines: Option<bool>,
    /// With false, no execution time exceeds its deadline
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    long_jobs: Option<bool>,
    /// Whether tasks may have an offset
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    offsets: Option<bool>,
    /// exact; or ordered, for any numbers that order sequences as the distance does
    #[arg(long, value_name = "KIND")]
    distances: Option<Distances>,
}

impl Declaration {
    pub fn flags(&self) -> Result<Flags, String> {
        let rules = GivenRules {
            ties: self.tie_break,
            preemptive: self.running.preemptive,
            late_jobs: self.running.late_jobs,
            overrun: self.running.overrun,
        };
        Ok(Flags {
            ops: self.ops.clone(),
            rules: rules.checked()?,
            max_k: self.max_k,
            max_tasks: self.max_tasks,
            max_time: self.max_time,
            starts: self.starts,
            short_deadlines: self.short_deadlines,
            long_jobs: self.long_jobs,
            offsets: self.offsets,
            distances: self.distances,
        })
    }
}
