//! Reads task-set files.
//!
//! Bytes are decoded to text; the YAML, JSON or table reader turns that into [`Record`]s of
//! uninterpreted keys and values; and one builder gives them their meaning. So every format knows
//! the same names, numbers and units, and fails in the same words.

mod build;
mod decode;
mod header;
mod json;
mod marks;
mod names;
mod overrides;
mod record;
mod rows;
mod sections;
mod table;
mod task;
mod times;
mod visit;
mod yaml;

use std::fmt;
use std::path::Path;

pub use overrides::Overrides;
use record::{Record, Source};
pub use task::parse_constraint;

use super::Case;
use super::text::printable;

/// The largest file that is read: 128 MiB.
pub const MAX_FILE_BYTES: usize = 128 << 20;

/// The kinds of task-set file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// One or more documents.
    Yaml,
    /// One or more values.
    Json,
    /// A set on each line.
    JsonLines,
    /// A task in each row, with any of the usual separators.
    Table,
}

/// All that came of reading a file.
#[derive(Debug, Default)]
#[non_exhaustive]
pub struct Reading {
    /// The sets in file order; never empty. A bad set does not hide the others, unless it breaks
    /// the syntax of the whole file.
    pub entries: Vec<Result<Entry, ReadError>>,
    /// What was passed over or assumed, each said once.
    pub warnings: Vec<String>,
}

/// A case and where it stands in its file.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Entry {
    /// The line on which it starts, from 1.
    pub line: usize,
    /// The case.
    pub case: Case,
}

/// Input that cannot be read as a task set. It displays the place, the cause and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub struct ReadError {
    place: Option<Place>,
    problem: String,
}

/// A line of a text file, or a row of a table, counted from 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Place {
    Line(usize),
    Row(usize),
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
    let Reading { mut entries, mut warnings } = Reading::default();
    let text = match decode::text(bytes, &mut warnings) {
        Ok(text) => text,
        Err(error) => return Reading { entries: vec![Err(error)], warnings },
    };
    let source = Source::new(&text);
    let mut table_warnings = Vec::new();
    let mut take = |record: Result<Record, ReadError>| {
        entries.push(record.and_then(|record| {
            let case = build::case(&record, overrides, &mut warnings)?;
            Ok(Entry { line: record.place.number(), case })
        }));
    };
    match format.unwrap_or_else(|| FileFormat::guess(&text)) {
        _ if text.trim().is_empty() => {}
        FileFormat::Yaml => yaml::records(&source, &mut take),
        FileFormat::Json => json::records(&source, &mut take),
        FileFormat::JsonLines => json::records_by_line(&source, &mut take),
        FileFormat::Table => take(table::record(&source, &mut table_warnings)),
    }
    warnings.append(&mut table_warnings);
    if entries.is_empty() {
        entries.push(Err(ReadError::of_file("it is empty: there is no task set in it")));
    }
    Reading { entries, warnings }
}

impl FileFormat {
    /// The format that a file's extension stands for.
    pub fn of_path(path: &Path) -> Option<Self> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "yaml" | "yml" => Some(Self::Yaml),
            "json" => Some(Self::Json),
            "jsonl" | "ndjson" => Some(Self::JsonLines),
            "csv" | "tsv" => Some(Self::Table),
            _ => None,
        }
    }

    fn guess(text: &str) -> Self {
        let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
        let first = lines.clone().find(|line| !line.starts_with('#')).unwrap_or_default();
        let lists_tasks = |line: &str| line.split_once(':').is_some_and(|it| names::is_tasks(it.0));
        if first.starts_with('{') && json::is_whole_value(first) {
            Self::JsonLines
        } else if first.starts_with(['{', '[']) {
            // YAML's flow style looks the same but for the quotes.
            let inside = text.trim_start_matches(|c: char| c.is_whitespace() || "{[".contains(c));
            if inside.starts_with('"') { Self::Json } else { Self::Yaml }
        } else if first.starts_with('-') || first.ends_with(':') || lines.any(lists_tasks) {
            Self::Yaml
        } else {
            Self::Table
        }
    }
}

impl Place {
    fn number(self) -> usize {
        let (Self::Line(number) | Self::Row(number)) = self;
        number
    }

    fn error(self, problem: impl Into<String>) -> ReadError {
        ReadError { place: Some(self), problem: problem.into() }
    }
}

impl ReadError {
    fn of_file(problem: impl Into<String>) -> Self {
        Self { place: None, problem: problem.into() }
    }
}

impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Some(Place::Line(line)) => write!(f, "line {line}: ")?,
            Some(Place::Row(row)) => write!(f, "row {row}: ")?,
            None => {}
        }
        f.write_str(&printable(&self.problem))
    }
}
