//! Reads a folder of known findings: the saved cases, and the record beside them.

use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

use super::record::Record;
use crate::format::text::{excerpt, printable};
use crate::format::{Case, FileFormat, Overrides, files_below, read};
use crate::validate::explain::Cause;
use crate::validate::judge::Digest;
use crate::validate::suite::request_of;

#[derive(Clone, Debug, Default)]
pub struct Folder {
    pub cases: Vec<SavedCase>,
    /// A folder has none if a fuzzer or an earlier release has filled it.
    pub record: Option<Record>,
}

#[derive(Clone, Debug)]
pub struct SavedCase {
    pub path: PathBuf,
    pub case: Case,
    /// The digest of the case's request, by which the record names the finding.
    pub id: Digest,
    /// Releases before 0.4.0 saved no cause.
    pub cause: Option<Cause>,
}

impl Folder {
    pub fn read(path: &Path) -> Result<Self, String> {
        if let Err(error) = fs::read_dir(path) {
            return Err(at(path, format!("cannot read the folder of known findings: {error}")));
        }
        let mut folder = Self::default();
        // A record at the top replaces those of folders that were saved on their own.
        let has_top_record = path.join(Record::FILE_NAME).exists();
        for file in files_below(path) {
            let file = file?;
            if FileFormat::of_path(&file).is_some() {
                folder.cases.extend(saved_cases(&file)?);
            } else if file.ends_with(Record::FILE_NAME)
                && (!has_top_record || file == path.join(Record::FILE_NAME))
            {
                folder.add_record(&file)?;
            }
        }
        Ok(folder)
    }

    fn add_record(&mut self, file: &Path) -> Result<(), String> {
        let text = fs::read_to_string(file).map_err(|error| at(file, error))?;
        let more = Record::parse(&text).map_err(|problem| {
            at(file, format!("{problem}; restore the file, or remove it and save again"))
        })?;
        let record = self.record.get_or_insert_default();
        for suite in more.suites {
            if !record.suites.contains(&suite) {
                record.suites.push(suite);
            }
        }
        for (request, outcome) in more.requests {
            record.add(request, outcome);
        }
        Ok(())
    }
}

/// Reads the cases of a file, each of which must have been saved by the harness.
pub fn saved_cases(path: &Path) -> Result<Vec<SavedCase>, String> {
    let mut saved = Vec::new();
    for case in cases_in(path)? {
        let (Some(question), Some(request)) = (&case.question, request_of(&case)) else {
            return Err(at(path, "it has no `ask`, so it is not a case that --save wrote"));
        };
        let cause = Cause::from_words(&question.cause);
        if cause.is_none() && !question.cause.is_empty() {
            let words = excerpt(&question.cause.join(", "), 200);
            let advice = "save the case again, or leave `cause` out";
            return Err(at(path, format!("the `cause` \"{words}\" is not understood; {advice}")));
        }
        saved.push(SavedCase { path: path.into(), id: Digest::of_request(&request), case, cause });
    }
    Ok(saved)
}

pub fn cases_in(path: &Path) -> Result<Vec<Case>, String> {
    let bytes = fs::read(path).map_err(|error| at(path, error))?;
    let reading = read(&bytes, FileFormat::of_path(path), &Overrides::with_jobs_in_flight());
    let mut cases = Vec::new();
    for entry in reading.entries {
        cases.push(entry.map_err(|error| at(path, error))?.case);
    }
    Ok(cases)
}

pub fn at(path: &Path, problem: impl Display) -> String {
    format!("{}: {problem}", printable(&path.to_string_lossy()))
}

#[test]
fn the_causes_of_format_3_are_understood() {
    let saved = Folder::read("core/tests/data/format-3".as_ref()).unwrap().cases;
    assert_eq!(saved.len(), 2);
    for saved in saved {
        assert_eq!(saved.cause.unwrap().words(), saved.case.question.unwrap().cause);
    }
}
