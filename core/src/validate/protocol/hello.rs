//! The first exchange, in which an implementation says what it offers.

use super::fields::{self, Reader, list, object, text, whole};
use crate::format::json::{self, Json, Object};
use crate::format::text::quoted;
use crate::validate::implementation::RuleSet;
use crate::validate::{Capabilities, Op};

pub const VERSION: u64 = 1;
pub const HELLO: &str = r#"{"op":"hello","protocol":1}"#;

impl From<RuleSet> for Json {
    fn from(rule_set: RuleSet) -> Self {
        json::rules_with_tie(rule_set.rules, rule_set.tie_word()).into()
    }
}

impl Capabilities {
    pub(crate) fn to_json(&self) -> Object {
        let limits = Object::new()
            .with("max_k", self.max_k)
            .with("max_tasks", self.max_tasks)
            .with("max_time", self.max_time);
        Object::new()
            .with("protocol", VERSION)
            .with("name", self.name.as_str())
            .with("ops", Json::list(self.ops.iter().map(|op| op.word())))
            .with("rules", Json::list(self.rule_sets.iter().copied()))
            .with("limits", limits)
    }

    pub(crate) fn parse(line: &[u8]) -> Result<Self, String> {
        let value = fields::parse(line)?;
        let hello = object(&value).map_err(|flaw| format!("it {flaw}"))?;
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
        let Some(limits) = hello.optional("limits", object)? else { return Ok(declared) };
        let count: Reader<usize> = |value| Ok(limit(value)?.try_into().unwrap_or(usize::MAX));
        let Self { max_k, max_tasks, max_time, .. } = declared;
        Ok(declared
            .with_max_k(limits.optional("max_k", count)?.unwrap_or(max_k))
            .with_max_tasks(limits.optional("max_tasks", count)?.unwrap_or(max_tasks))
            .with_max_time(limits.optional("max_time", limit)?.unwrap_or(max_time)))
    }
}

fn op(value: &serde_json::Value) -> Result<Op, String> {
    let word = text(value)?;
    let unknown = || format!("{} is none of distance, pick, trace, verdict", quoted(word));
    Op::from_word(word).ok_or_else(unknown)
}

/// A limit may be written as 1e6, or lie past 64 bits.
fn limit(value: &serde_json::Value) -> Result<u64, String> {
    let large = value.as_f64().filter(|&number| number >= 1.0).map(|number| number as u64);
    whole(value).or_else(|flaw| large.ok_or(flaw))
}
