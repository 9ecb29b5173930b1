//! The keys and values of a file, before the values are parsed.
//!
//! Values stay text, because a parser's own idea of a number would turn the sequence 0101 into 101
//! and round decimal times.

use std::fmt;

use super::error::{Place, ReadError};
use super::names::TaskKey;
use super::overrides::Overrides;
use crate::format::text::quoted;
use crate::format::time_scale::Unit;
use crate::model::{Expectation, Question};

/// A key and its value. The items of a list have an empty key.
#[derive(Clone, Debug)]
pub struct Field {
    pub place: Place,
    pub key: String,
    pub value: Value,
}

#[derive(Clone, Debug)]
pub enum Value {
    Null,
    Text(String),
    List(Vec<Field>),
    Map(Vec<Field>),
}

/// A set in the form that every format's reader hands to `build`.
pub struct SetRecord {
    pub place: Place,
    pub tasks: Vec<TaskRecord>,
    pub settings: Settings,
}

/// The parts of a set other than its tasks. A table has none of them.
#[derive(Default)]
pub struct Settings {
    pub name: Option<String>,
    pub about: Option<String>,
    /// The unit of the times that have none of their own.
    pub unit: Option<Unit>,
    /// The rules that the file spells out.
    pub rules: Overrides,
    pub rules_place: Option<Place>,
    pub expect: Option<Expectation>,
    pub question: Option<Question>,
}

/// The fields of a task that are used, each with its meaning.
pub struct TaskRecord {
    pub place: Place,
    pub fields: Vec<(TaskKey, Field)>,
}

impl Field {
    /// Returns the value as it is written, unless it is null, a list or a mapping.
    pub fn verbatim(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// Returns the trimmed value, unless that is empty.
    pub fn text(&self) -> Option<&str> {
        self.verbatim().map(str::trim).filter(|text| !text.is_empty())
    }

    /// Refuses a list or a mapping.
    pub fn check_single(&self) -> Result<(), ReadError> {
        match self.value {
            Value::Null | Value::Text(_) => Ok(()),
            Value::List(_) => Err(self.error("expected a single value, not a list")),
            Value::Map(_) => Err(self.error("expected a single value, not a mapping")),
        }
    }

    /// Parses the value, and adds this field's position and key to any error.
    pub fn parse<T, E: fmt::Display>(
        &self,
        parse: impl FnOnce(&str) -> Result<T, E>,
    ) -> Result<Option<T>, ReadError> {
        self.check_single()?;
        self.text().map(parse).transpose().map_err(|problem| self.error(problem))
    }

    pub fn error(&self, problem: impl fmt::Display) -> ReadError {
        self.place.error(format!("{}: {problem}", quoted(&self.key)))
    }
}
