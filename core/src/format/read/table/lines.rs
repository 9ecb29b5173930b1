//! Checks the lines of a table. Each must either be a task of the table's one set, or be safe to
//! leave out.

use super::columns::Columns;
use super::header::{OTHER_UNITS, columns_flag_template};
use super::layout::{Table, named_fields};
use super::rows::{self, Row, RowKind, Separator, is_number};
use super::short_rows::has_one_reading;
use crate::format::read::error::ReadError;
use crate::format::read::names::{self, Meaning, among};
use crate::format::read::role::{PROCESSORS, REMARKS};
use crate::format::text::{counted, listed, quoted};
use crate::format::time_scale::Unit;

/// The labels of rows that sum up the others.
const SUMMARIES: &str = "total totals subtotal grandtotal sum summe average mean";

/// Words that start a new set if a number or a letter follows them.
const SET_WORDS: &str = "set taskset scenario example case experiment config configuration system \
                         workload variant instance trial run test mode";

const ONE_SET: &str = "put each set in a file of its own";

/// Refuses a row that is a second header, a total, or words such as a closing `end`.
pub fn check_tasks(table: &Table) -> Result<(), ReadError> {
    for row in table.tasks.iter().skip(1) {
        if !row.may_be_a_task() && named_fields(row).is_some() {
            return Err(row.place().error(format!("this looks like a second header; {ONE_SET}")));
        }
        if among(SUMMARIES, &names::plain(row.cell(0))) {
            return Err(row.place().error(format!(
                "{} may be a summary of the tasks; remove the row, or rename the task",
                quoted(row.cell(0))
            )));
        }
    }
    let has_digit = |row: &&Row| row.cells.iter().any(|cell| cell.contains(char::is_numeric));
    match table.tasks.iter().find(|row| !has_digit(row)) {
        Some(row) => Err(row.place().error(format!(
            "{} has no number, so it is not a task; remove the line, or start it with `# `",
            quoted(row.cells.join(" ").trim())
        ))),
        None => Ok(()),
    }
}

/// Refuses a quoted cell of several lines if one of them looks like a row, since its closing quote
/// is then probably missing.
pub fn check_quotes(row: &Row, separator: Separator) -> Result<(), ReadError> {
    let mark = char::from(separator.mark());
    let has_cells = |line: &str| line.contains(mark) && line.contains(char::is_numeric);
    let has_numbers = |line: &str| line.split(mark).filter(|cell| is_number(cell)).count() >= 2;
    let mut broken_cells = row.cells.iter().filter_map(|cell| cell.split_once('\n'));
    if broken_cells.any(|(first, rest)| has_numbers(first) || rest.lines().any(has_cells)) {
        return Err(row
            .place()
            .error("a quote opens here and is still open in the next row; close it"));
    }
    Ok(())
}

/// Returns the line numbers of the titles and comments, and then of those among them that look like
/// a task. It refuses one that is probably a real task, starts another set, or gives units that the
/// times lack.
pub fn left_out(table: &Table, columns: &Columns) -> Result<[Vec<usize>; 2], ReadError> {
    let (mut lines, mut commented_out, mut units) = (Vec::new(), Vec::new(), Vec::new());
    let header = table.header.as_ref().filter(|header| header.fills(columns.0.len()));
    let is_header =
        |row: &Row| header.is_some_and(|it| (it.line..=it.last_line).contains(&row.line));
    let (first, last) = (&table.tasks[0], &table.tasks[table.tasks.len() - 1]);
    let has_units =
        columns.0.iter().flatten().any(|it| it.unit.is_some() || it.meaning == Meaning::Unit)
            || columns.position(Meaning::Period).is_some_and(|it| first.cell(it).ends_with('s'));
    for row in rows::split(table.text, table.separator).filter(|row| !is_header(row)) {
        let is_below = row.line > table.head_end;
        if is_below {
            check_quotes(&row, table.separator)?;
        }
        if is_below && row.kind == RowKind::Cells {
            continue;
        }
        lines.extend(row.line..=row.last_line);
        if row.may_be_a_task() {
            check_not_a_task(&row, columns, is_below).map_err(|it| row.place().error(it))?;
            commented_out.push(row.line);
        }
        let repeats_header = header.is_some_and(|it| row.cells.ends_with(&it.cells[1..]));
        if (first.line..last.line).contains(&row.line) && (repeats_header || heads_a_set(&row)) {
            return Err(row.place().error(format!("this seems to start another set; {ONE_SET}")));
        }
        if !has_units {
            units.extend(units_named(&row, columns));
            units.dedup();
        }
        // If all times have the same unit, ignoring it does not change the verdict.
        if units.len() > 1 || units == ["Hz"] {
            return Err(row.place().error(format!(
                "this gives units ({}) that the times lack; put ns, us, ms or s in the header, as \
                 in `period (ms)`",
                units.join(", ")
            )));
        }
    }
    Ok([lines, commented_out])
}

/// Refuses a title or a comment with two numbers in it if it is probably meant as a task.
fn check_not_a_task(row: &Row, columns: &Columns, is_below: bool) -> Result<(), String> {
    let has = |meaning| columns.position(meaning).is_some_and(|index| row.has_a_number(index));
    let bare = row.cells.iter().filter(|it| is_number(it) && !it.ends_with(char::is_alphabetic));
    let is_like_a_task = (has(Meaning::Period) && has(Meaning::Wcet)) || bare.count() > 1;
    let (first, is_comment) = (row.cell(0), is_below && row.kind == RowKind::Comment);
    let starts_with_label = columns.0[0].is_none_or(|key| key.meaning == Meaning::Name);
    let is_name = || first[1..].starts_with(|c: char| !c.is_whitespace() && c != '/');
    if row.kind == RowKind::Cells && is_like_a_task {
        Err("this looks like a task, but stands above the header; move it, or add `# `".into())
    } else if is_comment
        && !starts_with_label
        && first.len() > 1
        && first.bytes().all(|it| it == b'#')
    {
        Err("the first value is all #, as in a column that was too narrow; restore it".into())
    } else if is_comment && starts_with_label && is_like_a_task && is_name() {
        let first = quoted(first);
        Err(format!("{first} may be a task or a comment; rename it, or put a space after the #"))
    } else {
        Ok(())
    }
}

/// Whether a comment starts a set, as "# Task set 2: heavy", "# set2" and "# core B" do.
fn heads_a_set(row: &Row) -> bool {
    let line = row.cells.join(" ");
    let title = line.split([':', '(', '=']).next().unwrap_or_default();
    let (name, number) = title.split_at(title.find(char::is_numeric).unwrap_or(title.len()));
    let words = names::words(&format!("{name} {number}"));
    let ([_, word, last] | [word, last]) = &words[..] else {
        return !number.is_empty() && among("set taskset scenario", &names::plain(name));
    };
    let is_label = last.len() == 1 || is_number(last) || among("ii iii two three", last);
    (is_label && (among(SET_WORDS, word) || among(PROCESSORS, word)))
        || (among("task new next another second", word) && among("set taskset", last))
        || (words[0] == "set" && is_number(word))
}

/// Returns the units that a title or a comment gives to times, as in `,us,ms` or "period in us".
fn units_named(row: &Row, columns: &Columns) -> Vec<&'static str> {
    let is_aligned = row.fills(columns.0.len());
    let (mut units, mut is_introduced) = (Vec::new(), true);
    for (index, cell) in row.cells.iter().enumerate() {
        let words = names::words(cell);
        let heads_a_column = is_aligned && (words.len() == 1 || cell.ends_with([')', ']']));
        let heads_a_time = heads_a_column && columns.is_time(index);
        for word in words.iter().filter(|_| heads_a_time || !heads_a_column || index == 0) {
            // A unit counts only above a time's column or after a word such as "in". Otherwise
            // "second try", "given to us" and "a 2 s run" would all give units.
            let unit = Unit::from_word(word).filter(|_| word != "second").map(Unit::symbol);
            let unit = unit.or((word == "hz").then_some("Hz"));
            units.extend(unit.filter(|_| heads_a_time || is_introduced));
            units.extend(OTHER_UNITS.split(' ').find(|other| heads_a_time && other == word));
            let is_time =
                names::meaning(word).is_some_and(|it| it.is_time() || it == Meaning::Unit);
            is_introduced = unit.is_some() || is_time || among("in time times", word);
        }
    }
    units
}

/// Checks tasks that are separated by comments or empty lines. It refuses them if their names start
/// over, and otherwise returns a warning.
pub fn check_one_set(table: &Table, columns: &Columns) -> Result<Option<String>, ReadError> {
    let gaps =
        || table.tasks.windows(2).map(|pair| (pair[1].line - pair[0].last_line - 1, &pair[1]));
    // Some programs write an empty line or a ruled line after every row.
    if table.tasks.len() > 2 && gaps().all(|(lines, _)| lines == 1) {
        return Ok(None);
    }
    let starts = || gaps().filter(|(lines, _)| *lines > 0).map(|(_, row)| row);
    let name_column = columns.position(Meaning::Name);
    let name = |task: usize| Some(table.tasks.get(task)?.cell(name_column?));
    let mut repeats = (1..table.tasks.len()).filter(|&task| {
        let is_parted = table.tasks[task].line > table.tasks[task - 1].last_line + 1;
        is_parted && name(task) == name(0) && name(0).is_some_and(|first| !first.is_empty())
    });
    // Two tasks of one set may share a name. A numbering or a series of names that begins again
    // shows a second set.
    let is_numbered = name(0).is_some_and(|first| first.ends_with(char::is_numeric));
    let starts_over =
        |&task: &usize| is_numbered || (name(1) != name(0) && name(task + 1) == name(1));
    if let Some(task) = repeats.clone().find(starts_over) {
        return Err(table.tasks[task]
            .place()
            .error(format!("the names start over here; {ONE_SET}")));
    }
    if let Some(task) = repeats.next() {
        return Ok(Some(format!(
            "all rows are taken for one set, although row {} repeats the first task's name",
            table.tasks[task].line
        )));
    }
    let rows = listed(starts().map(|row| row.line.to_string()));
    Ok(rows.map(|rows| {
        format!("all rows are taken for one set, although other lines come before row {rows}")
    }))
}

/// Refuses a row that has too many cells, or too few if it is unclear which are missing. Returns a
/// warning about the short rows that are read anyway.
pub fn check_widths(table: &Table, all_columns: &Columns) -> Result<Option<String>, ReadError> {
    // A row may leave off its last cells whether or not the caller reads the BCET among them.
    let columns = all_columns.without(Meaning::Bcet);
    let (tasks, width) = (&table.tasks, columns.0.len());
    let titles = table.titles(width);
    // A header that is split at spaces can have a title too many, as in "Task name". That cannot
    // have shifted the fields if all of them come first, the name is not a number, and no title was
    // read as an offset.
    let cannot_shift = columns.0.is_sorted_by_key(Option::is_none)
        && columns.position(Meaning::Name).is_none_or(|name| !is_number(tasks[0].cell(name)))
        && !columns.provides(Meaning::Offset);
    // People often omit a remark at the end of a row, or a column that they never fill. That is
    // safe to accept: if another cell were missing, a remark would move to a numeric column and be
    // refused there.
    let may_be_left_off = |index: usize| {
        let cells = || tasks.iter().map(|row| row.cell(index)).filter(|cell| !cell.is_empty());
        let is_remark = among(REMARKS, &names::plain(titles[index])) || cells().next().is_some();
        let is_in_no_row = cannot_shift && tasks.iter().all(|row| row.cells.len() <= index);
        columns.0[index].is_none() && (is_remark || is_in_no_row) && !cells().any(is_number)
    };
    let needed = (0..width).rfind(|&index| !may_be_left_off(index)).map_or(0, |last| last + 1);
    let misfits = || tasks.iter().filter(|row| row.cells.len() < needed || row.width() > width);
    // If spaces separate the cells and no row is as wide as the header, the header more likely has
    // a title of several words.
    let is_header_sure = table.separator.mark() != b' ' || tasks.iter().any(|row| row.fills(width));
    let is_readable = |row: &Row| {
        is_header_sure && row.cells.len() < width && has_one_reading(table, row, all_columns)
    };
    let Some(row) = misfits().find(|row| !is_readable(row)) else {
        let rows = listed(misfits().map(|row| row.line.to_string()));
        return Ok(rows.map(|rows| format!("short rows, taken to lack their last cells: {rows}")));
    };
    let mut problem = if row.width() > width {
        let (last, columns) = (quoted(row.cell(row.width() - 1)), counted(width, "column"));
        format!("{last} stands past the last of the {columns}; name its column, or add quotes")
    } else {
        let cells = counted(width - row.cells.len(), "cell");
        format!(
            "is {cells} short of {width} columns; add the missing cells, even if they are empty"
        )
    };
    if row.may_be_a_task() && tasks.iter().all(|other| other.fills(row.width())) {
        let flag = columns_flag_template((0..row.width()).map(|_| "?".into()));
        problem += &format!(". If the rows are right, {flag}");
    }
    Err(row.place().error(problem))
}
