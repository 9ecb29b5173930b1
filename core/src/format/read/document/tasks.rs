//! The keys of tasks: each is used, named in a warning as unused, or refused.

use hashbrown::HashMap;

use super::unused::UnusedKeys;
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, TaskKey, USUAL_TASK_KEYS};
use crate::format::read::record::{Field, TaskRecord, Value};
use crate::format::read::role::{self, Group, Role};
use crate::format::read::sections::boolean;
use crate::format::text::quoted;
use crate::model::MAX_TASKS;

/// Reads the tasks of one set.
struct Tasks<'a> {
    unused: &'a mut UnusedKeys,
    /// The first value under each key such as `core`, which later tasks must agree with.
    groups: HashMap<String, String>,
}

pub fn from_list(items: Vec<Field>, unused: &mut UnusedKeys) -> Result<Vec<TaskRecord>, ReadError> {
    if let Some(extra) = items.get(MAX_TASKS) {
        return Err(extra.place.error(format!("more than the limit of {MAX_TASKS} tasks")));
    }
    let mut tasks = Tasks { unused, groups: HashMap::new() };
    items.into_iter().map(|item| tasks.task(item)).collect()
}

/// Tasks that each stand under their name, in the order of the file.
pub fn from_names(
    named: Vec<Field>,
    unused: &mut UnusedKeys,
) -> Result<Vec<TaskRecord>, ReadError> {
    let mut names: Vec<Field> = Vec::new();
    for Field { place, key, .. } in named.iter().take(MAX_TASKS) {
        if key == "<<" {
            return Err(place.error(names::unknown_key(key, &[])));
        }
        // Other readers keep only the last of two such tasks.
        if names.iter().any(|earlier| earlier.verbatim() == Some(key)) {
            return Err(place.error(format!("two tasks are under {}; rename one", quoted(key))));
        }
        names.push(Field { place: *place, key: "name".into(), value: Value::Text(key.clone()) });
    }
    let mut tasks = from_list(named, unused)?;
    for (task, name) in tasks.iter_mut().zip(names) {
        let own = task.fields.iter().position(|(key, _)| key.meaning == Meaning::Name);
        if let Some(own) = own {
            unused.note(&task.fields.remove(own).1.key);
        }
        task.fields.push((TaskKey { meaning: Meaning::Name, unit: None }, name));
    }
    Ok(tasks)
}

impl Tasks<'_> {
    fn task(&mut self, item: Field) -> Result<TaskRecord, ReadError> {
        let Value::Map(fields) = item.value else {
            let problem = "expected a task, such as {period: 4, wcet: 1, m: 2, k: 4}";
            return Err(item.place.error(problem));
        };
        let place = fields.first().map_or(item.place, |first| first.place);
        let keys: Vec<_> = fields.iter().map(|field| field.key.as_str()).collect();
        let roles = role::of_each(&keys);

        let mut used = Vec::new();
        for (role, field) in roles.into_iter().zip(fields) {
            if let Role::Field(key) = role {
                field.check_single()?;
                used.push((key, field));
            } else {
                self.check_harmless(role, &field)?;
                self.unused.note(&field.key);
            }
        }
        Ok(TaskRecord { place, fields: used })
    }

    fn check_harmless(&mut self, role: Role, field: &Field) -> Result<(), ReadError> {
        let key = &field.key;
        let misspells_name = names::likely(key, &["name"]).is_some();
        let problem = match role {
            Role::Field(_) | Role::Harmless => return Ok(()),
            Role::Divides(group) => return self.check_one_group(group, field),
            Role::Unknown if is_prose(field) && !misspells_name => return Ok(()),
            Role::Unknown => names::unknown_key(key, &USUAL_TASK_KEYS),
            Role::NearMiss(meaning) | Role::Perhaps(meaning) => {
                names::did_you_mean(key, meaning.word())
            }
            Role::Rule => format!("{} is a rule for the whole set; put it in `rules`", quoted(key)),
        };
        Err(field.place.error(problem))
    }

    fn check_one_group(&mut self, group: Group, field: &Field) -> Result<(), ReadError> {
        field.check_single()?;
        let value = field.text().unwrap_or_default();
        if self.groups.entry(names::plain(&field.key)).or_insert_with(|| value.into()) != value {
            return Err(field.error(format!("has several values; {}", group.why_only_one())));
        }
        Ok(())
    }
}

/// Whether the value is words. A number or a switch under an unknown key could change the verdict.
fn is_prose(field: &Field) -> bool {
    field.text().is_some_and(|text| text.starts_with(char::is_alphabetic) && boolean(text).is_err())
}
