//! Keys and values as a file has them, before they are given a meaning.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt;

use serde::de;

use super::{Place, ReadError};
use crate::format::text::quoted;

/// A mapping: a task set, a task, or a section such as `rules`.
#[derive(Debug)]
pub struct Record<'a> {
    pub place: Place,
    pub fields: Vec<Field<'a>>,
}

#[derive(Debug)]
pub struct Field<'a> {
    pub place: Place,
    pub key: Cow<'a, str>,
    pub value: Value<'a>,
}

#[derive(Debug)]
pub enum Value<'a> {
    /// Null, an empty cell, or the value of an unknown key.
    Nothing,
    Text(Cow<'a, str>),
    Section(Record<'a>),
    Tasks(Vec<Record<'a>>),
}

/// A file's text, and the lines of its parts.
pub struct Source<'a> {
    pub text: &'a str,
    line_starts: Vec<u32>,
    /// The line of the last key, for a key that the parser had to copy.
    last_line: Cell<usize>,
    /// What is left of the limit on the text that aliases may expand to.
    allowance: Cell<usize>,
}

impl<'a> Record<'a> {
    /// A set that consists of these tasks alone.
    pub fn of_tasks(place: Place, tasks: Vec<Self>) -> Self {
        let tasks = Field { place, key: "tasks".into(), value: Value::Tasks(tasks) };
        Self { place, fields: vec![tasks] }
    }
}

impl Field<'_> {
    /// The value without the space around it; `None` if nothing is left.
    pub fn text(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text.trim()).filter(|text| !text.is_empty()),
            _ => None,
        }
    }

    /// The value as `parse` reads it, or its complaint with this field's place and key.
    pub fn parse<T, E: fmt::Display>(
        &self,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, ReadError> {
        self.text().map(parse).transpose().map_err(|problem| self.error(problem))
    }

    pub fn error(&self, problem: impl fmt::Display) -> ReadError {
        self.place.error(format!("{}: {problem}", quoted(&self.key)))
    }
}

impl<'a> Source<'a> {
    pub fn new(text: &'a str) -> Self {
        // The file limit keeps offsets within 32 bits.
        let line_starts = text.match_indices('\n').map(|(at, _)| at as u32 + 1).collect();
        let allowance = Cell::new(8 * text.len() + (4 << 20));
        Self { text, line_starts, last_line: Cell::new(1), allowance }
    }

    pub fn line_at(&self, offset: usize) -> usize {
        self.line_starts.partition_point(|&start| start as usize <= offset) + 1
    }

    /// The line of `part`, which is known exactly if it is a slice of the text.
    pub fn line_of(&self, part: &str) -> usize {
        let offset = part.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        if offset <= self.text.len() {
            self.last_line.set(self.line_at(offset));
        }
        self.last_line.get()
    }

    pub fn last_line(&self) -> usize {
        self.last_line.get()
    }

    /// Counts `text` against the limit on alias expansion.
    pub fn charge<E: de::Error>(&self, text: &str) -> Result<(), E> {
        let left = self.allowance.get().checked_sub(text.len() + 8).ok_or_else(|| {
            E::custom("aliases expand past the limit of 8 times the file's size plus 4 MiB")
        })?;
        self.allowance.set(left);
        Ok(())
    }
}
