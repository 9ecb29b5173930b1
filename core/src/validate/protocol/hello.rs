//! The first exchange, in which an implementation says what it offers.

use serde::Deserialize;
use serde_json::{Map, Value};

use super::reading::{AsObject, AsString, WrittenRules, read};
use crate::format::json::Object;
use crate::model::Op;
use crate::validate::declared::{Capabilities, Distances, Flags, GivenLimits};

pub const VERSION: u64 = 1;

#[derive(Deserialize)]
struct Version {
    protocol: u64,
}

#[derive(Deserialize)]
struct Hello {
    /// A misspelled op is an error, because it would otherwise go untested without a warning.
    ops: Vec<AsString<Op>>,
    name: Option<String>,
    rules: Option<Vec<AsObject<WrittenRules>>>,
    limits: Option<Map<String, Value>>,
    distances: Option<AsString<Distances>>,
}

pub fn hello() -> Object {
    Object::new().with("op", "hello").with("protocol", VERSION)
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
        let given = Flags {
            limits: GivenLimits::from_json(&limits.unwrap_or_default())?,
            distances: distances.map(|it| it.0),
            ..Flags::default()
        };
        Ok(given.applied_to(declared))
    }
}
