//! Gives a set's record its meaning.

use super::names::SET_KEYS;
use super::record::{Field, Record, Value};
use super::task::{Draft, draft};
use super::{Overrides, ReadError, sections, times};
use crate::format::{Case, Labels, TimeScale};
use crate::model::{Task, TaskSet};

const NOT_ASKED_FOR: &str = "read only by a program that sets `Overrides::jobs_in_flight`";

pub fn case(
    record: &Record,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<Case, ReadError> {
    let mut warn = |warning: &str| {
        if !warnings.iter().any(|earlier| earlier == warning) {
            warnings.push(warning.into());
        }
    };
    let [name, about, rules, tasks, expect, ask] = sections::fields(record, SET_KEYS)?;
    let Some(Field { value: Value::Tasks(tasks), .. }) = tasks else {
        return Err(record.place.error("the set has no `tasks`; add a list of them"));
    };
    let drafts = tasks.iter().map(|task| draft(task, overrides.constraint));
    let drafts = drafts.collect::<Result<Vec<_>, _>>()?;
    if overrides.constraint.is_some() && drafts.iter().any(|draft| !draft.took_default) {
        warn("--mk is not used for tasks that have their own m and k");
    }

    let rules_place = rules.map_or(record.place, |field| field.place);
    let own_rules = section(rules, sections::rules)?.unwrap_or_default();
    let rules = overrides.rules().or(own_rules).settled().map_err(|it| rules_place.error(it))?;
    if !overrides.jobs_in_flight {
        if rules.overrun {
            return Err(rules_place.error(format!("`overrun` is {NOT_ASKED_FOR}")));
        }
        if let Some((_, field)) = drafts.iter().find_map(|draft| draft.offset) {
            return Err(field.error(format!("release offsets other than 0 are {NOT_ASKED_FOR}")));
        }
    }
    let mut expect = section(expect, sections::expectation)?;
    if own_rules.settled() != Ok(rules) && expect.take().is_some() {
        warn("`expect` is not compared, since it is for the file's own rules");
    }

    let scale = times::scale(&drafts)?;
    let tasks = drafts.iter().map(|draft| task(draft, scale)).collect::<Result<_, _>>()?;
    let set = TaskSet::new(rules, tasks).map_err(|flaw| record.place.error(flaw.to_string()))?;
    let mut names: Vec<_> = drafts.into_iter().map(|draft| draft.name).collect();
    if names.iter().all(Option::is_none) {
        names = Vec::new();
    }
    Ok(Case {
        name: verbatim(name),
        about: verbatim(about),
        set,
        expect,
        labels: Labels { names, scale },
        question: section(ask, sections::question)?,
    })
}

fn task(draft: &Draft, scale: TimeScale) -> Result<Task, ReadError> {
    let (period, wcet) = (times::ticks(draft.period, scale)?, times::ticks(draft.wcet, scale)?);
    let mut task = Task::new(period, wcet, draft.m, draft.k);
    if let Some(deadline) = draft.deadline {
        task.deadline = times::ticks(deadline, scale)?;
        if task.deadline > period {
            return Err(deadline.1.error(format!(
                "{} is longer than the period, {}; the model needs deadline ≤ period",
                scale.show(task.deadline),
                scale.show(period)
            )));
        }
    }
    if let Some(offset) = draft.offset {
        task.offset = times::ticks(offset, scale)?;
    }
    if let Some(initial) = &draft.initial {
        task.initial = initial.clone();
    }
    Ok(task)
}

fn section<T>(
    field: Option<&Field>,
    read: fn(&Record) -> Result<T, ReadError>,
) -> Result<Option<T>, ReadError> {
    match field {
        Some(Field { value: Value::Section(record), .. }) => read(record).map(Some),
        _ => Ok(None),
    }
}

fn verbatim(field: Option<&Field>) -> Option<String> {
    match &field?.value {
        Value::Text(text) => Some(text.to_string()),
        _ => None,
    }
}
