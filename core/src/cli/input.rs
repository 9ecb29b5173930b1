//! Task sets from the paths on the command line.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use clap::Args;

use super::Status;
use super::output::{self, note, shown};
use crate::format::json::Object;
use crate::format::text::excerpt;
use crate::format::{Case, FileFormat, MAX_FILE_BYTES, Overrides, parse_constraint, read};
use crate::model::{LateJobs, TieBreak};

#[derive(Args)]
#[command(next_help_heading = "Task sets")]
pub struct InputFlags {
    /// For tasks without m and k: M of any K jobs must meet their deadline
    #[arg(long, value_name = "M,K", value_parser = parse_constraint)]
    mk: Option<(usize, usize)>,
    #[command(flatten)]
    rules: RuleFlags,
}

#[derive(Args)]
pub struct RuleFlags {
    /// Among jobs of equal distance: edf, rm, fifo or index. Replaces the set's own rule
    #[arg(long, value_name = "RULE")]
    tie_break: Option<TieBreak>,
    /// Whether a running job gives way to a more urgent one. Replaces the set's own rule
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    preemptive: Option<bool>,
    /// For a job that cannot finish in time: skip or abort. Replaces the set's own rule
    #[arg(long, value_name = "RULE")]
    late_jobs: Option<LateJobs>,
    /// Whether a job that runs at its deadline keeps the processor until it is done. It implies no
    /// preemption and --late-jobs abort. Replaces the set's own rule
    #[arg(long, value_name = "BOOL", num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    overrun: Option<bool>,
}

/// A case and where it comes from.
pub struct Loaded {
    pub path: PathBuf,
    pub line: usize,
    /// Whether its file holds no other.
    alone: bool,
    pub case: Case,
}

impl RuleFlags {
    pub fn overrides(&self) -> Overrides {
        let &Self { tie_break, preemptive, late_jobs, overrun } = self;
        Overrides { tie_break, preemptive, late_jobs, overrun, ..Overrides::with_jobs_in_flight() }
    }
}

impl InputFlags {
    pub fn any_given(&self) -> bool {
        self.overrides() != Overrides::with_jobs_in_flight()
    }

    fn overrides(&self) -> Overrides {
        Overrides { constraint: self.mk, ..self.rules.overrides() }
    }

    /// Every set that reads, in order. What does not read is reported, and makes the status bad input.
    pub fn load(&self, paths: &[PathBuf]) -> (Vec<Loaded>, Status) {
        if let Err(contradiction) = self.overrides().check() {
            return (Vec::new(), output::error(contradiction));
        }
        let (mut cases, mut status) = (Vec::new(), Status::Pass);
        for file in paths.iter().flat_map(|path| files(path)) {
            let bytes = |path: PathBuf| match contents(&path) {
                Ok(bytes) => Ok((path, bytes)),
                Err(error) => Err(format!("{}: {error}", name(&path))),
            };
            let Ok((path, bytes)) = file.and_then(bytes).map_err(|it| status = output::error(it))
            else {
                continue;
            };
            let reading = read(&bytes, FileFormat::of_path(&path), &self.overrides());
            for warning in reading.warnings {
                note(format_args!("warning: {}: {warning}", name(&path)));
            }
            let alone = reading.entries.len() == 1;
            for entry in reading.entries {
                match entry {
                    Ok(it) => cases.push(Loaded {
                        path: path.clone(),
                        line: it.line,
                        alone,
                        case: it.case,
                    }),
                    Err(error) => status = output::error(format_args!("{}: {error}", name(&path))),
                }
            }
        }
        (cases, status)
    }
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

fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { shown(path) }
}

impl Loaded {
    /// Its file, and its line and name if that holds several. It is safe to print.
    pub fn origin(&self) -> String {
        let own_name = self.case.name.as_ref().map(|name| format!(" ({})", excerpt(name, 60)));
        match self.alone {
            true => name(&self.path),
            false => format!("{}:{}{}", name(&self.path), self.line, own_name.unwrap_or_default()),
        }
    }

    /// The keys that end each JSON result: what its times mean, and which set it is about.
    pub fn json(&self) -> Object {
        let scale = self.case.labels.scale;
        Object::new()
            .with("ticks_per_unit", scale.ticks_per_unit())
            .with_some("unit", scale.unit.map(|unit| unit.symbol()))
            .with_some("name", self.case.name.as_deref())
            .with("file", &*self.path.to_string_lossy())
            .with("line", self.line)
    }
}
