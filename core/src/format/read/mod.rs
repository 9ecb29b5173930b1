//! Reads task-set files.
//!
//! ```text
//!                 ┌─ document: YAML, JSON ─┐
//! bytes ─ decode ─┤                        ├─ SetRecord ─ build ─ Case
//!                 └─ table ────────────────┘
//! ```
//!
//! Both readers ask `role` what a key or a column is, and leave the values as text for `build`. So
//! every format knows the same names, numbers and units, and fails in the same words.

mod build;
mod decode;
mod document;
mod error;
mod file_format;
mod names;
mod overrides;
mod reading;
mod record;
mod role;
mod sections;
mod table;
mod task;
mod times;

pub use decode::MAX_FILE_BYTES;
pub use error::ReadError;
pub use file_format::FileFormat;
pub use overrides::Overrides;
use reading::Entries;
pub use reading::{Entry, Reading};
use record::SetRecord;
pub use table::{ColumnUse, Columns, TableUse};
pub use task::parse_constraint;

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

/// As [`read`], with `columns` in place of a table's header. The table need not have one.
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
        FileFormat::Table => vec![table_entry(&text, columns, overrides, warnings)],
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
        && let Some(kind) = file_format::foreign(&text)
    {
        reading.entries = vec![Err(ReadError::of_file(format!(
            "this is {kind}; the formats that are read are YAML, JSON, JSON Lines, and tables in \
             CSV, TSV or Markdown"
        )))];
    }
    reading
}

fn table_entry(
    text: &str,
    columns: Option<&Columns>,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<Entry, ReadError> {
    let (set, table) = table::read(text, columns, warnings)?;
    Ok(Entry { table: Some(Box::new(table)), ..entry(set, overrides, warnings)? })
}

fn document_entries(
    text: &str,
    format: FileFormat,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Vec<Result<Entry, ReadError>> {
    let mut entries = Entries::default();
    let mut unused_keys = document::UnusedKeys::default();
    let ended = document::read(text, format, &mut unused_keys, &mut |set| {
        entries.push(set.and_then(|set| entry(set, overrides, warnings)))
    });
    warnings.extend(unused_keys.warning());
    entries.list.extend(ended.err().map(Err));
    entries.list
}

fn entry(
    set: SetRecord,
    overrides: &Overrides,
    warnings: &mut Vec<String>,
) -> Result<Entry, ReadError> {
    let line = set.place.line();
    Ok(Entry { line, case: build::case(set, overrides, warnings)?, table: None })
}
