//! The account of a table: what each column was taken for, and what was left out.

use serde_json::Value;

use crate::format::json::Object;
use crate::format::text::{listed, quoted};

/// What was made of a table. Every line that is not empty is its header or a task, or is named here.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableUse {
    /// Every column that has a name or a value, in order.
    pub columns: Vec<ColumnUse>,
    /// Titles, comments and ruled lines, counted from 1.
    pub lines_left_out: Vec<usize>,
    /// Those of them that look like a task.
    pub commented_out_tasks: Vec<usize>,
}

/// What was made of a column.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnUse {
    /// Its position, from 1.
    pub number: usize,
    /// What the header calls it.
    pub title: Option<String>,
    /// The field that it was taken for, such as `period`; `None` if it was left out.
    pub field: Option<&'static str>,
    /// The unit of those of its times that have none of their own, such as `ms`.
    pub unit: Option<&'static str>,
}

impl TableUse {
    /// What a reader should be told even if it asks for nothing but the verdict.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let columns = listed(self.left_out().map(ColumnUse::shown));
        let rows = listed(self.commented_out_tasks.iter().map(usize::to_string));
        let columns = columns.map(|columns| format!("unused columns: {columns}"));
        columns.into_iter().chain(rows.map(|rows| format!("commented-out rows: {rows}")))
    }

    /// The columns that were used, in one line that is safe to print.
    pub(crate) fn used_in_words(&self) -> String {
        let taken_for = |column: &ColumnUse| {
            let unit = column.unit.map(|unit| format!(" in {unit}")).unwrap_or_default();
            Some(format!("{} as {}{unit}", column.shown(), column.field?))
        };
        listed(self.columns.iter().filter_map(taken_for)).unwrap_or_default()
    }

    /// The columns and the lines that were left out, if there are any.
    pub(crate) fn left_out_in_words(&self) -> Option<String> {
        let noun = if self.lines_left_out.len() == 1 { "line" } else { "lines" };
        let columns = listed(self.left_out().map(ColumnUse::shown));
        let lines = listed(self.lines_left_out.iter().map(usize::to_string));
        let lines = lines.map(|lines| format!("{noun} {lines}"));
        let parts: Vec<_> = columns.into_iter().chain(lines).collect();
        (!parts.is_empty()).then(|| parts.join("; "))
    }

    pub(crate) fn json(&self) -> Object {
        let column = |column: &ColumnUse| {
            Object::new()
                .with("column", column.number)
                .with("title", serde_json::Value::from(column.title.as_deref()))
                .with("field", serde_json::Value::from(column.field))
                .with_some("unit", column.unit)
        };
        Object::new()
            .with("columns", Value::from_iter(self.columns.iter().map(column)))
            .with("lines_left_out", Value::from_iter(self.lines_left_out.iter().copied()))
    }

    fn left_out(&self) -> impl Iterator<Item = &ColumnUse> {
        self.columns.iter().filter(|column| column.field.is_none())
    }
}

impl ColumnUse {
    fn shown(&self) -> String {
        self.title.as_deref().map_or_else(|| format!("column {}", self.number), quoted)
    }
}
