//! A table's rows, with the place where its tasks begin.

use super::columns::Columns;
use super::header;
use super::layout;
use super::rows::{self, Kind, MAX_COLUMNS, Row, Separator, is_number};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names;
use crate::format::time_scale::Unit;
use crate::model::MAX_TASKS;

/// Far more than the most tasks take, and little enough to hold every cell.
const MAX_TABLE_BYTES: usize = 32 << 20;
const MAX_ROWS: usize = 100_000;

pub struct Grid {
    pub separator: Separator,
    /// Titles and comments.
    pub above: Vec<Row>,
    pub header: Option<Row>,
    /// The tasks, and the comments between them.
    pub below: Vec<Row>,
}

impl Grid {
    /// For a table whose header has to name the columns.
    pub fn with_header(text: &str) -> Result<Self, ReadError> {
        check_size(text)?;
        if let Some((separator, index)) = layout::by_names(text) {
            return Ok(Self::new(separator, all_rows(text, separator)?, index));
        }
        // There may be a header all the same, with names that we do not know.
        let separator = layout::by_numbers(text, None);
        let rows = all_rows(text, separator)?;
        let is_task = |row: &Row| row.kind == Kind::Cells && row.may_be_a_task();
        let Some(first) = rows.iter().position(is_task) else {
            let place = rows.first().map_or(Place::Row(1), Row::place);
            return Err(place.error(
                "this is neither YAML nor JSON with `tasks`, nor a table with a header such as \
                 `T,C,m,k` and a task in each row",
            ));
        };
        match last_header(&rows[..first], rows[first].width()) {
            Some(index) => Ok(Self::new(separator, rows, index)),
            None => Err(rows[first].place().error(format!(
                "no header names the columns, so their order is ambiguous; add a header such as \
                 `T,C,m,k`, or name them in their order, as in {}",
                header::example(&rows[first]).flag()
            ))),
        }
    }

    /// For a table whose columns are given. Its tasks begin with the first row that has a time.
    pub fn with_columns(text: &str, columns: &Columns) -> Result<Self, ReadError> {
        check_size(text)?;
        let width = columns.0.len();
        let separator = layout::by_numbers(text, Some(width));
        let mut rows = all_rows(text, separator)?;
        let has_a_time = |row: &Row| {
            let mut cells = columns.0.iter().zip(&row.cells);
            cells.any(|(key, cell)| key.is_some_and(|key| key.meaning.is_time()) && is_number(cell))
        };
        let begins = |row: &Row| row.may_be_a_task() || (row.fills(width) && has_a_time(row));
        let first = rows.iter().position(|row| row.kind == Kind::Cells && begins(row));
        let first = first.unwrap_or(rows.len());
        if let Some(index) = last_header(&rows[..first], width) {
            return Ok(Self::new(separator, rows, index));
        }
        // Of what stands before the tasks, only the comments at its end may hide further ones.
        let last_title = rows[..first].iter().rposition(|row| row.kind == Kind::Cells);
        let start = last_title.map_or(0, |title| title + 1);
        let below = rows.split_off(start);
        Ok(Self { separator, above: rows, header: None, below })
    }

    fn new(separator: Separator, mut rows: Vec<Row>, header: usize) -> Self {
        let mut below = rows.split_off(header + 1);
        let mut header = rows.pop().map(|row| layout::as_header(&row, separator));
        if let Some((names, units)) = header.as_ref().zip(below.first())
            && let Some(joined) = with_row_of_units(names, units)
        {
            header = Some(joined);
            below.remove(0);
        }
        Self { separator, above: rows, header, below }
    }

    /// `given`, with the units of the header that it replaces. Without them a period in ms and a
    /// wcet in µs would be taken for the same kind of tick.
    pub fn with_units_of_header(&self, given: &Columns) -> Result<Columns, ReadError> {
        let mut columns = given.clone();
        let Some(header) = &self.header else { return Ok(columns) };
        let is_aligned = header.fills(columns.0.len());
        let has_units = header.cells.iter().any(|title| unit_in(title).is_some());
        for (index, key) in columns.0.iter_mut().enumerate() {
            let Some(key) = key.as_mut().filter(|key| key.meaning.is_time()) else { continue };
            if key.unit.is_none() && has_units && !is_aligned {
                return Err(header.place().error(
                    "the header has units, but not one name for each of --columns; give the units \
                     there, as in T_ms,C_us",
                ));
            }
            key.unit = key.unit.or(unit_in(header.cell(index)));
        }
        Ok(columns)
    }
}

/// A header that goes on with a row of nothing but units, as one row.
fn with_row_of_units(names: &Row, units: &Row) -> Option<Row> {
    if units.kind != Kind::Cells || !units.fills(names.width()) {
        return None;
    }
    let mut header = names.clone();
    for (title, cell) in header.cells.iter_mut().zip(&units.cells) {
        let word = names::plain(cell);
        match (Unit::from_word(&word), unit_in(title)) {
            (Some(unit), None) => *title += &format!(" ({})", unit.symbol()),
            (Some(unit), Some(in_title)) if unit == in_title => {}
            (None, _) if word.is_empty() => {}
            _ => return None,
        }
    }
    Some(header)
}

/// The unit in a column's title, even if the rest of it means nothing to us.
fn unit_in(title: &str) -> Option<Unit> {
    match &names::words(title)[..] {
        // A lone S is more likely a name.
        [only] if only != "s" => Unit::from_word(only),
        words => names::split_unit(words).1,
    }
}

/// Among the rows before the tasks, the one that names their `width` columns: the last that is no
/// comment, or else a comment after it.
fn last_header(rows: &[Row], width: usize) -> Option<usize> {
    let start = rows.iter().rposition(|row| row.kind == Kind::Cells).unwrap_or(0);
    let names_columns = |row: &Row| match row.kind {
        Kind::Cells => row.width() > 1,
        Kind::Comment => {
            row.fills(width) && row.cells.iter().any(|it| names::task_key(it).is_some())
        }
        Kind::Decoration => false,
    };
    (start..rows.len()).find(|&index| names_columns(&rows[index]) && !rows[index].may_be_a_task())
}

fn check_size(text: &str) -> Result<(), ReadError> {
    if text.len() > MAX_TABLE_BYTES {
        let limit = MAX_TABLE_BYTES >> 20;
        return Err(ReadError::of_file(format!(
            "it is over the limit of {limit} MiB for a table, which holds one set; split it"
        )));
    }
    Ok(())
}

fn all_rows(text: &str, separator: Separator) -> Result<Vec<Row>, ReadError> {
    let rows = rows::split(text, separator, MAX_ROWS + 1);
    if let Some(row) = rows.iter().find(|row| row.cells.len() > MAX_COLUMNS) {
        return Err(row.place().error(format!("more than the limit of {MAX_COLUMNS} columns")));
    }
    if let Some(row) = rows.get(MAX_ROWS) {
        return Err(row.place().error(format!(
            "more than the limit of {MAX_ROWS} rows; a table holds one set of at most {MAX_TASKS} \
             tasks"
        )));
    }
    Ok(rows)
}
