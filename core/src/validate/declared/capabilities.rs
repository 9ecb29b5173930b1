//! All that an implementation declares about itself, and the flags that replace parts of it.

use strum::{Display, EnumString};

use super::rule_set::{GivenRules, RuleSet, Ties};
use crate::generate::limits::{Limits, Starts};
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS, Op, Rules, Ticks};

/// What an implementation declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capabilities {
    pub(crate) name: String,
    pub(crate) ops: Vec<Op>,
    pub(crate) rule_sets: Vec<RuleSet>,
    pub(crate) limits: Limits,
    pub(crate) distances: Distances,
}

/// What an implementation's distances stand for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase", parse_err_ty = Problem, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Distances {
    /// The misses that lead to an error state.
    #[default]
    Exact,
    /// Any numbers that order sequences as the distance does, equal ones included.
    Ordered,
}

impl Capabilities {
    /// The given ops, under the paper's rules, without offsets, with times up to 2⁵³ − 1 and no
    /// other limit.
    pub fn new(name: impl Into<String>, ops: impl IntoIterator<Item = Op>) -> Self {
        let none = Self {
            name: name.into(),
            ops: Vec::new(),
            rule_sets: vec![RuleSet::default()],
            limits: Limits::default(),
            distances: Distances::Exact,
        };
        none.with_ops(ops)
    }

    /// Under each of these rules, in place of the paper's. `overrun` is asked about only if it is
    /// among them.
    pub fn with_rules(self, rules: impl IntoIterator<Item = Rules>) -> Self {
        let possible = |rules: Rules| Rules {
            overrun: rules.overrun && rules.leave_room_for_overrun(),
            ..rules
        };
        self.with_rule_sets(rules.into_iter().map(possible).map(RuleSet::from))
    }

    /// Accepts any choice among the jobs of least distance, under the rules declared so far.
    pub fn with_any_tie(self) -> Self {
        let open: Vec<_> = self.rule_sets.iter().map(|it| it.with_ties(Ties::Any)).collect();
        self.with_rule_sets(open)
    }

    /// Asks about no sequence longer than this.
    pub fn with_max_k(mut self, max_k: usize) -> Self {
        self.limits.max_k = max_k.min(MAX_K);
        self
    }

    /// Asks about no set with more tasks than this.
    pub fn with_max_tasks(mut self, max_tasks: usize) -> Self {
        self.limits.max_tasks = max_tasks.min(MAX_TASKS);
        self
    }

    /// Keeps every time in a request, and in its right answer, at or below this.
    pub fn with_max_time(mut self, max_time: Ticks) -> Self {
        self.limits.max_time = max_time.min(MAX_TICKS);
        self
    }

    /// Asks only about such k-sequences.
    pub fn with_starts(mut self, starts: Starts) -> Self {
        self.limits.starts = starts;
        self
    }

    /// With `false`, every deadline equals its period.
    pub fn with_short_deadlines(mut self, asked: bool) -> Self {
        self.limits.short_deadlines = asked;
        self
    }

    /// With `false`, no execution time exceeds its deadline.
    pub fn with_long_jobs(mut self, asked: bool) -> Self {
        self.limits.long_jobs = asked;
        self
    }

    /// With `true`, tasks may have an [`offset`](crate::model::Task::offset).
    pub fn with_offsets(mut self, asked: bool) -> Self {
        self.limits.offsets = asked;
        self
    }

    /// Says what the answers of `distance` stand for.
    pub fn with_distances(self, distances: Distances) -> Self {
        Self { distances, ..self }
    }

    pub(crate) fn with_ops(self, ops: impl IntoIterator<Item = Op>) -> Self {
        let declared: Vec<_> = ops.into_iter().collect();
        Self { ops: Op::ALL.into_iter().filter(|op| declared.contains(op)).collect(), ..self }
    }

    pub(crate) fn with_rule_sets(mut self, rule_sets: impl IntoIterator<Item = RuleSet>) -> Self {
        self.rule_sets.clear();
        for rule_set in rule_sets {
            if !self.rule_sets.contains(&rule_set) {
                self.rule_sets.push(rule_set);
            }
        }
        self
    }

    /// With the given rules in place of its own, in each rule set.
    pub(crate) fn under(&self, given: GivenRules) -> Self {
        self.clone().with_rule_sets(self.rule_sets.iter().map(|&it| given.applied_to(it)))
    }

    pub(crate) fn offers(&self, op: Op) -> bool {
        self.ops.contains(&op)
    }

    pub(crate) fn knows_overrun(&self) -> bool {
        self.rule_sets.iter().any(|rule_set| rule_set.rules.overrun)
    }
}

type Problem = &'static str;

fn unknown(_word: &str) -> Problem {
    "write exact or ordered"
}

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
