//! Decides whether a row that has too few cells can be read all the same.
//!
//! Under `name,BCET,T,C,priority` the row `B,20,15,2` may lack its priority or its BCET, and both
//! readings give a sensible task. Such a row is refused. Where only one does, the row is read.

use super::columns::Columns;
use super::layout::Table;
use super::marks;
use super::rows::Row;
use crate::format::Case;
use crate::format::read::names::Meaning;
use crate::format::read::record::{SetRecord, Settings};
use crate::format::read::{Overrides, build};

/// At most this many adjacent cells are assumed to be missing from the middle of a row.
const LONGEST_GAP: usize = 3;

/// Whether `row` gives a sensible task if only unused cells at its end are missing, and no other
/// sensible task if cells are missing further left.
pub fn has_one_reading(table: &Table, row: &Row, columns: &Columns) -> bool {
    let keys = &columns.0;
    let last_used = keys.iter().rposition(|key| key.is_some_and(|it| it.meaning != Meaning::Bcet));
    if last_used.is_none_or(|last| row.cells.len() <= last) {
        return false;
    }
    let titles = table.titles(keys.len());
    let task_with_gap = |at: usize, gap: usize| {
        let mut row = row.clone();
        row.cells.splice(at..at, vec!["".into(); gap]);
        sensible_task(table, &row, &titles, columns)
    };
    let Some(plain) = task_with_gap(0, 0) else { return false };
    // Within a run of unused columns, every position of the gap shifts the used columns in the same
    // way, so one position is enough.
    let mut places =
        (0..row.cells.len()).filter(|&at| at == 0 || keys[at].or(keys[at - 1]).is_some());
    let gaps = 1..=LONGEST_GAP.min(keys.len() - row.cells.len());
    places.all(|at| gaps.clone().all(|gap| task_with_gap(at, gap).is_none_or(|it| it == plain)))
}

/// Reads the row as a set of one task. Returns `None` if that fails, or if its job cannot meet its
/// deadline.
fn sensible_task(table: &Table, row: &Row, titles: &[&str], columns: &Columns) -> Option<Case> {
    let mut tasks = vec![super::record(row, titles, columns)];
    marks::normalise(&mut tasks, table.separator).ok()?;
    let record = SetRecord { place: row.place(), tasks, settings: Settings::default() };
    let overrides = Overrides { constraint: Some((1, 1)), ..Overrides::with_jobs_in_flight() };
    let case = build::case(record, &overrides, &mut Vec::new()).ok()?;
    case.set.tasks().iter().all(|task| task.wcet <= task.deadline).then_some(case)
}
