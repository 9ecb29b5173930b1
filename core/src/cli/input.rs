//! Task sets from the paths on the command line.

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
    Case, Columns, Entry, FileFormat, MAX_FILE_BYTES, Overrides, ReadError, TableUse,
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
    /// For tasks without m and k: M of any K jobs must meet their deadline
    #[arg(long, value_name = "M,K", value_parser = parse_constraint)]
    mk: Option<(usize, usize)>,
    /// A table's columns in order, such as name,T,C,-,D, with - for one to leave out. Replaces its
    /// header, if it has one
    #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
    columns: Option<Columns>,
    /// Of a file with several sets, only the one on this line, as a result names it
    #[arg(long, value_name = "N")]
    line: Option<usize>,
}

/// A case and where it comes from.
pub struct Loaded {
    pub path: PathBuf,
    pub line: usize,
    /// Whether its file holds no other.
    alone: bool,
    pub case: Case,
    table: Option<Box<TableUse>>,
    /// The flags that it takes to read the set alike again, as they are typed.
    flags: Arc<[String]>,
}

impl InputFlags {
    pub fn any_given(&self) -> bool {
        self.table.any_given() || self.rules.overrides() != Overrides::with_jobs_in_flight()
    }

    /// As [`TableFlags::load`], with the rules that the flags replace.
    pub fn load(&self, paths: &[PathBuf]) -> (Vec<Loaded>, Status) {
        self.load_with_bcets(paths, false)
    }

    /// As [`load`](Self::load). If best-case times are `wanted`, [`Case::bcet`] has them, a bad one
    /// is reported like any bad value, and their column is no longer named as unused.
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

    /// Every set that reads, in order. What does not read is reported, and makes the status bad input.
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
        let alone = reading.entries.len() == 1;
        if let Some(line) = self.line {
            let is_wanted =
                |entry: &Result<Entry, _>| entry.as_ref().is_ok_and(|it| it.line == line);
            // Without the set, the file's errors may say why.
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
                    cases.push(Loaded { path: path.into(), line, alone, case, table, flags });
                }
                Err(error) => errors.push(error),
            }
        }
        for message in each_once(&errors) {
            output::error(format_args!("{}: {message}", name(path)));
        }
        Ok(if errors.is_empty() { Status::Pass } else { Status::BadInput })
    }
}

/// Each different error at its first place, with how often it comes again.
fn each_once(errors: &[ReadError]) -> Vec<String> {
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

/// `path` itself, or the task-set files below it by name.
fn files(path: &Path) -> Vec<Result<PathBuf, String>> {
    if !path.is_dir() {
        return vec![Ok(path.into())];
    }
    let visible = |entry: &walkdir::DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let entries = walkdir::WalkDir::new(path).follow_links(true).sort_by_file_name().into_iter();
    let files = entries.filter_entry(visible).filter_map(|entry| match entry {
        Ok(entry) if entry.file_type().is_dir() => None,
        Ok(entry) => FileFormat::of_path(entry.path()).map(|_| Ok(entry.into_path())),
        Err(error) => Some(Err(excerpt(&error.to_string(), 500))),
    });
    let mut files: Vec<_> = files.collect();
    if files.is_empty() {
        files.push(Err(format!(
            "{}: there is no .yaml, .json, .jsonl, .csv or .tsv file in it",
            shown(path)
        )));
    }
    files
}

/// One byte past the limit is enough for the reader to refuse the file.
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
    /// Its file, and its line and name if that holds several. It is safe to print.
    pub fn origin(&self) -> String {
        if self.alone {
            return name(&self.path);
        }
        let own_name = self.case.name.as_ref().map(|name| format!(" ({})", excerpt(name, 60)));
        format!("{}:{}{}", name(&self.path), self.line, own_name.unwrap_or_default())
    }

    /// The command that gives this very set to `subcommand`, which may have flags of its own. Every
    /// hint is built here. It is in backticks, quoted for the shell and safe to print.
    pub fn command(&self, subcommand: &str) -> String {
        let like_a_flag =
            self.path.to_string_lossy().starts_with('-') && self.path != Path::new("-");
        let file =
            typed(if like_a_flag { Path::new(".").join(&self.path) } else { self.path.clone() });
        let mut words = vec![subcommand.to_owned(), file];
        words.extend((!self.alone).then(|| format!("--line {}", self.line)));
        words.extend(self.flags.iter().cloned());
        format!("`dbp {}`", words.join(" "))
    }

    /// A result in words: where the set is from and the `headline`, with the `lines` under it.
    pub fn report(&self, headline: &str, lines: &[String]) -> String {
        let lines: String = lines.iter().flat_map(|line| ["  ", line, "\n"]).collect();
        format!("{}: {headline}\n{lines}", self.origin())
    }

    /// For a table, the lines of a result that say how it was read. Their labels take `label_width`
    /// columns, to line up with the others.
    pub fn table_lines(&self, label_width: usize) -> Vec<String> {
        let Some(table) = &self.table else { return Vec::new() };
        let line = |label: &str, text: String| format!("{label:label_width$}{text}");
        let mut lines = vec![line("columns ", table.used_in_words())];
        lines.extend(table.left_out_in_words().map(|text| line("left out ", text)));
        lines
    }

    /// The keys that end each JSON result: how a table was read, what its times mean, and which set it is about.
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
