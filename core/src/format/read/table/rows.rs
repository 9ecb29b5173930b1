//! Splits a table's text into rows of cells.

use crate::format::read::error::Place;
use crate::format::read::names;
use crate::format::time_scale::{Unit, Written};

/// As many as a spreadsheet has.
pub const MAX_COLUMNS: usize = 16_384;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Mark(u8),
    /// Any number of spaces.
    Spaces,
    /// Two spaces or more, so that a cell may hold several words.
    Gaps,
}

/// A row that is not empty. Its cells are trimmed.
#[derive(Clone)]
pub struct Row {
    pub line: usize,
    /// A later one than `line` if a cell in quotes has line breaks.
    pub last_line: usize,
    pub cells: Vec<String>,
    pub kind: Kind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Cells,
    Comment,
    /// A ruled line, or text around a Markdown table.
    Decoration,
}

impl Row {
    fn new(line: usize, last_line: usize, cells: Vec<String>) -> Option<Self> {
        if cells.iter().all(String::is_empty) {
            return None;
        }
        let first = &cells[0];
        let is_rule = |cell: &String| cell.chars().all(|c| "-=:+| ".contains(c));
        let kind = if cells.iter().all(is_rule) {
            Kind::Decoration
        } else if first.starts_with("//") || (first.starts_with('#') && !is_sheet_error(first)) {
            Kind::Comment
        } else {
            Kind::Cells
        };
        Some(Self { line, last_line, cells, kind })
    }

    pub fn place(&self) -> Place {
        Place::Row(self.line)
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", String::as_str)
    }

    /// How many cells there are up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether it has a cell for each of `width` columns, and no value beyond them.
    pub fn fills(&self, width: usize) -> bool {
        (self.width()..=self.cells.len()).contains(&width)
    }

    /// Whether it has the two numbers that a task needs.
    pub fn may_be_a_task(&self) -> bool {
        let is_uncommented_number = |cell: &&String| is_number(cell.trim_start_matches(['#', '/']));
        self.cells.iter().filter(is_uncommented_number).count() >= 2
    }
}

/// Whether a cell is a number, with or without a unit, however its digits are grouped.
pub fn is_number(cell: &str) -> bool {
    Written::parse(&cell.trim().replace([',', '.'], "")).is_ok()
}

/// Whether a cell is an amount other than 0, even one that we cannot read, such as `50%` or `2 min`.
pub fn is_above_zero(cell: &str) -> bool {
    match Written::parse(&cell.replace([',', '.'], "")) {
        Ok(time) => !time.is_zero(),
        Err(_) => {
            !cell.starts_with(char::is_alphabetic) && cell.contains(|c| matches!(c, '1'..='9'))
        }
    }
}

/// The first `most` rows.
pub fn split(text: &str, separator: Separator, most: usize) -> Vec<Row> {
    let mut rows: Vec<_> = match separator {
        Separator::Mark(mark) => at_mark(text, mark).take(most).collect(),
        Separator::Spaces => at_mark(text, b' ').map(with_units_joined).take(most).collect(),
        Separator::Gaps => at_gaps(text).take(most).collect(),
    };
    if separator == Separator::Mark(b'|') {
        remove_markdown(&mut rows);
    }
    rows
}

fn at_mark(text: &str, mark: u8) -> impl Iterator<Item = Row> {
    let mut reader = csv::ReaderBuilder::new();
    reader.has_headers(false).flexible(true).delimiter(mark);
    // Flexible records of valid UTF-8 from memory have no way to fail.
    let records = reader.from_reader(text.as_bytes()).into_records().map_while(Result::ok);
    records.filter_map(move |record| {
        // A record's position is that of the empty lines before it.
        let position = record.position()?;
        let empty_lines = text.bytes().skip(position.byte() as usize).take_while(|&it| it == b'\n');
        let line = position.line() as usize + empty_lines.count();
        let last_line = line + record.as_slice().matches('\n').count();
        let cells = record.iter().map(unquoted).filter(|cell| mark != b' ' || !cell.is_empty());
        Row::new(line, last_line, cells.take(MAX_COLUMNS + 1).collect())
    })
}

fn at_gaps(text: &str) -> impl Iterator<Item = Row> {
    text.lines().zip(1..).filter_map(|(text, line)| {
        // Text that is copied from a page is lined up with no-break spaces.
        let text = text.replace('\u{a0}', " ");
        let cells = text.split("  ").map(unquoted).filter(|cell| !cell.is_empty());
        Row::new(line, line, cells.take(MAX_COLUMNS + 1).collect())
    })
}

/// Makes one cell again of "Period (ms)" or "period [int]".
fn with_units_joined(mut row: Row) -> Row {
    row.cells.dedup_by(|cell, previous| {
        let inside = cell.trim_matches(['(', ')', '[', ']']);
        let is_unit =
            inside != cell && (Unit::from_word(inside).is_some() || names::is_type(inside));
        if is_unit {
            previous.extend([" ", cell]);
        }
        is_unit
    });
    row
}

/// Takes off the outer bars and the emphasis, if the rows have such bars.
fn remove_markdown(rows: &mut [Row]) {
    const EMPHASIS: [char; 3] = ['*', '`', '$'];
    let with_bars = || rows.iter().filter(|row| row.cells.len() > 1 && row.kind != Kind::Comment);
    let opened = with_bars().all(|row| row.cell(0).is_empty());
    let closed = with_bars().next().is_some_and(|first| first.width() < first.cells.len());
    if !(opened && closed) {
        return;
    }
    for row in rows.iter_mut().filter(|row| row.kind == Kind::Cells) {
        if row.cells.len() == 1 {
            row.kind = Kind::Decoration;
            continue;
        }
        row.cells.remove(0);
        row.cells.pop_if(|last| last.is_empty());
        for cell in &mut row.cells {
            if cell.starts_with(EMPHASIS) && cell.ends_with(EMPHASIS) {
                *cell = cell.trim_matches(EMPHASIS).into();
            }
        }
    }
}

/// Such as `#DIV/0!`, `#NAME?` or `#N/A`. Taken for a comment, it would drop a task.
fn is_sheet_error(cell: &str) -> bool {
    let shouted = !cell.contains(|c: char| c.is_lowercase() || c == ' ');
    (shouted && cell.len() > 3 && cell.ends_with(['!', '?']))
        || ["#N/A", "#NV", "#N/D", "#N/B"].contains(&cell)
}

/// The CSV reader takes quotes as text if a space stands before them.
fn unquoted(cell: &str) -> String {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim().into()
}
