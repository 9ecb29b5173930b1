//! Reads a table, which has a header and then a task in each row.
//!
//! Nothing is ignored silently: every line and every column is either used, or named in the result
//! as left out. Something that would certainly change the verdict is refused, and something that
//! only might gets a warning.

mod columns;
mod header;
pub mod layout;
pub mod lines;
pub mod marks;
pub mod rows;
mod short_rows;

pub use columns::{ColumnUse, Columns, TableUse};
use layout::Table;
use rows::Row;

use super::error::ReadError;
use super::names::{self, Meaning};
use super::overrides::Overrides;
use super::record::{Field, SetRecord, Settings, TaskRecord, Value};
use crate::model::Rules;

/// Reads the set in `text`, with the `given` columns or else those of its header.
pub fn read(
    text: &str,
    given: Option<&Columns>,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<(SetRecord, TableUse), ReadError> {
    let table = Table::find(text, given)?;
    let tasks = &table.tasks;
    lines::check_tasks(&table)?;
    let mut assumptions = Vec::new();
    let mut columns = match given {
        Some(given) => table.with_units_of_header(given)?,
        None => header::columns(&table, overrides.applied_to(Rules::default()), &mut assumptions)?,
    };
    let titles = table.titles(columns.0.len());
    if !overrides.bcets {
        columns = columns.without(Meaning::Bcet);
    } else if given.is_none() {
        for (key, title) in columns.0.iter_mut().zip(&titles) {
            *key = key.or_else(|| names::bcet_key(title));
        }
    }
    let [lines_left_out, commented_out_tasks] = lines::left_out(&table, &columns)?;
    assumptions.extend(lines::check_widths(&table, &columns)?);
    assumptions.extend(lines::check_one_set(&table, &columns)?);

    let mut records: Vec<_> = tasks.iter().map(|row| record(row, &titles, &columns)).collect();
    assumptions.extend(marks::normalise(&mut records, table.separator)?);
    let columns = column_uses(tasks, &titles, &columns);
    let usage = TableUse { columns, lines_left_out, commented_out_tasks };
    warnings.extend(usage.warnings().chain(assumptions));
    Ok((SetRecord { place: table.place(), tasks: records, settings: Settings::default() }, usage))
}

fn record(row: &Row, titles: &[&str], columns: &Columns) -> TaskRecord {
    let mut fields = Vec::new();
    for (index, key) in columns.0.iter().enumerate() {
        let Some(key) = *key else { continue };
        let title = titles[index];
        let name = if title.is_empty() { columns::short_name(key) } else { title.into() };
        let value = Value::Text(row.cell(index).into());
        fields.push((key, Field { place: row.place(), key: name, value }));
    }
    TaskRecord { place: row.place(), fields }
}

fn column_uses(tasks: &[Row], titles: &[&str], columns: &Columns) -> Vec<ColumnUse> {
    let has_content = |&index: &usize| {
        columns.0[index].is_some()
            || !titles[index].is_empty()
            || tasks.iter().any(|row| !row.cell(index).is_empty())
    };
    let column = |index: usize| ColumnUse {
        number: index + 1,
        title: Some(titles[index].to_owned()).filter(|title| !title.is_empty()),
        field: columns.0[index].map(|key| key.meaning.word()),
        unit: columns.0[index].and_then(|key| key.unit).map(|unit| unit.symbol()),
    };
    (0..titles.len()).filter(has_content).map(column).collect()
}
