//! Sorts a table's rows into tasks and lines that are left out, and refuses those that could be either.

use super::columns::Columns;
use super::grid::Grid;
use super::rows::{Kind, Row, Separator, is_number};
use super::{header, layout};
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, among};
use crate::format::read::role::REMARKS;
use crate::format::text::{counted, quoted};
use crate::model::MAX_TASKS;

/// The labels of rows that sum up the others.
const SUMMARIES: &str = "total totals subtotal grandtotal sum summe average mean";

/// The rows that are tasks.
pub fn tasks(grid: &Grid) -> Result<Vec<&Row>, ReadError> {
    let Grid { above, below, separator, .. } = grid;
    if let Some(row) = above.iter().find(|row| row.kind == Kind::Cells && row.may_be_a_task()) {
        return Err(row.place().error(
            "this looks like a task, but stands above the header; move it, or start it with `# `",
        ));
    }
    if let Some(row) = below.iter().find(|row| takes_in_a_row(row, *separator)) {
        return Err(row.place().error("a quote opens here and takes in the next row; close it"));
    }
    let tasks: Vec<_> = below.iter().filter(|row| row.kind == Kind::Cells).collect();
    if let Some(extra) = tasks.get(MAX_TASKS) {
        return Err(extra.place().error(format!("more than the limit of {MAX_TASKS} tasks")));
    }
    let is_header = |row: &&&Row| !row.may_be_a_task() && layout::fields(row).is_some();
    if let Some(row) = tasks.iter().skip(1).find(is_header) {
        let problem = "this looks like a second header; put each set in a file of its own";
        return Err(row.place().error(problem));
    }
    let is_summary = |row: &&&Row| among(SUMMARIES, &names::plain(row.cell(0)));
    if let Some(row) = tasks.iter().skip(1).find(is_summary) {
        return Err(row.place().error(format!(
            "{} may be a summary of the tasks; remove the row, or rename the task",
            quoted(row.cell(0))
        )));
    }
    Ok(tasks)
}

/// Whether a cell in quotes has several lines, and one looks like a row of its own.
fn takes_in_a_row(row: &Row, separator: Separator) -> bool {
    let mark = match separator {
        Separator::Mark(mark) => char::from(mark),
        Separator::Spaces | Separator::Gaps => ' ',
    };
    let has_cells = |line: &str| line.contains(mark) && line.contains(char::is_numeric);
    let has_numbers = |line: &str| line.split(mark).filter(|cell| is_number(cell)).count() >= 2;
    let mut broken_cells = row.cells.iter().filter_map(|cell| cell.split_once('\n'));
    broken_cells.any(|(first, rest)| has_numbers(first) || rest.lines().any(has_cells))
}

/// Refuses a comment that may be a task named `#1`, or one whose first value became `####`.
pub fn check_comment(row: &Row, columns: &Columns) -> Result<(), ReadError> {
    if row.kind != Kind::Comment || !row.may_be_a_task() {
        return Ok(());
    }
    let first = row.cell(0);
    let starts_with_label = columns.0[0].is_none_or(|key| key.meaning == Meaning::Name);
    if !starts_with_label && first.len() > 1 && first.bytes().all(|byte| byte == b'#') {
        let problem = "the first value is all #, as in a column that was too narrow; restore it";
        return Err(row.place().error(problem));
    }
    if starts_with_label && first[1..].starts_with(|c: char| !c.is_whitespace() && c != '/') {
        return Err(row.place().error(format!(
            "{} may be a task's name or start a comment; rename it, or put a space after the #",
            quoted(first)
        )));
    }
    Ok(())
}

/// Refuses a task with more cells than there are columns, or with fewer. In such a row there is no
/// telling which cell is the odd one, and so which value belongs to which column.
pub fn check_widths(tasks: &[&Row], titles: &[String], columns: &Columns) -> Result<(), ReadError> {
    let width = columns.0.len();
    // People leave off remarks at the end. Had another cell been left off, a remark would stand
    // where a number is due, and be refused there.
    let holds_remarks = |index: usize| {
        let cells = || tasks.iter().map(|row| row.cell(index)).filter(|cell| !cell.is_empty());
        let is_so_named = among(REMARKS, &names::plain(&titles[index]));
        columns.0[index].is_none()
            && (is_so_named || cells().next().is_some())
            && !cells().any(is_number)
    };
    let needed = (0..width).rfind(|&index| !holds_remarks(index)).map_or(0, |last| last + 1);
    let Some(row) = tasks.iter().find(|row| row.cells.len() < needed || row.width() > width) else {
        return Ok(());
    };
    let mut problem = if row.width() > width {
        format!(
            "{} stands past the last of the {}; name its column, or quote a value that has the \
             separator in it",
            quoted(row.cell(row.width() - 1)),
            counted(width, "column")
        )
    } else {
        format!(
            "is {} short: it has {} for {width} columns; fill it up, with empty cells if need be",
            counted(width - row.cells.len(), "cell"),
            row.cells.len()
        )
    };
    if row.may_be_a_task() && tasks.iter().all(|other| other.fills(row.width())) {
        let example = header::example(row).flag();
        problem +=
            &format!(". If the rows are right, name their columns in order, as in {example}");
    }
    Err(row.place().error(problem))
}
