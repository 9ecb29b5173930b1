//! Reads a folder of saved cases, whose findings are accepted.

use std::fs;
use std::path::{Path, PathBuf};

use crate::format::text::{excerpt, printable};
use crate::format::{Case, FileFormat, Overrides, read};
use crate::validate::explain::Cause;

#[derive(Clone, Debug)]
pub struct SavedCase {
    pub path: PathBuf,
    pub case: Case,
    /// This is `None` for the cases of earlier releases, which saved no cause.
    pub cause: Option<Cause>,
}

/// Reads the cases in `folder`, ordered by file name. Each must have been saved by the harness.
pub fn saved_cases(folder: &Path) -> Result<Vec<SavedCase>, String> {
    let entries =
        fs::read_dir(folder).and_then(|entries| entries.map(|it| Ok(it?.path())).collect());
    let mut paths: Vec<_> = entries.map_err(|error| {
        at(folder, format!("cannot read the folder of known findings: {error}"))
    })?;
    let is_hidden =
        |path: &Path| path.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"."));
    paths.retain(|path: &PathBuf| FileFormat::of_path(path).is_some() && !is_hidden(path));
    paths.sort();
    let mut saved = Vec::new();
    for path in paths {
        for case in cases_in(&path)? {
            let Some(question) = &case.question else {
                return Err(at(&path, "it has no `ask`, so it is not a case that --save wrote"));
            };
            let cause = Cause::from_words(&question.cause);
            if cause.is_none() && !question.cause.is_empty() {
                let words = excerpt(&question.cause.join(", "), 200);
                return Err(at(
                    &path,
                    format!(
                        "the `cause` \"{words}\" is not understood; save the case again, or leave `cause` out"
                    ),
                ));
            }
            saved.push(SavedCase { path: path.clone(), case, cause });
        }
    }
    Ok(saved)
}

pub fn cases_in(path: &Path) -> Result<Vec<Case>, String> {
    let bytes = fs::read(path).map_err(|error| at(path, error))?;
    let entries =
        read(&bytes, FileFormat::of_path(path), &Overrides::with_jobs_in_flight()).entries;
    entries
        .into_iter()
        .map(|entry| entry.map(|it| it.case).map_err(|error| at(path, error)))
        .collect()
}

fn at(path: &Path, problem: impl std::fmt::Display) -> String {
    format!("{}: {problem}", printable(&path.to_string_lossy()))
}

#[test]
fn the_causes_of_format_3_are_understood() {
    let saved = saved_cases("core/tests/data/format-3".as_ref()).unwrap();
    assert_eq!(saved.len(), 2);
    for it in saved {
        assert_eq!(it.cause.unwrap().words(), it.case.question.unwrap().cause);
    }
}
