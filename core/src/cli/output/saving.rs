//! Writes the files that flags name, without destroying a file of another kind.
//!
//! `dbp stress --svg *.yaml` makes the first task set the name of the figure. So a flag replaces
//! only a file that is empty, or of the kind that the flag writes.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::shown;
use crate::format::{MAX_FILE_BYTES, Overrides, read};

/// The kind of file that a flag writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileKind {
    Svg,
    JUnit,
    /// A YAML or JSON file with exactly one task set.
    TaskSet,
    /// A YAML or JSON file with any number of task sets.
    Corpus,
}

impl FileKind {
    fn matches(self, content: &[u8]) -> bool {
        match self {
            Self::Svg => root_element(content).is_some_and(|name| name == "svg"),
            Self::JUnit => {
                root_element(content).is_some_and(|it| it == "testsuites" || it == "testsuite")
            }
            Self::TaskSet => count_task_sets(content) == Some(1),
            Self::Corpus => count_task_sets(content).is_some(),
        }
    }

    fn in_words(self) -> &'static str {
        match self {
            Self::Svg => "an SVG figure",
            Self::JUnit => "a JUnit report",
            Self::TaskSet => "a single task set in YAML or JSON",
            Self::Corpus => "a file of task sets in YAML or JSON",
        }
    }
}

/// Refuses `path` as the place for a file of this `kind` if it is a folder, one of the `inputs`, or
/// a file that holds something else. A command calls this before its work, so that none is wasted.
pub fn check_destination(path: &Path, kind: FileKind, inputs: &[&Path]) -> Result<(), String> {
    refuse_overwrite(path, inputs)?;
    match present_content(path)? {
        Some(present) if !kind.matches(&present) => Err(format!(
            "{} exists and is not {}, so it is not overwritten; name another file, or remove it",
            shown(path),
            kind.in_words()
        )),
        _ => Ok(()),
    }
}

/// Writes a file and creates the folders above it, if [`check_destination`] allows that for the
/// kind of file that `content` is. Content of an unknown kind may only replace an identical file.
pub fn save(path: &Path, content: &[u8], inputs: &[&Path]) -> Result<(), String> {
    let kinds = [FileKind::Svg, FileKind::JUnit, FileKind::Corpus];
    if let Some(kind) = kinds.into_iter().find(|kind| kind.matches(content)) {
        check_destination(path, kind, inputs)?;
    } else if present_content(path)?.is_some_and(|present| present != content) {
        return Err(format!("{} exists, and is not overwritten", shown(path)));
    }
    let folder = path.parent().map_or(Ok(()), fs::create_dir_all);
    let written = folder.and_then(|()| fs::write(path, content));
    written.map_err(|error| format!("cannot write {}: {error}", shown(path)))
}

/// Refuses a `path` that is one of the `inputs` under any name.
pub fn refuse_overwrite(path: &Path, inputs: &[&Path]) -> Result<(), String> {
    let handle = |path: &Path| match path.to_str() {
        Some("-") => same_file::Handle::stdin().ok(),
        // Opening a pipe or a device could block, and writing to one overwrites nothing.
        _ => path.is_file().then(|| same_file::Handle::from_path(path).ok())?,
    };
    match handle(path).filter(|_| path.is_file()) {
        Some(target) if inputs.iter().any(|input| handle(input).as_ref() == Some(&target)) => Err(
            format!("{} is the input, which is never overwritten; name another file", shown(path)),
        ),
        _ => Ok(()),
    }
}

/// Returns the content that writing to `path` would destroy. It is `None` for a new or empty file,
/// a pipe or a device.
fn present_content(path: &Path) -> Result<Option<Vec<u8>>, String> {
    if path.is_dir() {
        return Err(format!("cannot write {}: it is a folder; name a file", shown(path)));
    } else if !path.is_file() {
        return Ok(None);
    }
    let mut content = Vec::new();
    // One byte past the limit is enough for the reader of task sets to refuse the file.
    let read_start = |file: File| file.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut content);
    File::open(path).and_then(read_start).map_err(|error: io::Error| {
        format!("{} exists and cannot be read, so it is not overwritten: {error}", shown(path))
    })?;
    Ok(Some(content).filter(|content| !content.trim_ascii().is_empty()))
}

/// Returns the name of the first element, if `content` starts like an XML document.
fn root_element(content: &[u8]) -> Option<String> {
    let text = String::from_utf8_lossy(content);
    let mut rest = text.trim_start_matches('\u{feff}');
    loop {
        let tag = rest.trim_start().strip_prefix('<')?;
        // Comments, the XML declaration and a document type may stand before the element.
        let end = match tag.chars().next()? {
            '!' if tag.starts_with("!--") => "-->",
            '!' | '?' => ">",
            _ => return tag.split(['>', '/', ' ', '\t', '\r', '\n']).next().map(String::from),
        };
        rest = tag.split_once(end)?.1;
    }
}

/// Counts the task sets in `content`, if it is YAML or JSON and holds nothing else.
fn count_task_sets(content: &[u8]) -> Option<usize> {
    let entries = read(content, None, &Overrides::with_jobs_in_flight()).entries;
    let are_documents = entries.iter().all(|it| it.as_ref().is_ok_and(|it| it.table.is_none()));
    are_documents.then_some(entries.len())
}

#[cfg(test)]
mod tests {
    use super::*;

    const SET: &str = "tasks: [{T: 2, C: 1, m: 1, k: 2}]\n";

    #[test]
    fn saving_replaces_only_what_is_empty_or_of_the_same_kind() {
        let kinds: [&[&str]; 7] = [
            &["<svg/>", "\u{feff}<?xml version=\"1.0\"?>\n<!-- a > b --><!DOCTYPE svg>\n<svg\n>"],
            &["<?xml version=\"1.0\"?><testsuites name=\"a\">", "<testsuite>"],
            &[SET, r#"{"tasks": [{"T": 4, "C": 1, "m": 1, "k": 2}]}"#],
            &["T,C,m,k\n2,1,1,2\n"],
            &["<html><svg/></html>"],
            &["print('<svg> <testsuites>')"],
            &["\x7fELF\0"],
        ];
        let numbered = || (0..).zip(kinds).flat_map(|(n, it)| it.iter().map(move |it| (n, *it)));
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("file");
        for (new_kind, new) in numbered() {
            for (old_kind, old) in numbered().chain([(new_kind, "")]) {
                fs::write(&path, old).unwrap();
                let saved = save(&path, new.as_bytes(), &[]);
                assert_eq!(saved.is_ok(), old_kind == new_kind, "{new} over {old}");
                let kept = if saved.is_ok() { new } else { old };
                assert_eq!(fs::read_to_string(&path).unwrap(), kept);
            }
        }
    }
}
