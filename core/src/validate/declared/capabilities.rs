//! The capabilities that an implementation declares in its hello.

use strum::{Display, EnumString};

use crate::generate::limits::{Limits, Starts};
use crate::model::{MAX_K, MAX_TASKS, MAX_TICKS, Op, Rules, Ticks, TieBreak};
use crate::schedule::{RuleSet, Ties};

/// The ops, rules and limits that an implementation declares.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Capabilities {
    pub(crate) name: String,
    pub(crate) ops: Vec<Op>,
    pub(crate) rule_sets: Vec<RuleSet>,
    pub(crate) limits: Limits,
    pub(crate) distances: Distances,
}

/// The meaning of the numbers that an implementation returns as distances.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Display, EnumString)]
#[strum(serialize_all = "lowercase", parse_err_ty = Problem, parse_err_fn = unknown)]
#[non_exhaustive]
pub enum Distances {
    /// A distance is the number of misses that lead to an error state.
    #[default]
    Exact,
    /// The numbers may be any that order sequences as their distances do, with the same ties.
    Ordered,
}

impl Capabilities {
    /// Declares the given ops under the paper's rules, without offsets, with times up to 2⁵³ − 1
    /// and no other limit.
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

    /// Declares each of these rules instead of the paper's. Requests use `overrun` only if one of
    /// these rules has it.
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

    /// Declares a second key for the ties that `tie_break` leaves, under the rules declared so far.
    /// The rules of a request's [`TaskSet`](crate::model::TaskSet) do not show it.
    pub fn with_then_by(self, then_by: TieBreak) -> Self {
        let keyed: Vec<_> =
            self.rule_sets.iter().map(|it| it.with_then_by(Some(then_by))).collect();
        self.with_rule_sets(keyed)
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

    /// Sends no request whose right answer takes more jobs than this.
    pub fn with_max_jobs(mut self, max_jobs: u64) -> Self {
        self.limits.max_jobs = max_jobs;
        self
    }

    /// Asks only about the k-sequences that `starts` allows.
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

    /// With `false`, no job of [`Op::Step`] finishes before it has had its whole wcet.
    pub fn with_short_jobs(mut self, asked: bool) -> Self {
        self.limits.short_jobs = asked;
        self
    }

    /// With `true`, jobs of [`Op::Step`] may be released more than a period after the one before.
    pub fn with_late_releases(mut self, asked: bool) -> Self {
        self.limits.late_releases = asked;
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
