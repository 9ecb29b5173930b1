//! Reads the fields of a protocol message strictly, with errors that name the key.

use std::fmt::Display;
use std::str::FromStr;

use serde_json::{Map, Number, Value};

use crate::format::text::excerpt;
use crate::validate::declared::{GivenRules, RuleSet};

/// A JSON object. Null counts as absent, and keys that nobody asks for are ignored.
#[derive(Clone, Copy)]
pub struct Fields<'a>(&'a Map<String, Value>);

/// How to read one type of value; the error says what was wanted.
pub type Reader<'a, T> = fn(&'a Value) -> Result<T, String>;

pub fn parse(line: &[u8]) -> Result<Value, String> {
    if line.trim_ascii().is_empty() {
        return Err("it is an empty line".into());
    }
    serde_json::from_slice(line).map_err(|error| format!("it is not JSON ({error})"))
}

fn wanted(what: &str, value: &Value) -> String {
    format!("must be {what}, not {}", excerpt(&value.to_string(), 60))
}

pub fn object(value: &Value) -> Result<Fields<'_>, String> {
    value.as_object().map(Fields).ok_or_else(|| wanted("a JSON object", value))
}

pub fn whole<T: TryFrom<u64>>(value: &Value) -> Result<T, String> {
    let number = value.as_u64().and_then(|number| number.try_into().ok());
    number.ok_or_else(|| wanted("an integer from 0 to 2^64-1", value))
}

pub fn number(value: &Value) -> Result<Number, String> {
    value.as_number().cloned().ok_or_else(|| wanted("an integer", value))
}

pub fn boolean(value: &Value) -> Result<bool, String> {
    value.as_bool().ok_or_else(|| wanted("true or false", value))
}

pub fn text(value: &Value) -> Result<&str, String> {
    value.as_str().ok_or_else(|| wanted("a string", value))
}

pub fn word<T: FromStr<Err: Display>>(value: &Value) -> Result<T, String> {
    text(value)?
        .parse()
        .map_err(|problem| format!("is {}: {problem}", excerpt(&value.to_string(), 60)))
}

pub fn list<'a, T>(value: &'a Value, item: Reader<'a, T>) -> Result<Vec<T>, String> {
    let items = value.as_array().ok_or_else(|| wanted("a list", value))?.iter().enumerate();
    items
        .map(|(index, it)| item(it).map_err(|problem| format!("item {index}: {problem}")))
        .collect()
}

pub fn rule_set(value: &Value) -> Result<RuleSet, String> {
    let fields = object(value)?;
    let given = GivenRules {
        ties: fields.optional("tie_break", word)?,
        preemptive: fields.optional("preemptive", boolean)?,
        late_jobs: fields.optional("late_jobs", word)?,
        overrun: fields.optional("overrun", boolean)?,
    };
    Ok(given.checked()?.applied_to(RuleSet::default()))
}

impl<'a> Fields<'a> {
    pub fn optional<T>(self, key: &str, read: Reader<'a, T>) -> Result<Option<T>, String> {
        let value = self.0.get(key).filter(|value| !value.is_null());
        value.map(read).transpose().map_err(|problem| format!("`{key}` {problem}"))
    }

    pub fn required<T>(self, key: &str, read: Reader<'a, T>) -> Result<T, String> {
        self.optional(key, read)?.ok_or_else(|| format!("`{key}` is missing"))
    }
}
