//! Tables: a header, and a task in each row after it.
//!
//! One rule holds throughout. Every line and every column is either used or named in the result as
//! left out, and a guess that could change the verdict is a refusal.

mod columns;
mod grid;
mod header;
mod layout;
mod lines;
mod marks;
mod rows;
mod usage;

pub use columns::Columns;
use grid::Grid;
use header::Header;
use rows::{Kind, Row};
pub use usage::{ColumnUse, TableUse};

use super::error::{Place, ReadError};
use super::record::{Field, SetRecord, Settings, TaskRecord, Value};

/// Reads the set in `text`, with the `given` columns or else those of its header.
pub fn read(
    text: &str,
    given: Option<&Columns>,
    warnings: &mut Vec<String>,
) -> Result<(SetRecord, TableUse), ReadError> {
    let grid = match given {
        Some(columns) => Grid::with_columns(text, columns)?,
        None => Grid::with_header(text)?,
    };
    let tasks = lines::tasks(&grid)?;
    let columns = match given {
        Some(given) => grid.with_units_of_header(given)?,
        None => Header::new(grid.header.as_ref().expect("it was found"), &tasks).columns()?,
    };
    let titles = titles(&grid, columns.0.len());
    grid.below.iter().try_for_each(|row| lines::check_comment(row, &columns))?;
    lines::check_widths(&tasks, &titles, &columns)?;

    let first = grid.header.as_ref().or(tasks.first().copied());
    let place = first.map_or(Place::Row(1), Row::place);
    if tasks.is_empty() {
        return Err(place.error("there are no tasks below the header"));
    }
    let mut records: Vec<_> = tasks.iter().map(|row| record(row, &titles, &columns)).collect();
    marks::normalise(&mut records, grid.separator, warnings)?;
    let usage = usage(&grid, &tasks, &titles, &columns);
    warnings.extend(usage.warnings());
    Ok((SetRecord { place, tasks: records, settings: Settings::default() }, usage))
}

/// What the header calls each column. All are empty if there is none that lines up with them.
fn titles(grid: &Grid, width: usize) -> Vec<String> {
    match &grid.header {
        Some(header) if header.fills(width) => header.cells[..width].to_vec(),
        _ => vec![String::new(); width],
    }
}

fn record(row: &Row, titles: &[String], columns: &Columns) -> TaskRecord {
    let mut fields = Vec::new();
    for (index, key) in columns.0.iter().enumerate() {
        let Some(key) = *key else { continue };
        let title = &titles[index];
        let name = if title.is_empty() { columns::short_name(key) } else { title.clone() };
        let value = Value::Text(row.cell(index).into());
        fields.push((key, Field { place: row.place(), key: name, value }));
    }
    TaskRecord { place: row.place(), fields }
}

fn usage(grid: &Grid, tasks: &[&Row], titles: &[String], columns: &Columns) -> TableUse {
    let has_content = |&index: &usize| {
        columns.0[index].is_some()
            || !titles[index].is_empty()
            || tasks.iter().any(|row| !row.cell(index).is_empty())
    };
    let column = |index: usize| ColumnUse {
        number: index + 1,
        title: Some(titles[index].clone()).filter(|title| !title.is_empty()),
        field: columns.0[index].map(|key| key.meaning.word()),
        unit: columns.0[index].and_then(|key| key.unit).map(|unit| unit.symbol()),
    };
    let unaligned_header = grid.header.iter().filter(|header| !header.fills(titles.len()));
    let between_tasks = grid.below.iter().filter(|row| row.kind != Kind::Cells);
    let left_out = grid.above.iter().chain(unaligned_header).chain(between_tasks);
    TableUse {
        columns: (0..titles.len()).filter(has_content).map(column).collect(),
        lines_left_out: left_out.clone().flat_map(|row| row.line..=row.last_line).collect(),
        commented_out_tasks: left_out.filter(|row| row.may_be_a_task()).map(|it| it.line).collect(),
    }
}
