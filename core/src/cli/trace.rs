//! `dbp trace`

use std::path::PathBuf;

use clap::Args;

use super::flags::{Engine, go_further};
use super::input::{InputFlags, Loaded};
use super::output::{self, FileKind, Output, Status, shown};
use super::progress::Progress;
use crate::format::draw::{Picture, Room};
use crate::format::json::{Object, instant};
use crate::format::text::wrapped;
use crate::format::{Case, explain};
use crate::model::{Outcome, Release, Task, TaskSet, Time, Trace, Window, longest_k};

/// Roughly the most memory that a trace may take.
const MAX_TRACE_BYTES: u64 = 200 << 20;
/// The memory that a job takes in a trace, in addition to a byte for each bit of its k-sequence.
const BYTES_PER_JOB: u64 = 200;
/// A user who gives a window mainly wants the picture, so the default budget for the verdict is
/// divided by this.
const VERDICT_BUDGET_DIVISOR: u64 = 20;

/// Draw the schedule in the terminal, or as an SVG figure
///
/// By default it draws everything up to the verdict, if that fits. Otherwise it draws the interval
/// before the violation, or the start of the cycle. The exit status is that of the verdict.
#[derive(Args)]
pub struct Draw {
    /// A task-set file; - is standard input
    file: PathBuf,
    /// Start drawing at this time, in the file's unit
    #[arg(long, value_name = "T")]
    from: Option<String>,
    /// Stop drawing at this time, in the file's unit
    #[arg(long, value_name = "T")]
    until: Option<String>,
    /// Also save the schedule as an SVG figure
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// The width of the drawing in characters [default: the terminal's width, or COLUMNS, or 100]
    #[arg(long, value_name = "N")]
    width: Option<usize>,
    #[command(flatten)]
    engine: Engine,
    #[command(flatten)]
    input: InputFlags,
}

impl Draw {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        if let Some(path) = &self.svg {
            output::check_destination(path, FileKind::Svg, &[&self.file])?;
        }
        let (cases, mut status) = self.input.load(std::slice::from_ref(&self.file));
        if self.svg.is_some() && cases.len() > 1 {
            return Err(format!(
                "--svg draws one set, and {} has {}",
                shown(&self.file),
                cases.len()
            ));
        }
        for loaded in &cases {
            let failed = |problem| output::error(format_args!("{}: {problem}", loaded.origin()));
            status = status.max(self.draw(loaded, out).unwrap_or_else(failed));
        }
        Ok(status)
    }

    fn draw(&self, loaded: &Loaded, out: &mut Output) -> Result<Status, String> {
        let case = &loaded.case;
        let set = &case.set;
        let simulator = self.engine.simulator();
        let (from, until) = self.given_window(case)?;
        let mut jobs = self.engine.jobs(set);
        if let (Some(last), None) = (until.or(from), self.engine.max_jobs) {
            jobs = jobs.min((jobs / VERDICT_BUDGET_DIVISOR).saturating_add(set.jobs_before(last)));
        }
        let verdict = Progress::of_jobs(jobs, jobs, |budget| simulator.verdict(set, budget));
        let traced = |room: Room| {
            let window = match (from, until) {
                (None, None) => room.focus(set, &verdict),
                (Some(from), None) => Window { from, until: from.saturating_add(room.span(set)) },
                (from, Some(until)) => Window { from: from.unwrap_or(0), until },
            };
            self.trace(case, window).map(|trace| (window, trace))
        };

        if let Some(path) = &self.svg {
            let (window, trace) = traced(Room::FIGURE)?;
            let svg = Picture::new(case, &verdict, window, &trace).to_svg();
            output::save(path, svg.as_bytes(), &[&self.file])?;
        }
        if out.json {
            let (window, trace) = traced(Room::FIGURE)?;
            out.print(&(to_json(window, &trace, Object::from(&verdict).and(loaded.json())) + "\n"));
        } else {
            let width = self.width.unwrap_or_else(output::width);
            let (window, trace) = traced(Room::terminal(width))?;
            let picture = Picture::new(case, &verdict, window, &trace).to_text(width);
            let headline = wrapped(&explain::headline(case, &verdict), width);
            out.print(&format!("{headline}\n\n{picture}"));
            let table = loaded.table_lines(9);
            if !table.is_empty() {
                let lines: Vec<_> = table.iter().map(|line| wrapped(line, width)).collect();
                out.print(&format!("\n{}\n", lines.join("\n")));
            }
        }
        if !verdict.is_decided() {
            output::note(format_args!("note: {}", go_further(jobs)));
        }
        Ok((&verdict).into())
    }

    fn given_window(&self, case: &Case) -> Result<(Option<Time>, Option<Time>), String> {
        let time = |flag: &str, text: &Option<String>| {
            let time = text.as_deref().map(|text| case.labels.scale.parse(text));
            time.transpose().map_err(|problem| format!("--{flag}: {problem}"))
        };
        let from = time("from", &self.from)?;
        let until = time("until", &self.until)?;
        let Some(until) = until else { return Ok((from, None)) };
        if from.is_some_and(|from| from >= until) {
            return Err("--from must come before --until".into());
        }
        fits_in_memory(&case.set, Window { from: from.unwrap_or(0), until })?;
        Ok((from, Some(until)))
    }

    fn trace(&self, case: &Case, window: Window) -> Result<Trace, String> {
        let set = &case.set;
        let jobs = self.engine.jobs(set);
        fits_in_memory(set, window)?;
        let needed = set.jobs_before(window.until);
        let trace = |budget: &_| self.engine.simulator().trace(set, window, budget);
        Progress::of_jobs(jobs, needed, trace).ok_or_else(|| {
            let until = case.labels.time(window.until);
            format!(
                "{until} is beyond the budget of {jobs} jobs; lower --until or raise --max-jobs"
            )
        })
    }
}

fn fits_in_memory(set: &TaskSet, window: Window) -> Result<(), String> {
    let k = longest_k(set.tasks());
    let most = MAX_TRACE_BYTES / (BYTES_PER_JOB + k as u64);
    let in_window = |task: &Task| {
        let since = window.from.max(task.offset.into());
        window.until.saturating_sub(since).div_ceil(task.period.into())
    };
    let jobs = set.tasks().iter().map(in_window).fold(0, Time::saturating_add);
    if jobs > most.into() {
        return Err(format!(
            "the window has {jobs} jobs, and with k = {k} a trace holds at most {most}; narrow \
             it with --from and --until"
        ));
    }
    Ok(())
}

/// Writes the lists one item at a time, since a tree of JSON values would take many times the
/// memory.
fn to_json(window: Window, trace: &Trace, rest: Object) -> String {
    let event =
        |time: Time, task: usize| Object::new().with("time", instant(time)).with("task", task);
    let release = |it: &Release| {
        event(it.time, it.task)
            .with("distance", it.distance)
            .with("sequence", it.sequence.to_string())
    };
    let outcome =
        |it: &Outcome| event(it.time, it.task).with("met", it.met).with("violation", it.violation);
    let list = |items: &mut dyn Iterator<Item = Object>| {
        items.map(|item| item.line()).collect::<Vec<_>>().join(",")
    };
    let ends = Object::new().with("from", instant(window.from));
    let rest = ends.with("until", instant(window.until)).and(rest).line();
    format!(
        r#"{{"slices":[{}],"releases":[{}],"outcomes":[{}],{}"#,
        list(&mut trace.slices.iter().map(Object::from)),
        list(&mut trace.releases.iter().map(release)),
        list(&mut trace.outcomes.iter().map(outcome)),
        rest.trim_start_matches('{')
    )
}
