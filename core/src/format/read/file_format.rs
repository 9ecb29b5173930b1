//! Tells the kinds of file apart: those that are read, and some that are not.

use std::path::Path;

use serde::de::IgnoredAny;

use super::names;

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
    /// A task in each row, with any of the usual separators or in Markdown.
    Table,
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

    pub(crate) fn guess(text: &str) -> Self {
        let lines = || text.lines().map(str::trim).filter(|line| !line.is_empty());
        let first = lines().find(|line| !line.starts_with('#')).unwrap_or_default();
        // "Task set: brakes" is a table's title.
        let lists_tasks = |line: &str| {
            line.split_once(':').is_some_and(|(key, value)| {
                let is_list = value.trim_start().chars().next().is_none_or(|c| "[#".contains(c));
                names::is(key, "tasks")
                    || (names::is(key, "taskset") && is_list && !key.contains([' ', '#']))
            })
        };
        let is_markdown_rule = |line: &str| {
            line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: ".contains(c))
        };
        if first.starts_with('{') && serde_json::from_str::<IgnoredAny>(first).is_ok() {
            Self::JsonLines
        } else if first.starts_with(['{', '[']) {
            // YAML's flow style looks the same but for the quotes.
            let inside = text.trim_start_matches(|c: char| c.is_whitespace() || "{[".contains(c));
            if inside.starts_with(['"', '/']) { Self::Json } else { Self::Yaml }
        } else if first.starts_with('/') && text.contains("\"tasks\"") {
            // The JSON reader says what is wrong with the comment.
            Self::Json
        } else if text.lines().any(|line| !line.starts_with(' ') && is_markdown_rule(line)) {
            Self::Table
        } else if first.starts_with('-') || first.ends_with(':') || lines().any(lists_tasks) {
            Self::Yaml
        } else {
            Self::Table
        }
    }
}

/// The name of the format, if `text` is in one that task sets come in but that is not read.
pub fn foreign(text: &str) -> Option<&'static str> {
    let lines = || text.lines().map(str::trim);
    if text.trim_start().starts_with('<') && text.trim_end().ends_with('>') {
        Some("XML")
    } else if lines().any(|line| line.starts_with("BO_ ") || line.starts_with("BU_:")) {
        Some("a DBC file, which has no transmission times")
    } else if lines().any(|line| line.starts_with("\\begin{tabular")) {
        Some("LaTeX")
    } else if lines().any(|line| line.starts_with('[') && line.ends_with(']'))
        && lines().any(is_assignment)
    {
        Some("TOML or an INI file")
    } else if !text.contains("\":") && lines().any(is_of_an_initialiser) {
        Some("a C initialiser, and no known format for task sets")
    } else {
        None
    }
}

fn is_assignment(line: &str) -> bool {
    line.split_once('=').is_some_and(|(key, _)| names::task_key(key).is_some())
}

/// Whether `line` is such as `{1, 4, true},` or the closing `};`.
fn is_of_an_initialiser(line: &str) -> bool {
    let values = line.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    line.ends_with("};")
        || values.is_some_and(|(values, _)| values.contains(',') && !values.contains([':', '=']))
}
