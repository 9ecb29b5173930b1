//! `dbp stress`

use std::path::PathBuf;

use clap::{Args, value_parser};
use serde_json::Value;

use super::input::{InputFlags, Loaded};
use super::output::{self, Output, Status, shown};
use super::progress::{Progress, answer_each};
use crate::format::decimal::parse_whole;
use crate::format::draw::{Picture, Room};
use crate::format::explain::{self, LABELS, labelled};
use crate::format::json::Object;
use crate::format::text::counted;
use crate::model::longest_period;
use crate::sim::Budget;
use crate::stress::{DEFAULT_JOBS, Finding, Options, Witness, stress};

/// Looks for a violated run in which jobs finish early or come late
///
/// Exit status: 0 a proof covers every such run; 1 one is violated; 3 none was found.
#[derive(Args)]
pub struct Stress {
    /// YAML, JSON, JSON Lines, CSV or TSV files, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// A job takes at least this much of its wcet, rounded up to a tick
    #[arg(long, value_name = "PERCENT", default_value_t = Options::default().min_work)]
    #[arg(value_parser = value_parser!(u32).range(..=100))]
    min_work: u32,
    /// A job comes at most this much of its period late, rounded down to a tick
    #[arg(long, value_name = "PERCENT", default_value_t = Options::default().max_delay)]
    max_delay: u32,
    /// Another seed tries other runs
    #[arg(long, value_name = "N", default_value_t = Options::default().seed)]
    #[arg(value_parser = parse_whole::<u64>)]
    seed: u64,
    /// Give up on a set after this many jobs, such as 500000 or 1e9
    #[arg(long, value_name = "N", default_value_t = DEFAULT_JOBS, value_parser = parse_whole::<u64>)]
    max_jobs: u64,
    /// Also write the violated run as a figure
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    input: InputFlags,
}

impl Stress {
    pub fn run(self, out: &mut Output) -> Result<Status, String> {
        let (cases, status) = self.input.load(&self.files);
        if let Some(path) = &self.svg {
            if cases.len() > 1 {
                return Err(format!("--svg draws one set, and there are {}", cases.len()));
            }
            let files = self.files.iter().chain(cases.iter().map(|loaded| &loaded.path));
            output::refuse_overwrite(path, &files.map(PathBuf::as_path).collect::<Vec<_>>())?;
        }
        let json = out.json;
        let answer = |loaded: &Loaded| {
            self.answer(loaded, json, cases.len() == 1).unwrap_or_else(|problem| {
                (output::error(format_args!("{}: {problem}", loaded.origin())), String::new())
            })
        };
        Ok(status.max(answer_each(&cases, out, answer)))
    }

    /// A set that is `alone` has the progress bar.
    fn answer(&self, loaded: &Loaded, json: bool, alone: bool) -> Result<(Status, String), String> {
        let options = Options::new(self.min_work, self.max_delay).with_seed(self.seed);
        let search = |budget: &Budget| stress(&loaded.case.set, options, budget);
        let jobs = self.max_jobs;
        let finding =
            if alone { Progress::of_jobs(jobs, jobs, search) } else { search(&Budget::jobs(jobs)) };
        let finding = finding.map_err(|bug| bug.to_string())?;
        let mut status = match finding {
            Finding::Proved(_) => Status::Pass,
            Finding::Violated(_) => Status::Fail,
            Finding::Undecided { .. } => Status::Undecided,
        };
        match (&self.svg, &finding) {
            (Some(path), Finding::Violated(witness)) => {
                let svg = drawn(loaded, witness, Room::FIGURE, |picture| picture.to_svg());
                status =
                    output::save(path, svg.as_bytes(), &[]).map_or_else(output::error, |()| status);
            }
            (Some(path), _) => {
                output::note(format!("note: no violation to draw in {}", shown(path)))
            }
            (None, _) => {}
        }
        let report = if json {
            self.json(&finding).and(loaded.json()).line() + "\n"
        } else {
            self.text(loaded, &finding)
        };
        Ok((status, report))
    }

    fn json(&self, finding: &Finding) -> Object {
        let verdict = |word: &str| Object::new().with("verdict", word);
        let result = match finding {
            Finding::Proved(proof) => verdict("schedulable").and(proof),
            Finding::Violated(witness) => Object::from(&witness.verdict())
                .with("changes", Value::from_iter(witness.changes.iter().map(Object::from))),
            Finding::Undecided { jobs } => verdict("undecided").with("jobs", *jobs),
        };
        result
            .with("min_work", u64::from(self.min_work))
            .with("max_delay", u64::from(self.max_delay))
            .with("seed", self.seed)
    }

    fn text(&self, loaded: &Loaded, finding: &Finding) -> String {
        let case = &loaded.case;
        let (headline, mut lines) = match finding {
            Finding::Proved(proof) => {
                ("schedulable: a proof covers every such run".into(), explain::proof(case, proof))
            }
            Finding::Violated(witness) => (
                explain::varied_headline(case, &witness.verdict(), &witness.changes),
                explain::changes(case, &witness.changes),
            ),
            Finding::Undecided { jobs } => self.undecided(loaded, *jobs),
        };
        lines.extend(loaded.table_lines(LABELS));
        let mut text = loaded.report(&headline, &lines);
        if let Finding::Violated(witness) = finding {
            let width = output::width();
            let picture = drawn(loaded, witness, Room::terminal(width), |it| it.to_text(width));
            text += &format!("\n{picture}\n");
        }
        text
    }

    /// The headline, and the lines under it.
    fn undecided(&self, loaded: &Loaded, jobs: u64) -> (String, Vec<String>) {
        let Self { min_work, max_delay, seed, max_jobs, .. } = *self;
        let again = |max_delay: u32, max_jobs: u64| {
            loaded.command(&format!(
                "stress --min-work {min_work} --max-delay {max_delay} --seed {seed} --max-jobs {max_jobs}"
            ))
        };
        let tasks = loaded.case.set.tasks();
        let mut next = Vec::new();
        let headline = if tasks.iter().any(|task| Options::new(min_work, max_delay).can_vary(task))
        {
            let more = max_jobs.saturating_mul(10).max(1000);
            next.push(format!("{} goes further", again(max_delay, more)));
            format!(
                "undecided: no violation in {} of varied runs, and no proof",
                counted(jobs, "job")
            )
        } else {
            next.push(format!("{} is the exact test of the only run", loaded.command("check")));
            format!("undecided: no job can vary by a whole tick of {}", loaded.case.labels.time(1))
        };
        // The least percentage that delays some job by a tick.
        let least_delay = 100u64.div_ceil(longest_period(tasks)) as u32;
        if max_delay < least_delay {
            next.push(format!("{} lets jobs come late", again(least_delay.max(10), max_jobs)));
        }
        (headline, labelled("next", next))
    }
}

fn drawn(
    loaded: &Loaded,
    witness: &Witness,
    room: Room,
    draw: impl Fn(Picture) -> String,
) -> String {
    let (case, verdict) = (&loaded.case, witness.verdict());
    let window = room.focus_with_changes(&case.set, &verdict, &witness.changes);
    let trace = witness.trace(&case.set, window);
    draw(Picture::new(case, &verdict, window, &trace).with_changes(&witness.changes))
}
