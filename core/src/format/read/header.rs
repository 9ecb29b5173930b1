//! Decides what each column of a table is for, and which columns may be passed over.

use super::names::{self, Meaning, RULE_KEYS, USUAL_TASK_KEYS};
use crate::format::text::quoted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Used(Meaning),
    /// It cannot change the verdict.
    Unused,
    /// Harmless while every row has the same value; the text says what several values would mean.
    OneValue(&'static str),
}

/// As many as a spreadsheet has.
const MAX_COLUMNS: usize = 16_384;

/// Columns that are common beside a task's own, and look like one of them.
const HARMLESS: &str = "bcet acet wcrt priority prio bestcaseexecutiontime averageexecutiontime \
                        responsetime hyperperiod";

/// Parts of a name that suggest a column the verdict depends on.
const TELLING: [&str; 11] = [
    "period", "wcet", "deadline", "offset", "jitter", "phase", "release", "arrival", "init",
    "miss", "blocking",
];

/// How many of `cells` name a task's field; 0 unless that makes them a header.
pub fn score(cells: &[String]) -> usize {
    let meanings = cells.iter().filter_map(|cell| Some(names::task_key(cell)?.meaning));
    let meanings: Vec<_> = meanings.collect();
    let timed = meanings.iter().any(|it| matches!(it, Meaning::Period | Meaning::Wcet));
    if timed && meanings.len() >= 2 { meanings.len() } else { 0 }
}

pub fn columns(cells: &[String]) -> Result<Vec<Column>, String> {
    if cells.len() > MAX_COLUMNS {
        return Err(format!("more than the limit of {MAX_COLUMNS} columns"));
    }
    let mut columns: Vec<Column> = Vec::new();
    for cell in cells {
        let mut column = column(cell)?;
        let earlier = columns.iter().position(|&earlier| earlier == column);
        match (column, earlier) {
            // "ID" beside "Name": the label is the name.
            (Column::Used(Meaning::Name), Some(earlier))
                if names::plain(cell).ends_with("name") =>
            {
                columns[earlier] = Column::Unused;
            }
            (Column::Used(Meaning::Name), Some(_)) => column = Column::Unused,
            (Column::Used(Meaning::MustBeZero(_)), _) => {}
            (Column::Used(_), Some(earlier)) => {
                let (first, second) = (quoted(&cells[earlier]), quoted(cell));
                return Err(format!("column {second} is a duplicate of {first}; keep one"));
            }
            _ => {}
        }
        columns.push(column);
    }
    for (meaning, name) in [(Meaning::Period, "`period` or `T`"), (Meaning::Wcet, "`wcet` or `C`")]
    {
        if !columns.contains(&Column::Used(meaning)) {
            return Err(format!("the header has no column {name}; add it, or rename one"));
        }
    }
    Ok(columns)
}

fn column(cell: &str) -> Result<Column, String> {
    if let Some(key) = names::task_key(cell) {
        return Ok(Column::Used(key.meaning));
    }
    let (name, shown) = (names::plain(cell), quoted(cell));
    let first_word = names::plain(cell.split(['(', '[', '_', ' ']).next().unwrap_or_default());
    let among = |names: &str| names.split_whitespace().any(|it| it == name || it == first_word);
    let suspects = [&USUAL_TASK_KEYS[1..], &["jitter"]].concat();
    if among(HARMLESS) {
        Ok(Column::Unused)
    } else if among("core cpu processor pe ecu bus") {
        Ok(Column::OneValue("the model has one processor, so put each one's tasks in its own file"))
    } else if among("set taskset setid tasksetid") {
        Ok(Column::OneValue("a table holds one set, so put each in its own file"))
    } else if RULE_KEYS.iter().any(|rule| names::is(cell, rule)) || name.starts_with("preempt") {
        Err(format!("column {shown} is a rule; remove it and pass the rule as a flag"))
    } else if let Some(likely) = names::likely(cell, &suspects) {
        Err(format!("unknown column {shown}; did you mean `{likely}`?"))
    } else if TELLING.iter().any(|part| name.contains(part)) || among("t c d m k") {
        Err(format!(
            "column {shown} may bear on the verdict, but its name or unit is unknown; call it \
             one of {}, with ns, us, ms or s for a unit, or remove it",
            USUAL_TASK_KEYS[1..].join(", ")
        ))
    } else {
        Ok(Column::Unused)
    }
}
