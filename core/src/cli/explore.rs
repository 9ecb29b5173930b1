//! `dbp explore`

use std::path::{Path, PathBuf};

use clap::Args;
use serde_json::Value;

use super::flags::go_further;
use super::input::{InputFlags, Loaded};
use super::output::{self, FileKind, Output, Status, shown};
use super::progress::Progress;
use crate::explore::{Cycle, Exploration, Findings, explore_others, planned_jobs};
use crate::floors::prove;
use crate::format::decimal::parse_whole;
use crate::format::explain::{self, magnitude};
use crate::format::json::{Object, instant};
use crate::format::{Case, FileFormat};
use crate::model::{Sequence, TaskSet, Verdict};
use crate::sim::{Fast, Simulator};

/// A job takes about this many times as long here as in one long run, because each hyperperiod is
/// set up separately.
const SLOWDOWN: u64 = 4;

/// Find the initial sequences from which a set is schedulable
///
/// A start gives each task an initial k-sequence. The exit status is 0 if some start is
/// schedulable, 1 if none is, and 3 if there were too many to try and a search found none.
#[derive(Args)]
pub struct Explore {
    /// A task-set file; - is standard input
    file: PathBuf,
    /// Save the set with the best start, as YAML or JSON
    #[arg(long, value_name = "FILE")]
    write: Option<PathBuf>,
    /// If trying every start takes more jobs than this, search among them instead. The file's own
    /// start gets a separate budget of this size [default: as many as take under a minute]
    #[arg(long, value_name = "N", value_parser = parse_whole::<u64>)]
    max_jobs: Option<u64>,
    #[command(flatten)]
    input: InputFlags,
}

impl Explore {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        let (cases, mut status) = self.input.load(std::slice::from_ref(&self.file));
        if let Some(path) = &self.write {
            if cases.len() > 1 {
                return Err(format!(
                    "--write saves one set, and {} has {}",
                    shown(&self.file),
                    cases.len()
                ));
            } else if FileFormat::of_path(path) == Some(FileFormat::Table) {
                return Err(
                    "--write needs a .yaml or .json file: a table cannot hold the rules".into()
                );
            }
            output::check_destination(path, FileKind::TaskSet, &[&self.file])?;
        }
        for loaded in &cases {
            let set = &loaded.case.set;
            let jobs = self.max_jobs.unwrap_or_else(|| Fast::DEFAULT.default_jobs(set) / SLOWDOWN);
            let found = self.explore(set, jobs);
            let report = if out.json {
                json(&found).and(loaded.json()).line() + "\n"
            } else {
                text(loaded, &found, jobs)
            };
            out.print(&report);
            status = status.max(match (found.best(), &found.findings) {
                (Some(_), _) => Status::Pass,
                (None, Findings::Exhaustive(_)) => Status::Fail,
                (None, Findings::Searched { .. }) => Status::Undecided,
            });
            match (&self.write, found.best()) {
                (Some(path), Some(best)) => self.save(path, &loaded.case, best)?,
                (Some(path), None) => {
                    output::note(format!("note: there is no start to write to {}", shown(path)))
                }
                (None, _) => {}
            }
        }
        Ok(status)
    }

    /// Explores the starts of `set`. Its own start gets a verdict whenever `dbp check` with the
    /// same flags would give one.
    fn explore(&self, set: &TaskSet, jobs: u64) -> Exploration {
        let others = |set: &TaskSet, own| {
            Progress::of_jobs(jobs, planned_jobs(set, jobs), |it| explore_others(set, own, it))
        };
        let proved = self.max_jobs.is_none().then(|| prove(set)?.cycle?.verdict()).flatten();
        if let Some(own @ Verdict::Schedulable { period, .. }) = proved {
            // No job misses, so the cycle consists of all ones, however long it takes to get there.
            let ones: Vec<_> = set.tasks().iter().map(|task| Sequence::all_ones(task.k)).collect();
            let on_cycle = set.with_start(&ones).expect("each sequence has its task's length");
            let mut found = others(&on_cycle, Verdict::Schedulable { transient: 0, period });
            found.own = own;
            return found;
        }
        let own_jobs = self.max_jobs.unwrap_or_else(|| Fast::DEFAULT.default_jobs(set));
        others(set, Progress::of_jobs(own_jobs, own_jobs, |it| Fast::DEFAULT.verdict(set, it)))
    }

    fn save(&self, path: &Path, case: &Case, best: &Cycle) -> Result<(), String> {
        let set = case.set.with_start(&best.start).map_err(|invalid| invalid.to_string())?;
        // The file's `expect` was about its original start, so it is replaced.
        let &Cycle { transient, period, .. } = best;
        let expect = Some(Verdict::Schedulable { transient, period }.into());
        let case = Case { set, expect, question: None, ..case.clone() };
        let text = match FileFormat::of_path(path) {
            Some(FileFormat::Json | FileFormat::JsonLines) => case.to_json() + "\n",
            _ => case.to_yaml(),
        };
        output::save(path, text.as_bytes(), &[&self.file])
    }
}

fn json(found: &Exploration) -> Object {
    let start = |cycle: &Cycle| Value::from_iter(cycle.start.iter().map(ToString::to_string));
    let cycle = |cycle: &Cycle| {
        Object::new()
            .with("period", instant(cycle.period))
            .with("start", start(cycle))
            .with("transient", instant(cycle.transient))
    };
    let (counted, search) = match &found.findings {
        Findings::Exhaustive(starts) => (Some(starts), Object::new()),
        Findings::Searched { tried, schedulable } => (
            None,
            Object::new().with("tried", tried.to_string()).with("found", schedulable.to_string()),
        ),
    };
    Object::new()
        .with("exhaustive", counted.is_some())
        .with("states", found.starts.total().to_string())
        .with("schedulable", counted.map(|it| it.total().to_string()))
        .with("periods", Value::from_iter(found.cycles.iter().map(|it| instant(it.period))))
        .with("best", found.best().map(start))
        .with("valid_states", found.starts.valid.to_string())
        .with("error_states", found.starts.error.to_string())
        .with_some("schedulable_valid", counted.map(|it| it.valid.to_string()))
        .with_some("schedulable_error", counted.map(|it| it.error.to_string()))
        .and(search)
        .with("own", Object::from(&found.own))
        .with("cycles", Value::from_iter(found.cycles.iter().map(cycle)))
}

fn text(loaded: &Loaded, found: &Exploration, jobs: u64) -> String {
    let case = &loaded.case;
    let all = &found.starts;
    let origin = loaded.origin();
    let total = magnitude(&all.total());
    let mut lines = match &found.findings {
        Findings::Exhaustive(good) => vec![
            format!("{origin}: {} of {total} starts are schedulable", magnitude(&good.total())),
            format!("valid starts  {} of {}", magnitude(&good.valid), magnitude(&all.valid)),
            format!("error starts  {} of {}", magnitude(&good.error), magnitude(&all.error)),
        ],
        Findings::Searched { tried, schedulable } => vec![
            format!(
                "{origin}: {}",
                if *schedulable > 0 { "a search found a start" } else { "undecided" }
            ),
            format!(
                "not exhaustive: {tried} of {total} starts were tried, and {schedulable} found \
                 schedulable"
            ),
        ],
    };
    lines.push(format!("own start     {}", explain::headline(case, &found.own)));
    for cycle in &found.cycles {
        let start: Vec<_> = cycle.start.iter().map(ToString::to_string).collect();
        let period = explain::in_hyperperiods(case, cycle.period);
        lines.push(format!("period        {period} from {}", start.join(", ")));
    }
    match (found.best(), &found.findings) {
        (Some(best), _) => {
            lines.push(format!("best start    {}; --write FILE saves it", described(case, best)));
        }
        (None, Findings::Searched { .. }) => {
            lines.push(format!("next          {}", go_further(jobs)))
        }
        (None, Findings::Exhaustive(_)) => {}
    }
    lines.extend(loaded.table_lines("own start     ".len()));
    lines.join("\n  ") + "\n"
}

/// Describes a cycle's start: each task's sequence, whether the start is valid, and its transient.
fn described(case: &Case, cycle: &Cycle) -> String {
    let starts = cycle.start.iter().enumerate();
    let named: Vec<_> =
        starts.map(|(task, it)| format!("{} {it}", case.labels.task(task))).collect();
    let valid = cycle.start.iter().zip(case.set.tasks()).all(|(it, task)| it.ones() >= task.m);
    let kind = if valid { "valid" } else { "an error start" };
    let transient = match cycle.transient {
        0 => "no transient".into(),
        time => format!("a transient of {}", case.labels.time(time)),
    };
    format!("{}: {kind}, with {transient}", named.join(", "))
}
