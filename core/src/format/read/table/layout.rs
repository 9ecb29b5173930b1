//! Finds a table's separator and its header.

use std::cmp::Reverse;

use super::rows::{self, Kind, Row, Separator};
use crate::format::read::names::{self, Meaning};

/// How far down the header may stand.
const SAMPLE_ROWS: usize = 1000;

const MARKS: [u8; 4] = *b",;\t|";

/// A row that could be the header, if the text is split in this way.
struct Candidate {
    separator: Separator,
    index: usize,
    is_comment: bool,
    /// How many different fields of a task it names.
    fields: usize,
    /// Whether each row below has a cell for each of its names.
    is_filled: bool,
    /// Whether a row below splits into the numbers of a task.
    has_a_task: bool,
}

/// The separator with which a row names the most fields, and that row's index.
pub fn by_names(text: &str) -> Option<(Separator, usize)> {
    let marked = MARKS.into_iter().filter_map(|mark| candidate(text, Separator::Mark(mark)));
    // Any sentence splits at spaces, so they count only where no mark does.
    let best = first_best(marked, |it| (!it.is_comment, it.fields)).or_else(|| {
        let spaced = [Separator::Gaps, Separator::Spaces].map(|it| candidate(text, it));
        let rank = |it: &Candidate| (!it.is_comment, it.is_filled, it.has_a_task, it.fields);
        first_best(spaced.into_iter().flatten(), rank)
    });
    best.map(|best| (best.separator, best.index))
}

/// For a table whose names say nothing: the separator that gives the most rows like a task, and
/// first of all the most with `width` cells, if that is known.
pub fn by_numbers(text: &str, width: Option<usize>) -> Separator {
    // A comma comes after the others, since it may stand in their numbers.
    let marks = [b';', b'\t', b'|', b','].map(Separator::Mark);
    let separators = marks.into_iter().chain([Separator::Gaps, Separator::Spaces]);
    let rank = |&separator: &Separator| {
        let rows = rows::split(text, separator, SAMPLE_ROWS);
        let tasks = || rows.iter().filter(|row| row.kind == Kind::Cells && row.may_be_a_task());
        let fitting = tasks().filter(|row| width.is_some_and(|width| row.fills(width)));
        (fitting.count(), tasks().count())
    };
    first_best(separators, rank).unwrap_or(Separator::Mark(b','))
}

fn candidate(text: &str, separator: Separator) -> Option<Candidate> {
    let rows = rows::split(text, separator, SAMPLE_ROWS);
    let named = rows.iter().enumerate().filter_map(|(index, row)| Some((index, row, fields(row)?)));
    let (index, header, fields) =
        first_best(named, |&(_, row, fields)| (row.kind != Kind::Comment, fields))?;
    let width = as_header(header, separator).width();
    let below = || rows[index + 1..].iter().filter(|row| row.kind == Kind::Cells);
    Some(Candidate {
        separator,
        index,
        is_comment: header.kind == Kind::Comment,
        fields,
        is_filled: below().all(|row| row.fills(width)),
        has_a_task: below().any(Row::may_be_a_task),
    })
}

/// `row` without the `#` of "# T C m k", which stands over no column.
pub fn as_header(row: &Row, separator: Separator) -> Row {
    let mut header = row.clone();
    if !matches!(separator, Separator::Mark(_)) && ["#", "//"].contains(&header.cell(0)) {
        header.cells.remove(0);
    }
    header
}

/// How many different fields a row names, if that is enough for a header.
pub fn fields(row: &Row) -> Option<usize> {
    let mut meanings = Vec::new();
    for key in row.cells.iter().filter_map(|cell| names::task_key(cell)) {
        if !meanings.contains(&key.meaning) {
            meanings.push(key.meaning);
        }
    }
    let is_timed = meanings.contains(&Meaning::Period) || meanings.contains(&Meaning::Wcet);
    (is_timed && meanings.len() >= 2).then_some(meanings.len())
}

/// The first of the items with the highest rank.
fn first_best<T, Rank: Ord>(
    items: impl Iterator<Item = T>,
    rank: impl Fn(&T) -> Rank,
) -> Option<T> {
    items.min_by_key(|item| Reverse(rank(item)))
}
