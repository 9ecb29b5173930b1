//! Gives a set's record its meaning.

use super::error::ReadError;
use super::overrides::Overrides;
use super::record::SetRecord;
use super::sections;
use super::task::{Draft, draft};
use super::times::Tick;
use crate::format::{Case, Labels};
use crate::model::{Task, TaskSet};

const NOT_ASKED_FOR: &str = "read only by a program that sets `Overrides::jobs_in_flight`";

pub fn case(
    record: SetRecord,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<Case, ReadError> {
    let mut warn = |warning: &str| {
        if !warnings.iter().any(|earlier| earlier == warning) {
            warnings.push(warning.into());
        }
    };
    let SetRecord { place, name, about, rules, tasks, expect, ask } = record;
    let drafts = tasks.iter().map(|task| draft(task, overrides.constraint));
    let drafts = drafts.collect::<Result<Vec<_>, _>>()?;
    if overrides.constraint.is_some() && drafts.iter().any(|draft| !draft.took_default) {
        warn("--mk is not used for tasks that have their own m and k");
    }

    let rules_place = rules.as_ref().map_or(place, |rules| rules.place);
    let own_rules = rules.map(sections::rules).transpose()?.unwrap_or_default();
    let rules = overrides.rules().or(own_rules).settled().map_err(|it| rules_place.error(it))?;
    if !overrides.jobs_in_flight {
        if rules.overrun {
            return Err(rules_place.error(format!("`overrun` is {NOT_ASKED_FOR}")));
        }
        if let Some(offset) = drafts.iter().find_map(|draft| draft.offset) {
            return Err(offset
                .field
                .error(format!("release offsets other than 0 are {NOT_ASKED_FOR}")));
        }
    }
    let mut expect = expect.map(sections::expectation).transpose()?;
    if own_rules.settled() != Ok(rules) && expect.take().is_some() {
        warn("`expect` is not compared, since it is for the file's own rules");
    }

    let tick = Tick::of(&drafts)?;
    let scale = tick.scale;
    let tasks = drafts.iter().map(|draft| task(draft, &tick)).collect::<Result<_, _>>()?;
    let set = TaskSet::new(rules, tasks).map_err(|flaw| place.error(flaw.to_string()))?;
    let mut names: Vec<_> = drafts.into_iter().map(|draft| draft.name).collect();
    if names.iter().all(Option::is_none) {
        names = Vec::new();
    }
    Ok(Case {
        name,
        about,
        set,
        expect,
        labels: Labels { names, scale },
        question: ask.map(sections::question).transpose()?,
    })
}

fn task(draft: &Draft, tick: &Tick) -> Result<Task, ReadError> {
    let mut task = Task::new(tick.count(draft.period)?, tick.count(draft.wcet)?, draft.m, draft.k);
    if let Some(deadline) = draft.deadline {
        task.deadline = tick.count(deadline)?;
        if task.deadline > task.period {
            return Err(deadline.field.error(format!(
                "{} is longer than the period, {}; the model needs deadline ≤ period",
                tick.scale.show(task.deadline),
                tick.scale.show(task.period)
            )));
        }
    }
    if let Some(offset) = draft.offset {
        task.offset = tick.count(offset)?;
    }
    if let Some(initial) = &draft.initial {
        task.initial = initial.clone();
    }
    Ok(task)
}
