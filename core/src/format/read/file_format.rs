//! Recognises the format of a file, including some formats that cannot be read.

use std::path::Path;

use serde::de::IgnoredAny;

use super::names;

/// The kinds of task-set file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileFormat {
    /// YAML, with one or more documents.
    Yaml,
    /// JSON, with one or more values.
    Json,
    /// JSON Lines, with a set on each line.
    JsonLines,
    /// A table with a task in each row, with any of the usual separators or in Markdown.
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
        // A line such as "Task set: brakes" is the title of a table, and not a YAML key.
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
            // YAML's flow style looks like JSON, except that its keys need no quotes.
            let inside = text.trim_start_matches(|c: char| c.is_whitespace() || "{[".contains(c));
            if inside.starts_with(['"', '/']) { Self::Json } else { Self::Yaml }
        } else if first.starts_with('/') && text.contains("\"tasks\"") {
            // JSON has no comments, and its reader gives the clearest error for one.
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

/// Names the format of `text` if people keep task sets in it but this crate cannot read it.
pub fn unsupported_format(text: &str) -> Option<&'static str> {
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
    } else if !text.contains("\":") && lines().any(is_c_initialiser_line) {
        Some("a C initialiser, which is not a known format for task sets")
    } else {
        None
    }
}

fn is_assignment(line: &str) -> bool {
    line.split_once('=').is_some_and(|(key, _)| names::task_key(key).is_some())
}

/// Whether `line` looks like `{1, 4, true},` or like the closing `};`.
fn is_c_initialiser_line(line: &str) -> bool {
    let values = line.strip_prefix('{').and_then(|rest| rest.split_once('}'));
    line.ends_with("};")
        || values.is_some_and(|(values, _)| values.contains(',') && !values.contains([':', '=']))
}
