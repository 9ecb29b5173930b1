//! Parts of a declaration that replace an implementation's own: read from the command line, and
//! written out as advice.

use super::capabilities::{Capabilities, Distances};
use super::rule_set::GivenRules;
use crate::generate::limits::Starts;
use crate::model::{Op, Ticks};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Flags {
    pub ops: Option<Vec<Op>>,
    pub rules: GivenRules,
    pub max_k: Option<usize>,
    pub max_tasks: Option<usize>,
    pub max_time: Option<Ticks>,
    pub starts: Option<Starts>,
    pub short_deadlines: Option<bool>,
    pub long_jobs: Option<bool>,
    pub offsets: Option<bool>,
    pub distances: Option<Distances>,
}

impl Flags {
    pub fn applied_to(&self, own: Capabilities) -> Capabilities {
        let Capabilities { limits, distances, .. } = own;
        let ops = self.ops.clone().unwrap_or(own.ops.clone());
        own.under(self.rules)
            .with_ops(ops)
            .with_max_k(self.max_k.unwrap_or(limits.max_k))
            .with_max_tasks(self.max_tasks.unwrap_or(limits.max_tasks))
            .with_max_time(self.max_time.unwrap_or(limits.max_time))
            .with_starts(self.starts.unwrap_or(limits.starts))
            .with_short_deadlines(self.short_deadlines.unwrap_or(limits.short_deadlines))
            .with_long_jobs(self.long_jobs.unwrap_or(limits.long_jobs))
            .with_offsets(self.offsets.unwrap_or(limits.offsets))
            .with_distances(self.distances.unwrap_or(distances))
    }

    /// What turns the limits and the distances of `old` into those of `new`.
    pub fn between(old: &Capabilities, new: &Capabilities) -> Self {
        Self {
            max_k: changed(old.limits.max_k, new.limits.max_k),
            max_tasks: changed(old.limits.max_tasks, new.limits.max_tasks),
            max_time: changed(old.limits.max_time, new.limits.max_time),
            starts: changed(old.limits.starts, new.limits.starts),
            short_deadlines: changed(old.limits.short_deadlines, new.limits.short_deadlines),
            long_jobs: changed(old.limits.long_jobs, new.limits.long_jobs),
            offsets: changed(old.limits.offsets, new.limits.offsets),
            distances: changed(old.distances, new.distances),
            ..Self::default()
        }
    }

    /// As arguments of `dbp validate`.
    pub fn words(&self) -> Vec<String> {
        let op_list = |ops: &Vec<Op>| ops.iter().map(|op| op.word()).collect::<Vec<_>>().join(",");
        [
            with_value("--ops", self.ops.as_ref().map(op_list)),
            with_value("--tie-break", self.rules.ties),
            switch("--preemptive", self.rules.preemptive),
            with_value("--late-jobs", self.rules.late_jobs),
            switch("--overrun", self.rules.overrun),
            with_value("--max-k", self.max_k),
            with_value("--max-tasks", self.max_tasks),
            with_value("--max-time", self.max_time),
            with_value("--starts", self.starts),
            switch("--short-deadlines", self.short_deadlines),
            switch("--long-jobs", self.long_jobs),
            switch("--offsets", self.offsets),
            with_value("--distances", self.distances),
        ]
        .concat()
    }
}

/// `new`, if it is not `old`.
fn changed<T: PartialEq>(old: T, new: T) -> Option<T> {
    (old != new).then_some(new)
}

fn with_value(flag: &str, value: Option<impl ToString>) -> Vec<String> {
    value.map_or(Vec::new(), |value| vec![flag.into(), value.to_string()])
}

fn switch(flag: &str, value: Option<bool>) -> Vec<String> {
    match value {
        Some(true) => vec![flag.into()],
        Some(false) => vec![format!("{flag}=false")],
        None => Vec::new(),
    }
}
