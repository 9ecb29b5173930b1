//! Splits a table's text into rows of cells.

use std::borrow::Cow;

use crate::format::read::error::Place;
use crate::format::read::names;
use crate::format::time_scale::{Unit, Written};

/// The number of columns that a spreadsheet has.
pub const MAX_COLUMNS: usize = 16_384;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Mark(u8),
    /// Vertical bars between the cells and at both ends of the row.
    Markdown,
    /// Any number of spaces.
    Spaces,
    /// Two spaces or more, so that a cell may hold several words.
    Gaps,
}

/// A row that is not empty. Its cells are trimmed.
#[derive(Clone)]
pub struct Row<'t> {
    pub line: usize,
    /// This is later than `line` if a quoted cell has line breaks.
    pub last_line: usize,
    pub cells: Vec<Cow<'t, str>>,
    pub kind: RowKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum RowKind {
    Cells,
    Comment,
    /// A ruled line, or text around a Markdown table.
    Decoration,
}

impl<'t> Row<'t> {
    fn new(line: usize, last_line: usize, cells: Vec<Cow<'t, str>>) -> Option<Self> {
        if cells.iter().all(|cell| cell.is_empty()) {
            return None;
        }
        let first = &cells[0];
        let is_ruled_line = |cell: &Cow<str>| cell.chars().all(|c| "-=:+| ".contains(c));
        let kind = if cells.iter().all(is_ruled_line) {
            RowKind::Decoration
        } else if first.starts_with("//") || (first.starts_with('#') && !is_sheet_error(first)) {
            RowKind::Comment
        } else {
            RowKind::Cells
        };
        Some(Self { line, last_line, cells, kind })
    }

    pub fn place(&self) -> Place {
        Place::Row(self.line)
    }

    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", Cow::as_ref)
    }

    /// Counts the cells up to the last one that is not empty.
    pub fn width(&self) -> usize {
        self.cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1)
    }

    /// Whether the row has a cell for each of `width` columns, and no value beyond them.
    pub fn fills(&self, width: usize) -> bool {
        (self.width()..=self.cells.len()).contains(&width)
    }

    /// Whether the row has two numbers, which a task needs for T and C.
    pub fn may_be_a_task(&self) -> bool {
        (0..self.cells.len()).filter(|&index| self.has_a_number(index)).nth(1).is_some()
    }

    /// Whether this cell is a number, even if it is commented out.
    pub fn has_a_number(&self, index: usize) -> bool {
        is_number(self.cell(index).trim_start_matches(['#', '/']))
    }

    /// Rejoins a title such as "Period (ms)" or "period [int]" that was split at its space.
    fn join_units(&mut self) {
        self.cells.dedup_by(|cell, previous| {
            let inside = cell.trim_matches(['(', ')', '[', ']']);
            let is_unit =
                inside != cell && (Unit::from_word(inside).is_some() || names::is_type(inside));
            if is_unit {
                previous.to_mut().extend([" ", cell]);
            }
            is_unit
        });
    }

    /// Removes Markdown's outer bars and emphasis.
    fn remove_markdown(&mut self) {
        const EMPHASIS: [char; 3] = ['*', '`', '$'];
        if self.cells.len() == 1 {
            self.kind = RowKind::Decoration;
            return;
        }
        self.cells.remove(0);
        self.cells.pop_if(|last| last.is_empty());
        for cell in &mut self.cells {
            if cell.starts_with(EMPHASIS) && cell.ends_with(EMPHASIS) {
                *cell = cell.trim_matches(EMPHASIS).to_owned().into();
            }
        }
    }
}

impl Separator {
    /// Returns the separator for the character `mark`. A vertical bar means Markdown if it also
    /// encloses the rows of `text`.
    pub fn of_mark(mark: u8, text: &str) -> Self {
        if mark != b'|' {
            return Self::Mark(mark);
        }
        let has_bars = |row: &Row| row.cells.len() > 1 && row.kind != RowKind::Comment;
        let mut rows = split(text, Self::Mark(mark)).filter(has_bars).peekable();
        let is_closed = rows.peek().is_some_and(|first| first.width() < first.cells.len());
        if is_closed && rows.all(|row| row.cell(0).is_empty()) {
            Self::Markdown
        } else {
            Self::Mark(mark)
        }
    }

    pub fn mark(self) -> u8 {
        match self {
            Self::Mark(mark) => mark,
            Self::Markdown => b'|',
            Self::Spaces | Self::Gaps => b' ',
        }
    }
}

/// Whether a cell is a number, with or without a unit, however its digits are grouped.
pub fn is_number(cell: &str) -> bool {
    cell.trim_start().starts_with(|c: char| c.is_ascii_digit() || "+.,".contains(c))
        && Written::parse(&cell.trim().replace([',', '.'], "")).is_ok()
}

/// Whether a cell is a quantity other than 0, even one in an unsupported unit such as `50%` or `2
/// min`.
pub fn is_above_zero(cell: &str) -> bool {
    let is_date = cell.matches(['-', '/']).count() > 1;
    match Written::parse(&cell.replace([',', '.'], "")) {
        Ok(time) => !time.is_zero(),
        Err(_) => {
            !is_date
                && !cell.starts_with(char::is_alphabetic)
                && cell.contains(|c| matches!(c, '1'..='9'))
        }
    }
}

/// Yields the rows one at a time, so that a large table is never held in memory as a whole.
pub fn split(mut text: &str, separator: Separator) -> impl Iterator<Item = Row<'_>> {
    let mut line = 1;
    std::iter::from_fn(move || {
        while !text.is_empty() {
            let (cells, rest) = first_row(text, separator);
            let last_line = line + text[..text.len() - rest.len()].matches('\n').count();
            let row = Row::new(line, last_line, cells);
            (text, line) = (rest.get(1..).unwrap_or_default(), last_line + 1);
            let Some(mut row) = row else { continue };
            match separator {
                Separator::Spaces => row.join_units(),
                Separator::Markdown if row.kind == RowKind::Cells => row.remove_markdown(),
                _ => {}
            }
            return Some(row);
        }
        None
    })
}

/// Returns the cells of the first row, and the rest of the text from that row's line break on.
fn first_row(mut text: &str, separator: Separator) -> (Vec<Cow<'_, str>>, &str) {
    let mut cells = Vec::new();
    let mark = separator.mark();
    loop {
        let (cell, rest) =
            if separator == Separator::Gaps { cell_before_gap(text) } else { csv_cell(text, mark) };
        // One cell past the limit is enough to show whether there is a value beyond it.
        if cells.len() > MAX_COLUMNS && !cell.is_empty() {
            cells[MAX_COLUMNS] = cell;
        } else if cells.len() <= MAX_COLUMNS && (mark != b' ' || !cell.is_empty()) {
            cells.push(cell);
        }
        let mut after = rest.chars();
        match after.next() {
            None | Some('\n') => return (cells, rest),
            Some(_) => text = after.as_str(),
        }
    }
}

/// Returns the first cell, unquoted as in RFC 4180, and the rest of the text. The csv crate could
/// do this, but creating its reader takes longer than trying every separator on a typical table.
fn csv_cell(text: &str, mark: u8) -> (Cow<'_, str>, &str) {
    let mut in_quotes = String::new();
    let mut rest = text;
    // A doubled quote closes the quotes and opens them again.
    while let Some(inside) = rest.strip_prefix('"') {
        let (part, after) = inside.split_once('"').unwrap_or((inside, ""));
        in_quotes.extend([part, if after.starts_with('"') { "\"" } else { "" }]);
        rest = after;
    }
    let end = rest.bytes().position(|byte| byte == mark || byte == b'\n');
    let (bare, rest) = rest.split_at(end.unwrap_or(rest.len()));
    if in_quotes.is_empty() {
        return (trimmed(bare).into(), rest);
    }
    (trimmed(&(in_quotes + bare)).to_owned().into(), rest)
}

fn cell_before_gap(text: &str) -> (Cow<'_, str>, &str) {
    // Text that is copied from a web page is often aligned with no-break spaces.
    const SPACES: [char; 2] = [' ', '\u{a0}'];
    let mut breaks = text.match_indices([' ', '\u{a0}', '\n']);
    let end = breaks.find(|&(at, it)| it == "\n" || text[at + it.len()..].starts_with(SPACES));
    let (cell, rest) = text.split_at(end.map_or(text.len(), |(at, _)| at));
    (trimmed(cell).replace('\u{a0}', " ").into(), rest)
}

/// Whether a cell is a spreadsheet's error, such as `#DIV/0!` or `#N/A`. Reading one as a comment
/// would drop a task.
fn is_sheet_error(cell: &str) -> bool {
    let shouted = !cell.contains(|c: char| c.is_lowercase() || c == ' ');
    (shouted && cell.len() > 3 && cell.ends_with(['!', '?']))
        || ["#N/A", "#NV", "#N/D", "#N/B"].contains(&cell)
}

/// Trims a cell. It also removes quotes that were not recognised because a space came before them.
fn trimmed(cell: &str) -> &str {
    let cell = cell.trim_matches(|c: char| c.is_whitespace() || c == '\u{200b}');
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim()
}
