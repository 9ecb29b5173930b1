//! The keys of a set.

use super::tasks;
use super::unused::UnusedKeys;
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, among};
use crate::format::read::record::{Field, Record, SetRecord, Value};
use crate::format::read::role::REMARKS;
use crate::format::read::sections::by_key;

const SET_KEYS: [&str; 6] = ["name", "about", "rules", "tasks", "expect", "ask"];

/// Keys beside [`REMARKS`] that describe a set and say nothing about how it is scheduled.
const HARMLESS_KEYS: &str = "id uid uuid index title label author authors source url reference \
    license date created generator seed version schema tags meta metadata utilization utilisation \
    totalutilization totalutilisation util u load hyperperiod n ntasks numtasks taskcount";

pub fn record(document: Field, unused: &mut UnusedKeys) -> Result<SetRecord, ReadError> {
    let Value::Map(mut fields) = document.value else {
        return Err(document.place.error("expected a task set: a mapping with a list of `tasks`"));
    };
    let place = fields.first().map_or(document.place, |first| first.place);
    fields.retain(|field| {
        let harmless = is_harmless(&field.key);
        if harmless {
            unused.note(&field.key);
        }
        !harmless
    });
    let [name, about, rules, tasks, expect, ask] = by_key(fields, SET_KEYS)?;
    let tasks = tasks.ok_or_else(|| place.error("the set has no `tasks`; add a list of them"))?;
    let tasks = match tasks.value {
        Value::List(items) => tasks::from_list(items, unused)?,
        Value::Map(named) if !is_task(&named) => tasks::from_names(named, unused)?,
        _ => return Err(tasks.error("expected a list of tasks, or each task under its name")),
    };
    Ok(SetRecord {
        place,
        name: free_text(name)?,
        about: free_text(about)?,
        rules: section(rules)?,
        tasks,
        expect: section(expect)?,
        // An `ask` with nothing under it asks nothing.
        ask: section(ask.filter(|ask| !matches!(ask.value, Value::Null)))?,
    })
}

/// Whether a mapping is a task, and not a set or a mapping of tasks.
pub fn is_task(fields: &[Field]) -> bool {
    let is_timing = |field: &Field| {
        let meaning = names::task_key(&field.key).map(|key| key.meaning);
        matches!(meaning, Some(Meaning::Period | Meaning::Wcet)) && field.text().is_some()
    };
    !fields.iter().any(|field| names::is(&field.key, "tasks")) && fields.iter().any(is_timing)
}

fn is_harmless(key: &str) -> bool {
    if SET_KEYS.contains(&key) {
        return false;
    }
    let key = names::plain(key);
    among(HARMLESS_KEYS, &key) || among(REMARKS, &key)
}

fn free_text(field: Option<Field>) -> Result<Option<String>, ReadError> {
    let Some(field) = field else { return Ok(None) };
    field.check_single()?;
    Ok(field.verbatim().map(String::from))
}

fn section(field: Option<Field>) -> Result<Option<Record>, ReadError> {
    let Some(field) = field else { return Ok(None) };
    match field.value {
        Value::Map(fields) => Ok(Some(Record { place: field.place, fields })),
        Value::Null => Ok(Some(Record { place: field.place, fields: Vec::new() })),
        _ => Err(field.error("expected a mapping of keys to values")),
    }
}
