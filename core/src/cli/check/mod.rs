//! `dbp check`

use std::path::PathBuf;

use clap::Args;

use super::engine::{Engine, go_further};
use super::input::{InputFlags, Loaded};
use super::output::typed;
use super::progress::Progress;
use super::{Output, Status};
use crate::format::explain;
use crate::format::json::{Json, Object};
use crate::format::text::printable;
use crate::model::Verdict;
use crate::parallel::in_order;
use crate::sim::{Budget, Fast, Simulator};

/// The exact test: is the task set schedulable?
#[derive(Args)]
pub struct Check {
    /// YAML, JSON, JSON Lines, CSV or TSV files, or folders of them; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    #[command(flatten)]
    engine: Engine,
    #[command(flatten)]
    input: InputFlags,
}

impl Check {
    pub fn run(self, out: &mut Output) -> Status {
        let (cases, mut status) = self.input.load(&self.files);
        let (json, simulator) = (out.json, self.engine.simulator());
        let work = |number: u64| {
            let loaded = &cases[number as usize];
            let jobs = self.engine.jobs(&loaded.case.set);
            let verdict = |budget: &Budget| simulator.verdict(&loaded.case.set, budget);
            let verdict = match cases.len() {
                1 => Progress::of_jobs(jobs, jobs, verdict),
                _ => verdict(&Budget::jobs(jobs)),
            };
            let answer = Answer { loaded, verdict, jobs };
            (answer.status(), if json { answer.json().line() + "\n" } else { answer.text() })
        };
        let progress = (cases.len() > 1).then(|| Progress::new(cases.len() as u64, "sets"));
        let mut left = cases.len();
        in_order(cases.len() as u64, work, |(result, text)| {
            (status, left) = (status.max(result), left - 1);
            let Some(progress) = &progress else { return out.print(&text) };
            progress.add(1);
            progress.suspend(|| out.print(&text))
        });
        // A reader that left early must not turn sets that nobody looked at into a pass.
        if left > 0 { status.max(Status::Undecided) } else { status }
    }
}

struct Answer<'a> {
    loaded: &'a Loaded,
    verdict: Verdict,
    jobs: u64,
}

impl Answer<'_> {
    /// `None` if the file expects nothing, or there is no verdict to hold against it.
    fn as_expected(&self) -> Option<bool> {
        let expect = self.loaded.case.expect.as_ref().filter(|_| self.verdict.is_decided());
        expect.map(|expect| expect.matches(&self.verdict))
    }

    fn status(&self) -> Status {
        if self.as_expected() == Some(false) { Status::Fail } else { (&self.verdict).into() }
    }

    fn json(&self) -> Object {
        let set = &self.loaded.case.set;
        Object::from(&self.verdict)
            .with("hyperperiod", Json::time(set.hyperperiod()))
            .with("bound", set.bound().to_string())
            .with_some("max_jobs", (!self.verdict.is_decided()).then(|| self.jobs.to_string()))
            .with_some("as_expected", self.as_expected())
            .and(self.loaded.json())
    }

    fn text(&self) -> String {
        let case = &self.loaded.case;
        let mut lines = match &self.verdict {
            Verdict::Violated { time, task, sequence } => {
                let window = explain::violation_window(&case.set, *time, *task);
                let trace = Fast::DEFAULT.trace(&case.set, window, &Budget::jobs(u64::MAX));
                let mut lines = explain::violation(case, (*time, *task, sequence), trace.as_ref());
                let file = printable(&typed(&self.loaded.path));
                lines.push(format!("next     `dbp trace {file}` draws it"));
                if case.set.tasks().iter().all(|task| task.wcet <= task.deadline) {
                    lines.push(format!(
                        "         `dbp explore {file}` looks for a start that works"
                    ));
                }
                lines
            }
            other => explain::cycle(case, other),
        };
        if !self.verdict.is_decided() {
            lines.push(format!("next       {}", go_further(self.jobs)));
        }
        if let (Some(false), Some(expect)) = (self.as_expected(), &case.expect) {
            lines.push(format!(
                "mismatch: the file expects {{{expect}}}, and it is {{{}}}",
                self.verdict
            ));
        }
        let headline =
            format!("{}: {}\n", self.loaded.origin(), explain::headline(case, &self.verdict));
        lines.iter().fold(headline, |text, line| text + "  " + line + "\n")
    }
}
