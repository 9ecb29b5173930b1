//! Reads the log of a scheduler as a stream, so that memory does not grow with the log.
//!
//! ```text
//!                       ┌─ table ─┐
//! bytes ─ text, a block ┤         ├─ cells ─ fields ─ Entry
//!         at a time     └─ json ──┘
//! ```
//!
//! Encodings, separators, units and decimal marks are those of the reader of task sets. This module
//! reads each entry by itself. Whether the entries make a schedule is for `audit` to check.

mod fields;
mod json;
mod table;
mod text;
mod values;

use std::io::{Read, Seek};
use std::ops::ControlFlow;

use strum::{EnumString, IntoStaticStr};
use text::Text;
use values::TaskNames;
pub use values::in_unit_of_set;

pub use super::error::Place;
use super::error::ReadError;
use crate::format::Case;
use crate::format::decimal::Decimal;
use crate::format::time_scale::Unit;

/// A row of a table, or an object in JSON. Its times are in the unit of the task set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// A slice without a task says that the processor is idle.
    Slice { start: Decimal, end: Decimal, task: Option<usize> },
    /// Only `run` and `stop` can be about the idle processor, which is no task.
    Event { time: Decimal, action: Action, task: Option<usize> },
}

/// The values of the column `event`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "lowercase", ascii_case_insensitive)]
pub enum Action {
    Run,
    Stop,
    Finish,
    Release,
    Miss,
}

/// Takes each entry with its place in the file, and says whether to read on.
pub type Consumer<'a> = dyn FnMut(Place, Entry) -> Result<ControlFlow<()>, ReadError> + 'a;

/// A log whose format is known. It can be read any number of times.
pub struct Log<R> {
    source: R,
    names: TaskNames,
    unit_of_set: Option<Unit>,
    layout: Layout,
    warnings: Vec<String>,
}

enum Layout {
    Table(table::Layout),
    Json(json::Layout),
}

impl<R: Read + Seek> Log<R> {
    /// Finds out how the log of `case` in `source` is laid out.
    pub fn open(mut source: R, case: &Case) -> Result<Self, ReadError> {
        let unit_of_set = case.labels.scale.unit;
        let mut warnings = Vec::new();
        let mut text = Text::from_start(&mut source)?;
        let start = text.rest().trim_start();
        let layout = if start.is_empty() {
            return Err(Place::Line(1).error("the log is empty"));
        } else if json::starts_like_json(start) {
            Layout::Json(json::Layout::find(&mut text, unit_of_set, &mut warnings)?)
        } else if start.starts_with(['/', '#']) && json::starts_like_json(after_comments(start)) {
            return Err(Place::Line(1).error("JSON has no comments; remove this one"));
        } else {
            Layout::Table(table::Layout::find(&text, unit_of_set, &mut warnings)?)
        };
        Ok(Self { source, names: TaskNames::of(case), unit_of_set, layout, warnings })
    }

    /// The first and the last instant that the log covers, where it states them as a trace does.
    pub fn stated_window(&self) -> [Option<Decimal>; 2] {
        match &self.layout {
            Layout::Table(_) => [None, None],
            Layout::Json(layout) => layout.window,
        }
    }

    /// Gives the entries to `consumer`, from the first on. The result says whether it broke off.
    pub fn read(&mut self, consumer: &mut Consumer) -> Result<ControlFlow<()>, ReadError> {
        let mut text = Text::from_start(&mut self.source)?;
        let mut values = values::Values::new(&self.names, self.unit_of_set);
        let mut warnings = Vec::new();
        let ending = match &self.layout {
            Layout::Table(it) => it.read(&mut text, &mut values, &mut warnings, consumer),
            Layout::Json(it) => it.read(&mut text, &mut values, &mut warnings, consumer),
        };
        if ending != Ok(ControlFlow::Break(())) {
            // A misread decimal mark may be the cause of another error, so it is reported first.
            warnings.extend(values.check_decimal_marks()?);
            warnings.extend(values.warning_on_rounding());
        }
        for warning in warnings.into_iter().chain(text.into_warnings()) {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        ending
    }

    /// What was left out or assumed in reading the log.
    pub fn into_warnings(self) -> Vec<String> {
        self.warnings
    }
}

fn after_comments(text: &str) -> &str {
    let mut lines = text.lines().map(str::trim);
    lines.find(|line| !line.is_empty() && !line.starts_with(['/', '#'])).unwrap_or_default()
}
