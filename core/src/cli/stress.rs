//! `dbp stress`: its flags, its searches and its JSON.

mod text;

use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use clap::Args;
use serde_json::Value;

use super::input::{InputFlags, Loaded};
use super::output::{self, FileKind, Output, Status, shown};
use super::progress::{Progress, answer_each};
use crate::format::decimal::parse_whole;
use crate::format::draw::{Picture, Room};
use crate::format::json::{Object, instant};
use crate::stress::{
    self, Budgets, DEFAULT_JOBS, Finding, Options, Report, Stage, VariedRuns, Witness,
};

/// Checks the runs in which jobs finish early or come late
///
/// It tries such runs at random, or all of them with --exhaustive.
///
/// Exit status: 0 no such run is violated; 1 one is violated; 3 none was found, but there may be one.
#[derive(Args)]
pub struct Stress {
    /// YAML, JSON, JSON Lines, CSV or TSV files, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Search every run within the bounds, which can also show that a set is schedulable
    #[arg(long)]
    exhaustive: bool,
    /// A job takes at least this percentage of its wcet, rounded up to a tick [default: the task's
    /// bcet if it has one, or else 50]
    #[arg(long, value_name = "PERCENT", value_parser = parse_min_work)]
    min_work: Option<u32>,
    /// A job comes at most this percentage of its period late, rounded down to a tick
    #[arg(long, value_name = "PERCENT", default_value_t = Options::default().max_delay)]
    #[arg(value_parser = parse_percentage)]
    max_delay: u32,
    /// Another seed makes the random search try other runs
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    #[arg(value_parser = parse_whole::<u64>)]
    seed: u64,
    /// End the random search of a set after this many jobs, such as 500000 or 1e9
    #[arg(long, value_name = "N", default_value_t = DEFAULT_JOBS, value_parser = parse_whole::<u64>)]
    max_jobs: u64,
    /// End the exhaustive search of a set after this many states [default: up to 16 million, which
    /// keeps the whole command under 2 GB]
    #[arg(long, value_name = "N", requires = "exhaustive", value_parser = parse_whole::<u64>)]
    max_states: Option<u64>,
    /// Also write the violated run as a figure
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

fn parse_percentage(text: &str) -> Result<u32, String> {
    let number = text.strip_suffix('%').unwrap_or(text);
    number.parse().map_err(|_| "write a whole percentage, such as 50 or 50%".into())
}

fn parse_min_work(text: &str) -> Result<u32, String> {
    match parse_percentage(text)? {
        percentage @ ..=100 => Ok(percentage),
        _ => Err("a job takes at most its wcet, so this must be from 0 to 100".into()),
    }
}

impl Stress {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        let (cases, status) = self.input.load_with_bcets(&self.files, self.min_work.is_none());
        if let Some(path) = &self.svg {
            let files = self.files.iter().chain(cases.iter().map(|loaded| &loaded.path));
            let inputs: Vec<_> = files.map(PathBuf::as_path).collect();
            output::check_destination(path, FileKind::Svg, &inputs)?;
            if cases.len() > 1 {
                return Err(format!("--svg draws one set, and there are {}", cases.len()));
            }
        }
        let json = out.json;
        let answer = |loaded: &Loaded| {
            self.answer(loaded, json, cases.len() == 1).unwrap_or_else(|problem| {
                (output::error(format_args!("{}: {problem}", loaded.origin())), String::new())
            })
        };
        Ok(status.max(answer_each(&cases, out, answer)))
    }

    fn options(&self) -> Options {
        let min_work = self.min_work.unwrap_or(Options::default().min_work);
        Options::new(min_work, self.max_delay).with_seed(self.seed)
    }

    fn answer(
        &self,
        loaded: &Loaded,
        json: bool,
        shows_progress: bool,
    ) -> Result<(Status, String), String> {
        let runs = VariedRuns::new(&loaded.case.set, self.options());
        let runs = runs.with_bcets(|task| loaded.case.bcet(task)).map_err(|it| it.to_string())?;
        let report = self.search(&runs, shows_progress)?;
        let mut status = match report.finding {
            Finding::Proved(_) | Finding::Schedulable(_) => Status::Pass,
            Finding::Violated(_) => Status::Fail,
            Finding::Undecided { .. } => Status::Undecided,
        };
        match (&self.svg, &report.finding) {
            (Some(path), Finding::Violated(witness)) => {
                let svg = draw(loaded, witness, Room::FIGURE, |picture| picture.to_svg());
                status =
                    output::save(path, svg.as_bytes(), &[]).map_or_else(output::error, |()| status);
            }
            (Some(path), _) => {
                output::note(format!("note: there is no violation to draw in {}", shown(path)))
            }
            (None, _) => {}
        }
        let printed = if json {
            self.json(&runs, &report).and(loaded.json()).line() + "\n"
        } else {
            text::describe(self, loaded, &runs, &report)
        };
        Ok((status, printed))
    }

    fn search(&self, runs: &VariedRuns, shows_progress: bool) -> Result<Report, String> {
        let bar = Mutex::new(None);
        let on_progress = &|progress| {
            if shows_progress {
                StageBar::update(&mut bar.lock().unwrap_or_else(PoisonError::into_inner), progress);
            }
        };
        let budgets = Budgets { max_jobs: self.max_jobs, max_states: self.max_states, on_progress };
        let search = if self.exhaustive { stress::exhaustive } else { stress::random };
        search(runs, budgets).map_err(|bug| bug.to_string())
    }

    fn json(&self, runs: &VariedRuns, report: &Report) -> Object {
        let verdict = |word: &str| Object::new().with("verdict", word);
        let result = match &report.finding {
            Finding::Proved(proof) => verdict("schedulable").and(proof),
            Finding::Schedulable(guarantee) => verdict("schedulable")
                .with("least_distances", guarantee.least_distances.clone())
                .with("between_ticks", guarantee.between_ticks)
                .with("states", guarantee.states),
            Finding::Violated(witness) => Object::from(&witness.verdict())
                .with("changes", Value::from_iter(witness.changes.iter().map(Object::from))),
            Finding::Undecided { jobs } => verdict("undecided")
                .with("jobs", *jobs)
                .with_some("states", report.coverage.map(|coverage| coverage.states))
                .with_some("clean_until", report.coverage.map(|it| instant(it.clean_until)))
                .with("never_started", report.never_started.clone()),
        };
        result
            .with("least_work", Value::from_iter(runs.bounds().iter().map(|it| it.least_work)))
            .with("min_work", self.options().min_work)
            .with("max_delay", self.max_delay)
            .with("seed", self.seed)
    }
}

/// The progress bar of one stage. Each stage has its own, since their units and budgets differ.
struct StageBar {
    stage: Stage,
    done: u64,
    bar: Progress,
}

impl StageBar {
    fn update(
        current: &mut Option<Self>,
        stress::Progress { stage, done, total }: stress::Progress,
    ) {
        current.take_if(|current| current.stage != stage || current.done > done);
        let unit = match stage {
            Stage::WholeTicks => "states",
            Stage::BetweenTicks => "states between ticks",
            Stage::Beam => "states near a violation",
            Stage::Random => "jobs",
        };
        let current =
            current.get_or_insert_with(|| Self { stage, done: 0, bar: Progress::new(total, unit) });
        current.bar.add(done - current.done);
        current.done = done;
    }
}

fn draw(
    loaded: &Loaded,
    witness: &Witness,
    room: Room,
    render: impl Fn(Picture) -> String,
) -> String {
    let (case, verdict) = (&loaded.case, witness.verdict());
    let window = room.focus_with_changes(&case.set, &verdict, &witness.changes);
    let trace = witness.trace(&case.set, window);
    render(Picture::new(case, &verdict, window, &trace).with_changes(&witness.changes))
}
