//! Keys and values as a file has them, before their text is read.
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

/// A set as any format gives it to the builder.
pub struct SetRecord {
    pub place: Place,
    pub tasks: Vec<TaskRecord>,
    pub settings: Settings,
}

/// What a set has beside its tasks. A table has none of it.
#[derive(Default)]
pub struct Settings {
    pub name: Option<String>,
    pub about: Option<String>,
    /// For the times that have no unit of their own.
    pub unit: Option<Unit>,
    /// The rules that the file spells out.
    pub rules: Overrides,
    pub rules_place: Option<Place>,
    pub expect: Option<Expectation>,
    pub question: Option<Question>,
}

/// The fields of a task that are used, each with what it is taken for.
pub struct TaskRecord {
    pub place: Place,
    pub fields: Vec<(TaskKey, Field)>,
}

impl Field {
    /// The value as it is written, if it is a single one.
    pub fn verbatim(&self) -> Option<&str> {
        match &self.value {
            Value::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The value without the space around it; `None` if nothing is left.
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

    /// The value as `parse` reads it, or its complaint with this field's place and key.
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
