//! Reads YAML and JSON. A document is a set, a list of sets or a list of tasks. Both parsers build
//! the same tree of values, and hand it over one set at a time so that a long list of sets is never
//! held in memory as a whole.

mod ask;
mod json;
mod keys;
mod section;
mod yaml;
mod yaml_guard;

pub use section::boolean;

use super::error::{Place, ReadError};
use super::file_format::FileFormat;
use super::overrides::Overrides;
use super::record::{Field, SetRecord, Settings, Value};
use crate::format::text::{listed, quoted};
use crate::model::MAX_TASKS;

/// The most values that a parser may hold for one set.
const MAX_VALUES: usize = 1_000_000;

/// Receives each set, or the error in it. Returning an error stops the reading.
type SetConsumer<'a> = &'a mut dyn FnMut(Result<SetRecord, ReadError>) -> Result<(), ReadError>;

/// Assembles sets from the values that a parser finds.
struct Sets<'a> {
    /// The first few distinct keys that were ignored, for the warning.
    unused: Vec<String>,
    overrides: Overrides,
    take: SetConsumer<'a>,
    list: List,
    values_in_set: usize,
}

/// The contents of the top-level list that is being read. Its first item decides whether it lists
/// sets or tasks.
enum List {
    Empty,
    Sets,
    Tasks(Vec<Field>),
}

/// Passes each set to `take`. Returns the warning about unused keys, and the error that ended the
/// reading early, which can come from the syntax, from a limit or from `take`.
pub fn read(
    text: &str,
    format: FileFormat,
    overrides: &Overrides,
    take: SetConsumer,
) -> (Option<String>, Result<(), ReadError>) {
    let mut sets = Sets {
        unused: Vec::new(),
        overrides: *overrides,
        take,
        list: List::Empty,
        values_in_set: 0,
    };
    let ended = match format {
        FileFormat::Json => json::read(text, &mut sets),
        FileFormat::JsonLines => json::read_lines(text, &mut sets),
        _ => yaml::read(text, &mut sets),
    };
    let unused = listed(sets.unused.iter().map(|key| quoted(key)));
    (unused.map(|keys| format!("unused keys: {keys}")), ended)
}

impl Sets<'_> {
    fn count_value(&mut self, place: Place) -> Result<(), ReadError> {
        self.values_in_set += 1;
        if self.values_in_set > MAX_VALUES {
            return Err(place.error(format!(
                "more than the limit of {MAX_VALUES} values in one set, which has at most \
                 {MAX_TASKS} tasks"
            )));
        }
        Ok(())
    }

    /// Handles a document that is not a list, or an item of a list of sets.
    fn set(&mut self, document: Field) -> Result<(), ReadError> {
        self.values_in_set = 0;
        (self.take)(keys::set(document, &self.overrides, &mut self.unused))
    }

    /// Handles the next item of a document that is a list.
    fn item(&mut self, item: Field) -> Result<(), ReadError> {
        let is_task = || matches!(&item.value, Value::Map(fields) if keys::is_task(fields));
        match &mut self.list {
            List::Empty if is_task() => self.list = List::Tasks(vec![item]),
            // One task over the limit is enough to cause the error, so no more are kept.
            List::Tasks(tasks) if tasks.len() > MAX_TASKS => {}
            List::Tasks(tasks) => tasks.push(item),
            List::Empty | List::Sets => {
                self.list = List::Sets;
                self.set(item)?;
            }
        }
        Ok(())
    }

    /// Handles the end of the list that starts at `place`.
    fn end_list(&mut self, place: Place) -> Result<(), ReadError> {
        self.values_in_set = 0;
        match std::mem::replace(&mut self.list, List::Empty) {
            List::Empty => self.refuse(place.error("the list is empty: it has no task and no set")),
            List::Sets => Ok(()),
            List::Tasks(items) => {
                (self.take)(keys::tasks(items, &self.overrides, &mut self.unused).map(|tasks| {
                    SetRecord { place: tasks[0].place, tasks, settings: Settings::default() }
                }))
            }
        }
    }

    /// Reports a bad document, and lets the reading go on with the next one.
    fn refuse(&mut self, error: ReadError) -> Result<(), ReadError> {
        (self.list, self.values_in_set) = (List::Empty, 0);
        (self.take)(Err(error))
    }
}

/// Finds the line on which a slice of the text starts. serde gives no positions, but the strings
/// that it borrows from the text have addresses.
struct Lines<'text> {
    text: &'text str,
    /// The offsets of the line breaks. The limit on a file's size keeps them within 32 bits.
    breaks: Vec<u32>,
}

impl<'text> Lines<'text> {
    fn new(text: &'text str) -> Self {
        Self { text, breaks: text.match_indices('\n').map(|(at, _)| at as u32).collect() }
    }

    /// Returns the line on which `part` starts, if it is a slice of the text and not a copy.
    fn of(&self, part: &str) -> Option<usize> {
        let offset = part.as_ptr().addr().checked_sub(self.text.as_ptr().addr())?;
        let is_slice = offset <= self.text.len();
        is_slice.then(|| self.breaks.partition_point(|&at| (at as usize) < offset) + 1)
    }
}
