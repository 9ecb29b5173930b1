//! What comes of reading a file, and the limits on how much that may be.

use super::error::ReadError;
use super::table::TableUse;
use crate::format::Case;
use crate::model::Task;

/// About what the sets of one file may take up in memory.
const MAX_HELD_BYTES: usize = 1 << 30;
/// After this many bad sets the rest of a file is not read.
const MAX_ERRORS: usize = 100_000;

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
    /// For a table, what was made of its columns and lines.
    pub table: Option<Box<TableUse>>,
}

/// The entries so far. A short line can stand for a large set, so the file's size is no limit.
#[derive(Default)]
pub struct Entries {
    pub list: Vec<Result<Entry, ReadError>>,
    held_bytes: usize,
    errors: usize,
}

impl Entries {
    /// Fails if the reading has to stop here.
    pub fn push(&mut self, entry: Result<Entry, ReadError>) -> Result<(), ReadError> {
        match &entry {
            Ok(entry) => self.held_bytes += size_in_memory(&entry.case),
            Err(_) => self.errors += 1,
        }
        self.list.push(entry);
        if self.held_bytes > MAX_HELD_BYTES {
            self.list = Vec::new();
            let limit = MAX_HELD_BYTES >> 30;
            let problem = format!("its sets take more than the limit of {limit} GiB; split it");
            return Err(ReadError::of_file(problem));
        }
        if self.errors == MAX_ERRORS {
            let problem = format!("{MAX_ERRORS} of its sets are bad, so the rest is not read");
            return Err(ReadError::of_file(problem));
        }
        Ok(())
    }
}

fn size_in_memory(case: &Case) -> usize {
    let tasks: usize = case.set.tasks().iter().map(|task| size_of::<Task>() + task.k).sum();
    let texts = case.labels.names.iter().chain([&case.name, &case.about]);
    let text_bytes: usize = texts.flatten().map(|text| size_of::<String>() + text.len()).sum();
    // Lists grow by doubling, so an entry may take its place twice.
    2 * size_of::<Entry>() + tasks + text_bytes
}
