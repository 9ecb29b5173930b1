//! CSV and TSV input: a header, and a task in each row after it.

use super::header::{self, Column};
use super::names::{self, Meaning};
use super::record::{Field, Record, Source, Value};
use super::rows::{self, Layout, Row};
use super::{ReadError, marks};
use crate::format::text::quoted;
use crate::model::MAX_TASKS;

pub fn record(source: &Source, warnings: &mut Vec<String>) -> Result<Record<'static>, ReadError> {
    let Layout { separator, header } = rows::layout(source)?;
    let mut rows = rows::rows(source, separator);
    if let Some(row) = rows.by_ref().take(header).find(|row| !row.commented && holds_task(row)) {
        return Err(row.place.error("this looks like a task, but stands above the header"));
    }
    let mut header = rows.next().expect("the layout found it");
    if separator == b' ' && header.cells[0] == "#" {
        header.cells.remove(0);
    }
    let columns = header::columns(&header.cells).map_err(|flaw| header.place.error(flaw))?;

    let (mut kept, mut commented_out) = (Vec::new(), Vec::new());
    for row in rows {
        if row.runs_on {
            return Err(row.place.error("a quote opens here and takes in the next row; close it"));
        } else if row.commented {
            comment(&row, &columns, &mut commented_out)?;
        } else if kept.len() == MAX_TASKS {
            return Err(row.place.error(format!("more than the limit of {MAX_TASKS} tasks")));
        } else {
            check_cells(&row, &header, &columns, kept.first())?;
            kept.push(row);
        }
    }
    if kept.is_empty() {
        return Err(header.place.error("there are no tasks below the header"));
    }

    let named = header.cells.iter().zip(&columns).enumerate();
    let unused = named.filter(|&(index, (name, column))| {
        !matches!(column, Column::Used(_))
            && (!name.is_empty() || kept.iter().any(|row| !cell(row, index).is_empty()))
    });
    let unused = unused.map(|(index, (name, _))| match name.as_str() {
        "" => format!("column {}", index + 1),
        name => quoted(name),
    });
    warnings.extend(listed("unused columns", unused));
    warnings.extend(listed("commented-out rows", commented_out.into_iter()));

    let mut tasks: Vec<_> = kept.iter().map(|row| task(row, &header, &columns)).collect();
    marks::normalise(&mut tasks, separator, |field| {
        let meaning = names::task_key(&field.key).map(|key| key.meaning);
        !matches!(meaning, Some(Meaning::Name | Meaning::Initial | Meaning::Constraint))
    })?;
    Ok(Record::of_tasks(header.place, tasks))
}

fn cell(row: &Row, index: usize) -> &str {
    row.cells.get(index).map_or("", String::as_str)
}

/// Whether at least two cells are nothing but a number.
fn holds_task(row: &Row) -> bool {
    let numeric = |cell: &&String| {
        cell.starts_with(|c: char| c.is_ascii_digit())
            && cell.chars().all(|c| c.is_ascii_digit() || ".,".contains(c))
    };
    row.cells.iter().filter(numeric).count() >= 2
}

/// Notes a comment that hides a task, and refuses one that may be a task named `#1`.
fn comment(row: &Row, columns: &[Column], hidden: &mut Vec<String>) -> Result<(), ReadError> {
    if !holds_task(row) {
        return Ok(());
    }
    let labels = matches!(columns[0], Column::Used(Meaning::Name) | Column::Unused);
    if !labels && row.cells[0].bytes().all(|byte| byte == b'#') {
        return Err(row
            .place
            .error("the first value is all #, as in a column that was too narrow; restore it"));
    }
    if labels && row.cells[0][1..].starts_with(|c: char| !c.is_whitespace() && c != '/') {
        return Err(row.place.error(format!(
            "{} may be a task's name or start a comment; rename it, or put a space after the #",
            quoted(&row.cells[0])
        )));
    }
    hidden.push(row.place.number().to_string());
    Ok(())
}

fn check_cells(
    row: &Row,
    header: &Row,
    columns: &[Column],
    first: Option<&Row>,
) -> Result<(), ReadError> {
    const SUMMARIES: [&str; 8] =
        ["total", "totals", "subtotal", "grandtotal", "sum", "summe", "average", "mean"];
    if first.is_some() && SUMMARIES.iter().any(|word| names::is(&row.cells[0], word)) {
        let label = quoted(&row.cells[0]);
        return Err(row.place.error(format!(
            "{label} may be a summary of the tasks; remove the row, or rename the task"
        )));
    }
    let named = header.cells.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
    if let Some(extra) = row.cells.iter().skip(named).find(|cell| !cell.is_empty()) {
        return Err(row.place.error(format!(
            "{} stands in a column that the header does not name; name it, or quote a value that \
             has the separator in it",
            quoted(extra)
        )));
    }
    // In a short row there is no telling which cell was left out.
    let last_used = columns.iter().rposition(|column| matches!(column, Column::Used(_)));
    if last_used.is_some_and(|last| row.cells.len() <= last) {
        return Err(row.place.error(format!(
            "has {} of the header's {named} cells; fill it up, with empty cells if need be",
            row.cells.len()
        )));
    }
    for (index, column) in columns.iter().enumerate() {
        if let (Column::OneValue(why), Some(first)) = (column, first)
            && cell(row, index) != cell(first, index)
        {
            let name = quoted(&header.cells[index]);
            return Err(row.place.error(format!("{name} has several values; {why}")));
        }
    }
    Ok(())
}

fn task(row: &Row, header: &Row, columns: &[Column]) -> Record<'static> {
    let used = (0..columns.len()).filter(|&index| matches!(columns[index], Column::Used(_)));
    let field = |index: usize| Field {
        place: row.place,
        key: header.cells[index].clone().into(),
        value: Value::Text(cell(row, index).to_owned().into()),
    };
    Record { place: row.place, fields: used.map(field).collect() }
}

fn listed(what: &str, items: impl Iterator<Item = String>) -> Option<String> {
    const MOST: usize = 20;
    let mut items: Vec<_> = items.take(MOST + 1).collect();
    if let Some(last) = items.get_mut(MOST) {
        *last = "…".into();
    }
    (!items.is_empty()).then(|| format!("{what}: {}", items.join(", ")))
}
