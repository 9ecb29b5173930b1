//! The first exchange, in which an implementation says what it offers.

use serde_json::Value;

use super::fields::{self, Fields, boolean, list, object, text, whole, word};
use crate::format::json::{self, Json, Object};
use crate::format::text::quoted;
use crate::model::Op;
use crate::validate::declared::{Capabilities, Flags, Limits, RuleSet};

pub const VERSION: u64 = 1;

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
            .with("ops", Json::list(self.ops.iter().map(|op| op.word())))
            .with("rules", Json::list(self.rule_sets.iter().copied().map(Object::from)))
            .with("limits", Object::from(self.limits))
            .with("distances", self.distances.to_string())
    }

    pub(crate) fn parse(line: &[u8]) -> Result<Self, String> {
        let value = fields::parse(line)?;
        let hello = object(&value).map_err(|problem| format!("it {problem}"))?;
        let version: u64 = hello.required("protocol", whole)?;
        if version != VERSION {
            return Err(format!("`protocol` is {version}, and this harness speaks {VERSION}"));
        }
        // A misspelled op would otherwise go untested without a word.
        let ops = hello.required("ops", |value| list(value, op))?;
        let name = hello.optional("name", text)?.unwrap_or("the implementation");
        let mut declared = Self::new(name, ops);
        if let Some(rule_sets) = hello.optional("rules", |value| list(value, fields::rule_set))? {
            declared = declared.with_rule_sets(rule_sets);
        }
        if declared.ops.is_empty() || declared.rule_sets.is_empty() {
            return Err("`ops`, and `rules` if it is given, must not be empty".into());
        }
        let limits = hello.optional("limits", |value| limits(object(value)?))?.unwrap_or_default();
        let given = Flags { distances: hello.optional("distances", word)?, ..limits };
        Ok(given.applied_to(declared))
    }
}

fn limits(fields: Fields) -> Result<Flags, String> {
    let count = |value| Ok(limit(value)?.try_into().unwrap_or(usize::MAX));
    Ok(Flags {
        max_k: fields.optional("max_k", count)?,
        max_tasks: fields.optional("max_tasks", count)?,
        max_time: fields.optional("max_time", limit)?,
        starts: fields.optional("starts", word)?,
        short_deadlines: fields.optional("short_deadlines", boolean)?,
        long_jobs: fields.optional("long_jobs", boolean)?,
        offsets: fields.optional("offsets", boolean)?,
        ..Flags::default()
    })
}

fn op(value: &Value) -> Result<Op, String> {
    let word = text(value)?;
    let unknown = || format!("{} is none of distance, pick, trace, verdict", quoted(word));
    Op::from_word(word).ok_or_else(unknown)
}

/// A limit may be written as 1e6, or lie past 64 bits.
fn limit(value: &Value) -> Result<u64, String> {
    let large = value.as_f64().filter(|&number| number >= 1.0).map(|number| number as u64);
    whole(value).or_else(|problem| large.ok_or(problem))
}
