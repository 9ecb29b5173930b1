//! Makes sets of what a parser finds. A document is a set, a list of sets or a list of tasks.

use super::set;
use super::tasks;
use super::unused::UnusedKeys;
use crate::format::read::error::{Place, ReadError};
use crate::format::read::record::{Field, SetRecord, Value};
use crate::model::MAX_TASKS;

/// The most values that a parser may hold for one set.
pub const MAX_VALUES: usize = 1_000_000;

/// Receives a set, or the reason why it is bad. It fails to stop the reading.
pub type Take<'a> = &'a mut dyn FnMut(Result<SetRecord, ReadError>) -> Result<(), ReadError>;

pub struct Sink<'a> {
    unused: &'a mut UnusedKeys,
    take: Take<'a>,
    list: List,
}

/// What the list that is being read holds. Its first item decides.
enum List {
    Empty,
    Sets,
    Tasks(Vec<Field>),
}

impl<'a> Sink<'a> {
    pub fn new(unused: &'a mut UnusedKeys, take: Take<'a>) -> Self {
        Self { unused, take, list: List::Empty }
    }

    /// A document that is not a list.
    pub fn set(&mut self, document: Field) -> Result<(), ReadError> {
        (self.take)(set::record(document, self.unused))
    }

    /// The next item of a document that is a list.
    pub fn item(&mut self, item: Field) -> Result<(), ReadError> {
        match &mut self.list {
            List::Empty if is_task(&item) => self.list = List::Tasks(vec![item]),
            // One too many is enough for the refusal.
            List::Tasks(tasks) if tasks.len() > MAX_TASKS => {}
            List::Tasks(tasks) => tasks.push(item),
            List::Empty | List::Sets => {
                self.list = List::Sets;
                self.set(item)?;
            }
        }
        Ok(())
    }

    /// Whether the items so far are held as parts of one set.
    pub fn is_within_a_set(&self) -> bool {
        matches!(self.list, List::Tasks(_))
    }

    /// The end of the list that starts at `place`.
    pub fn end_list(&mut self, place: Place) -> Result<(), ReadError> {
        match std::mem::replace(&mut self.list, List::Empty) {
            List::Empty => self.refuse(place.error("the list is empty: it has no task and no set")),
            List::Sets => Ok(()),
            List::Tasks(items) => {
                let tasks = tasks::from_list(items, self.unused);
                (self.take)(tasks.map(|tasks| SetRecord::of_tasks(tasks[0].place, tasks)))
            }
        }
    }

    /// A bad document that hides no other.
    pub fn refuse(&mut self, error: ReadError) -> Result<(), ReadError> {
        self.list = List::Empty;
        (self.take)(Err(error))
    }
}

fn is_task(item: &Field) -> bool {
    matches!(&item.value, Value::Map(fields) if set::is_task(fields))
}

pub fn too_many_values(place: Place) -> ReadError {
    place.error(format!(
        "more than the limit of {MAX_VALUES} values in one set, which has at most {MAX_TASKS} tasks"
    ))
}
