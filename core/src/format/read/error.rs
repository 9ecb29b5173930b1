//! An error in a file, with its position.

use std::fmt;

use crate::format::text::printable;

/// Input that cannot be read as a task set. It displays the place, the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    place: Option<Place>,
    problem: String,
}

/// A place in a file. Everything is counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    Line(usize),
    /// A line and a column in it.
    Character(usize, usize),
    /// A line of a table.
    Row(usize),
}

impl Place {
    pub fn line(self) -> usize {
        let (Self::Line(line) | Self::Character(line, _) | Self::Row(line)) = self;
        line
    }

    pub fn error(self, problem: impl Into<String>) -> ReadError {
        ReadError { place: Some(self), problem: problem.into() }
    }
}

impl ReadError {
    pub(super) fn of_file(problem: impl Into<String>) -> Self {
        Self { place: None, problem: problem.into() }
    }

    /// The cause and the fix, without the place.
    pub(crate) fn problem(&self) -> &str {
        &self.problem
    }

    pub(crate) fn line(&self) -> Option<usize> {
        self.place.map(Place::line)
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(Place::Line(line)) => write!(f, "line {line}: ")?,
            Some(Place::Character(line, column)) => write!(f, "line {line}, column {column}: ")?,
            Some(Place::Row(row)) => write!(f, "row {row}: ")?,
            None => {}
        }
        f.write_str(&printable(&self.problem))
    }
}
