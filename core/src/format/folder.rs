//! Lists the files in a folder.

use std::path::{Path, PathBuf};

use walkdir::{DirEntry, WalkDir};

use super::text::excerpt;

/// Returns the files in `folder` and in its subfolders, sorted by name, without the hidden ones.
pub fn files_below(folder: &Path) -> Vec<Result<PathBuf, String>> {
    let is_visible =
        |it: &DirEntry| it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".");
    let entries = WalkDir::new(folder).follow_links(true).sort_by_file_name().into_iter();
    let mut files = Vec::new();
    for entry in entries.filter_entry(is_visible) {
        match entry {
            Ok(entry) if entry.file_type().is_dir() => {}
            Ok(entry) => files.push(Ok(entry.into_path())),
            Err(error) => files.push(Err(excerpt(&error.to_string(), 500))),
        }
    }
    files
}
