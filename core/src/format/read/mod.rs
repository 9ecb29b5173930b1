//! Reads task-set files.
//!
//! ```text
//!                 ┌─ document: YAML, JSON ─┐
//! bytes ─ decode ─┤                        ├─ SetRecord ─ build ─ Case
//!                 └─ table ────────────────┘
//! ```
//!
//! Both readers ask `role` what a key or a column means, and leave the values as text for `build`
//! to parse. So every format accepts the same names, numbers and units, and gives the same errors.

mod build;
mod decode;
mod document;
mod error;
mod file_format;
pub(crate) mod log;
mod names;
mod overrides;
mod record;
mod role;
mod stated_rule;
mod table;
mod task;

pub use decode::MAX_FILE_BYTES;
pub use error::ReadError;
pub use file_format::FileFormat;
pub use overrides::Overrides;
use record::SetRecord;
pub use table::{ColumnUse, Columns, TableUse};
pub use task::parse_constraint;

use crate::format::Case;
use crate::model::Task;

/// Whenever the sets read so far have grown by this many bytes, the reader checks that the system
/// has memory left.
const MEMORY_STEP: usize = 256 << 20;
/// After this many bad sets the rest of a file is not read.
const MAX_ERRORS: usize = 100_000;

/// The sets, errors and warnings that come from reading one file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The sets in file order. The list is never empty. A bad set does not hide the others, unless
    /// it breaks the syntax of the whole file.
    pub entries: Vec<Result<Entry, ReadError>>,
    /// What the reader ignored or assumed. Each warning appears once.
    pub warnings: Vec<String>,
}

/// A case and its position in its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The line on which the case starts, counted from 1.
    pub line: usize,
    /// The case.
    pub case: Case,
    /// How the columns and lines were used, if the file is a table.
    pub table: Option<Box<TableUse>>,
}

/// Reads every task set in `bytes`. Without a `format`, the content decides.
///
/// ```
/// use dbp::format::{Overrides, read};
///
/// let reading = read(b"T,C,m,k\n4,1,2,4\n10,8,3,4\n", None, &Overrides::default());
/// assert_eq!(reading.entries[0].as_ref().unwrap().case.set.tasks().len(), 2);
/// ```
pub fn read(bytes: &[u8], format: Option<FileFormat>, overrides: &Overrides) -> Reading {
    read_with_columns(bytes, format, overrides, None)
}

/// Reads like [`read`], but uses `columns` instead of a table's header. The table need not have a
/// header.
///
/// ```
/// use dbp::format::{Overrides, read_with_columns};
///
/// let columns = "C,T,-,m,k".parse().unwrap();
/// let reading = read_with_columns(b"1,4,9,2,4\n", None, &Overrides::default(), Some(&columns));
/// assert_eq!(reading.entries[0].as_ref().unwrap().case.set.tasks()[0].period, 4);
/// ```
pub fn read_with_columns(
    bytes: &[u8],
    format: Option<FileFormat>,
    overrides: &Overrides,
    columns: Option<&Columns>,
) -> Reading {
    let mut reading = Reading::default();
    let text = match decode::text(bytes, &mut reading.warnings) {
        Ok(text) => text,
        Err(error) => return Reading { entries: vec![Err(error)], ..reading },
    };
    let warnings = &mut reading.warnings;
    reading.entries = match format.unwrap_or_else(|| FileFormat::guess(&text)) {
        _ if text.trim().is_empty() => Vec::new(),
        FileFormat::Table => {
            vec![table::read(&text, columns, overrides, warnings).and_then(|(set, table)| {
                Ok(Entry { table: Some(Box::new(table)), ..entry(set, overrides, warnings)? })
            })]
        }
        format => {
            if columns.is_some() {
                warnings.push("--columns is not used, since this is not a table".into());
            }
            document_entries(&text, format, overrides, warnings)
        }
    };
    if reading.entries.is_empty() {
        reading.entries.push(Err(ReadError::of_file("it is empty: there is no task set in it")));
    }
    if reading.entries.iter().all(Result::is_err)
        && let Some(kind) = file_format::unsupported_format(&text)
    {
        reading.entries = vec![Err(ReadError::of_file(format!(
            "this is {kind}; the formats that are read are YAML, JSON, JSON Lines, and tables in \
             CSV, TSV or Markdown"
        )))];
    }
    reading
}

fn document_entries(
    text: &str,
    format: FileFormat,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Vec<Result<Entry, ReadError>> {
    let (mut entries, mut held_bytes, mut errors) = (Vec::new(), 0, 0);
    let mut take = |set: Result<_, _>| {
        let entry = set.and_then(|set| entry(set, overrides, warnings));
        let steps_before = held_bytes / MEMORY_STEP;
        held_bytes += entry.as_ref().map_or(0, |entry| size_in_memory(&entry.case));
        errors += usize::from(entry.is_err());
        entries.push(entry);
        // The caller will need as much again for its own copy, and as much for the results.
        if held_bytes / MEMORY_STEP > steps_before && !has_memory_for(2 * held_bytes) {
            entries = Vec::new();
            return Err(ReadError::of_file("its sets do not fit in memory; split it"));
        }
        if errors == MAX_ERRORS {
            let problem = format!("{MAX_ERRORS} of its sets are bad, so the rest is not read");
            return Err(ReadError::of_file(problem));
        }
        Ok(())
    };
    let (unused_keys, ended) = document::read(text, format, overrides, &mut take);
    warnings.extend(unused_keys);
    entries.extend(ended.err().map(Err));
    entries
}

fn entry(
    set: SetRecord,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<Entry, ReadError> {
    let line = set.place.line();
    Ok(Entry { line, case: build::case(set, overrides, warnings)?, table: None })
}

/// Estimates the bytes that `case` takes. A short line can describe a large set, so the limit on a
/// file's size does not bound this.
fn size_in_memory(case: &Case) -> usize {
    let tasks: usize = case.set.tasks().iter().map(|task| size_of::<Task>() + task.k).sum();
    let texts = case.labels.names.iter().chain([&case.name, &case.about]);
    let text_bytes: usize = texts.flatten().map(|text| size_of::<String>() + text.len()).sum();
    // A vector grows by doubling, so it may reserve room for twice as many entries as it has.
    2 * size_of::<Entry>() + tasks + text_bytes
}

/// Tries to allocate `bytes`. Asking first gives an error message, whereas running out of memory
/// later would abort the program.
fn has_memory_for(bytes: usize) -> bool {
    std::hint::black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).is_ok()
}
