//! The meaning of each column of a table, as `--columns` gives it and as a result reports it.

use std::fmt;
use std::str::FromStr;

use serde_json::Value;

use crate::format::json::Object;
use crate::format::read::names::{self, Meaning, TaskKey, USUAL_TASK_KEYS};
use crate::format::text::{listed, quoted};

/// The columns of a table in order, such as `name,T,C,-,D`. Each is a name that a header could
/// have, or `-` for a column to leave out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns(pub(super) Vec<Option<TaskKey>>);

impl Columns {
    pub(super) fn position(&self, meaning: Meaning) -> Option<usize> {
        self.0.iter().position(|key| key.is_some_and(|key| key.meaning == meaning))
    }

    /// Returns these columns, with the one that gives this field left out.
    pub(super) fn without(&self, meaning: Meaning) -> Self {
        Self(self.0.iter().map(|key| key.filter(|key| key.meaning != meaning)).collect())
    }

    pub(super) fn is_time(&self, index: usize) -> bool {
        self.0.get(index).copied().flatten().is_some_and(|key| key.meaning.is_time())
    }

    /// Whether some column gives this field, in any of its forms.
    pub(super) fn provides(&self, meaning: Meaning) -> bool {
        let forms = match meaning {
            Meaning::M => &[Meaning::M, Meaning::MaxMisses, Meaning::Constraint][..],
            Meaning::K => &[Meaning::K, Meaning::Constraint],
            _ => &[meaning],
        };
        forms.iter().any(|&form| self.position(form).is_some())
    }
}

impl FromStr for Columns {
    type Err = String;

    fn from_str(list: &str) -> Result<Self, String> {
        let mut columns = Self(Vec::new());
        for name in list.split(',').map(str::trim) {
            let key = names::task_key(name).or_else(|| names::bcet_key(name));
            if key.is_none() && name != "-" {
                return Err(format!(
                    "{} is not a field; write - to leave a column out, or one of {}",
                    quoted(name),
                    USUAL_TASK_KEYS.join(", ")
                ));
            }
            if key.is_some_and(|key| columns.position(key.meaning).is_some()) {
                return Err(format!("{} names a field for the second time", quoted(name)));
            }
            columns.0.push(key);
        }
        if !columns.provides(Meaning::Period) || !columns.provides(Meaning::Wcet) {
            return Err("the columns must include T and C, as in name,T,C,-,D".into());
        }
        Ok(columns)
    }
}

/// The text can be given to `--columns`, and needs no quotes in a shell.
impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<_> = self.0.iter().map(|key| key.map_or("-".into(), short_name)).collect();
        f.write_str(&names.join(","))
    }
}

pub fn short_name(key: TaskKey) -> String {
    let name = match key.meaning {
        Meaning::Period => "T",
        Meaning::Wcet => "C",
        Meaning::Deadline => "D",
        other => other.word(),
    };
    match key.unit {
        Some(unit) => format!("{name}_{}", unit.symbol()),
        None => name.into(),
    }
}

/// How a table was read. Every line that is not empty is the header, is a task, or is listed here.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableUse {
    /// Every column that has a name or a value, in order.
    pub columns: Vec<ColumnUse>,
    /// The line numbers of titles, comments and ruled lines, counted from 1.
    pub lines_left_out: Vec<usize>,
    /// The numbers of the lines that were left out although they look like a task.
    pub commented_out_tasks: Vec<usize>,
}

/// How a column was read.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ColumnUse {
    /// Its position, from 1.
    pub number: usize,
    /// What the header calls it.
    pub title: Option<String>,
    /// The field that it was taken for, such as `period`; `None` if it was left out.
    pub field: Option<&'static str>,
    /// The unit that applies to its times unless they have their own, such as `ms`.
    pub unit: Option<&'static str>,
}

impl TableUse {
    /// Returns the warnings that the user should see even if only the verdict is printed.
    pub(crate) fn warnings(&self) -> impl Iterator<Item = String> {
        let columns = listed(self.left_out().map(ColumnUse::shown));
        let rows = listed(self.commented_out_tasks.iter().map(usize::to_string));
        let columns = columns.map(|columns| format!("unused columns: {columns}"));
        columns.into_iter().chain(rows.map(|rows| format!("commented-out rows: {rows}")))
    }

    /// Describes the columns that were used, in one line that is safe to print.
    pub(crate) fn used_in_words(&self) -> String {
        let taken_for = |column: &ColumnUse| {
            let unit = column.unit.map(|unit| format!(" in {unit}")).unwrap_or_default();
            // In several other tools m counts misses, so the result says what it means here.
            let reminder = match column.field? {
                "m" => " (met deadlines)",
                "mk" => " (m counts met deadlines)",
                _ => "",
            };
            Some(format!("{} as {}{unit}{reminder}", column.shown(), column.field?))
        };
        listed(self.columns.iter().filter_map(taken_for)).unwrap_or_default()
    }

    /// Lists the columns and the lines that were left out, if there are any.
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
