//! The cases under `corpus/`, compiled in so that an installed binary needs no files.

use std::sync::LazyLock;

use include_dir::{Dir, DirEntry, File, include_dir};

use crate::format::{Case, FileFormat, Overrides, read};

static FILES: Dir = include_dir!("$CARGO_MANIFEST_DIR/corpus");

/// The folders in the order in which they are replayed. The cases that are easiest to read come
/// first.
const FOLDERS: [&str; 4] = ["paper", "errata", "in-flight", "regressions"];

/// A case of the corpus.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Known {
    /// Its file and line, such as `corpus/paper/figure-1.yaml:1`.
    pub origin: String,
    /// The case, with its `expect`.
    pub case: Case,
}

impl Known {
    /// Whether this is a deep case, which takes many hyperperiods to decide under its own rules.
    pub(crate) fn is_deep(&self) -> bool {
        self.origin.starts_with("corpus/deep")
    }
}

/// The cases of [`all_cases`] that have neither offsets nor `overrun`.
///
/// # Panics
///
/// If the library was built with a corpus file that cannot be read.
pub fn cases() -> &'static [Known] {
    static CASES: LazyLock<Vec<Known>> = LazyLock::new(|| {
        let plain = all_cases().iter().filter(|known| !known.case.set.may_have_jobs_in_flight());
        plain.cloned().collect()
    });
    &CASES
}

/// Returns every case: the paper's examples, its errata, the sets with offsets or `overrun`, the
/// regressions, and the sets that take long to decide.
///
/// # Panics
///
/// If the library was built with a corpus file that cannot be read.
pub fn all_cases() -> &'static [Known] {
    static CASES: LazyLock<Vec<Known>> = LazyLock::new(|| {
        let mut files = Vec::new();
        collect(&FILES, &mut files);
        let folder = |file: &File| FOLDERS.iter().position(|it| file.path().starts_with(it));
        files.sort_by_key(|file| (folder(file).unwrap_or(FOLDERS.len()), file.path()));
        files.into_iter().flat_map(known).collect()
    });
    &CASES
}

fn collect(folder: &'static Dir, files: &mut Vec<&'static File<'static>>) {
    for entry in folder.entries() {
        match entry {
            DirEntry::Dir(inner) => collect(inner, files),
            DirEntry::File(file) if FileFormat::of_path(file.path()).is_some() => files.push(file),
            DirEntry::File(_) => {}
        }
    }
}

fn known(file: &File) -> impl Iterator<Item = Known> + use<> {
    let path = format!("corpus/{}", file.path().display());
    let reading =
        read(file.contents(), FileFormat::of_path(file.path()), &Overrides::with_jobs_in_flight());
    reading.entries.into_iter().map(move |entry| match entry {
        Ok(entry) => Known { origin: format!("{path}:{}", entry.line), case: entry.case },
        Err(error) => panic!("{path}: {error}"),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn jobs_in_flight_reach_only_those_who_ask() {
        let in_flight = |cases: &[Known]| {
            cases.iter().filter(|known| known.case.set.may_have_jobs_in_flight()).count()
        };
        assert_eq!(in_flight(cases()), 0);
        assert!(in_flight(all_cases()) > 0);
        assert_eq!(cases().len() + in_flight(all_cases()), all_cases().len());
    }
}
