//! A log as a table: a header, and an entry in each row after it.

use std::ops::ControlFlow;

use super::Consumer;
use super::fields::{EXPECTED_NAMES, EntryReader, Fields};
use super::text::{BLOCK_BYTES, Text, count_line_ends};
use super::values::Values;
use crate::format::read::error::{Place, ReadError};
use crate::format::read::names::{self, among};
use crate::format::read::table::layout::{as_header, with_units};
use crate::format::read::table::lines::check_quotes;
use crate::format::read::table::rows::{self, Row, RowKind, Separator};
use crate::format::text::{counted, quoted};
use crate::format::time_scale::Unit;

/// The header must be among this many rows at the start.
const HEAD_ROWS: usize = 100;

pub struct Layout {
    separator: Separator,
    fields: Fields,
    /// The last line of the header.
    head_end: usize,
}

impl Layout {
    pub fn find(
        text: &Text,
        unit_of_set: Option<Unit>,
        warnings: &mut Vec<String>,
    ) -> Result<Self, ReadError> {
        let start = whole_lines(text);
        let marks = b",;\t|".iter().filter(|mark| start.as_bytes().contains(mark));
        let separators = marks.map(|&mark| Separator::of_mark(mark, start));
        // Any sentence splits at spaces, and a comment may describe the columns, so both come last.
        let separators = separators.chain([Separator::Gaps, Separator::Spaces]);
        let headers = separators.flat_map(|separator| {
            let rows = rows::split(start, separator).take(HEAD_ROWS);
            rows.filter_map(move |row| {
                let header = as_header(row, separator);
                Some((separator, Fields::find(&header.cells)?, header))
            })
        });
        let best = headers.min_by_key(|(.., header)| header.kind == RowKind::Comment);
        let Some((separator, mut fields, mut header)) = best else {
            let first = rows::split(start, Separator::Spaces).next().map_or(1, |row| row.line);
            return Err(Place::Line(first).error(format!(
                "a log is JSON, or a table whose header names the columns {EXPECTED_NAMES}; add \
                 that header"
            )));
        };
        let mut below = rows::split(start, separator).filter(|row| row.line > header.last_line);
        if let Some(joined) = below.next().and_then(|units| with_units(&header, &units)) {
            fields = Fields::find(&joined.cells).unwrap_or(fields);
            header = joined;
        }
        warnings.extend(fields.check().map_err(|it| Place::Line(header.line).error(it))?);
        let layout = Self { separator, fields, head_end: header.last_line };
        for title in rows::split(start, separator).take_while(|row| row.line < header.line) {
            let checked = layout.check_title(&title, unit_of_set);
            checked.map_err(|problem| Place::Line(title.line).error(problem))?;
            if title.kind == RowKind::Cells {
                warnings.push(format!("line {} is above the header, and is left out", title.line));
            }
        }
        Ok(layout)
    }

    /// Refuses a line above the header that is an entry, or that gives the times another unit.
    fn check_title(&self, title: &Row, unit_of_set: Option<Unit>) -> Result<(), String> {
        let time = self.fields.time_position();
        if title.kind == RowKind::Cells && title.has_a_number(time) && title.width() >= 3 {
            return Err("this looks like an entry, but stands above the header; move it".into());
        }
        let words = names::words(&title.cells.join(" "));
        let introduced = words.windows(2).filter(|pair| among("in unit units time", &pair[0]));
        let above_time = names::plain(title.cell(time));
        let mut units = introduced.map(|pair| &pair[1]).chain([&above_time]);
        match (units.find_map(|word| Unit::from_word(word)), unit_of_set) {
            (Some(unit), Some(of_set)) if unit != of_set && !self.fields.have_unit() => {
                Err(format!(
                    "this gives a unit that the times lack; put it in the header, as in `time ({})`",
                    unit.symbol()
                ))
            }
            _ => Ok(()),
        }
    }

    pub fn read(
        &self,
        text: &mut Text,
        values: &mut Values,
        warnings: &mut Vec<String>,
        consumer: &mut Consumer,
    ) -> Result<ControlFlow<()>, ReadError> {
        values.set_separator(self.separator);
        let mut reader = EntryReader { values, unit: None, shift: 0, first_processor: None };
        let (mut left_out, mut first_left_out) = (0u64, None);
        let ending = for_each_row(text, self.separator, |row| {
            if row.line <= self.head_end {
                return Ok(ControlFlow::Continue(()));
            }
            if row.last_line > row.line {
                check_quotes(row, self.separator)?;
            }
            if !self.is_entry(row, reader.values) {
                left_out += u64::from(row.kind == RowKind::Comment);
                first_left_out = first_left_out.or((left_out > 0).then_some(row.line));
                return Ok(ControlFlow::Continue(()));
            }
            let place = Place::Line(row.line);
            self.check_width(row).map_err(|problem| place.error(problem))?;
            let task = reader.values.task(row.cell(self.fields.task));
            let entry = reader.entry(&self.fields, |position| row.cell(position), task, place);
            consumer(place, entry.map_err(|error| explain_second_header(row).unwrap_or(error))?)
        })?;
        if let Some(first) = first_left_out.filter(|_| ending.is_continue()) {
            warnings.push(format!("left out: {}, from line {first}", counted(left_out, "comment")));
        }
        Ok(ending)
    }

    /// A row that starts with `#` is still an entry if that is part of a task's name, or if it is a
    /// spreadsheet's `###` for a time that did not fit.
    fn is_entry(&self, row: &Row, values: &Values) -> bool {
        match row.kind {
            RowKind::Cells => true,
            RowKind::Decoration => false,
            RowKind::Comment => {
                let first = row.cell(0);
                let is_too_narrow = first.len() > 1 && first.bytes().all(|byte| byte == b'#');
                (is_too_narrow || self.fields.task == 0)
                    && values.task(row.cell(self.fields.task)).is_ok()
            }
        }
    }

    /// A row with a cell too many has probably split a number at its decimal comma.
    fn check_width(&self, row: &Row) -> Result<(), String> {
        let width = self.fields.titles().len();
        if row.cells.len() <= width || row.width() <= width {
            return Ok(());
        }
        let (last, columns) = (quoted(row.cell(row.width() - 1)), counted(width, "column"));
        Err(format!("{last} stands past the last of the {columns}; name its column, or add quotes"))
    }
}

fn explain_second_header(row: &Row) -> Option<ReadError> {
    let problem = "this is a second header; put each run in a log of its own";
    Fields::find(&row.cells).map(|_| Place::Line(row.line).error(problem))
}

/// The text in view, without a last line of which only a part is there.
fn whole_lines<'t>(text: &'t Text) -> &'t str {
    let rest = text.rest();
    if text.shows_end() { rest } else { &rest[..rest.rfind('\n').map_or(0, |end| end + 1)] }
}

/// Gives each row to `take`, with the number that its line has in the file.
fn for_each_row(
    text: &mut Text,
    separator: Separator,
    mut take: impl FnMut(&Row) -> Result<ControlFlow<()>, ReadError>,
) -> Result<ControlFlow<()>, ReadError> {
    loop {
        let lines_before = text.position().0 - 1;
        let block = whole_lines(text);
        let lines = count_line_ends(block);
        let mut finished_bytes = block.len();
        for mut row in rows::split(block, separator) {
            // A cell in quotes goes on in the next block, so its row is read again with that block.
            if row.last_line > lines && !text.shows_end() {
                finished_bytes = block.split_inclusive('\n').take(row.line - 1).map(str::len).sum();
                break;
            }
            row.line += lines_before;
            row.last_line += lines_before;
            if take(&row)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        if text.shows_end() {
            return Ok(ControlFlow::Continue(()));
        } else if finished_bytes == 0 {
            return Err(Place::Line(lines_before + 1).error(format!(
                "this row is longer than the limit of {BLOCK_BYTES} bytes; is a quote left open?"
            )));
        }
        text.advance(finished_bytes)?;
    }
}
