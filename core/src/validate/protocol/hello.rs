//! The first exchange, in which an implementation says what it offers.

use serde::Deserialize;
use serde_json::{Number, Value};

use super::reading::{Keyed, Word, WrittenRules, read};
use crate::format::json::{self, Object};
use crate::model::Op;
use crate::validate::declared::{Capabilities, Distances, Flags, Limits, RuleSet, Starts};

pub const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Version {
    protocol: u64,
}

#[derive(Deserialize)]
struct Hello {
    /// A misspelled op is an error, or it would go untested without a word.
    ops: Vec<Word<Op>>,
    name: Option<String>,
    rules: Option<Vec<Keyed<WrittenRules>>>,
    limits: Option<Keyed<WrittenLimits>>,
    distances: Option<Word<Distances>>,
}

#[derive(Default, Deserialize)]
struct WrittenLimits {
    max_k: Option<Limit>,
    max_tasks: Option<Limit>,
    max_time: Option<Limit>,
    starts: Option<Word<Starts>>,
    short_deadlines: Option<bool>,
    long_jobs: Option<bool>,
    offsets: Option<bool>,
}

/// It may be written as 1e6, or lie past 64 bits.
#[derive(Deserialize)]
#[serde(try_from = "Number")]
struct Limit(u64);

impl TryFrom<Number> for Limit {
    type Error = String;

    fn try_from(number: Number) -> Result<Self, String> {
        let large = number.as_f64().filter(|&it| it >= 1.0).map(|it| it as u64);
        number.as_u64().or(large).map(Self).ok_or(format!("must be a whole number, not {number}"))
    }
}

pub fn hello() -> Object {
    Object::new().with("op", "hello").with("protocol", VERSION)
}

impl From<RuleSet> for Object {
    fn from(rule_set: RuleSet) -> Self {
        json::rules_with_tie(rule_set.rules, rule_set.ties())
    }
}

impl From<Limits> for Object {
    fn from(limits: Limits) -> Self {
        Self::new()
            .with("max_k", limits.max_k)
            .with("max_tasks", limits.max_tasks)
            .with("max_time", limits.max_time)
            .with("starts", limits.starts.to_string())
            .with("short_deadlines", limits.short_deadlines)
            .with("long_jobs", limits.long_jobs)
            .with("offsets", limits.offsets)
    }
}

impl Capabilities {
    pub(crate) fn to_json(&self) -> Object {
        Object::new()
            .with("protocol", VERSION)
            .with("name", self.name.as_str())
            .with("ops", Value::from_iter(self.ops.iter().map(|op| op.word())))
            .with("rules", Value::from_iter(self.rule_sets.iter().copied().map(Object::from)))
            .with("limits", Object::from(self.limits))
            .with("distances", self.distances.to_string())
    }

    pub(crate) fn parse(line: &[u8]) -> Result<Self, String> {
        let Version { protocol } = read(line)?;
        if protocol != VERSION {
            return Err(format!("`protocol` is {protocol}, and this harness speaks {VERSION}"));
        }
        let Hello { ops, name, rules, limits, distances } = read(line)?;
        let name = name.unwrap_or("the implementation".into());
        let mut declared = Self::new(name, ops.into_iter().map(|op| op.0));
        if let Some(rules) = rules {
            let rule_sets: Result<Vec<_>, _> = rules.into_iter().map(|it| it.0.checked()).collect();
            declared = declared.with_rule_sets(rule_sets?);
        }
        if declared.ops.is_empty() || declared.rule_sets.is_empty() {
            return Err("`ops`, and `rules` if it is given, must not be empty".into());
        }
        let limits = limits.map(|it| it.0).unwrap_or_default();
        let count = |Limit(limit)| limit.try_into().unwrap_or(usize::MAX);
        let given = Flags {
            max_k: limits.max_k.map(count),
            max_tasks: limits.max_tasks.map(count),
            max_time: limits.max_time.map(|it| it.0),
            starts: limits.starts.map(|it| it.0),
            short_deadlines: limits.short_deadlines,
            long_jobs: limits.long_jobs,
            offsets: limits.offsets,
            distances: distances.map(|it| it.0),
            ..Flags::default()
        };
        Ok(given.applied_to(declared))
    }
}
