//! Reads protocol messages strictly, with errors that name the key. Null counts as absent, and
//! unknown keys are ignored.

use std::fmt;
use std::marker::PhantomData;
use std::str::FromStr;

use serde::Deserialize;
use serde::de::value::MapAccessDeserializer;
use serde::de::{DeserializeOwned, Deserializer, Error, MapAccess, Visitor};
use serde_json::Value;

use crate::format::Overrides;
use crate::format::text::{excerpt, quoted};
use crate::model::{LateJobs, TieBreak};
use crate::validate::declared::{RuleChanges, RuleSet, Ties};

pub fn read<T: DeserializeOwned>(line: &[u8]) -> Result<T, String> {
    if let Ok(AsObject(message)) = serde_json::from_slice(line) {
        return Ok(message);
    }
    if line.trim_ascii().is_empty() {
        return Err("it is an empty line".into());
    }
    // This slower parse finds out what is wrong. It also accepts a repeated key: the last one wins.
    let value: Value =
        serde_json::from_slice(line).map_err(|error| format!("it is not JSON ({error})"))?;
    serde_path_to_error::deserialize(value).map(|AsObject(message)| message).map_err(|error| {
        let path = error.path().to_string();
        let place = if path == "." { "it".into() } else { quoted(&path) };
        let problem = error.inner().to_string();
        if let Some(key) = problem.strip_prefix("missing field ") {
            let within = if path == "." { String::new() } else { format!(" from {place}") };
            return format!("{key} is missing{within}");
        }
        let Some((given, wanted)) = problem.rsplit_once(", expected ") else {
            return format!("{place} {problem}");
        };
        let wanted = match wanted {
            "u64" | "usize" => "an integer from 0 to 2^64-1",
            "a JSON number" => "an integer",
            "a sequence" => "a list",
            "a map" => "a JSON object",
            other => other,
        };
        let given = given.split_once(": ").map_or(given, |(_, value)| value);
        format!("{place} must be {wanted}, not {}", excerpt(given, 60))
    })
}

/// A structure that must be a JSON object. Serde alone would also accept a list of its values.
pub struct AsObject<T>(pub T);

impl<'de, T: Deserialize<'de>> Deserialize<'de> for AsObject<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ObjectVisitor(PhantomData))
    }
}

struct ObjectVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ObjectVisitor<T> {
    type Value = AsObject<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a JSON object")
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<AsObject<T>, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map)).map(AsObject)
    }
}

/// A value that is written as a string.
pub struct AsString<T>(pub T);

impl<'de, T: FromStr<Err: fmt::Display>> Deserialize<'de> for AsString<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let word = String::deserialize(deserializer)?;
        let unknown = |problem| D::Error::custom(format!("is {}: {problem}", quoted(&word)));
        word.parse().map(Self).map_err(unknown)
    }
}

#[derive(Default, Deserialize)]
pub struct WrittenRules {
    tie_break: Option<AsString<Ties>>,
    then_by: Option<AsString<TieBreak>>,
    preemptive: Option<bool>,
    late_jobs: Option<AsString<LateJobs>>,
    overrun: Option<bool>,
}

impl WrittenRules {
    pub fn checked(self) -> Result<RuleSet, String> {
        let Self { tie_break, then_by, preemptive, late_jobs, overrun } = self;
        let late_jobs = late_jobs.map(|it| it.0);
        let overrides = Overrides { preemptive, late_jobs, overrun, ..Overrides::default() };
        overrides.check().map_err(|problem| format!("`rules`: {problem}"))?;
        let ties = tie_break.map_or(RuleSet::default().ties(), |it| it.0);
        let changes = RuleChanges { overrides, any_tie: false, then_by: then_by.map(|it| it.0) };
        Ok(changes.with_ties(ties).applied_to(RuleSet::default()))
    }
}
