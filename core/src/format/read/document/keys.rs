//! Interprets the keys of a set and of its tasks. Each key is either used, named in a warning as
//! unused, or refused.

use hashbrown::HashMap;

use super::ask::question;
use super::section::{boolean, by_key, section, value, word};
use crate::format::decimal::parse_whole;
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, TASK_LISTS, USUAL_TASK_KEYS, among};
use crate::format::read::overrides::Overrides;
use crate::format::read::record::{Field, SetRecord, Settings, TaskRecord, Value};
use crate::format::read::role::{self, REMARKS, Role};
use crate::format::text::{MAX_LISTED, quoted};
use crate::format::time_scale::{Unit, Written};
use crate::model::{Expectation, MAX_TASKS, Rules, VerdictKind};

const SET_KEYS: [&str; 7] = ["name", "about", "time_unit", "rules", "tasks", "expect", "ask"];
const EXPECT_KEYS: [&str; 6] = ["verdict", "transient", "period", "time", "task", "sequence"];

/// Like [`REMARKS`], these keys describe a set and say nothing about how it is scheduled.
const HARMLESS_KEYS: &str = "id uid uuid index title label author authors source url reference \
    license date created generator seed version schema tags meta metadata utilization utilisation \
    totalutilization totalutilisation util u load hyperperiod n ntasks numtasks taskcount taskset";

/// A key made of these words alone, such as `sim_time`, only says how some simulator was run.
const SIMULATION_WORDS: &str = "sim simulation simtime duration time length horizon until end stop \
    max total num run runs steps ticks hyperperiods iterations repetitions warmup random rng seed log \
    level verbose output file dir trace plot";

const START_WORDS: &str = "start starttime begin";

pub fn set(
    document: Field,
    overrides: &Overrides,
    unused: &mut Vec<String>,
) -> Result<SetRecord, ReadError> {
    let Value::Map(mut fields) = document.value else {
        return Err(document.place.error("expected a task set: a mapping with a list of `tasks`"));
    };
    let place = fields.first().map_or(document.place, |first| first.place);
    fields
        .extract_if(.., |field| only_describes(field))
        .for_each(|it| record_unused(unused, &it.key));
    for field in &mut fields {
        if holds_tasks(field) {
            field.key = "tasks".into();
        } else if names::meaning(&field.key) == Some(Meaning::Unit) {
            field.key = "time_unit".into();
        } else if among(START_WORDS, &names::plain(&field.key)) {
            return Err(field.error("must be 0; to start a task later, give it an `offset`"));
        }
    }
    let [name, about, unit, rules, list, expect, ask] = by_key(fields, SET_KEYS)?;
    let list = list.ok_or_else(|| place.error("the set has no `tasks`; add a list of them"))?;
    let rules_place = rules.as_ref().map(|rules| rules.place);
    let rules = rules.map(given_rules).transpose()?.unwrap_or_default();
    let overrides = &overrides.or(rules);
    let tasks = match list.value {
        Value::List(items) => tasks(items, overrides, unused)?,
        Value::Map(named) if !is_task(&named) => named_tasks(named, overrides, unused)?,
        _ => return Err(list.error("expected a list of tasks, or each task under its name")),
    };
    let settings = Settings {
        name: free_text(name)?,
        about: free_text(about)?,
        unit: value(unit.filter(|it| !matches!(it.text(), Some("tick" | "ticks"))), Unit::parse)?,
        rules_place,
        rules,
        expect: expect.map(expectation).transpose()?,
        question: ask.map(question).transpose()?,
    };
    Ok(SetRecord { place, tasks, settings })
}

/// Whether a mapping is a task, and not a set or a mapping of tasks.
pub fn is_task(fields: &[Field]) -> bool {
    let is_timing = |field: &Field| {
        matches!(names::meaning(&field.key), Some(Meaning::Period | Meaning::Wcet))
            && field.text().is_some()
    };
    !fields.iter().any(holds_tasks) && fields.iter().any(is_timing)
}

/// Whether this field holds the set's tasks. A single value under `task_set` is only the set's
/// number or title.
fn holds_tasks(field: &Field) -> bool {
    field.verbatim().is_none() && TASK_LISTS.iter().any(|list| names::is(&field.key, list))
}

/// Whether a key of a set has no effect on the verdict.
fn only_describes(field: &Field) -> bool {
    if SET_KEYS.contains(&field.key.as_str()) || holds_tasks(field) {
        return false;
    }
    let words = names::words(&field.key);
    let (name, _) = names::split_unit(&words);
    // A start time other than 0 could mean offsets, or a warm-up that should not be judged.
    let is_zero = field.parse(Written::parse).is_ok_and(|time| time.is_none_or(Written::is_zero));
    let is_about_a_run = !name.is_empty()
        && name.iter().all(|it| among(SIMULATION_WORDS, it) || (is_zero && among(START_WORDS, it)));
    let key = names::plain(&field.key);
    match &field.value {
        _ if among(HARMLESS_KEYS, &key) || among(REMARKS, &key) => true,
        // A mapping such as `simulation` may also hold the number of cores or the unit, so each of
        // its keys is checked.
        Value::Map(inner) => {
            is_about_a_run && inner.iter().all(|it| it.text().is_some() && only_describes(it))
        }
        _ => is_about_a_run,
    }
}

fn free_text(field: Option<Field>) -> Result<Option<String>, ReadError> {
    let Some(field) = field else { return Ok(None) };
    field.check_single()?;
    Ok(field.verbatim().map(String::from))
}

fn given_rules(field: Field) -> Result<Overrides, ReadError> {
    let [tie_break, preemptive, late_jobs, overrun] = section(field, Rules::NAMES)?;
    Ok(Overrides {
        tie_break: value(tie_break, word)?,
        preemptive: value(preemptive, boolean)?,
        late_jobs: value(late_jobs, word)?,
        overrun: value(overrun, boolean)?,
        ..Overrides::default()
    })
}

fn expectation(field: Field) -> Result<Expectation, ReadError> {
    let [verdict, transient, period, time, task, sequence] = section(field, EXPECT_KEYS)?;
    let kind = |text: &str| {
        (text.to_ascii_lowercase().parse::<VerdictKind>())
            .map_err(|_| format!("is {}; write schedulable, violated or undecided", quoted(text)))
    };
    let ticks =
        |text: &str| parse_whole(text).map_err(|problem| problem + "; `expect` counts in ticks");
    Ok(Expectation {
        verdict: value(verdict, kind)?,
        transient: value(transient, ticks)?,
        period: value(period, ticks)?,
        time: value(time, ticks)?,
        task: value(task, parse_whole)?,
        sequence: value(sequence, word)?,
    })
}

pub fn tasks(
    items: Vec<Field>,
    overrides: &Overrides,
    unused: &mut Vec<String>,
) -> Result<Vec<TaskRecord>, ReadError> {
    if let Some(extra) = items.get(MAX_TASKS) {
        return Err(extra.place.error(format!("more than the limit of {MAX_TASKS} tasks")));
    }
    let mut groups = Groups::new();
    items.into_iter().map(|item| task(item, overrides, &mut groups, unused)).collect()
}

/// Reads a mapping from names to tasks, in the order of the file.
fn named_tasks(
    named: Vec<Field>,
    overrides: &Overrides,
    unused: &mut Vec<String>,
) -> Result<Vec<TaskRecord>, ReadError> {
    let mut names: Vec<Field> = Vec::new();
    for Field { place, key, .. } in named.iter().take(MAX_TASKS) {
        if key == "<<" {
            return Err(place.error(names::unknown_key(key, &[])));
        }
        // Other YAML readers would keep only the last of two tasks with the same key.
        if names.iter().any(|earlier| earlier.verbatim() == Some(key)) {
            return Err(place.error(format!("two tasks are under {}; rename one", quoted(key))));
        }
        names.push(Field { place: *place, key: "name".into(), value: Value::Text(key.clone()) });
    }
    let mut tasks = tasks(named, overrides, unused)?;
    for (task, name) in tasks.iter_mut().zip(names) {
        let own = task.fields.iter().position(|(key, _)| key.meaning == Meaning::Name);
        if let Some(own) = own {
            record_unused(unused, &task.fields.remove(own).1.key);
        }
        task.fields.push((Meaning::Name.into(), name));
    }
    Ok(tasks)
}

/// The first value under each key such as `core`, which later tasks must agree with.
type Groups = HashMap<String, String>;

fn task(
    item: Field,
    overrides: &Overrides,
    groups: &mut Groups,
    unused: &mut Vec<String>,
) -> Result<TaskRecord, ReadError> {
    let Value::Map(fields) = item.value else {
        let problem = "expected a task, such as {period: 4, wcet: 1, m: 2, k: 4}";
        return Err(item.place.error(problem));
    };
    let place = fields.first().map_or(item.place, |first| first.place);
    let keys: Vec<_> = fields.iter().map(|field| field.key.as_str()).collect();
    let roles = role::of_each(&keys);
    let is_deadline = |it: &Field| names::meaning(&it.key) == Some(Meaning::Deadline);
    let has_deadline = fields.iter().any(|field| field.text().is_some() && is_deadline(field));

    let mut used = Vec::new();
    for (role, field) in roles.into_iter().zip(fields) {
        let (key, text) = (&field.key, field.text().unwrap_or_default());
        // Under an unknown key only words can be ignored, since a number or a boolean could change
        // the verdict.
        let is_words = || text.starts_with(char::is_alphabetic) && boolean(text).is_err();
        let is_open = !matches!(role, Role::Field(_));
        let role = match is_open.then(|| names::bcet_key(key)).flatten() {
            Some(bcet) if overrides.bcets => Role::Field(bcet),
            Some(_) => Role::Harmless,
            None => role.or_rule(key, text).with_value(text),
        };
        let problem = match role {
            Role::Field(key) => {
                field.check_single()?;
                used.push((key, field));
                continue;
            }
            Role::Statistic | Role::Synonym(Meaning::Deadline) if has_deadline => None,
            Role::Statistic | Role::Unknown if gives_a_time(key, text) => Some(format!(
                "unknown key {} gives a time; call it `deadline` or `offset`, or remove it",
                quoted(key)
            )),
            Role::Harmless | Role::Statistic => None,
            Role::Grouping(group) => {
                field.check_single()?;
                let first = groups.entry(names::plain(key)).or_insert_with(|| text.into());
                (first != text).then(|| group.refusal(key))
            }
            Role::Unknown if is_words() && names::likely(key, &["name"]).is_none() => None,
            Role::Unknown => Some(names::unknown_key(key, &USUAL_TASK_KEYS)),
            Role::Resembles(it) | Role::Synonym(it) => Some(names::did_you_mean(key, it.word())),
            Role::Rule(rule) => {
                field.check_single()?;
                let rules = overrides.applied_to(Rules::default());
                (!rule.agrees(text, rules)).then(|| format!(
                    "{} differs from the rules in force ({rules}). A rule is for the whole set, so \
                     put it in `rules`",
                    quoted(key)
                ))
            }
            Role::ConsecutiveLimit => Some(role::consecutive_limit_error(key, text)),
        };
        problem.map_or(Ok(()), |problem| Err(field.place.error(problem)))?;
        record_unused(unused, key);
    }
    Ok(TaskRecord { place, fields: used })
}

/// Whether the value is a time, such as `4ms`, `at most 4 ms`, or 4 under the key `max_ms`. A name
/// such as `Task_10ms` does not count, and neither does a sentence.
fn gives_a_time(key: &str, text: &str) -> bool {
    let Some(start) = text.find(|c: char| c.is_ascii_digit()) else { return false };
    let (before, amount) = text.split_at(start);
    let stands_alone = !before.ends_with(|c: char| c.is_alphabetic() || "_-".contains(c));
    let has_unit = amount.ends_with(char::is_alphabetic) || names::unit_in(key).is_some();
    let is_time = Written::parse(&amount.replace(',', ".")).is_ok_and(|time| !time.is_zero());
    stands_alone && before.split_whitespace().count() <= 3 && has_unit && is_time
}

fn record_unused(unused: &mut Vec<String>, key: &str) {
    if unused.len() <= MAX_LISTED && !unused.iter().any(|earlier| earlier == key) {
        unused.push(key.into());
    }
}
