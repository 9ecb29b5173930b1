//! Finds a table's separator, its header and the rows that are tasks.

use std::cmp::Reverse;

use super::columns::Columns;
use super::rows::{self, MAX_COLUMNS, Row, RowKind, Separator};
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names::{self, Meaning, unit_in};
use crate::format::time_scale::Unit;
use crate::model::MAX_TASKS;

/// The separator is chosen by looking at this many rows.
const SAMPLE_ROWS: usize = 1000;

pub struct Table<'t> {
    pub text: &'t str,
    pub separator: Separator,
    pub header: Option<Row<'t>>,
    /// The last line of the titles and the header. It is 0 if there are none.
    pub head_end: usize,
    pub tasks: Vec<Row<'t>>,
}

impl<'t> Table<'t> {
    pub fn find(text: &'t str, given: Option<&Columns>) -> Result<Self, ReadError> {
        if let Some((separator, header)) = given.map_or_else(|| header_by_names(text), |_| None) {
            return Self::new(text, separator, Some(header));
        }
        // The header cannot be found by its names. If there is one, it comes before the first row
        // that has a task's numbers.
        let given_width = given.map(|columns| columns.0.len());
        let separator = separator_by_numbers(text, given_width);
        let rows = || rows::split(text, separator);
        let is_task = |row: &Row| {
            let is_time =
                |index| given.is_some_and(|it| it.is_time(index) && row.fills(it.0.len()));
            row.may_be_a_task() || (0..row.width()).any(|it| is_time(it) && row.has_a_number(it))
        };
        let Some(first) = rows().find(|row| row.kind == RowKind::Cells && is_task(row)) else {
            return Err(rows().next().map_or(Place::Row(1), |row| row.place()).error(
                "this is neither YAML nor JSON with `tasks`, nor a table with a header such as \
                 `T,C,m,k` and a task in each row",
            ));
        };
        // The header is the last ordinary row before that task. If that row is only a title, or
        // there is none, a comment with the names of fields can be the header.
        let width = given_width.unwrap_or(first.width());
        let mut last: Option<Row> = None;
        for row in rows().take_while(|row| row.line < first.line) {
            let has_names = row.cells.iter().any(|cell| names::task_key(cell).is_some());
            let may_be_header = row.kind == RowKind::Comment && row.fills(width) && has_names;
            let is_open = last.as_ref().is_none_or(|last| last.width() == 1);
            if row.kind == RowKind::Cells || (is_open && may_be_header && !row.may_be_a_task()) {
                last = Some(row);
            }
        }
        Self::new(text, separator, last)
    }

    /// `head` is the header, or the last title of a table that has none.
    fn new(text: &'t str, separator: Separator, head: Option<Row<'t>>) -> Result<Self, ReadError> {
        let end = head.as_ref().map_or(0, |head| head.last_line);
        let mut header = head.filter(|row| row.width() > 1).map(|row| as_header(row, separator));
        let mut below = rows::split(text, separator).skip_while(|row| row.line <= end).peekable();
        if let Some(joined) = below.peek().and_then(|units| with_units(header.as_ref()?, units)) {
            header = Some(joined);
            below.next();
        }
        let tasks = below.filter(|row| row.kind == RowKind::Cells).take(MAX_TASKS + 1).collect();
        let head_end = header.as_ref().map_or(end, |header| header.last_line);
        let table = Self { text, separator, header, head_end, tasks };
        if table.header.as_ref().is_some_and(|header| header.cells.len() > MAX_COLUMNS) {
            Err(table.place().error(format!("more than the limit of {MAX_COLUMNS} columns")))
        } else if let Some(extra) = table.tasks.get(MAX_TASKS) {
            Err(extra.place().error(format!("more than the limit of {MAX_TASKS} tasks")))
        } else if table.tasks.is_empty() {
            Err(table.place().error("there are no tasks below the header"))
        } else {
            Ok(table)
        }
    }

    /// Returns the position of the header, or of the first task if there is no header.
    pub fn place(&self) -> Place {
        self.header.as_ref().or(self.tasks.first()).map_or(Place::Row(1), Row::place)
    }

    /// Returns the column's first cell that is not empty, or an empty string.
    pub fn first_value(&self, index: usize) -> &str {
        self.tasks.iter().map(|row| row.cell(index)).find(|it| !it.is_empty()).unwrap_or_default()
    }

    /// Returns the titles of `width` columns. They are all empty if the header has another width.
    pub fn titles(&self, width: usize) -> Vec<&str> {
        let header = self.header.as_ref().filter(|header| header.fills(width));
        (0..width).map(|index| header.map_or("", |header| header.cell(index))).collect()
    }

    /// Adds the header's units to the `given` columns. Without them, a period in ms and a wcet in
    /// µs would be read in the same unit.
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

/// Finds the separator and the row that together give the most names of fields.
fn header_by_names(text: &str) -> Option<(Separator, Row<'_>)> {
    let sample = |separator| rows::split(text, separator).take(SAMPLE_ROWS);
    let rank = |row: &Row| named_fields(row).map(|fields| (row.kind != RowKind::Comment, fields));
    let best_with = |separator| {
        let candidates = sample(separator).filter_map(|row| Some((rank(&row)?, separator, row)));
        first_best(candidates, |it| it.0)
    };
    // Any sentence can be split at spaces, so spaces are tried only if no other separator gives a
    // header.
    let best =
        first_best(separators(text, b",;\t|").filter_map(best_with), |it| it.0).or_else(|| {
            let spaced = [Separator::Gaps, Separator::Spaces].into_iter().filter_map(best_with);
            first_best(spaced, |&((is_no_comment, fields), separator, ref header)| {
                let width = as_header(header.clone(), separator).width();
                let is_task = |row: &Row| row.line > header.line && row.kind == RowKind::Cells;
                let tasks = || sample(separator).filter(is_task);
                let is_filled = tasks().all(|row| row.fills(width));
                (is_no_comment, is_filled, tasks().any(|row| row.may_be_a_task()), fields)
            })
        });
    best.map(|(_, separator, header)| (separator, header))
}

/// Chooses the separator of a table without known names. It prefers the one that gives the most
/// tasks with `width` cells, and then the one that gives the most tasks.
fn separator_by_numbers(text: &str, width: Option<usize>) -> Separator {
    // The comma is tried after the other characters, since their tables may have decimal commas.
    let separators = separators(text, b";\t|,").chain([Separator::Gaps, Separator::Spaces]);
    let rank = |&separator: &Separator| {
        let rows = rows::split(text, separator).filter(|row| row.kind == RowKind::Cells);
        let tasks: Vec<_> = rows.take(SAMPLE_ROWS).filter(Row::may_be_a_task).collect();
        let fitting = tasks.iter().filter(|row| width.is_some_and(|width| row.fills(width)));
        (fitting.count(), tasks.len())
    };
    first_best(separators, rank).unwrap_or(Separator::Spaces)
}

/// Returns a separator for each of `marks` that occurs in the text.
fn separators(text: &str, marks: &[u8]) -> impl Iterator<Item = Separator> {
    let present = marks.iter().filter(|mark| text.as_bytes().contains(mark));
    present.map(|&mark| Separator::of_mark(mark, text))
}

/// Removes the `#` from a header such as "# T C m k", where it is not the title of a column.
pub fn as_header(mut row: Row, separator: Separator) -> Row {
    if separator.mark() == b' ' && ["#", "//"].contains(&row.cell(0)) {
        row.cells.remove(0);
    }
    row
}

/// If the row below the header has only units, adds them to the header's titles.
pub fn with_units<'t>(names: &Row<'t>, units: &Row) -> Option<Row<'t>> {
    if units.kind != RowKind::Cells || !units.fills(names.width()) {
        return None;
    }
    let mut header = Row { last_line: units.last_line, ..names.clone() };
    for (title, cell) in header.cells.iter_mut().zip(&units.cells) {
        let word = names::plain(cell);
        match (Unit::from_word(&word), unit_in(title)) {
            (Some(unit), None) => *title.to_mut() += &format!(" ({})", unit.symbol()),
            (Some(unit), Some(in_title)) if unit == in_title => {}
            (None, _) if word.is_empty() => {}
            _ => return None,
        }
    }
    Some(header)
}

/// Counts the different fields that a row names, if they are enough for a header.
pub fn named_fields(row: &Row) -> Option<usize> {
    let mut meanings: Vec<_> = row.cells.iter().filter_map(|cell| names::meaning(cell)).collect();
    meanings.sort_by_key(|&meaning| meaning as u8);
    meanings.dedup();
    let is_timed = meanings.contains(&Meaning::Period) || meanings.contains(&Meaning::Wcet);
    (is_timed && meanings.len() >= 2).then_some(meanings.len())
}

/// Returns the first of the items that have the highest rank.
fn first_best<T, R: Ord>(items: impl Iterator<Item = T>, rank: impl Fn(&T) -> R) -> Option<T> {
    items.min_by_key(|item| Reverse(rank(item)))
}
