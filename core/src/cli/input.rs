//! Loads the task sets that the paths on the command line name.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::Args;

use super::flags::RuleFlags;
use super::output::{self, Status, note, shown, typed};
use crate::format::json::Object;
use crate::format::text::{counted, excerpt};
use crate::format::{
    Case, Columns, Entry, FileFormat, MAX_FILE_BYTES, Overrides, ReadError, TableUse, files_below,
    parse_constraint, read_with_columns,
};

#[derive(Args)]
pub struct InputFlags {
    #[command(flatten)]
    table: TableFlags,
    #[command(flatten)]
    rules: RuleFlags,
}

#[derive(Args)]
#[command(next_help_heading = "Task sets")]
pub struct TableFlags {
    /// The constraint for tasks that have no m and k: at least M of any K consecutive jobs must
    /// meet their deadline
    #[arg(long, value_name = "M,K", value_parser = parse_constraint)]
    mk: Option<(usize, usize)>,
    /// Name a table's columns in order, such as name,T,C,-,D, where - leaves a column out. This
    /// replaces the table's header, if it has one
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<Columns>,
    /// Use only the set that starts on line N, which a result calls FILE:N
    #[arg(long, value_name = "N")]
    line: Option<usize>,
}

/// A case and where it comes from.
pub struct Loaded {
    pub path: PathBuf,
    pub line: usize,
    /// Whether this is the only set in its file.
    is_only_set: bool,
    pub case: Case,
    table: Option<Box<TableUse>>,
    /// The flags that are needed to read the set in the same way again, quoted for a shell.
    flags: Arc<[String]>,
}

impl InputFlags {
    pub fn any_given(&self) -> bool {
        self.table.any_given() || self.rules.overrides() != Overrides::with_jobs_in_flight()
    }

    /// Loads sets like [`TableFlags::load`], and applies the rule flags to them.
    pub fn load(&self, paths: &[PathBuf]) -> (Vec<Loaded>, Status) {
        self.load_with_bcets(paths, false)
    }

    /// Loads sets like [`load`](Self::load). If best-case times are `wanted`, they are read like
    /// any other time and [`Case::bcet`] returns them.
    pub fn load_with_bcets(&self, paths: &[PathBuf], wanted: bool) -> (Vec<Loaded>, Status) {
        let rules = Overrides { bcets: wanted, ..self.rules.overrides() };
        match rules.check() {
            Ok(()) => self.table.load_with(rules, self.rules.typed(), paths),
            Err(contradiction) => (Vec::new(), output::error(contradiction)),
        }
    }
}

impl TableFlags {
    pub fn any_given(&self) -> bool {
        self.mk.is_some() || self.columns.is_some() || self.line.is_some()
    }

    /// Returns every set that can be read, in order. Errors are printed, and make the status
    /// [`Status::BadInput`].
    pub fn load(&self, paths: &[PathBuf]) -> (Vec<Loaded>, Status) {
        self.load_with(Overrides::with_jobs_in_flight(), [], paths)
    }

    fn load_with(
        &self,
        rules: Overrides,
        rule_flags: impl IntoIterator<Item = String>,
        paths: &[PathBuf],
    ) -> (Vec<Loaded>, Status) {
        let mk = self.mk.map(|(m, k)| format!("--mk {m},{k}"));
        let columns =
            self.columns.as_ref().map(|it| format!("--columns {}", typed(it.to_string())));
        let flags: Arc<[String]> = mk.into_iter().chain(columns).chain(rule_flags).collect();
        let overrides = Overrides { constraint: self.mk, ..rules };
        let mut cases = Vec::new();
        let mut status = Status::Pass;
        for file in paths.iter().flat_map(|path| files(path)) {
            let loaded =
                file.and_then(|path| self.load_file(&path, &overrides, &flags, &mut cases));
            status = status.max(loaded.unwrap_or_else(output::error));
        }
        (cases, status)
    }

    fn load_file(
        &self,
        path: &Path,
        overrides: &Overrides,
        flags: &Arc<[String]>,
        cases: &mut Vec<Loaded>,
    ) -> Result<Status, String> {
        let bytes = contents(path).map_err(|error| format!("{}: {error}", name(path)))?;
        let format = FileFormat::of_path(path);
        let mut reading = read_with_columns(&bytes, format, overrides, self.columns.as_ref());
        for warning in reading.warnings {
            note(format_args!("warning: {}: {warning}", name(path)));
        }
        let is_only_set = reading.entries.len() == 1;
        if let Some(line) = self.line {
            let is_wanted =
                |entry: &Result<Entry, _>| entry.as_ref().is_ok_and(|it| it.line == line);
            // If no set starts on that line, the file's errors are kept, since they may explain
            // why.
            let found = reading.entries.iter().any(is_wanted);
            reading.entries.retain(|entry| if found { is_wanted(entry) } else { entry.is_err() });
            if reading.entries.is_empty() {
                return Err(format!("{}: --line: no set starts on line {line}", name(path)));
            }
        }
        let mut errors = Vec::new();
        cases.reserve(reading.entries.len());
        for entry in reading.entries {
            match entry {
                Ok(Entry { line, case, table }) => {
                    let flags = Arc::clone(flags);
                    cases.push(Loaded { path: path.into(), line, is_only_set, case, table, flags });
                }
                Err(error) => errors.push(error),
            }
        }
        for message in deduplicated(&errors) {
            output::error(format_args!("{}: {message}", name(path)));
        }
        Ok(if errors.is_empty() { Status::Pass } else { Status::BadInput })
    }
}

/// Formats each distinct error once, at its first position and with the number of times that it
/// occurs.
fn deduplicated(errors: &[ReadError]) -> Vec<String> {
    let mut groups: Vec<Vec<&ReadError>> = Vec::new();
    let mut group_of_problem = HashMap::new();
    for error in errors {
        let group = *group_of_problem.entry(error.problem()).or_insert(groups.len());
        if group == groups.len() {
            groups.push(Vec::new());
        }
        groups[group].push(error);
    }
    let message = |group: &Vec<&ReadError>| match group[group.len() - 1].line() {
        Some(last) if group.len() > 1 => {
            format!("{} ({}, the last on line {last})", group[0], counted(group.len(), "time"))
        }
        _ => group[0].to_string(),
    };
    groups.iter().map(message).collect()
}

/// Returns `path` itself or, if it is a folder, the task-set files below it, sorted by name.
fn files(path: &Path) -> Vec<Result<PathBuf, String>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let mut files = files_below(path);
    files.retain(|file| !file.as_ref().is_ok_and(|path| FileFormat::of_path(path).is_none()));
    if files.is_empty() {
        files.push(Err(format!(
            "{}: there is no .yaml, .json, .jsonl, .csv or .tsv file in it",
            shown(path)
        )));
    }
    files
}

/// Reads a file or standard input. It stops one byte past the limit, which is enough for the file
/// to be refused.
fn contents(path: &Path) -> io::Result<Vec<u8>> {
    let source: Box<dyn Read> =
        if path == Path::new("-") { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
    let mut bytes = Vec::new();
    source.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// How a message names the input at `path`.
pub fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { shown(path) }
}

impl Loaded {
    /// Names the set by its file, and also by its line and name if the file has several sets. The
    /// result is safe to print.
    pub fn origin(&self) -> String {
        if self.is_only_set {
            return name(&self.path);
        }
        let own_name = self.case.name.as_ref().map(|name| format!(" ({})", excerpt(name, 60)));
        format!("{}:{}{}", name(&self.path), self.line, own_name.unwrap_or_default())
    }

    /// Builds the command line that runs `subcommand` on this set with the same input flags.
    /// `subcommand` may include flags of its own. The result is in backticks, quoted for the shell
    /// and safe to print.
    pub fn command(&self, subcommand: &str) -> String {
        let like_a_flag =
            self.path.to_string_lossy().starts_with('-') && self.path != Path::new("-");
        let file =
            typed(if like_a_flag { Path::new(".").join(&self.path) } else { self.path.clone() });
        let mut words = vec![subcommand.to_owned(), file];
        words.extend((!self.is_only_set).then(|| format!("--line {}", self.line)));
        words.extend(self.flags.iter().cloned());
        format!("`dbp {}`", words.join(" "))
    }

    /// Formats a result: the set's origin and the `headline`, and then the indented `lines`.
    pub fn report(&self, headline: &str, lines: &[String]) -> String {
        let lines: String = lines.iter().flat_map(|line| ["  ", line, "\n"]).collect();
        format!("{}: {headline}\n{lines}", self.origin())
    }

    /// Returns the lines of a result that say how a table was read. Their labels are padded to
    /// `label_width`, to line up with the other lines.
    pub fn table_lines(&self, label_width: usize) -> Vec<String> {
        let Some(table) = &self.table else { return Vec::new() };
        let line = |label: &str, text: String| format!("{label:label_width$}{text}");
        let mut lines = vec![line("columns ", table.used_in_words())];
        lines.extend(table.left_out_in_words().map(|text| line("left out ", text)));
        lines
    }

    /// Returns the keys that end each JSON result. They say how a table was read, how long a tick
    /// is, and which set the result is about.
    pub fn json(&self) -> Object {
        let scale = self.case.labels.scale;
        self.table
            .as_deref()
            .map(TableUse::json)
            .unwrap_or_default()
            .with("ticks_per_unit", scale.ticks_per_unit())
            .with_some("unit", scale.unit.map(|unit| unit.symbol()))
            .with_some("name", self.case.name.as_deref())
            .with("file", &*self.path.to_string_lossy())
            .with("line", self.line)
    }
}
